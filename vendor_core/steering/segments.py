"""Segments of real paths, played by simulated people: their records, and their tests for collisions."""

import math
from typing import Any

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import kernel
from ..learn.situations import KNOTS
from ..learn.smoothing import STEP
from ..stage.walls import Walls, is_clear

JOIN = 0.8  # s in which the difference between the old velocity and the example's fades
CLEARANCE = 0.04  # m between bodies

PLAN = np.dtype(
    [
        ("velocities", "f8", (KNOTS, 2)),  # in the world
        ("age", "f8"),
        ("length", "f8"),  # s of it to play; 0 for someone who has none yet
        ("guided", "i8"),  # 0 while ORCA steers
        ("wish", "f8", 2),  # when it was chosen
        ("facing", "f8", 2),
        ("history", "f8", 2),  # the velocity a moment ago
        ("stalled", "f8"),  # s without progress
    ]
)


@kernel
def velocity_at(plan: Any, time: float) -> tuple[float, float]:
    """Past its end, a segment goes on as it ended."""
    place = min(time / STEP, KNOTS - 1.0)
    knot = min(int(place), KNOTS - 2)
    share, known = place - knot, plan["velocities"]
    return (
        known[knot, 0] + share * (known[knot + 1, 0] - known[knot, 0]),
        known[knot, 1] + share * (known[knot + 1, 1] - known[knot, 1]),
    )


@kernel
def integrate(path: Floats, x: float, y: float) -> None:
    """Fill in the positions of a path, (KNOTS, 4), from its velocities."""
    path[0, 0], path[0, 1] = x, y
    for knot in range(1, KNOTS):
        for axis in range(2):
            path[knot, axis] = path[knot - 1, axis] + 0.5 * STEP * (path[knot - 1, 2 + axis] + path[knot, 2 + axis])


@kernel
def lay_out(
    path: Floats, segment: Floats, face_x: float, face_y: float, x: float, y: float, vx: float, vy: float
) -> None:
    """An example's segment as a path from (x, y), turned to the subject's facing and joined on to their velocity."""
    join_x = vx - (segment[0, 0] * face_y + segment[0, 1] * face_x)
    join_y = vy - (segment[0, 1] * face_y - segment[0, 0] * face_x)
    for knot in range(KNOTS):
        done = min(1.0, knot * STEP / JOIN)
        left = 1.0 - done * done * (3.0 - 2.0 * done)
        path[knot, 2] = segment[knot, 0] * face_y + segment[knot, 1] * face_x + left * join_x
        path[knot, 3] = segment[knot, 1] * face_y - segment[knot, 0] * face_x + left * join_y
    integrate(path, x, y)


@kernel
def meets_someone(
    path: Floats, knots: int, me: int, paths: Floats, neighbours: Ints, radius: Floats, extra: float
) -> bool:
    """Whether the first `knots` of a path come within `extra` of a neighbour's body, and nearer than they are now."""
    for k in range(neighbours.shape[1]):
        other = neighbours[me, k]
        if other < 0:
            break
        x, y = paths[other, 0, 0] - path[0, 0], paths[other, 0, 1] - path[0, 1]
        limit = min((radius[me] + radius[other] + extra) ** 2, 0.98 * (x * x + y * y))
        for knot in range(1, knots):
            dx, dy = paths[other, knot, 0] - path[knot, 0] - x, paths[other, knot, 1] - path[knot, 1] - y
            along = min(1.0, max(0.0, -(x * dx + y * dy) / (dx * dx + dy * dy + 1e-12)))
            if (x + along * dx) ** 2 + (y + along * dy) ** 2 < limit:
                return True
            x, y = x + dx, y + dy
    return False


@kernel
def meets_wall(path: Floats, knots: int, walls: Walls, radius: float, room: float) -> bool:
    """`room` is the distance from the path's start to the nearest wall."""
    travelled = 0.0
    for knot in range(2, knots, 2):
        travelled += math.sqrt((path[knot, 0] - path[knot - 2, 0]) ** 2 + (path[knot, 1] - path[knot - 2, 1]) ** 2)
        if travelled + radius > room and not is_clear(
            walls, path[knot - 2, 0], path[knot - 2, 1], path[knot, 0], path[knot, 1], min(radius, 0.98 * room)
        ):
            return True
    return False
