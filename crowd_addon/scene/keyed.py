"""The settings of a crowd that can be keyed."""

import re
from typing import Any

import bpy
import numpy as np

from ..bake.fcurves import actions_of, all_curves, curves_of, remove_curve
from ..steps import Steps
from .units import SceneUnits

CROWD_PATH = re.compile(r"passerby\.crowds\[(\d+)\](.*)")


def keys_of(scene: bpy.types.Scene, crowd: Any, name: str) -> Steps[float | list[tuple[float, float]]]:
    """A setting's value, or if it is animated, its time and value on each frame."""
    from .empties import playing

    path, limits = crowd.path_from_id(name), crowd.bl_rna.properties[name]
    curves = [curve for curve in _all_curves(scene) if curve.data_path == path and not curve.mute]
    if not curves:
        return float(getattr(crowd, name))
    frames, values = range(scene.frame_start, scene.frame_end + 2), []
    if len(curves) == 1 and curves[0] in curves_of(scene):
        values = [curves[0].evaluate(frame) for frame in frames]
    else:  # a driver, or an NLA strip
        with playing(scene, []):
            for frame in frames:
                yield len(values) / len(frames), "Reading the keys"
                scene.frame_set(frame)
                values.append(getattr(crowd, name))
    times = SceneUnits.of(scene).seconds(np.array(frames, dtype=float))
    return list(zip(times.tolist(), np.clip(values, limits.hard_min, limits.hard_max).tolist(), strict=True))


def drop_keys(scene: bpy.types.Scene, index: int) -> None:
    """For a crowd that is taken off the list. Blender finds a crowd's keys by its place in the list."""
    animation = scene.animation_data
    if animation and animation.action and animation.action.users > 1:  # a copy of the scene plays it too
        animation.action = animation.action.copy()
    for curve in _all_curves(scene):
        if (match := CROWD_PATH.fullmatch(curve.data_path)) and int(match[1]) == index:
            remove_curve(curve)
        elif match and int(match[1]) > index:
            curve.data_path = f"passerby.crowds[{int(match[1]) - 1}]{match[2]}"


def _all_curves(scene: bpy.types.Scene) -> list[bpy.types.FCurve]:
    drivers = scene.animation_data.drivers if scene.animation_data else ()
    return [*(curve for action in actions_of(scene) for curve in all_curves(action)), *drivers]
