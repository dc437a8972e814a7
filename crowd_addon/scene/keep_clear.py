"""Keeping the crowd off the ground in front of the camera."""

import bpy
import numpy as np

from ...vendor_core.errors import PasserbyError
from .datablocks import remove_with_orphans
from .geometry import world_matrix
from .marks import set_role
from .units import SceneUnits

WEDGE = "passerby_wedge"
BESIDE = 0.4  # m round the lens, so that no shoulder fills the edge of the frame


def clear_before_camera(scene: bpy.types.Scene, distance: float) -> bpy.types.Object:
    """A Keep Clear object in the shape of the first `distance` metres of the camera's view, which moves with it."""
    camera = scene.camera
    if camera is None or camera.type != "CAMERA":
        raise PasserbyError("The scene has no camera: add one")
    frame, metres = np.array(camera.data.view_frame(scene=scene)), SceneUnits.of(scene).metres
    parallel = camera.data.type == "ORTHO"
    near = frame * [1, 1, 0] * metres if parallel else np.zeros((4, 3))
    far = near - [0, 0, distance] if parallel else frame * distance / -frame[:, 2:]
    margin = BESIDE * np.sign(frame - frame.mean(axis=0)) * [1, 1, 0]
    points = np.vstack([near + margin + [0, 0, BESIDE], far + margin]) / metres / world_matrix(scene, camera).to_scale()
    mesh = bpy.data.meshes.new("Keep Clear")
    sides = [(k, (k + 1) % 4, (k + 1) % 4 + 4, k + 4) for k in range(4)]
    mesh.from_pydata(points.tolist(), [], [(3, 2, 1, 0), (4, 5, 6, 7), *sides])
    remove_with_orphans([obj for obj in camera.children if obj.get(WEDGE)])
    wedge = bpy.data.objects.new("Keep Clear", mesh)
    wedge.parent, wedge.display_type, wedge[WEDGE] = camera, "WIRE", True
    scene.collection.objects.link(wedge)
    set_role(wedge, "KEEP_CLEAR")
    return wedge
