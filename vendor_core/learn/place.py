"""The place where tracks were filmed, as a stage."""

from dataclasses import replace

import numpy as np
import shapely

from ..errors import PasserbyError
from ..stage import Region, Stage
from ..stage.model import MAX_SIZE, PIVOT_KINDS, areas
from ..stage.pivots import facing_its_front
from ..tracks import Tracks
from .funnels import find_gate

MARGIN = 0.8  # m of ground on each side of a filmed path


def filmed_place(tracks: Tracks, stage: Stage | None) -> Stage:
    """The ground that smoothed tracks cover, with its small gaps closed, and what stood on it."""
    if np.ptp(tracks.xy, axis=0).max() > MAX_SIZE:
        raise PasserbyError("The tracks spread over more than 10 km: check their unit, and remove stray points")
    paths = shapely.simplify(shapely.linestrings(tracks.xy, indices=tracks.person), 0.1)
    covered = shapely.union_all(shapely.buffer(paths, MARGIN + 1, quad_segs=3)).buffer(-1, quad_segs=3)
    ground = Region("the filmed place", areas(covered.simplify(0.15)), "open")
    shapely.prepare(ground.shape)
    found = () if (stage and stage.pivots_of("gate")) or not (gate := find_gate(tracks)) else (gate,)
    if stage is None:
        return Stage(ground, pivots=found)
    if shapely.contains_xy(stage.free, *tracks.xy.T).mean() < 0.8:
        raise PasserbyError("The tracks run through the set's obstacles or off its ground: line them up first")
    beyond = replace(stage.ground, shape=areas(ground.shape.difference(stage.ground.shape)))
    obstacles = tuple(region for region in (*stage.obstacles, beyond) if region.shape.intersects(ground.shape))
    pivots = (pivot for pivot in stage.pivots_of(*PIVOT_KINDS[1:]) if pivot.shape.dwithin(ground.shape, 5.0))
    # The ground that people covered is too small to tell later which side of a pivot is its front.
    return Stage(ground, obstacles, pivots=(*found, *(facing_its_front(pivot, stage.free) for pivot in pivots)))
