"""One person as an armature with an ordinary action."""

from typing import NamedTuple

import bpy
import numpy as np

from ...vendor_core.arrays import Bools, Floats
from ...vendor_core.motion import quaternions as quat
from ...vendor_core.motion.casting import Part
from ...vendor_core.motion.performance import Performance
from .armatures import FACING, Armature
from .fcurves import new_action, write_curve, write_presence
from .looks import Look, Patterns

STILL = 2e-4  # a channel that moves less than this, in metres or in parts of a quaternion, gets one key


class Channel(NamedTuple):
    path: str
    axis: int
    values: Floats
    unit: float  # a metre or a radian, in these values
    bears: bool  # whether it moves the feet


def add_person(
    collection: bpy.types.Collection, name: str, look: Look, patterns: Patterns, part: Part
) -> list[bpy.types.Object]:
    """An armature, followed by its meshes."""
    rig = bpy.data.objects.new(name, look.armature.data)
    rig.scale = (part.scale,) * 3
    objects = [rig]
    for pattern, bone in patterns.items():
        skin = pattern.copy()
        skin.name = f"{name} {'Body' if len(patterns) == 1 else pattern.data.name}"
        skin.parent = rig
        if bone:
            skin.parent_type, skin.parent_bone = "BONE", bone
        for modifier in skin.modifiers:
            if modifier.type == "ARMATURE":
                modifier.object = rig
        for slot in skin.material_slots:
            if slot.material and (own := look.dress(slot.material, part)) != slot.material:
                slot.link = "OBJECT"
                slot.material = own
        objects.append(skin)
    for obj in objects:
        collection.objects.link(obj)
    return objects


def _channels(armature: Armature, performance: Performance, metres: float) -> list[Channel]:
    pose = performance.pose.swapaxes(0, 1)
    turns = np.concatenate([pose[..., :1], pose[..., 1:4] @ armature.axes], axis=-1)
    flips = np.cumprod(np.where(quat.dot(turns[:, 1:], turns[:, :-1]) < 0, -1, 1), axis=1)
    turns[:, 1:] *= flips[..., None]
    shifts = pose[..., 4:] @ armature.axes / metres
    shifted = np.abs(pose[..., 4:]).max(axis=(1, 2)) > STILL
    turned = np.abs(pose[..., 1:4]).max(axis=(1, 2)) > STILL

    found = [Channel("location", axis, performance.location[:, axis] / metres, 1 / metres, True) for axis in range(3)]
    found.append(Channel("rotation_euler", 2, performance.heading - FACING, 1.0, True))
    for bone, name in enumerate(armature.names):
        path, bears = f'pose.bones["{bpy.utils.escape_identifier(name)}"]', bone in armature.bearing
        if shifted[bone]:
            found += [Channel(f"{path}.location", k, shifts[bone, :, k], 1 / metres, bears) for k in range(3)]
        if turned[bone]:
            found += [Channel(f"{path}.rotation_quaternion", k, turns[bone, :, k], 0.5, bears) for k in range(4)]
    return found


def animate(
    objects: list[bpy.types.Object],
    armature: Armature,
    performance: Performance,
    scene: bpy.types.Scene,
    tolerance: float,
) -> None:
    """Key a person. Keys are left out where that changes no joint by more than `tolerance` rad."""
    rig, frames = objects[0], performance.frames + scene.frame_start
    curves = new_action(rig, rig.name)
    for path, index, values, unit, bears in _channels(armature, performance, scene.unit_settings.scale_length):
        kept: slice | Bools = slice(None)
        if values.max() - values.min() < STILL * unit:
            kept = slice(1)
        elif tolerance:
            from ...vendor_core.motion.reduction import needed_keys

            # Three channels share the error of a joint. In the legs it shows as sliding, so they get far less.
            kept = needed_keys(np.ascontiguousarray(values, dtype=float), tolerance * unit / (10 if bears else 2))
        write_curve(curves, path, index, frames[kept], values[kept])
    first, last = frames[[1, -2]].tolist()
    if first > scene.frame_start or last < scene.frame_end:
        write_presence(curves, first, last)
        for skin in objects[1:]:
            write_presence(new_action(skin, skin.name), first, last)
