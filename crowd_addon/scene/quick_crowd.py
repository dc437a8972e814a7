"""From an empty scene, or a ground mesh, to a walking crowd."""

import math

import bpy
import numpy as np
import shapely

from ...vendor_core.errors import PasserbyError
from ...vendor_core.stage import Stage
from ...vendor_core.stage.edges import edge_doorways
from ...vendor_core.stage.footprints import HEAD, Surface, roughly_blocked
from ..bake.crowd import bake_crowd
from ..bake.identity import BAKED
from ..steps import Steps
from .crowds import active_crowd, crowd_on_trial, has_tracks
from .datablocks import new_collection
from .geometry import is_animated, world_triangles
from .marks import marked, roles_on_trial, set_role
from .meshes import flat_mesh
from .modes import need_object_mode
from .simulating import simulate_crowd
from .stage import ground_surface, read_set
from .track_mesh import HEADER
from .units import SceneUnits

NEW_GROUND = 24.0  # m across
SMALLEST = 12.0  # m²
DENSITY, PEOPLE = 0.07, (4, 80)  # for each m², and their fewest and most
FLAT = 0.35  # of its width, above which a mesh is too tall to be a floor


def quick_crowd(scene: bpy.types.Scene, selected: list[bpy.types.Object]) -> Steps[int]:
    """Add what the set lacks, simulate and bake. Gives the number of people."""
    need_object_mode("Making a crowd")
    fresh = active_crowd(scene) is None
    with roles_on_trial(scene), crowd_on_trial(scene) as crowd:
        if not marked(scene, "GROUND"):
            yield 0.0, "Marking the set"
            _mark_set(scene, selected)
        stage = yield from read_set(scene)
        if stage.ground.shape.area < SMALLEST:
            size = f"{stage.ground.shape.area:.1f} m²"
            raise PasserbyError(f"{stage.ground.name} has only {size} to walk on: scale it up, or deselect it")
        if not stage.entries:
            _add_doorways(scene, stage)
        if fresh:
            crowd.population, crowd.count = "COUNT", int(np.clip(DENSITY * stage.free.area, *PEOPLE))
        if not has_tracks(crowd):
            yield from simulate_crowd(scene)
        yield 0.0, "Baking"
        people = yield from bake_crowd(scene, crowd)
    _light_and_frame(scene, stage)
    return people


def _mark_set(scene: bpy.types.Scene, selected: list[bpy.types.Object]) -> None:
    """The selected floors, or a new one, are the ground. What stands on it is an obstacle."""
    meshes = [
        obj
        for obj in scene.objects
        if (obj.type == "MESH" or obj.instance_collection) and obj.passerby.role == "NONE" and obj.library is None
        if not (obj.hide_render or obj.get(BAKED) or is_animated(obj) or (obj.data and HEADER in obj.data))
    ]
    triangles = {obj: faces for obj, faces in world_triangles(scene, meshes).items() if len(faces)}
    sizes = {obj: np.ptp(faces.reshape(-1, 3), axis=0) for obj, faces in triangles.items()}
    flat = [
        obj for obj, size in sizes.items() if size[2] < FLAT * size[:2].max() and len(Surface(triangles[obj]).triangles)
    ]
    floors = [obj for obj in flat if obj in selected]
    if not floors and (wide := [obj for obj in flat if sizes[obj][2] < HEAD and sizes[obj][:2].min() ** 2 > SMALLEST]):
        floors = [max(wide, key=lambda obj: sizes[obj][:2].prod())]
    for obj in floors or [_new_ground(scene)]:
        set_role(obj, "GROUND")
    ground = ground_surface(scene)
    outline = ground.outline()
    for obj, faces in triangles.items():
        if obj not in floors and roughly_blocked(faces, ground).intersects(outline):
            set_role(obj, "OBSTACLE")


def _new_ground(scene: bpy.types.Scene) -> bpy.types.Object:
    square = shapely.box(*np.array([-1, -1, 1, 1]) * NEW_GROUND / 2)
    ground = bpy.data.objects.new("Ground", flat_mesh("Ground", square, SceneUnits.of(scene).metres))
    ground.passerby.kind = "OPEN"
    scene.collection.objects.link(ground)
    return ground


def _add_doorways(scene: bpy.types.Scene, stage: Stage) -> None:
    metres, ground, collection = SceneUnits.of(scene).metres, ground_surface(scene), new_collection(scene, "Entries")
    for shape in edge_doorways(stage):
        obj = bpy.data.objects.new("Entry", flat_mesh("Entry", shape, metres))
        obj.location.z = (ground.height(shapely.get_coordinates(shape)).max() + 0.02) / metres
        obj.display_type = "WIRE"
        collection.objects.link(obj)
        set_role(obj, "ENTRY" if stage.exits else "ENTRY_EXIT")


def _light_and_frame(scene: bpy.types.Scene, stage: Stage) -> None:
    """A sun and a camera, for a scene that has none, so that it renders."""
    metres, centre = SceneUnits.of(scene).metres, shapely.get_coordinates(stage.free.centroid)
    middle = np.append(centre, ground_surface(scene).height(centre))
    if not any(obj.type == "LIGHT" for obj in scene.objects):
        sun = bpy.data.objects.new("Sun", bpy.data.lights.new("Sun", "SUN"))
        sun.location, sun.rotation_euler, sun.data.energy = (middle + np.array([0, 0, 10])) / metres, (0.8, 0, -0.6), 3
        scene.collection.objects.link(sun)
    if scene.camera is None and not any(obj.type == "CAMERA" for obj in scene.objects):
        away = min(0.75 * math.sqrt(stage.ground.shape.area), 30) + 2
        scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
        scene.camera.location = (middle + away * np.array([0, -0.9, 0.5])) / metres
        scene.camera.rotation_euler.x, scene.camera.data.lens = math.atan2(0.9, 0.5), 35
        scene.camera.data.clip_end = 1000 / metres
        scene.collection.objects.link(scene.camera)
