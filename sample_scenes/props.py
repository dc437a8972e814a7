"""Plain modelling for the sample scenes: materials, and meshes put together from boxes and turned shapes."""

import math
from collections.abc import Sequence
from itertools import pairwise

import bmesh
import bpy
from mathutils import Matrix, Vector, noise

from ..crowd_addon.bake.materials import plain_material
from ..crowd_addon.scene.marks import set_role

Triple = tuple[float, float, float]


def material(name: str, colour: Triple, roughness: float = 0.8, metallic: float = 0.0) -> bpy.types.Material:
    made = plain_material(name, colour, roughness)
    inputs = made.node_tree.nodes["Principled BSDF"].inputs
    inputs["Metallic"].default_value, inputs["Specular IOR Level"].default_value = metallic, 0.5
    return made


class Prop:
    """A mesh in the making."""

    def __init__(self, name: str) -> None:
        self._mesh, self._shape = bpy.data.meshes.new(name), bmesh.new()

    def box(self, centre: Triple, size: Triple, surface: bpy.types.Material, tilt: float = 0.0) -> None:
        matrix = Matrix.Translation(centre) @ Matrix.Rotation(tilt, 4, "X") @ Matrix.Diagonal((*size, 1))
        self._paint(bmesh.ops.create_cube(self._shape, size=1, matrix=matrix)["verts"], surface)

    def turned(self, profile: Sequence[tuple[float, float]], surface: bpy.types.Material, sides: int = 32) -> None:
        """A profile of (radius, height), turned about the z axis."""
        angles = [math.tau * side / sides for side in range(sides)]
        rings = [[self._shape.verts.new((r * math.cos(a), r * math.sin(a), z)) for a in angles] for r, z in profile]
        for lower, upper in pairwise(rings):
            for side in range(sides):
                self._shape.faces.new((lower[side - 1], lower[side], upper[side], upper[side - 1]))
        self._paint([vertex for ring in rings for vertex in ring], surface, smooth=True)

    def clump(self, centre: Triple, radius: float, surface: bpy.types.Material) -> None:
        """A rough ball, for leaves."""
        made = bmesh.ops.create_icosphere(self._shape, subdivisions=3, radius=radius, matrix=Matrix.Translation(centre))
        for vertex in made["verts"]:
            # Not `noise_vector`, which is seeded by the clock.
            rough = Vector([noise.noise(vertex.co * 3 + Vector((31 * axis, 0, 0))) for axis in range(3)])
            vertex.co += rough * 0.3 * radius
        self._paint(made["verts"], surface)

    def finish(self) -> bpy.types.Mesh:
        bmesh.ops.remove_doubles(self._shape, verts=[v for v in self._shape.verts if v.co.xy.length < 1e-6], dist=1e-6)
        self._shape.to_mesh(self._mesh)
        self._shape.free()
        self._mesh.set_sharp_from_angle(angle=math.radians(35))
        return self._mesh

    def _paint(self, vertices: list[bmesh.types.BMVert], surface: bpy.types.Material, smooth: bool = False) -> None:
        if surface.name not in self._mesh.materials:
            self._mesh.materials.append(surface)
        for face in {face for vertex in vertices for face in vertex.link_faces}:
            face.material_index, face.smooth = self._mesh.materials.find(surface.name), smooth


def place(
    collection: bpy.types.Collection, data: bpy.types.ID, at: Triple = (0, 0, 0), turn: float = 0.0, role: str = "NONE"
) -> bpy.types.Object:
    """An object for `data`, turned by `turn` degrees about z."""
    obj = bpy.data.objects.new(data.name, data)
    obj.location, obj.rotation_euler.z = at, math.radians(turn)
    collection.objects.link(obj)
    set_role(obj, role)
    return obj
