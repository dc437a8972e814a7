"""The plain armature that baked people use: only the bones that deform, in the scene's units, facing -Y."""

from dataclasses import dataclass

import bpy
import numpy as np
from mathutils import Matrix, Vector

from ...vendor_core.arrays import Floats
from ...vendor_core.motion.quaternions import length, unit
from ...vendor_core.motion.skeleton import Body

# The core has characters face +x, and Blender has them face -y.
FACING = -np.pi / 2


@dataclass(frozen=True, eq=False)
class Armature:
    data: bpy.types.Armature
    names: tuple[str, ...]  # in the order of the skeleton
    axes: Floats  # (bones, 3, 3): each bone's x, y and z in the core's character space, as columns
    from_character: Matrix  # from that space to the armature's
    bearing: frozenset[int]  # the bones between the root and the ankles


def build_armature(name: str, body: Body, metres: float, bones: Floats | None = None) -> Armature:
    """An armature for a body. `bones` (bones, 3, 3) gives each one's axes, as columns, or they are found."""
    skeleton = body.skeleton
    from_character = Matrix.Rotation(FACING, 4, "Z") @ Matrix.Scale(1 / metres, 4)
    data = bpy.data.armatures.new(name)
    data.display_type = "WIRE"  # sticks show as black blobs on hands and feet
    obj = bpy.data.objects.new(name, data)
    view_layer = bpy.context.view_layer
    bpy.context.scene.collection.objects.link(obj)
    active, selected = view_layer.objects.active, list(view_layer.objects.selected)
    try:
        # Bones can be made only in Edit Mode, which takes in every selected armature.
        for other in selected:
            other.select_set(False)
        view_layer.objects.active = obj
        with bpy.context.temp_override(active_object=obj, object=obj):
            bpy.ops.object.mode_set(mode="EDIT")
            for number, (bone_name, parent) in enumerate(zip(skeleton.names, skeleton.parents, strict=True)):
                bone = data.edit_bones.new(bone_name)
                along = _toward_child(body, number)
                if bones is not None:  # importers often guess lengths that are a hundred times too long
                    along = unit(bones[number, :, 1]) * np.clip(length(along), 0.01, 0.6)
                bone.head = from_character @ Vector(skeleton.joints[number])
                bone.tail = from_character @ Vector(skeleton.joints[number] + along)
                if bones is not None:
                    bone.align_roll(from_character @ Vector(unit(bones[number, :, 2])))
                if parent >= 0:
                    bone.parent = data.edit_bones[skeleton.names[parent]]
            bpy.ops.object.mode_set(mode="OBJECT")
    finally:
        bpy.data.objects.remove(obj)
        view_layer.objects.active = active
        for other in selected:
            other.select_set(True)
    back = Matrix.Rotation(-FACING, 3, "Z")
    axes = np.array([back @ data.bones[bone].matrix_local.to_3x3() for bone in skeleton.names])
    bearing = frozenset(bone for leg in body.legs for bone in skeleton.chain(leg.ankle))
    return Armature(data, skeleton.names, axes, from_character, bearing)


def _toward_child(body: Body, bone: int) -> Floats:
    joints, parents = body.skeleton.joints, body.skeleton.parents
    if bone in parents:
        return joints[parents.index(bone)] - joints[bone]
    if bone in [leg.toe for leg in body.legs]:
        return np.array([0.07, 0.0, 0.0])
    onward = joints[bone] - joints[parents[bone]]
    return unit(onward) * min(length(onward), 0.12)
