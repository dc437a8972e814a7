"""Lines that an animator drew, made fit to walk on."""

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter1d

from ..arrays import Floats
from ..motion.signals import runs
from .routes import Router, route_length

SPACING = 0.1  # m between the points of a walkable line
ROUNDING = 0.35  # m over which a corner is rounded
RUN_UP = 1.5  # m before an obstacle at which the way round it begins


def distances_along(points: Floats) -> Floats:
    return np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())


def points_at(points: Floats, distances: Floats) -> Floats:
    """Those that lie so far along a line."""
    along = distances_along(points)
    return np.column_stack([np.interp(distances, along, points[:, axis]) for axis in (0, 1)])


def fade(share: Floats) -> Floats:
    """From 1 at a share of 0 smoothly down to 0 at a share of 1."""
    return 0.5 + 0.5 * np.cos(np.pi * np.clip(share, 0, 1))


def round_walls(points: Floats, router: Router, island: shapely.Geometry, foresight: float = 0.0) -> Floats:
    """As many points, with those that lead off the `island` laid along the shortest way round instead.

    That way begins earlier by `foresight` times what it adds to the length.
    """
    if len(points) < 2:
        return points
    points, ground = points.copy(), island.buffer(0.08)  # a simulated person brushes a wall closer than a route does
    shapely.prepare(ground)
    for end in (0, -1):
        if not shapely.contains_xy(ground, *points[end]):
            points[end] = router.nearest_reachable(points[end], island)
    blocked = ~shapely.covers(ground, shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)))
    along = distances_along(points)
    for first, stop in runs(blocked):
        added = route_length(router.way(points[first], points[stop])) - (along[stop] - along[first])
        run_up = RUN_UP + foresight * max(added, 0)
        blocked |= (along[1:] > along[first] - run_up) & (along[:-1] < along[stop] + run_up)
    for first, stop in runs(blocked):
        way = rounded(_evenly(router.way(points[first], points[stop])), ROUNDING / SPACING, router, island)
        shares = (along[first : stop + 1] - along[first]) / max(along[stop] - along[first], 1e-9)
        points[first : stop + 1] = points_at(way, shares * distances_along(way)[-1])
    return points


def walkable(points: Floats, router: Router, island: shapely.Geometry) -> Floats:
    """A line on the `island` with round corners, in points that are about `SPACING` apart."""
    return _evenly(rounded(_evenly(round_walls(_evenly(points), router, island)), ROUNDING / SPACING, router, island))


def rounded(points: Floats, spread: float, router: Router, island: shapely.Geometry) -> Floats:
    """Blurred over `spread` points, but still on the `island`, and with the same ends."""
    pad = int(4 * spread) + 1
    points = gaussian_filter1d(np.pad(points, ((pad, pad), (0, 0)), "reflect", reflect_type="odd"), spread, axis=0)
    points, rows = points[pad:-pad], np.arange(len(points) - 2 * pad)
    for _ in rows:  # where that cut into a corner, the line is eased out again
        outside = np.flatnonzero(~shapely.contains_xy(island, *points[1:-1].T)) + 1
        depths = shapely.distance(island, shapely.points(points[outside]))
        if depths.max(initial=0) < 0.01:
            break
        row = outside[depths.argmax()]
        width = min(4 * spread, row, rows[-1] - row)
        weights = fade(np.abs(rows - row) / width)
        points += np.outer(weights, router.nearest_reachable(points[row], island) - points[row])
    return points


def _evenly(points: Floats) -> Floats:
    length = distances_along(points)[-1]
    return points_at(points, np.linspace(0, length, max(2, round(length / SPACING) + 1)))
