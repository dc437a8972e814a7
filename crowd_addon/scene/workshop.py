"""A scene of its own, in which a few objects can be evaluated quickly and the animator's scene is not disturbed."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import bpy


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
