"""Keeping out of the way of bodies, whose future is known. The crowd takes all of that work."""

import math

import numpy as np

from ..arrays import Floats, Ints
from ..kernels import kernel, subroutine
from ..stage.walls import Walls, is_clear, wall_distance
from .bodies import FIELDS, LENGTH, RADIUS, WAY_X, WAY_Y, WIDTH, X, Y

LOOKS = np.concatenate([np.arange(0.1, 1, 0.15), np.arange(1, 4.01, 0.25)])  # s ahead
DODGE = 2.5  # m/s
COMFORT, BERTH = 0.12, 0.4  # m beyond touching: from a person, and from an obstacle on the move
PERSON_HORIZON = 2.5  # s
DANGER = 12.0  # m/s of change that is worth it to avoid a metre of overlap in a second's time
NUDGES = (0.15, 0.3, 0.55, 0.9, 1.4, 2.0)  # m/s


@kernel
def from_body(body: Floats, x: float, y: float) -> tuple[float, float, float]:
    """The distance of a point outside a body, negative within it, and the way out."""
    dx, dy = x - body[X], y - body[Y]
    along, across = dx * body[WAY_X] + dy * body[WAY_Y], dy * body[WAY_X] - dx * body[WAY_Y]
    a, b = abs(along) - body[LENGTH], abs(across) - body[WIDTH]
    distance = math.hypot(max(a, 0.0), max(b, 0.0))
    if distance > 0:
        a, b = max(a, 0.0) / distance, max(b, 0.0) / distance
    else:
        distance, a, b = max(a, b), 1.0 * (a > b), 1.0 * (a <= b)
    a, b = math.copysign(a, along), math.copysign(b, across)
    return distance - body[RADIUS], a * body[WAY_X] - b * body[WAY_Y], a * body[WAY_Y] + b * body[WAY_X]


@kernel
def _bounds(bodies: Floats, margin: float) -> Floats:
    """Left, bottom, right and top of all that each body comes within `margin` of: a quick test before the true one."""
    bounds = np.empty((len(bodies), 4))
    for body in range(len(bodies)):
        left, bottom, right, top = math.inf, math.inf, -math.inf, -math.inf
        for look in range(bodies.shape[1]):
            box = bodies[body, look]
            if not math.isnan(box[X]):
                size = box[LENGTH] + box[WIDTH] + box[RADIUS] + margin
                left, bottom = min(left, box[X] - size), min(bottom, box[Y] - size)
                right, top = max(right, box[X] + size), max(top, box[Y] + size)
        bounds[body, 0], bounds[body, 1], bounds[body, 2], bounds[body, 3] = left, bottom, right, top
    return bounds


@subroutine
def _within(bounds: Floats, body: int, x: float, y: float) -> bool:
    return (bounds[body, 0] < x) & (x < bounds[body, 2]) & (bounds[body, 1] < y) & (y < bounds[body, 3])


@kernel
def evade(
    position: Floats, velocity: Floats, wish: Floats, radius: Floats, bodies: Floats, looks: Floats, care: float,
    walls: Walls,
) -> Floats:  # fmt: skip
    """The velocity near each wish that best keeps clear of `bodies`, which are given for each of `looks`.

    `care` scales the room that people like to keep.
    """
    result, near = wish.copy(), np.empty(len(bodies), dtype=np.int64)
    bounds = _bounds(bodies, 1 + 2 * DODGE)
    for me in range(len(position)):
        x, y, count = position[me, 0], position[me, 1], 0
        for body in range(len(bodies)):
            if not _within(bounds, body, x, y):
                continue
            for look in range(len(looks)):
                if from_body(bodies[body, look], x, y)[0] < 1 + DODGE * min(looks[look], 2.0):
                    near[count], count = body, count + 1
                    break
        vx, vy = wish[me, 0], wish[me, 1]
        least = _danger(x, y, vx, vy, radius[me], bodies, near[:count], looks, care, math.inf)
        if least == 0:
            continue
        least += 0.5 * math.hypot(vx - velocity[me, 0], vy - velocity[me, 1])
        margin = min(0.8 * radius[me], 0.9 * wall_distance(walls, x, y))
        for nudge in NUDGES:
            for turn in range(16):
                vx = wish[me, 0] + nudge * math.cos(turn * math.pi / 8)
                vy = wish[me, 1] + nudge * math.sin(turn * math.pi / 8)
                # Keeping to the present velocity stops people wavering between two sides.
                cost = nudge + 0.5 * math.hypot(vx - velocity[me, 0], vy - velocity[me, 1])
                cost += 2 * max(0.0, math.hypot(vx, vy) - max(1.5, math.hypot(wish[me, 0], wish[me, 1])))
                if cost < least and math.hypot(vx, vy) < DODGE:
                    cost += _danger(x, y, vx, vy, radius[me], bodies, near[:count], looks, care, least - cost)
                    if cost < least and is_clear(walls, x, y, x + 0.6 * vx, y + 0.6 * vy, margin):
                        result[me, 0], result[me, 1], least = vx, vy, cost
    return result


@kernel
def _danger(
    x: float, y: float, vx: float, vy: float, radius: float, bodies: Floats, near: Ints, looks: Floats, care: float,
    enough: float,
) -> float:  # fmt: skip
    danger = 0.0
    for body in near:
        worst = 0.0
        for look in range(len(looks)):
            box, ahead = bodies[body, look], looks[look]
            if box[RADIUS] > 0 and ahead > PERSON_HORIZON:
                break
            room = radius + care * (COMFORT if box[RADIUS] > 0 else BERTH)
            overlap = room - from_body(box, x + vx * ahead, y + vy * ahead)[0]
            if overlap > 0:
                worst = max(worst, overlap / (ahead + 0.2) ** (2.0 if box[RADIUS] > 0 else 1.0))
        danger += DANGER * worst
        if danger > enough:
            break
    return danger


@kernel
def limits_of(position: Floats, clearance: Floats, bodies: Floats, stride: float) -> tuple[Ints, Floats]:
    """For the safety step: who is within a stride of a body, the way towards it, and the gap that is left."""
    who, limits, count = np.empty(8 * len(position), dtype=np.int64), np.empty((8 * len(position), 3)), 0
    bounds = _bounds(bodies.reshape(len(bodies), 1, FIELDS), stride + (clearance.max() if len(clearance) else 0.0))
    for me in range(len(position)):
        for body in range(len(bodies)):
            if not _within(bounds, body, position[me, 0], position[me, 1]):
                continue
            distance, x, y = from_body(bodies[body], position[me, 0], position[me, 1])
            if distance - clearance[me] < stride and count < len(who):
                who[count], limits[count, 0], limits[count, 1], limits[count, 2] = me, -x, -y, distance - clearance[me]
                count += 1
    return who[:count], limits[:count]
