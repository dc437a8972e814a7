"""A scene of its own, in which a few objects can be evaluated quickly and the animator's scene is not disturbed."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import bpy
from mathutils import Matrix


@contextmanager
def workshop(objects: Iterable[bpy.types.Object]) -> Iterator[tuple[bpy.types.Scene, bpy.types.Depsgraph]]:
    scene = bpy.data.scenes.new("Workshop")
    try:
        for obj in objects:
            scene.collection.objects.link(obj)
        scene.frame_set(bpy.context.scene.frame_current)
        yield scene, scene.view_layers[0].depsgraph
    finally:
        bpy.data.scenes.remove(scene)


def world_matrices(scene: bpy.types.Scene, obj: bpy.types.Object) -> Iterator[Matrix]:
    """An object's, on each frame of a scene."""
    with workshop([obj]) as (bench, depsgraph):
        for frame in range(scene.frame_start, scene.frame_end + 1):
            bench.frame_set(frame)
            yield obj.evaluated_get(depsgraph).matrix_world.copy()
