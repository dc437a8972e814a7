"""Opening footage and calibrating it: a matched camera, a plate, a ground and a grid."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ...vendor_core.progress import Progress
from ...vendor_core.tracks.homography import read_homography
from ..steps import Steps, background
from .datablocks import absolute, remove_with_orphans
from .marks import set_role
from .matched_camera import SENSOR, footage_camera, read_camera, write_camera
from .modes import need_object_mode
from .units import SceneUnits
from .video import footage_of, load_clip

if TYPE_CHECKING:
    from ...vendor_core.video.calibrate import Fit
    from ...vendor_core.video.footage import Footage


def open_video(scene: bpy.types.Scene, path: Path) -> None:
    """Make a file the scene's footage. What was made from earlier footage stays, but is no longer its calibration."""
    clip, video = load_clip(path), scene.passerby.video
    if video.calibration:
        video.camera = None
    for name in ("fps", "first_frame", "last_frame", "calibration", "warning", "background"):
        video.property_unset(name)
    video.points.clear()
    video.people.clear()
    video.ground = video.grid = video.plate = None
    video.clip = clip
    footage_camera(scene)


def calibrate(scene: bpy.types.Scene) -> Steps[str]:
    """Match the camera by the method that is chosen in `scene.passerby.video`. Returns what was found."""
    from ...vendor_core.video.overlay import grid_lines, ground_outline
    from ...vendor_core.video.pictures import png_of
    from ...vendor_core.video.plate import clean_plate
    from .pictures import packed_png

    video, footage, metres = scene.passerby.video, footage_of(scene), SceneUnits.of(scene).metres
    if any(obj and obj.mode == "EDIT" for obj in (video.ground, video.grid)):
        need_object_mode("Calibrating")
    fit = yield from background(_solver(scene, footage))
    png = yield from background(lambda progress: png_of(clean_plate(footage, progress)))
    calibration = fit.camera.calibration
    outline, (lines, step) = ground_outline(calibration), grid_lines(calibration)

    old, video.plate = video.plate, packed_png("Plate", png)
    if old:
        old.user_remap(video.plate)
        remove_with_orphans([old])
        video.plate.name = "Plate"
    camera = write_camera(scene, fit.camera)
    video.ground = _wire(scene, video.ground, "Footage Ground", outline / metres, [], [range(len(outline))])
    set_role(video.ground, "GROUND")
    ends = lines.reshape(-1, 2) / metres
    video.grid = _wire(scene, video.grid, "Footage Grid", ends, np.arange(len(ends)).reshape(-1, 2).tolist(), [])
    video.grid.hide_render, video.grid.hide_select, video.grid.hide_viewport = True, True, False

    found = [f"{camera.data.lens:.0f} mm lens, {fit.camera.position[2]:.1f} m up", f"Grid squares are {step:g} m"]
    if video.method != "CAMERA":
        found.insert(0, f"Error {fit.error:.1f} px")
    if fit.mirrored:
        found.append("The ground's axes were left-handed, so Y is reversed")
    video.calibration, video.warning = ". ".join(found), fit.warning
    return ". ".join(filter(None, [video.calibration, video.warning]))


def _solver(scene: bpy.types.Scene, footage: "Footage") -> Callable[[Progress], "Fit"]:
    """The chosen method, with all that it needs from Blender already read."""
    from ...vendor_core.video import calibrate, self_calibration

    video, size = scene.passerby.video, footage.size
    focal, height = video.focal_length * size[0] / SENSOR or None, video.person_height

    def column(marks: bpy.types.bpy_prop_collection, name: str) -> Floats:
        return np.array([getattr(mark, name) for mark in marks], float).reshape(-1, 2)

    if video.method == "POINTS":
        pixels, ground = column(video.points, "pixel"), column(video.points, "position") * SceneUnits.of(scene).metres
        return lambda progress: calibrate.from_points(pixels, ground, size, focal)
    if video.method == "PEOPLE":
        feet, heads = column(video.people, "pixel"), column(video.people, "head")
        return lambda progress: calibrate.from_people(feet, heads, size, height, focal)
    if video.method == "HOMOGRAPHY":
        if not video.homography:
            raise PasserbyError("Choose the homography's file")
        homography = read_homography(absolute(video.homography), swap_axes=video.swap_axes)
        return lambda progress: calibrate.from_homography(homography, size, focal)
    if video.method == "CAMERA":
        camera = read_camera(scene, video.source_camera)
        return lambda progress: calibrate.Fit(camera, 0.0)
    return lambda progress: self_calibration.from_footage(footage, height, focal, progress)


def _wire(
    scene: bpy.types.Scene, obj: bpy.types.Object | None, name: str, xy: Floats, edges: list, faces: list
) -> bpy.types.Object:
    """A flat mesh beside the camera that the footage shows through. One from an earlier calibration is reshaped."""
    if obj is None or obj.name not in scene.objects:
        obj = bpy.data.objects.new(name, bpy.data.meshes.new(name))
        obj.display_type = "WIRE"
        scene.passerby.video.camera.users_collection[0].objects.link(obj)
    obj.matrix_basis.identity()
    obj.data.clear_geometry()
    obj.data.from_pydata(np.column_stack([xy, np.zeros(len(xy))]).tolist(), edges, faces)
    return obj
