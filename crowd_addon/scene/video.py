"""The scene's movie clip as footage for the tracker."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ...vendor_core.video.lens import Lens
from .paths import make_portable
from .units import SceneUnits

if TYPE_CHECKING:
    from ...vendor_core.video.footage import Footage


def load_clip(path: Path) -> bpy.types.MovieClip:
    """A movie, or the sequence that an image belongs to, from its first frame."""
    from ...vendor_core.video.footage import open_footage

    footage = open_footage(path, fps=25)  # only to refuse what the tracker could not read
    try:
        clip = bpy.data.movieclips.load(str(footage.images[0] if footage.images else path), check_existing=False)
    except RuntimeError as error:
        raise PasserbyError(f"Blender cannot read {path.name}: convert it to MP4 or to a PNG sequence") from error
    make_portable([clip])
    return clip


def clip_of(scene: bpy.types.Scene) -> bpy.types.MovieClip:
    clip = scene.passerby.video.clip
    if clip is None:
        raise PasserbyError("There is no footage yet: open a video")
    if not all(clip.size):
        raise PasserbyError(f'The file of the clip "{clip.name}" is missing or unreadable: {clip.filepath}')
    return clip


def rate_of(scene: bpy.types.Scene) -> float:
    video = scene.passerby.video
    return video.fps or (video.clip.source == "MOVIE" and video.clip.fps) or SceneUnits.of(scene).fps


def footage_of(scene: bpy.types.Scene) -> "Footage":
    from ...vendor_core.video.footage import open_footage

    video, clip = scene.passerby.video, clip_of(scene)
    footage = open_footage(bpy.path.abspath(clip.filepath, library=clip.library), rate_of(scene))
    if footage.size != tuple(clip.size):
        raise PasserbyError(f'"{clip.name}" is stored turned on its side: convert it to an upright movie or sequence')
    footage = footage.between(video.first_frame - 1, video.last_frame - 1 if video.last_frame else footage.last)
    return replace(footage, lens=lens_of(clip))


def set_rate(scene: bpy.types.Scene, rate: float) -> None:
    scene.render.fps = max(1, round(rate))
    scene.render.fps_base = scene.render.fps / rate


def match_scene(scene: bpy.types.Scene) -> None:
    """Blender shows one frame of a clip for each frame of the scene, so the two must run at one rate."""
    video, render = scene.passerby.video, scene.render
    if not (video.match_scene and video.clip and all(video.clip.size)):
        return
    set_rate(scene, rate_of(scene))
    render.resolution_x, render.resolution_y = video.clip.size
    render.pixel_aspect_x = render.pixel_aspect_y = 1
    video.clip.frame_start = scene.frame_start
    scene.frame_end = scene.frame_start + video.clip.frame_duration - 1


def to_pixels(clip: bpy.types.MovieClip, shares: Floats) -> Floats:
    """From shares of the picture's width and height, measured from its bottom left corner."""
    return ([0, 1] + shares * [1, -1]) * np.array(clip.size) - 0.5


def lens_centre(clip: bpy.types.MovieClip) -> Floats:
    return to_pixels(clip, np.array(clip.tracking.camera.principal_point_pixels) / np.array(clip.size))


def lens_of(clip: bpy.types.MovieClip) -> Lens | None:
    """The distortion that is set in the Movie Clip editor, if any."""
    camera, (x, y) = clip.tracking.camera, lens_centre(clip)
    lens = Lens((x, y), camera.focal_length_pixels, (camera.k1, camera.k2, camera.k3))
    if camera.distortion_model == "DIVISION":
        lens = replace(lens, radial=(camera.division_k1, camera.division_k2), divides=True)
    elif camera.distortion_model == "BROWN":
        radial = (camera.brown_k1, camera.brown_k2, camera.brown_k3, camera.brown_k4)
        lens = replace(lens, radial=radial, tangential=(camera.brown_p1, camera.brown_p2))
    elif camera.distortion_model == "NUKE":
        if getattr(camera, "nuke_p1", 0) or getattr(camera, "nuke_p2", 0):
            raise PasserbyError(f'"{clip.name}" has a Nuke lens with tangential terms: use the Brown model instead')
        lens = replace(
            lens, unit=max(clip.size) / 2, radial=(camera.nuke_k1, camera.nuke_k2), divides=True, undoes=True
        )
    return lens if any(lens.radial + lens.tangential) else None
