"""Writing and finding animation curves. All that differs between Blender versions is here."""

import bpy
import numpy as np
from numpy.typing import ArrayLike

SLOTTED = bpy.app.version >= (4, 4)
INTERPOLATION = {"CONSTANT": 0, "LINEAR": 1, "BEZIER": 2}


def new_action(owner: bpy.types.ID, name: str) -> bpy.types.bpy_prop_collection:
    """Give `owner` a new, empty action, and return its curves."""
    action = bpy.data.actions.new(name)
    animation = owner.animation_data_create()
    animation.action = action
    if not SLOTTED:
        return action.fcurves
    animation.action_slot = action.slots.new(owner.id_type, owner.name)
    strip = action.layers.new("Layer").strips.new(type="KEYFRAME")
    return strip.channelbag(animation.action_slot, ensure=True).fcurves


def curves_of(owner: bpy.types.ID) -> list[bpy.types.FCurve]:
    """The curves of the action that plays on `owner`."""
    animation = owner.animation_data
    if animation is None or animation.action is None:
        return []
    if not SLOTTED:
        return list(animation.action.fcurves)
    if animation.action_slot is None:
        return []
    bags = (strip.channelbag(animation.action_slot) for layer in animation.action.layers for strip in layer.strips)
    return [curve for bag in bags if bag for curve in bag.fcurves]


def write_curve(
    curves: bpy.types.bpy_prop_collection,
    path: str,
    index: int,
    frames: ArrayLike,
    values: ArrayLike,
    interpolation: str = "LINEAR",
) -> bpy.types.FCurve:
    """A new curve with all its keys at once."""
    keys = np.column_stack([frames, values]).astype(np.float32)
    curve = curves.new(path, index=index)
    curve.keyframe_points.add(len(keys))
    curve.keyframe_points.foreach_set("co", keys.ravel())
    curve.keyframe_points.foreach_set("interpolation", np.full(len(keys), INTERPOLATION[interpolation], np.int32))
    # Working out handles takes as long as all the rest, and only Bézier keys have a use for them.
    if interpolation == "BEZIER" or (np.diff(keys[:, 0]) <= 0).any():
        curve.update()
    return curve


def write_presence(curves: bpy.types.bpy_prop_collection, first: int, last: int) -> None:
    """Show an object, in the viewport and in renders, only from frame `first` to frame `last`."""
    for path in ("hide_viewport", "hide_render"):
        write_curve(curves, path, 0, [first - 1, first, last + 1], [1, 0, 1], "CONSTANT")


def all_curves(action: bpy.types.Action) -> list[bpy.types.FCurve]:
    """An action's curves, whatever they play on."""
    if not SLOTTED:
        return list(action.fcurves)
    return [curve for bag in _bags(action) for curve in bag.fcurves]


def _bags(action: bpy.types.Action) -> list["bpy.types.ActionChannelbag"]:
    return [bag for layer in action.layers for strip in layer.strips for bag in strip.channelbags]


def remove_curve(curve: bpy.types.FCurve) -> None:
    """From its action, or if it is a driver, from what it drives."""
    if curve.driver:
        curve.id_data.animation_data.drivers.remove(curve)
    else:
        holders = _bags(curve.id_data) if SLOTTED else [curve.id_data]
        next(one for one in holders if curve in one.fcurves.values()).fcurves.remove(curve)


def actions_of(owner: bpy.types.ID) -> set[bpy.types.Action]:
    """The action that plays on `owner`, and those in its NLA tracks."""
    animation = owner.animation_data
    if animation is None:
        return set()
    strips = (strip for track in animation.nla_tracks for strip in track.strips)
    return {animation.action, *(strip.action for strip in strips)} - {None}


def play(rig: bpy.types.Object, action: bpy.types.Action) -> None:
    """Make an action the only one that plays on an armature, even if it was made for another."""
    animation = rig.animation_data_create()
    animation.use_tweak_mode = animation.use_nla = False
    animation.action, animation.action_influence, animation.action_blend_type = action, 1.0, "REPLACE"
    if SLOTTED:
        bones = rig.data.bones.keys()

        def suits(bag: bpy.types.ActionChannelbag) -> tuple[int, bool]:
            keyed = {path[1] for curve in bag.fcurves if len(path := curve.data_path.split('"')) > 1}
            return len(keyed.intersection(bones)), bag.slot == animation.action_slot

        if bags := _bags(action):
            animation.action_slot = max(bags, key=suits).slot


def replace_curve(owner: bpy.types.ID, path: str, frames: ArrayLike, values: ArrayLike) -> None:
    """Key a setting in steps, beside the curves that `owner` already has."""
    animation = owner.animation_data
    if not curves_of(owner):
        curves = new_action(owner, owner.name)
    elif SLOTTED:
        curves = animation.action.layers[0].strips[0].channelbag(animation.action_slot).fcurves
    else:
        curves = animation.action.fcurves
    if old := curves.find(path):
        curves.remove(old)
    write_curve(curves, path, 0, frames, values, "CONSTANT")
