"""Finding the people of a crowd's preview: where they are, and who is under the pointer."""

from functools import lru_cache
from typing import Any

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
from ...vendor_core.tracks import Tracks
from ..bake.identity import person_of
from .crowds import active_crowd, has_tracks
from .track_mesh import read_track_mesh
from .units import SceneUnits

TALL = 1.7  # m
NEAR = 25  # px from a figure within which a click takes it


def chosen_person(context: bpy.types.Context) -> str:
    """The id of the active crowd's character that is selected, or else of whoever was picked."""
    crowd, obj = active_crowd(context.scene), context.active_object
    if crowd is None:
        return ""
    if obj and obj.select_get() and crowd.bake.collection in obj.users_collection:
        return person_of(obj) or crowd.person
    return crowd.person


def is_directable(crowd: Any) -> bool:
    """Crowd tubes have pins instead."""
    return has_tracks(crowd) and crowd.preview != crowd.id_data.passerby.billboards.preview


def path_of(scene: bpy.types.Scene, crowd: Any, person: str) -> tuple[Floats, Floats | None]:
    """In the scene's units: the points of someone's path, and their place on the current frame if they are there."""
    tracks, points, now = _samples(scene, crowd)
    if person not in tracks.ids:
        return np.zeros((0, 3)), None
    rows = slice(*tracks.offsets[tracks.ids.index(person) :][:2])
    time, points = tracks.time[rows], _in_world(crowd, points[rows])
    return points, np.array([np.interp(now, time, axis) for axis in points.T]) if time[0] <= now <= time[-1] else None


def person_at(scene: bpy.types.Scene, region: bpy.types.Region, pixel: tuple[int, int]) -> tuple[int, str] | None:
    """The index of the crowd and the id of whoever is under a pixel of a 3D view. Of two, the one in front."""
    found = []
    for index, crowd in enumerate(scene.passerby.crowds):
        if not is_directable(crowd):
            continue
        tracks, points, now = _samples(scene, crowd)
        rows = np.flatnonzero((tracks.time[:-1] <= now) & (now <= tracks.time[1:]))
        person = np.searchsorted(tracks.offsets, rows, "right") - 1
        rows, person = (each[rows + 1 < tracks.offsets[person + 1]] for each in (rows, person))
        share = (now - tracks.time[rows]) / (tracks.time[rows + 1] - tracks.time[rows])
        feet = _in_world(crowd, points[rows] + share[:, None] * (points[rows + 1] - points[rows]))
        metre = 1 / SceneUnits.of(scene).metres
        aside = np.array(region.data.view_matrix)[0, :3] * 0.25 * metre
        (low, depth), (high, _), (side, _) = (
            _projected(region, feet + offset) for offset in (0, [0, 0, TALL * metre], aside)
        )
        way, click = high - low, complex(*pixel) - low
        off = np.abs(click - way * np.clip((click * way.conj()).real / (np.abs(way) ** 2 + 1e-9), 0, 1))
        beside = np.maximum(off - np.abs(side - low), 0)
        for row in np.flatnonzero((beside < NEAR) & (np.abs(depth) < 1)):
            found.append((beside[row], depth[row], index, tracks.ids[person[row]]))
    return min(found)[2:] if found else None


def _projected(region: bpy.types.Region, points: Floats) -> tuple[np.ndarray, Floats]:
    """Pixels as complex numbers, and depths, which are from -1 to 1 for what the view does not clip."""
    x, y, z, w = np.array(region.data.perspective_matrix) @ np.vstack([points.T, np.ones(len(points))])
    w = np.maximum(w, 1e-9)
    return (1 + x / w) * region.width / 2 + 0.5j * (1 + y / w) * region.height, z / w


def _in_world(crowd: Any, points: Floats) -> Floats:
    matrix = np.array(crowd.preview.matrix_basis)
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def _samples(scene: bpy.types.Scene, crowd: Any) -> tuple[Tracks, Floats, float]:
    """The preview's tracks, their points in its own space, and the time of the current frame."""
    tracks, points, first_frame = _read(crowd.preview.data.session_uid, len(crowd.preview.data.vertices))
    return tracks, points, SceneUnits.of(scene, first_frame).seconds(float(scene.frame_current))


@lru_cache(8)  # the view asks at each redraw. An edit makes a new mesh, so this never goes stale
def _read(mesh_uid: int, vertices: int) -> tuple[Tracks, Floats, float]:
    mesh = next(mesh for mesh in bpy.data.meshes if mesh.session_uid == mesh_uid)
    tracks, height, units = read_track_mesh(bpy.context.scene, mesh, mesh.name)
    bare = Tracks(tracks.ids, tracks.offsets, tracks.time, np.zeros((0, 2)))
    return bare, (np.column_stack([tracks.xy, height]) / units.metres).astype(np.float32), units.first_frame
