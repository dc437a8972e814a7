"""Evaluated world geometry, in metres."""

from collections.abc import Iterable

import bpy
import numpy as np
from mathutils import Matrix

from ...vendor_core.arrays import Floats
from ..bake.fcurves import actions_of
from .datablocks import evaluated

MESHABLE = {"MESH", "CURVE", "SURFACE", "FONT", "META"}


def world_triangles(scene: bpy.types.Scene, objects: Iterable[bpy.types.Object]) -> dict[bpy.types.Object, Floats]:
    """For each object, triangles of shape (n, 3, 3): its own, those it instances, and its own instances'."""
    pieces: dict[bpy.types.Object, list[Floats]] = {obj: [np.zeros((0, 3, 3))] for obj in objects}
    with evaluated(scene, pieces) as depsgraph:
        for instance in depsgraph.object_instances:
            source = instance.object
            owners = [source.original, instance.parent.original] if instance.is_instance else [source.original]
            owner = next((obj for obj in owners if obj in pieces), None)
            if owner is not None and source.type in MESHABLE:
                matrix = np.array(instance.matrix_world) * scene.unit_settings.scale_length
                pieces[owner].append(_local_triangles(source) @ matrix[:3, :3].T + matrix[:3, 3])
    return {obj: np.concatenate(found) for obj, found in pieces.items()}


def world_points(scene: bpy.types.Scene, curve: bpy.types.Object, number: int = 0) -> Floats:
    """Along one of a curve's splines, whatever its bevel."""
    bare = bpy.data.objects.new("Line", curve.data.copy())
    data = bare.data
    try:
        data.dimensions, data.bevel_mode, data.bevel_depth, data.extrude, data.offset = "3D", "ROUND", 0, 0, 0
        for spline in [*data.splines[:number], *data.splines[number + 1 :]]:
            data.splines.remove(spline)
        mesh = bare.to_mesh()
        points = [vertex.co.copy() for vertex in mesh.vertices] if mesh else []
        points += points[: any(spline.use_cyclic_u for spline in data.splines)]
    finally:
        bpy.data.batch_remove([bare, data])
    matrix = world_matrix(scene, curve)
    return np.reshape([matrix @ point for point in points], (-1, 3)) * scene.unit_settings.scale_length


def world_matrix(scene: bpy.types.Scene, obj: bpy.types.Object) -> Matrix:
    """The object's own may be stale."""
    with evaluated(scene, [obj]) as depsgraph:
        return obj.evaluated_get(depsgraph).matrix_world.copy()


def is_animated(obj: bpy.types.Object | None) -> bool:
    """Whether its place, shape or visibility may change over the shot."""
    movers = [obj] if obj else []
    for each in movers:  # each counts once, since an armature may be the child of the mesh that it deforms
        rigs = [modifier.object for modifier in each.modifiers if modifier.type == "ARMATURE"]
        movers += {each.parent, *rigs} - {None, *movers}
    return any(map(_moves_itself, movers))


def _moves_itself(obj: bpy.types.Object) -> bool:
    blocks = [obj, getattr(obj.data, "shape_keys", None)]
    if any(block and block.animation_data and (actions_of(block) or block.animation_data.drivers) for block in blocks):
        return True
    return bool(obj.constraints) or (obj.rigid_body is not None and obj.rigid_body.type == "ACTIVE")


def _local_triangles(obj: bpy.types.Object) -> Floats:
    mesh = obj.to_mesh()
    if mesh is None:
        return np.zeros((0, 3, 3))
    corners = np.empty(len(mesh.loop_triangles) * 3, dtype=np.int32)
    mesh.loop_triangles.foreach_get("vertices", corners)
    points = np.empty(len(mesh.vertices) * 3, dtype=np.float32)
    mesh.vertices.foreach_get("co", points)
    obj.to_mesh_clear()
    return points.reshape(-1, 3)[corners].reshape(-1, 3, 3).astype(float)
