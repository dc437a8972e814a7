"""One person as an armature with an ordinary action."""

import bpy
import numpy as np

from ...vendor_core.arrays import Bools, Floats
from ...vendor_core.motion import quaternions as quat
from ...vendor_core.motion.casting import Part
from ...vendor_core.motion.performance import Performance
from .armatures import FACING, Armature
from .fcurves import new_action, write_curve, write_presence
from .looks import Look

STILL = 2e-4  # a channel that moves less than this, in metres or in parts of a quaternion, gets one key


def add_person(
    collection: bpy.types.Collection, name: str, look: Look, patterns: list[bpy.types.Object], part: Part
) -> list[bpy.types.Object]:
    """An armature, followed by its meshes."""
    rig = bpy.data.objects.new(name, look.armature.data)
    rig.scale = (part.scale,) * 3
    objects = [rig]
    for pattern in patterns:
        skin = pattern.copy()
        skin.name = f"{name} {'Body' if len(patterns) == 1 else pattern.data.name}"
        placement = skin.matrix_parent_inverse.copy()
        skin.parent, skin.parent_type, skin.parent_bone = (
            rig,
            "BONE" if pattern.parent_bone else "OBJECT",
            pattern.parent_bone,
        )
        skin.matrix_parent_inverse = placement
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


def channels(armature: Armature, performance: Performance, metres: float) -> list[tuple[str, int, Floats, float]]:
    """Each curve's data path, index and values, and how many of its units make a metre or a radian."""
    pose = performance.pose.swapaxes(0, 1)
    turns = np.concatenate([pose[..., :1], pose[..., 1:4] @ armature.axes], axis=-1)
    flips = np.cumprod(np.where(quat.dot(turns[:, 1:], turns[:, :-1]) < 0, -1, 1), axis=1)
    turns[:, 1:] *= flips[..., None]
    shifts = pose[..., 4:] @ armature.axes / metres
    shifted = np.abs(pose[..., 4:]).max(axis=(1, 2)) > STILL
    turned = np.abs(pose[..., 1:4]).max(axis=(1, 2)) > STILL

    found = [("location", axis, performance.location[:, axis] / metres, 1 / metres) for axis in range(3)]
    found.append(("rotation_euler", 2, performance.heading - FACING, 1.0))
    for bone, name in enumerate(armature.names):
        path = f'pose.bones["{bpy.utils.escape_identifier(name)}"]'
        if shifted[bone]:
            found += [(f"{path}.location", axis, shifts[bone, :, axis], 1 / metres) for axis in range(3)]
        if turned[bone]:
            found += [(f"{path}.rotation_quaternion", axis, turns[bone, :, axis], 0.5) for axis in range(4)]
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
    for path, index, values, unit in channels(armature, performance, scene.unit_settings.scale_length):
        kept: slice | Bools = slice(None)
        if values.max() - values.min() < STILL * unit:
            kept = slice(1)
        elif tolerance:
            from ...vendor_core.motion.reduction import needed_keys

            # An error of some angle at the hip moves the foot by about as many metres.
            kept = needed_keys(np.ascontiguousarray(values, dtype=float), tolerance * unit / 2)
        write_curve(curves, path, index, frames[kept], values[kept])
    first, last = frames[[1, -2]].tolist()
    if first > scene.frame_start or last < scene.frame_end:
        write_presence(curves, first, last)
        for skin in objects[1:]:
            write_presence(new_action(skin, skin.name), first, last)
