import bpy
import numpy as np
import pytest
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector

from passerby.sample_scenes.sample_video import HOMOGRAPHY, MOVIE


@pytest.fixture
def video(scene):
    """The settings of a scene in which the first 4 s of the sample are open, and set to use its homography."""
    bpy.ops.passerby.open_video(filepath=str(MOVIE))
    video = scene.passerby.video
    video.method, video.homography, video.last_frame = "HOMOGRAPHY", str(HOMOGRAPHY), 48
    return video


@pytest.fixture
def calibrate(video):
    """Calibrates with a plate from only a few frames, which is quicker."""

    def run():
        last, video.last_frame = video.last_frame, 5
        try:
            bpy.ops.passerby.calibrate()
        finally:
            video.last_frame = last

    return run


@pytest.fixture
def shown(scene):
    """The pixel at which Blender itself shows a point, through the scene's camera."""

    def pixel(x, y, z=0.0):
        bpy.context.view_layer.update()
        across, up, _ = world_to_camera_view(scene, scene.camera, Vector((x, y, z)))
        return np.array([across * scene.render.resolution_x, (1 - up) * scene.render.resolution_y]) - 0.5

    return pixel
