"""The built-in people as Blender data."""

from functools import cache, partial

import bmesh
import bpy
import numpy as np

from ...vendor_core.motion.casting import Part
from ...vendor_core.motion.figure.body import add_body
from ...vendor_core.motion.figure.cage import Cage
from ...vendor_core.motion.figure.head import add_head
from ...vendor_core.motion.figure.rig import built_in_body
from ...vendor_core.motion.figure.wardrobe import FIGURES, ROUGHNESS, STATURE, Figure, colours
from ...vendor_core.motion.repertoire import Repertoire
from ...vendor_core.motion.skeleton import Skeleton
from ..scene.workshop import workshop
from .armatures import Armature, build_armature
from .looks import Look, Patterns
from .materials import linear, plain_material

FABRIC = "passerby_fabric"
NAMES = {False: "Man", True: "Woman"}


def built_in_looks(repertoires: dict[bool, Repertoire], weight: float, metres: float, vary_colours: bool) -> list[Look]:
    """A look for each built-in figure. `repertoires` are the women's (True) and the men's."""
    armatures = {
        female: build_armature(NAMES[female], repertoire.body, metres) for female, repertoire in repertoires.items()
    }

    @cache
    def material(fabric: str, colour: str) -> bpy.types.Material:
        made = plain_material(f"{fabric} {colour}", linear(colour), ROUGHNESS.get(fabric, 0.9))
        made[FABRIC] = fabric
        return made

    def dress(worn: bpy.types.Material, part: Part) -> bpy.types.Material:
        return material(worn[FABRIC], colours(part.outfit, part.seed)[worn[FABRIC]]) if vary_colours else worn

    def patterns(number: int) -> Patterns:
        figure = FIGURES[number]
        fabrics = {fabric: partial(material, fabric, colour) for fabric, colour in colours(number, 79 * number).items()}
        return {_pattern(figure, repertoires[figure.female].body.skeleton, armatures[figure.female], fabrics): ""}

    return [
        Look(
            weight / len(FIGURES),
            STATURE[figure.female],
            repertoires[figure.female],
            armatures[figure.female],
            partial(patterns, number),
            dress,
        )
        for number, figure in enumerate(FIGURES)
    ]


@cache
def _cage(figure: Figure) -> Cage:
    cage = Cage()
    add_body(cage, figure, built_in_body(figure.female).skeleton)
    add_head(cage, figure)
    return cage


def _pattern(figure: Figure, skeleton: Skeleton, armature: Armature, materials: dict[str, partial]) -> bpy.types.Object:
    cage = _cage(figure)
    fabrics = sorted(set(cage.fabrics))

    net = bmesh.new()
    layer = net.verts.layers.deform.new()
    points = [net.verts.new(point) for point in np.array(cage.points).tolist()]
    for point, weights in zip(points, cage.weights, strict=True):
        for bone, weight in weights.items():
            point[layer][skeleton.names.index(bone)] = weight
    for corners, fabric in zip(cage.faces, cage.fabrics, strict=True):
        face = net.faces.new([points[corner] for corner in corners])
        face.material_index, face.smooth = fabrics.index(fabric), True
    bmesh.ops.delete(net, geom=[point for point in points if not point.link_faces])
    bmesh.ops.recalc_face_normals(net, faces=net.faces)
    net.transform(armature.from_character)
    name = f"{NAMES[figure.female]} in {figure.top}, {figure.hair}{', beard' * figure.beard}"
    coarse = bpy.data.meshes.new("Cage")
    obj = bpy.data.objects.new(name, coarse)
    for bone in skeleton.names:
        obj.vertex_groups.new(name=bone)
    for fabric in fabrics:
        coarse.materials.append(materials[fabric]())
    net.to_mesh(coarse)
    net.free()

    subdivision = obj.modifiers.new("Subdivision", "SUBSURF")
    subdivision.levels, subdivision.use_limit_surface = 1, False
    with workshop([obj]) as (_, depsgraph):
        smooth = bpy.data.meshes.new_from_object(
            obj.evaluated_get(depsgraph), preserve_all_data_layers=True, depsgraph=depsgraph
        )
    obj.modifiers.clear()
    obj.data, smooth.name = smooth, name
    bpy.data.meshes.remove(coarse)
    obj.modifiers.new("Armature", "ARMATURE")
    return obj
