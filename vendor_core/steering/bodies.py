"""What the models that work person by person share: the crowd as kernels see it, and the geometry of meetings."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import in_parallel, kernel, subroutine
from ..stage.walls import Walls, to_wall, walls_near
from .protocol import Crowd

NEVER = 1e9  # s
MAX_CONTACTS = 4
EXACTING_HEED, STANDERS_HEED = 0.25, 0.5
PARTING = 0.5  # s in which people who are too close move apart


class Bodies(NamedTuple):
    position: Floats
    velocity: Floats
    preferred: Floats
    radius: Floats
    max_speed: Floats
    courtesy: Floats
    heed: Floats  # a factor on how early they react: less in a crush, and for those who keep to a spot
    neighbours: Ints


@dataclass(frozen=True)
class PersonByPerson:
    """A model whose fields are its parameters. Its kernel gets them as an array, in their order."""

    loop: ClassVar[Callable[..., None]]

    def steer(self, crowd: Crowd, walls: Walls, step: float) -> Floats:
        return self.steer_some(crowd, walls, step, np.arange(len(crowd.position)))

    def steer_some(self, crowd: Crowd, walls: Walls, step: float, rows: Ints) -> Floats:
        """The velocities of the people in `rows`."""
        heed = crowd.foresight * np.where(crowd.exacting, EXACTING_HEED, np.clip(crowd.courtesy, STANDERS_HEED, 1.0))
        motion = (crowd.position, crowd.velocity, crowd.preferred)
        bodies = Bodies(*motion, crowd.radius, crowd.max_speed, crowd.courtesy, heed, crowd.neighbours)
        result, parameters = np.empty((len(rows), 2)), np.array(list(vars(self).values()), dtype=float)
        in_parallel(type(self).loop, len(rows), rows, bodies, walls, parameters, float(step), result)
        speed = np.sqrt(result[:, 0] ** 2 + result[:, 1] ** 2)
        return result * np.minimum(1, crowd.max_speed[rows] / np.maximum(speed, 1e-12))[:, None]


@kernel
def effort(mine: float, theirs: float) -> float:
    """From two courtesies, a factor on my reaction: 1 between equals, and 2 where the other never yields."""
    return 2 * mine / (mine + theirs) if mine > 0 else 0.0


@subroutine
def way_to(position: Floats, me: int, other: int) -> tuple[float, float]:
    dx, dy = position[other, 0] - position[me, 0], position[other, 1] - position[me, 1]
    if dx == 0 and dy == 0:  # on one spot: any direction will do, if the two agree on it
        sign = 1e-6 if me < other else -1e-6
        return sign * math.cos(me + other), sign * math.sin(me + other)
    return dx, dy


@kernel
def time_to_disc(x: float, y: float, vx: float, vy: float, reach: float) -> float:
    """When a point that leaves the origin at v comes within `reach` of (x, y). Within it, 0 unless it is leaving."""
    towards, outside = x * vx + y * vy, x * x + y * y - reach * reach
    if towards <= 0:
        return NEVER
    if outside <= 0:
        return 0.0
    discriminant = towards * towards - (vx * vx + vy * vy) * outside
    return outside / (towards + math.sqrt(discriminant)) if discriminant > 0 else NEVER


@kernel
def averting(x: float, y: float, vx: float, vy: float, reach: float) -> float:
    """About the least change in v that clears the disc of `time_to_disc`, or leaves it in good time.

    A force ends once its collision is averted. A whole step of it would overshoot, and the person would shiver.
    """
    distance = math.sqrt(x * x + y * y)
    closing, passing = (x * vx + y * vy) / distance, abs(x * vy - y * vx) / distance
    if distance <= reach:
        return max(0.0, closing + (reach - distance) / PARTING)
    return max(0.0, (closing * reach - passing * math.sqrt(distance * distance - reach * reach)) / distance)


@kernel
def time_to_wall(ends: Floats, wall: int, x: float, y: float, vx: float, vy: float, radius: float) -> float:
    """When a body at (x, y) touches a wall."""
    x0, y0, x1, y1 = ends[wall, 0] - x, ends[wall, 1] - y, ends[wall, 2] - x, ends[wall, 3] - y
    dx, dy = x1 - x0, y1 - y0
    length = math.sqrt(dx * dx + dy * dy) + 1e-12
    distance, closing = (x0 * dy - y0 * dx) / length, (vx * dy - vy * dx) / length
    if distance * closing > 0:
        time = max(abs(distance) - radius, 0.0) / abs(closing)
        if 0 <= (vx * time - x0) * dx + (vy * time - y0) * dy <= length * length:
            return time
    elif abs(distance) < radius and 0 <= -x0 * dx - y0 * dy <= length * length:
        return NEVER
    return min(time_to_disc(x0, y0, vx, vy, radius), time_to_disc(x1, y1, vx, vy, radius))


@kernel
def wall_contacts(walls: Walls, x: float, y: float, within: float, contacts: Floats) -> int:
    """Fill rows of (unit vector towards a wall, distance), nearest first, and return how many.

    What lies behind the tangent of a nearer contact is left out, so a round pillar counts once, not once an edge.
    """
    first, last = walls_near(walls, x, y)
    for count in range(MAX_CONTACTS):
        least = within * within
        for k in range(first, last):
            dx, dy = to_wall(walls.ends, walls.members[k], x, y)
            square = dx * dx + dy * dy
            hidden = square >= least
            for old in range(count):
                hidden = hidden or dx * contacts[old, 0] + dy * contacts[old, 1] > contacts[old, 2] - 1e-6
            if not hidden:
                least, distance = square, max(math.sqrt(square), 1e-9)
                contacts[count, 0], contacts[count, 1], contacts[count, 2] = dx / distance, dy / distance, distance
        if least == within * within:
            return count
    return MAX_CONTACTS
