"""A look as one mesh at rest, in full and in lighter versions, with the bones that move each vertex."""

from dataclasses import replace

import bpy
import numpy as np
from mathutils import Matrix

from ....vendor_core.motion.casting import Part
from ...scene.workshop import workshop
from ..armatures import FACING
from ..keyframes import add_person
from ..looks import Look, Patterns
from .tables import write_columns

INFLUENCES = 4  # bones that may move one vertex
TRIANGLES = {"Light": 2400, "Far": 500}
WELD = 1e-4  # m


def make_skins(name: str, look: Look, patterns: Patterns, metres: float) -> list[bpy.types.Object]:
    """The full mesh and the lighter ones, facing +x."""
    full = _joined(look, patterns)
    full.name = full.data.name = f"{name} Full"
    skins = [full]
    for level, most in TRIANGLES.items():
        # Importers split a mesh along its seams, where it would tear.
        lighter = skins[-1].copy()
        lighter.modifiers.new("Weld", "WELD").merge_threshold = WELD / metres
        lighter.modifiers.new("Decimate", "DECIMATE").ratio = min(1, most / max(len(lighter.data.loop_triangles), 1))
        with workshop([lighter]) as (_, depsgraph):
            mesh = _applied(lighter, depsgraph)
        lighter.modifiers.clear()
        lighter.data = mesh
        lighter.name = mesh.name = f"{name} {level}"
        if mesh.has_custom_normals:  # they were made for other faces
            mesh.normals_split_custom_set(np.zeros((len(mesh.loops), 3)))
        skins.append(lighter)
    for skin in skins:
        _weigh(skin, look.armature.names)
    return skins


def _applied(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> bpy.types.Mesh:
    mesh = bpy.data.meshes.new_from_object(
        obj.evaluated_get(depsgraph), preserve_all_data_layers=True, depsgraph=depsgraph
    )
    for number, slot in enumerate(obj.material_slots[: len(mesh.materials)]):
        mesh.materials[number] = slot.material
    return mesh


def _joined(look: Look, patterns: Patterns) -> bpy.types.Object:
    holder, pieces = bpy.data.collections.new("Model"), []
    model = add_person(holder, "Model", replace(look, dress=lambda worn, _: worn), patterns, Part(0, 0, 1, 1, 0))
    with workshop(model) as (_, depsgraph):
        for skin, bone in zip(model[1:], patterns.values(), strict=True):
            mesh = _applied(skin, depsgraph)
            matrix = Matrix.Rotation(-FACING, 4, "Z") @ skin.evaluated_get(depsgraph).matrix_world
            mesh.transform(matrix)
            if matrix.is_negative:
                mesh.flip_normals()
            pieces.append(piece := bpy.data.objects.new("Piece", mesh))
            if bone:
                piece.vertex_groups.clear()
                piece.vertex_groups.new(name=bone).add(range(len(mesh.vertices)), 1, "REPLACE")
    bpy.data.batch_remove([holder, *model])
    if len(pieces) > 1:
        _share_uvs([piece.data for piece in pieces])
        meshes = [piece.data for piece in pieces[1:]]
        with (
            workshop(pieces) as (bench, _),
            bpy.context.temp_override(
                scene=bench, view_layer=bench.view_layers[0], active_object=pieces[0], selected_editable_objects=pieces
            ),
        ):
            bpy.ops.object.join()
        bpy.data.batch_remove(meshes)
    return pieces[0]


def _share_uvs(meshes: list[bpy.types.Mesh]) -> None:
    """Joining matches UV maps by name, and only one can be the map that textures use unless told otherwise."""
    used = [next((layer.name for layer in mesh.uv_layers if layer.active_render), None) for mesh in meshes]
    if len(set(used)) == 1:
        return
    for mesh, name in zip(meshes, used, strict=True):
        if name:
            mesh.uv_layers.active = mesh.uv_layers[name]
        if (copy := mesh.uv_layers.new(name="Joined")) is not None:
            copy.active_render = True


def _weigh(skin: bpy.types.Object, bones: tuple[str, ...]) -> None:
    """Turn vertex groups into attributes. What no bone moves gets one past the last, which stays at rest."""
    mesh, numbers = skin.data, {bone: number for number, bone in enumerate(bones)}
    columns = [numbers.get(group.name) for group in skin.vertex_groups]
    weights = np.zeros((len(mesh.vertices), len(bones) + 1), np.float32)
    for row, vertex in enumerate(mesh.vertices):
        for member in vertex.groups:
            if member.group < len(columns) and columns[member.group] is not None:
                weights[row, columns[member.group]] = member.weight
    weights[:, -1] = weights.sum(axis=1) < 1e-4
    strongest = np.argsort(-weights, axis=1)[:, :INFLUENCES]
    weights = np.take_along_axis(weights, strongest, axis=1)
    weights /= weights.sum(axis=1, keepdims=True)
    skin.vertex_groups.clear()
    for k in range(INFLUENCES):
        write_columns(mesh, **{f"bone_{k}": strongest[:, k]}, **{f"weight_{k}": weights[:, k]})
