"""What a bake reads from the scene."""

from typing import Any

import bpy
import numpy as np

from ...vendor_core.errors import PasserbyError
from ...vendor_core.motion.performance import Shot, seen_spans
from ...vendor_core.tracks import Tracks
from ..scene.crowds import UNEDITED, has_tracks, load_tracks
from ..scene.empties import read_empties
from ..scene.geometry import world_triangles
from ..scene.marks import marked
from ..scene.stage import ground_surface
from ..scene.units import SceneUnits
from ..scene.workshop import world_matrices


def tracks_to_bake(scene: bpy.types.Scene, crowd: Any) -> tuple[Tracks, SceneUnits]:
    """Those who are there on some frame of the scene."""
    if _bakes_footage(scene, crowd):
        tracks, units = read_empties(scene, scene.passerby.footage), SceneUnits.of(scene)
    else:
        tracks, units = load_tracks(scene, crowd)
    tracks = _seen(scene, tracks, units)
    if not len(tracks):
        raise PasserbyError(
            f"Nobody is there between frames {scene.frame_start} and {scene.frame_end}: change the scene's frame range"
        )
    return tracks, units


def unedited_tracks(scene: bpy.types.Scene, crowd: Any) -> Tracks | None:
    """The same before the crowd was directed, if it was."""
    if _bakes_footage(scene, crowd) or not crowd.preview.get(UNEDITED):
        return None
    return _seen(scene, *load_tracks(scene, crowd, edited=False)) or None


def _bakes_footage(scene: bpy.types.Scene, crowd: Any) -> bool:
    return crowd.bake.source == "FOOTAGE" or bool(scene.passerby.footage and not has_tracks(crowd))


def _seen(scene: bpy.types.Scene, tracks: Tracks, units: SceneUnits) -> Tracks:
    start, frames = units.seconds(float(scene.frame_start)), scene.frame_end - scene.frame_start + 1
    seen = seen_spans(tracks, start, units.fps, frames)[1] > 0
    return tracks if seen.all() else tracks.where(seen[tracks.person])


def shot_of(scene: bpy.types.Scene, crowd: Any, tracks: Tracks, units: SceneUnits) -> Shot:
    """It names no companions: only rigs have a use for them."""
    settings = crowd.bake
    pivots = [corners.reshape(-1, 3) for corners in world_triangles(scene, marked(scene, "PIVOT")).values()]
    watched = list(world_matrices(scene, settings.look_at)) if settings.look_at else []
    return Shot(
        tracks,
        [],
        units.seconds(float(scene.frame_start)),
        units.fps,
        scene.frame_end - scene.frame_start + 1,
        settings.lock_feet,
        ground_surface(scene),
        np.reshape([(points.min(axis=0) + points.max(axis=0)) / 2 for points in pivots if len(points)], (-1, 3)),
        np.array([matrix.translation for matrix in watched]) * units.metres if watched else None,
        settings.cheering / 100,
    )
