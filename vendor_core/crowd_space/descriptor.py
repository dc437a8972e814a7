"""What one person has round them, as minimal predicted distances in 60 directions (section 5.1)."""

import math

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import in_parallel, kernel
from ..learn.smoothing import nearest_others
from ..stage.walls import Walls, to_wall, walls_near

RAYS = 60
RANGE, WALL_RANGE = 5.0, 1.0  # m
MOST_SEEN = 80  # people; any further ones are all but hidden by these


def in_range(points: Floats, rows: Ints) -> Ints:
    """For each of `rows`, the rows near enough to count, and then -1. A third coordinate can keep moments apart."""
    return nearest_others(points, rows, MOST_SEEN, RANGE)[1]


def describe(position: Floats, preferred: Floats, radius: Floats, walls: Walls, rows: Ints, near: Ints) -> Floats:
    """(rows, 60) from 0 to 1, clockwise from the way to the goal. `near` has a row of candidates for each of `rows`."""
    result = np.empty((len(rows), RAYS))
    in_parallel(_describe, len(rows), rows, near, position, preferred, radius, walls, result)
    return result


@kernel
def _mpd(x: float, y: float, vx: float, vy: float) -> float:
    """Eq. 2, for another at (x, y) whom I near at v."""
    time = max(0.0, (x * vx + y * vy) / (vx * vx + vy * vy + 1e-12))
    return min(math.sqrt((x - vx * time) ** 2 + (y - vy * time) ** 2) / RANGE, 1.0)


@kernel
def _describe(
    start: int, stop: int, rows: Ints, near: Ints, position: Floats, preferred: Floats, radius: Floats, walls: Walls,
    result: Floats,
) -> None:  # fmt: skip
    depth, ends, spacing = np.empty(RAYS), walls.ends, math.tau / RAYS
    for row in range(start, stop):
        me = rows[row]
        x, y, vx, vy = position[me, 0], position[me, 1], preferred[me, 0], preferred[me, 1]
        heading = math.atan2(vy, vx)
        for ray in range(RAYS):
            depth[ray], result[row, ray] = math.inf, 1.0
        for k in range(near.shape[1]):
            other = near[row, k]
            if other < 0:
                break
            dx, dy = position[other, 0] - x, position[other, 1] - y
            distance = math.sqrt(dx * dx + dy * dy)
            if other == me or distance > RANGE:
                continue
            # A body counts in every interval that it overlaps, so that nobody far off slips between two rays.
            middle, half = heading - math.atan2(dy, dx), math.asin(radius[other] / max(distance, radius[other]))
            mpd = _mpd(dx, dy, vx - preferred[other, 0], vy - preferred[other, 1])
            for ray in range(round((middle - half) / spacing), round((middle + half) / spacing) + 1):
                if distance < depth[ray % RAYS]:
                    depth[ray % RAYS], result[row, ray % RAYS] = distance, mpd
        first, last = walls_near(walls, x, y)
        for k in range(first, last):
            wall = walls.members[k]
            dx, dy = to_wall(ends, wall, x, y)
            if dx * dx + dy * dy > WALL_RANGE**2:
                continue
            ax, ay = ends[wall, 0] - x, ends[wall, 1] - y
            ex, ey = ends[wall, 2] - ends[wall, 0], ends[wall, 3] - ends[wall, 1]
            for ray in range(RAYS):
                cos, sin = math.cos(heading - ray * spacing), math.sin(heading - ray * spacing)
                across = cos * ey - sin * ex
                if across != 0 and 0 <= (ax * sin - ay * cos) / across <= 1:
                    distance = (ax * ey - ay * ex) / across
                    if 0 <= distance < min(depth[ray], WALL_RANGE):
                        depth[ray], result[row, ray] = distance, _mpd(distance * cos, distance * sin, vx, vy)
