"""Evaluated world geometry, in metres."""

from collections.abc import Iterable

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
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
