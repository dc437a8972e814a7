"""Optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha 2011)."""

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import in_parallel, kernel, subroutine
from ..stage.walls import Walls, to_wall, walls_near
from .bodies import way_to
from .half_planes import least_violating, nearest_allowed
from .protocol import Crowd

MAX_WALLS = 48


@dataclass(frozen=True)
class Orca:
    horizon: float = 2.0  # s for which a velocity must be free of people
    wall_horizon: float = 0.5  # s; short, since the route already leads round walls

    def steer(self, crowd: Crowd, walls: Walls, step: float) -> Floats:
        return self.steer_some(crowd, walls, step, np.arange(len(crowd.position)))

    def steer_some(self, crowd: Crowd, walls: Walls, step: float, rows: Ints) -> Floats:
        """The velocities of the people in `rows`."""
        result = np.empty((len(rows), 2))
        people = (crowd.position, crowd.velocity, crowd.preferred, crowd.radius, crowd.max_speed, crowd.courtesy)
        horizons = np.maximum(self.horizon * crowd.foresight, step)
        in_parallel(
            _steer, len(rows), rows, *people, crowd.neighbours, walls, horizons, self.wall_horizon, step, result
        )
        return result


@subroutine
def _way_out(x: float, y: float, vx: float, vy: float, reach: float, horizon: float) -> tuple[float, float, float]:
    """The outward normal of a velocity obstacle at the point nearest to v, and how far that point lies along it.

    (x, y) is the other's place and v our velocity, both relative. The obstacle is the cone of velocities that
    come within `reach` of them, cut off by the disc of those that take `horizon` to do so.
    """
    square = x * x + y * y
    wx, wy = vx - x / horizon, vy - y / horizon
    towards, w_square = wx * x + wy * y, wx * wx + wy * wy
    if square <= reach * reach or (towards < 0 and towards * towards > reach * reach * w_square):
        w = math.sqrt(w_square)
        if w < 1e-12:  # heading for their very centre: every way out is as near, so turn back
            return -x / math.sqrt(square), -y / math.sqrt(square), reach / horizon
        return wx / w, wy / w, reach / horizon - w
    leg = math.sqrt(square - reach * reach)
    side = 1.0 if x * wy - y * wx > 0 else -1.0
    nx, ny = (-reach * x - side * leg * y) / square, (-reach * y + side * leg * x) / square
    return nx, ny, -(nx * vx + ny * vy)


@kernel
def _steer(
    start: int, stop: int, rows: Ints, position: Floats, velocity: Floats, preferred: Floats, radius: Floats,
    max_speed: Floats, courtesy: Floats, neighbours: Ints, walls: Walls, horizons: Floats, wall_horizon: float,
    step: float, result: Floats,
) -> None:  # fmt: skip
    planes = np.empty((MAX_WALLS + neighbours.shape[1], 3))
    spare = np.empty_like(planes)
    for row in range(start, stop):
        me = rows[row]
        x, y, vx, vy = position[me, 0], position[me, 1], velocity[me, 0], velocity[me, 1]

        # For walls the paper takes 0 as the velocity to stay near, which leaves a limit on the speed of approach.
        firm = 0
        first, last = walls_near(walls, x, y)
        for k in range(first, last):
            dx, dy = _to_wall_ahead(
                walls.ends, walls.members[k], x, y, preferred[me, 0], preferred[me, 1], radius[me], wall_horizon
            )
            distance = max(math.sqrt(dx * dx + dy * dy), 1e-9)
            approach = max(distance - radius[me], 0.0) / max(wall_horizon, step)
            if approach >= max_speed[me]:
                continue
            place = firm if firm < MAX_WALLS else _loosest(planes, firm)
            if place == firm or -approach > planes[place, 2]:
                planes[place, 0], planes[place, 1], planes[place, 2] = -dx / distance, -dy / distance, -approach
                firm = max(firm, place + 1)

        count = firm
        for k in range(neighbours.shape[1]):
            other = neighbours[me, k]
            if other < 0:
                break
            (dx, dy), reach = way_to(position, me, other), radius[me] + radius[other]
            within = step if dx * dx + dy * dy <= reach * reach else min(horizons[me], horizons[other])
            nx, ny, depth = _way_out(dx, dy, vx - velocity[other, 0], vy - velocity[other, 1], reach, within)
            share = courtesy[me] / (courtesy[me] + courtesy[other] + 1e-12)
            planes[count, 0], planes[count, 1], planes[count, 2] = nx, ny, nx * vx + ny * vy + share * depth
            count += 1

        vx, vy, met = nearest_allowed(planes, count, max_speed[me], preferred[me, 0], preferred[me, 1])
        if met < count:
            vx, vy = least_violating(planes, firm, met, count, max_speed[me], vx, vy, spare)
        result[row, 0], result[row, 1] = vx, vy


@subroutine
def _to_wall_ahead(
    ends: Floats, wall: int, x: float, y: float, vx: float, vy: float, radius: float, horizon: float
) -> tuple[float, float]:
    """The way to a line that shields a wall. One that the preferred velocity passes by must not slow it."""
    speed = math.sqrt(vx * vx + vy * vy)
    if speed > 1e-9:
        one = ((ends[wall, 1] - y) * vx - (ends[wall, 0] - x) * vy) / speed
        other = ((ends[wall, 3] - y) * vx - (ends[wall, 2] - x) * vy) / speed
        aside = one if abs(one) < abs(other) else other
        dx, dy = to_wall(ends, wall, x, y)
        distance = math.sqrt(dx * dx + dy * dy)
        if (
            one * other > 0
            and abs(aside) > 0.9 * radius
            and dx * vx + dy * vy > distance * (distance - radius) / horizon
        ):
            return -aside * vy / speed, aside * vx / speed
    return to_wall(ends, wall, x, y)


@subroutine
def _loosest(planes: Floats, count: int) -> int:
    loosest = 0
    for k in range(count):
        if planes[k, 2] < planes[loosest, 2]:
            loosest = k
    return loosest
