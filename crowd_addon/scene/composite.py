"""Setting a scene up so that its crowd renders into the plate: holdouts, the footage's sun, and unfiltered colours."""

import bpy
import numpy as np
from mathutils import Vector
from mathutils.geometry import tessellate_polygon

from ...vendor_core.arrays import Floats
from ...vendor_core.clips import Library
from ...vendor_core.clips.model import Light
from ...vendor_core.files import read_bytes
from .clips import library_of
from .datablocks import remove_with_orphans
from .marks import marked
from .matched_camera import calibration_of, pose_camera
from .meshes import loose_faces, rectangle
from .over_plate import SKY, add_sun, is_untouched, render_over_plate, show_plate
from .pictures import packed_png
from .units import SceneUnits

FILTER = 1.0  # px; the plate and the clips have been through a lens already
OVERCAST = ((0.75, 0.75, 0.75), 1.2)  # the shade and the sun's breadth in radians, where the footage shows no shadows
SAMPLES = 32


def composite(scene: bpy.types.Scene) -> str:
    """Render over the calibrated footage's plate. Gives what was done."""
    library = library_of(scene) if scene.passerby.billboards.clips else None
    # A library that was cut from other footage knows nothing of this plate.
    if library and not (library.camera and np.allclose(library.camera.position, calibration_of(scene).eye, atol=0.05)):
        library = None
    render_over_plate(scene)
    sun = next((obj for obj in scene.objects if obj.type == "LIGHT" and obj.data.type == "SUN"), None)
    sun = sun or add_sun(scene.camera)
    if library and is_untouched(sun):
        _match_sun(sun, library.light)
    # A shadow catcher shows the plate and hides what is behind it. Cycles' own holdout would cut the plate out too.
    things = marked(scene, "OBSTACLE") + marked(scene, "PIVOT")
    for obj in things + marked(scene, "GROUND"):
        obj.is_shadow_catcher = True
    screens = _add_screens(scene, library) if library else 0
    keep_pixels(scene)
    if not things and not screens:
        return "Renders now have the plate behind them. To have things in it hide people, mark rough shapes as Obstacle"
    return f"Renders now have the plate behind them. Things in it that hide people: {len(things) + screens}"


def stage_over_plate(scene: bpy.types.Scene, library: Library) -> None:
    """The same for an empty scene, from a library alone."""
    assert library.camera
    scene.camera = bpy.data.objects.new("Footage Camera", bpy.data.cameras.new("Footage"))
    pose_camera(scene.camera, library.camera, 1.0)
    scene.render.resolution_x, scene.render.resolution_y = library.camera.size
    x, y, _ = library.camera.position
    ground = bpy.data.objects.new("Ground", loose_faces("Ground", rectangle(x, y, 1000, 1000)[None]))
    ground.is_shadow_catcher, ground.display_type = True, "WIRE"
    for obj in (scene.camera, ground):
        scene.collection.objects.link(obj)
    show_plate(scene, packed_png("Plate", read_bytes(library.folder / library.plate)))
    _match_sun(add_sun(scene.camera), library.light)
    _add_screens(scene, library)
    keep_pixels(scene)


def keep_pixels(scene: bpy.types.Scene) -> None:
    """Only shadows are noisy, and a denoiser would smear the plate."""
    scene.cycles.filter_width, scene.cycles.use_denoising, scene.render.dither_intensity = FILTER, False, 0
    scene.cycles.use_light_tree = False  # with one sun it only doubles the time
    scene.world.cycles.sampling_method = "NONE"  # the sky is even
    scene.cycles.samples = min(scene.cycles.samples, SAMPLES)


def _match_sun(sun: bpy.types.Object, light: Light) -> None:
    """Shadows then fall as they do in the footage, and are as dark."""
    shade, sun.data.angle = (light.shade, 0.04) if light.fall else OVERCAST
    towards = -Vector((*(light.fall or (0, 0)), -1)).normalized()
    sun.rotation_euler = towards.to_track_quat("Z", "Y").to_euler()
    # In a shadow the sky is all that is left of the light.
    power = np.pi * np.array(SKY[:3]) * (np.clip(shade, 0.15, 0.95) ** -2.2 - 1) / towards.z
    sun.data.energy, sun.data.color = power.max(), power / power.max()


def _add_screens(scene: bpy.types.Scene, library: Library) -> int:
    settings, metres = scene.passerby.billboards, SceneUnits.of(scene).metres
    old, triangles = settings.screens, list[Floats]()
    for outline in library.screens:
        triangles += [outline[list(corners)] / metres for corners in tessellate_polygon([outline.tolist()])]
    if triangles:
        screens = settings.screens = bpy.data.objects.new(
            "Plate Holdouts", loose_faces("Holdouts", np.array(triangles))
        )
        screens.is_shadow_catcher, screens.display_type = True, "WIRE"
        screens.visible_shadow = screens.visible_diffuse = False
        scene.camera.users_collection[0].objects.link(screens)
    remove_with_orphans([old] if old else [])
    if triangles:
        screens.name = "Plate Holdouts"
    return len(library.screens)
