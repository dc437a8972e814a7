"""Filling an area, or rows of seats, with people who stay there."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np
import shapely

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ...vendor_core.motion.spectators import ELBOW_ROOM, Mood, scattered, spectators
from ...vendor_core.stage.footprints import Surface, blocked
from .crowds import FILLED, active_crowd, add_crowd, has_tracks
from .datablocks import evaluated
from .directing import store_with_edits
from .geometry import world_triangles
from .marks import marked
from .units import SceneUnits, shot_seconds


def fill(
    scene: bpy.types.Scene,
    objects: Sequence[bpy.types.Object],
    target: Sequence[float],
    places: str,
    seated: bool,
    mood: Mood,
    density: float = 1.5,
    occupancy: float = 1.0,
    seed: int = 0,
) -> Any:
    """Make a crowd on the AREA, FACES or VERTICES of meshes, facing a point.

    It replaces one that filled the same, whose edits it keeps.
    """
    units, random, names = SceneUnits.of(scene), np.random.default_rng(seed), sorted(obj.name for obj in objects)
    spots = _area(scene, objects, density, random) if places == "AREA" else _elements(scene, objects, places)
    if not len(spots):
        lacks = "no vertices" if places == "VERTICES" else "no level faces with room for anyone"
        raise PasserbyError(f'"{names[0]}" has {lacks}: choose other places, or another mesh')
    spots = spots[np.sort(random.permutation(len(spots))[: max(1, round(occupancy * len(spots)))])]
    tracks = spectators(spots, np.array(target) * units.metres, shot_seconds(scene), seated, mood, seed)

    crowd = active_crowd(scene)
    same = [each for each in scene.passerby.crowds if has_tracks(each) and list(each.preview.get(FILLED, ())) == names]
    if same:
        crowd = same[0]
    else:
        crowd = add_crowd(scene) if crowd is None or has_tracks(crowd) else crowd
        crowd.bake.form = "INSTANCES"
        crowd.edits.clear()  # they were made to other people
    store_with_edits(scene, crowd, tracks)
    scene.passerby.crowd_index = list(scene.passerby.crowds).index(crowd)
    people = len({*tracks.ids} - {edit.name for edit in crowd.edits if edit.removed})
    crowd.preview[FILLED], crowd.report = names, f"{people:,} {'seated' if seated else 'standing'}"
    return crowd


def _area(
    scene: bpy.types.Scene, objects: Sequence[bpy.types.Object], density: float, random: np.random.Generator
) -> Floats:
    """Spots on the level faces, clear of marked obstacles."""
    surface = Surface(np.concatenate(list(world_triangles(scene, objects).values())))
    obstacles = world_triangles(scene, set(marked(scene, "OBSTACLE")) - set(objects)).values()
    taken = shapely.union_all(
        [blocked(triangles, surface, shapely.Polygon()) for triangles in obstacles if len(triangles)]
    )
    xy = scattered(surface.outline().difference(taken).buffer(-ELBOW_ROOM / 2), density, random)
    return np.column_stack([xy, surface.height(xy)])


def _elements(scene: bpy.types.Scene, objects: Sequence[bpy.types.Object], places: str) -> Floats:
    """Every vertex, or the middle of every face that looks up, with modifiers and instances."""
    found = [np.zeros((0, 3))]
    with evaluated(scene, objects) as depsgraph:
        for instance in depsgraph.object_instances:
            owner = instance.parent if instance.is_instance else instance.object
            if owner.original not in objects or instance.object.type != "MESH":
                continue
            mesh, matrix = instance.object.data, np.array(instance.matrix_world) * scene.unit_settings.scale_length
            points = _vectors(mesh.vertices, "co") if places == "VERTICES" else _vectors(mesh.polygons, "center")
            if places == "FACES":
                normals = _vectors(mesh.polygons, "normal") @ np.linalg.pinv(matrix[:3, :3])
                upward = normals[:, 2] / np.maximum(np.linalg.norm(normals, axis=1), 1e-12)
                # A sheet whose normals all point down was only modelled the other way up.
                points = points[upward > 0.7 if (upward > 0.7).any() else upward < -0.7]
            found.append(points @ matrix[:3, :3].T + matrix[:3, 3])
    return np.concatenate(found)


def _vectors(items: bpy.types.bpy_prop_collection, name: str) -> Floats:
    values = np.empty(3 * len(items), np.float32)
    items.foreach_get(name, values)
    return values.reshape(-1, 3).astype(float)
