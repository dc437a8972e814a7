"""The Blender camera that shows the footage. Once calibrated, it is the calibration."""

import bpy
import numpy as np
from mathutils import Matrix

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ...vendor_core.video.camera import Calibration, Camera
from .datablocks import new_collection
from .geometry import world_matrix
from .units import SceneUnits
from .video import clip_of

SENSOR = 36.0  # mm
FLIP = np.diag([1.0, -1, -1])  # Blender's cameras look along -z, with y up


def posed(size: tuple[int, int], focal: float, centre: Floats, matrix: Matrix, metres: float) -> Camera:
    """The camera that has this world matrix."""
    position, rotation, _ = matrix.decompose()
    return Camera(size, focal, centre, FLIP @ np.array(rotation.to_matrix()).T, np.array(position) * metres)


def read_camera(scene: bpy.types.Scene, obj: bpy.types.Object | None) -> Camera:
    """A Blender camera whose frame the footage fills."""
    if obj is None or obj.type != "CAMERA" or obj.name not in scene.objects:
        raise PasserbyError("Choose a camera of this scene that matches the footage")
    data, (width, height) = obj.data, clip_of(scene).size
    if data.type != "PERSP":
        raise PasserbyError(f'"{obj.name}" is not a perspective camera, so it cannot match filmed footage')
    span = {"AUTO": max(width, height), "HORIZONTAL": width, "VERTICAL": height}[data.sensor_fit]
    focal = span * data.lens / (data.sensor_height if data.sensor_fit == "VERTICAL" else data.sensor_width)
    centre = (np.array([width, height]) - 1) / 2 + span * np.array([-data.shift_x, data.shift_y])
    camera = posed((width, height), focal, centre, world_matrix(scene, obj), SceneUnits.of(scene).metres)
    if camera.position[2] <= 0 or len(camera.calibration.visible_ground()) < 9:
        raise PasserbyError(f'"{obj.name}" does not look down on the ground, which is the plane Z = 0')
    return camera


def calibration_of(scene: bpy.types.Scene) -> Calibration:
    video = scene.passerby.video
    if not is_calibrated(scene):
        raise PasserbyError("The footage has no camera yet: calibrate it first")
    return read_camera(scene, video.camera).calibration


def is_calibrated(scene: bpy.types.Scene) -> bool:
    video = scene.passerby.video
    return bool(video.clip and video.calibration and video.camera and video.camera.name in scene.objects)


def footage_camera(scene: bpy.types.Scene) -> bpy.types.Object:
    """The camera that shows the footage, made if need be: marks are placed through it even before it is matched."""
    video = scene.passerby.video
    if video.camera is None or video.camera.name not in scene.objects:
        video.camera, video.calibration = bpy.data.objects.new("Footage Camera", bpy.data.cameras.new("Footage")), ""
        video.camera.matrix_world = Matrix.Translation((0, -15, 5)) @ Matrix.Rotation(1.25, 4, "X")
        new_collection(scene, "Footage Set").objects.link(video.camera)
    scene.camera = video.camera
    show_background(scene)
    return video.camera


def write_camera(scene: bpy.types.Scene, camera: Camera) -> bpy.types.Object:
    return pose_camera(footage_camera(scene), camera, SceneUnits.of(scene).metres)


def pose_camera(obj: bpy.types.Object, camera: Camera, metres: float) -> bpy.types.Object:
    data, width = obj.data, camera.size[0]
    data.type, data.sensor_fit, data.sensor_width = "PERSP", "HORIZONTAL", SENSOR
    data.lens = camera.focal * SENSOR / width
    data.shift_x, data.shift_y = (camera.centre - (np.array(camera.size) - 1) / 2) / [-width, width]
    data.clip_start, data.clip_end, data.display_size = 0.1 / metres, 2000 / metres, 1 / metres
    obj.matrix_world = Matrix.Translation(camera.position / metres) @ Matrix((FLIP @ camera.rotation).T).to_4x4()
    return obj


def show_background(scene: bpy.types.Scene) -> None:
    """Give the camera the footage and the plate as backgrounds, and show the one that is chosen."""
    video = scene.passerby.video
    if video.camera is None:
        return
    data = video.camera.data
    data.show_background_images = True
    while len(data.background_images) < 2:
        data.background_images.new().alpha = 1.0
    footage, plate = data.background_images[:2]
    footage.source, footage.clip, plate.image = "MOVIE_CLIP", video.clip, video.plate
    footage.clip_user.use_render_undistorted = True
    plate.show_background_image = video.background == "PLATE" and video.plate is not None
    footage.show_background_image = not plate.show_background_image
