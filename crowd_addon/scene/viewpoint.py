"""Where billboards are seen from."""

import bpy
import numpy as np
from mathutils import Matrix

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from .geometry import world_matrix
from .units import SceneUnits
from .workshop import world_matrices

FAR = 1e4  # m behind an orthographic camera, from where its rays are as good as parallel


def camera_of(scene: bpy.types.Scene) -> bpy.types.Object:
    if scene.camera is None:
        raise PasserbyError("Billboards face the scene's camera, and there is none: add one")
    return scene.camera


def is_orthographic(camera: bpy.types.Object) -> bool:
    return camera.type == "CAMERA" and camera.data.type == "ORTHO"


def eye_of(scene: bpy.types.Scene) -> Floats:
    """In metres, on the current frame."""
    return _eye(scene, world_matrix(scene, camera_of(scene)))


def eyes_of(scene: bpy.types.Scene) -> Floats:
    """In metres, on each frame of the scene."""
    return np.array([_eye(scene, matrix) for matrix in world_matrices(scene, camera_of(scene))])


def _eye(scene: bpy.types.Scene, world: Matrix) -> Floats:
    matrix = np.array(world.normalized())
    return matrix[:3, 3] * SceneUnits.of(scene).metres + FAR * is_orthographic(scene.camera) * matrix[:3, 2]
