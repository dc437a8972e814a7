"""The animator's own characters, made ready to be copied."""

from functools import cache

import bpy
import numpy as np
from mathutils import Matrix

from ...vendor_core.arrays import Floats
from ...vendor_core.motion.repertoire import Repertoire
from ..scene.rigs import bone_matrices, bone_tail_matrix, carrying_bone, is_skinned, meshes_of, rest_matrix
from .armatures import Armature, build_armature
from .looks import Look
from .materials import recoloured


def own_look(
    rig: bpy.types.Object, weight: float, matrix: Floats, repertoire: Repertoire, metres: float, vary_colours: bool
) -> Look:
    """`matrix` takes the rig from world space, in metres, to character space."""
    rows = [rig.data.bones.find(name) for name in repertoire.body.skeleton.names]
    axes = (matrix @ bone_matrices(rig, metres))[rows, :3, :3]
    armature = build_armature(f"{rig.name} Crowd", repertoire.body, metres, axes)
    to_armature = np.array(armature.from_character) @ matrix @ np.diag([metres, metres, metres, 1])
    variant = cache(recoloured)
    return Look(
        weight,
        1.0,
        repertoire,
        armature,
        lambda: dict(_pattern(mesh, rig, armature, to_armature) for mesh in meshes_of(rig)),
        lambda material, part: variant(material, part.outfit) if vary_colours else material,
    )


def _pattern(
    mesh: bpy.types.Object, rig: bpy.types.Object, armature: Armature, to_armature: Floats
) -> tuple[bpy.types.Object, str]:
    placement: Floats = to_armature @ rest_matrix(mesh)
    bone = "" if is_skinned(mesh, rig) else carrying_bone(mesh, rig)
    pattern = mesh.copy()
    pattern.animation_data_clear()
    pattern.constraints.clear()
    pattern.parent, pattern.hide_viewport = None, False
    if bone:
        placement = np.linalg.inv(bone_tail_matrix(armature.data.bones[bone])) @ placement
    elif not any(modifier.type == "ARMATURE" for modifier in pattern.modifiers):
        pattern.modifiers.new("Armature", "ARMATURE")
    pattern.matrix_parent_inverse, pattern.matrix_basis = Matrix(), Matrix(placement.tolist())
    return pattern, bone
