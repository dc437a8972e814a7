"""What a bake reads from the scene."""

from typing import Any

import bpy
import numpy as np

from ...vendor_core.errors import PasserbyError
from ...vendor_core.motion.performance import Shot, seen_spans
from ...vendor_core.tracks import Tracks
from ..scene.crowds import has_tracks, load_tracks
from ..scene.empties import read_empties
from ..scene.geometry import world_triangles
from ..scene.marks import marked
from ..scene.stage import ground_surface
from ..scene.units import SceneUnits
from ..scene.workshop import world_matrices


def tracks_to_bake(scene: bpy.types.Scene, crowd: Any) -> tuple[Tracks, SceneUnits]:
    """Those who are there on some frame of the scene."""
    settings = crowd.bake
    if settings.source == "FOOTAGE" or (scene.passerby.footage and not has_tracks(crowd)):
        tracks, units = read_empties(scene, scene.passerby.footage), SceneUnits.of(scene)
    else:
        tracks, units = load_tracks(scene, crowd)
    start, frames = units.seconds(float(scene.frame_start)), scene.frame_end - scene.frame_start + 1
    seen = seen_spans(tracks, start, units.fps, frames)[1] > 0
    if not seen.any():
        raise PasserbyError(
            f"Nobody is there between frames {scene.frame_start} and {scene.frame_end}: change the scene's frame range"
        )
    return tracks if seen.all() else tracks.where(seen[tracks.person]), units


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
