"""A ground, a light and a camera, so that a crowd with no set can be rendered."""

import bpy
import numpy as np
from mathutils import Vector

from ...vendor_core.arrays import Floats
from ..scene.meshes import loose_faces, rectangle
from ..scene.shaders import nodes_of
from .materials import plain_material


def add_backdrop(scene: bpy.types.Scene, xy: Floats, outlook: tuple[float, float] | None = None) -> None:
    """Frame the points `xy`, in metres, from the side and above, or else along a direction and down by an angle."""
    low, high = np.quantile(xy, [0.01, 0.99], axis=0)
    centre, size = Vector([*(low + high) / 2, 0.8]), max(float(np.linalg.norm(high - low)), 4.0)

    mesh = loose_faces("Ground", rectangle(centre.x, centre.y, 100 * size, 100 * size)[None])
    mesh.materials.append(plain_material("Ground", (0.3, 0.29, 0.27), 0.9))
    sun = bpy.data.objects.new("Sun", bpy.data.lights.new("Sun", "SUN"))
    sun.data.energy, sun.data.angle, sun.rotation_euler = 3.5, 0.05, (0.8, 0, 0.8)
    camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    back = Vector((0.15, -1, 0.45) if high[0] - low[0] >= high[1] - low[1] else (1, -0.15, 0.45))
    if outlook is not None:
        back = 1.1 * Vector((-np.cos(outlook[0]), -np.sin(outlook[0]), np.tan(outlook[1]))).normalized()
    camera.location, camera.rotation_euler = centre + back * size, back.to_track_quat("Z", "Y").to_euler()
    camera.data.lens, camera.data.clip_end = 40, 100 * size
    for obj in (bpy.data.objects.new("Ground", mesh), sun, camera):
        scene.collection.objects.link(obj)

    scene.camera, scene.world = camera, bpy.data.worlds.new("Sky")
    sky = next(node for node in nodes_of(scene.world).nodes if node.type == "BACKGROUND")
    sky.inputs["Color"].default_value = (0.5, 0.6, 0.75, 1)
    scene.render.engine, scene.cycles.samples = "CYCLES", 64
