"""The 2D tracks of Blender's Movie Clip editor as people on the ground."""

from collections.abc import Callable
from functools import cache

import bpy
import numpy as np

from ...vendor_core.errors import PasserbyError
from ...vendor_core.tracks import Track, Tracks
from ...vendor_core.video.camera import Calibration
from .matched_camera import calibration_of, posed
from .units import SceneUnits
from .video import clip_of, lens_centre, lens_of, rate_of, to_pixels

SOLVED = 1.0  # px of error under which the solver has shown a track to be a fixed point of the set


def read_clip_tracks(scene: bpy.types.Scene, height: float = 0.0) -> Tracks:
    """Through the camera solve if there is one, and else the calibration. Markers are `height` metres up."""
    clip = clip_of(scene)
    tracking = next(each for each in clip.tracking.objects if each.is_camera)
    solved, lens, people = tracking.reconstruction.is_valid, lens_of(clip), []
    if solved:
        view = _solved_views(scene, clip, tracking.reconstruction)
    else:
        calibration = calibration_of(scene)
        view = lambda frame: calibration  # noqa: E731
    for track in tracking.tracks:
        markers = [marker for marker in track.markers if not marker.mute]
        if len(markers) < 2 or track.hide or (solved and track.has_bundle and track.average_error < SOLVED):
            continue
        pixels = to_pixels(clip, np.array([marker.co + track.offset for marker in markers]))
        rows = []
        for marker, pixel in zip(markers, lens.undistort(pixels) if lens else pixels, strict=True):
            level = view(marker.frame).raised(height)
            if level.sees_ground(pixel):
                rows.append([(marker.frame - 1) / rate_of(scene), *level.to_ground(pixel)])
        if len(rows) > 1:
            people.append(Track(track.name, np.array(rows)[:, 0], np.array(rows)[:, 1:]))
    if not people:
        raise PasserbyError(f'"{clip.name}" has no tracks of people on the ground: add some in the Movie Clip editor')
    return Tracks.from_people(people)


def _solved_views(
    scene: bpy.types.Scene, clip: bpy.types.MovieClip, solve: bpy.types.MovieTrackingReconstruction
) -> Callable[[int], Calibration]:
    """The solve knows neither the floor nor the scale: those are in the camera that carries it."""
    carriers = (
        obj
        for obj in (scene.camera, *scene.objects)
        for constraint in (obj.constraints if obj else ())
        if constraint.type == "CAMERA_SOLVER"
        and (scene.active_clip if constraint.use_active_clip else constraint.clip) == clip
    )
    carrier = next(carriers, None)
    if carrier is None:
        raise PasserbyError(
            f'No camera follows the solve of "{clip.name}": in the Movie Clip editor, '
            "use Setup Tracking Scene, then set the floor and the scale"
        )
    base = carrier.matrix_basis
    if carrier.parent:
        base = carrier.parent.matrix_world @ carrier.matrix_parent_inverse @ base
    lens = ((clip.size[0], clip.size[1]), clip.tracking.camera.focal_length_pixels, lens_centre(clip))

    @cache
    def view(frame: int) -> Calibration:
        return posed(
            *lens, base @ solve.cameras.matrix_from_frame(frame=frame), SceneUnits.of(scene).metres
        ).calibration

    return view
