"""The sample video: the plaza with a simulated crowd, filmed from an upstairs window.

`python -m passerby.sample_scenes.sample_video` renders it again, with its homography and its true tracks.
"""

from pathlib import Path

import bpy
import numpy as np

from ..crowd_addon.scene.calibration import calibrate, open_video
from ..crowd_addon.scene.crowds import active_crowd, load_tracks
from ..crowd_addon.scene.marks import marked, set_role
from ..crowd_addon.scene.matched_camera import posed
from ..crowd_addon.scene.shaders import nodes_of
from ..crowd_addon.steps import Steps
from ..vendor_core.tracks import write_tracks
from .plaza import build_plaza

MOVIE = Path(__file__).with_name("plaza.mp4")
HOMOGRAPHY = Path(__file__).with_name("plaza_homography.txt")
TRUTH = Path(__file__).with_name("plaza_tracks.csv")
SIZE, FPS, SECONDS, PEOPLE = (640, 360), 12, 15, 22


def open_sample_video(scene: bpy.types.Scene) -> Steps[None]:
    """Make it the scene's footage, calibrated by its homography."""
    open_video(scene, MOVIE)
    scene.passerby.video.method, scene.passerby.video.homography = "HOMOGRAPHY", str(HOMOGRAPHY)
    yield from calibrate(scene)


def stage_shot(scene: bpy.types.Scene) -> None:
    build_plaza(scene)
    camera, render = scene.camera, scene.render
    camera.location, camera.rotation_euler, camera.data.lens = (3, -15, 8), np.radians([60, 0, 10]), 34
    render.resolution_x, render.resolution_y = SIZE
    render.fps, scene.frame_end = FPS, FPS * SECONDS
    scene.passerby.style, active_crowd(scene).count = "Commuter", PEOPLE
    for pivot in marked(scene, "PIVOT"):  # whoever stood there for the whole shot would be part of the plate
        set_role(pivot, "NONE")
    bpy.ops.passerby.simulate()
    bpy.ops.passerby.bake()

    _light_without_noise(scene)
    render.use_persistent_data, render.use_file_extension, render.filepath = True, False, str(MOVIE)
    if hasattr(render.image_settings, "media_type"):
        render.image_settings.media_type = "VIDEO"
    render.image_settings.file_format = "FFMPEG"
    render.ffmpeg.format, render.ffmpeg.codec, render.ffmpeg.gopsize = "MPEG4", "H264", 4 * FPS
    render.ffmpeg.constant_rate_factor = "HIGH"


def _light_without_noise(scene: bpy.types.Scene) -> None:
    """A glow on every surface stands in for the sky, so that four samples of the sun make a clean picture."""
    for material in bpy.data.materials:
        tree = nodes_of(material)
        inputs = tree.nodes["Principled BSDF"].inputs
        inputs["Emission Color"].default_value = inputs["Base Color"].default_value
        for link in inputs["Base Color"].links:
            tree.links.new(link.from_socket, inputs["Emission Color"])
        inputs["Emission Strength"].default_value, material.cycles.emission_sampling = 0.3, "NONE"
    scene.world, scene.objects["Sun"].rotation_euler.z = None, np.radians(-55)
    scene.cycles.samples, scene.cycles.max_bounces, scene.cycles.use_denoising = 4, 0, False
    scene.cycles.use_light_tree = scene.cycles.use_adaptive_sampling = False


def write_truth(scene: bpy.types.Scene) -> None:
    """The homography, and where people were while the middle of their body was in the picture."""
    scene.frame_set(scene.frame_start)
    focal = scene.camera.data.lens / scene.camera.data.sensor_width * SIZE[0]
    calibration = posed(SIZE, focal, (np.array(SIZE) - 1) / 2, scene.camera.matrix_world, 1).calibration
    np.savetxt(HOMOGRAPHY, calibration.homography / calibration.homography[2, 2], header="Pixel (x, y) to metres")
    tracks = load_tracks(scene, active_crowd(scene))[0].between(0, SECONDS).resampled(3 / FPS)
    middle = calibration.to_image(tracks.xy, 0.9)
    write_tracks(tracks.where(np.asarray(((middle >= 0) & (middle < SIZE)).all(axis=1))), TRUTH)


if __name__ == "__main__":
    from ..cli.console import leave, start_blender

    stage_shot(start_blender())
    write_truth(bpy.context.scene)
    bpy.ops.render.render(animation=True)
    leave(0)
