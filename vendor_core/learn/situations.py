"""What influences a person, and how alike two such situations are (Lerner, Chrysanthou and Lischinski 2007).

A situation is told in its subject's frame: they stand at the origin, and face along +y.
"""

import math
from typing import Any

import numpy as np

from ..arrays import Floats
from ..kernels import kernel
from ..stage.model import OBSTACLE_KINDS
from ..stage.walls import Walls, to_wall, walls_near

KNOTS = 9  # of a segment, 0.2 s apart: the paper's 40 frames
MOMENTS = 5  # at which influence and affinity are taken: every other knot
PEOPLE, OBSTACLES = 6, 2  # the most that a situation holds
OPEN = OBSTACLE_KINDS.index("open")

REACH = 1.2  # m; the standard deviation of influence round someone who stands
CUTOFF = 0.1
FREE_SPACE = 0.4  # the influence of nothing, which always matches: otherwise two lone walkers would have Sim = 0
UNMATCHED = 0.03  # an affinity below this is no match
# Variances for a subject who stands; each is divided by 1 + their speed.
POSITION, DIRECTION, SPEED, OWN_SPEED = 1.6, 1.2, 0.5, 0.06

SITUATION = np.dtype(
    [
        ("speed", "f4"),
        ("free", "f4"),  # the share of influence that is left to free space
        ("people", "i4"),
        ("obstacles", "i4"),
        ("influence", "f4", PEOPLE + OBSTACLES),
        ("paths", "f4", (PEOPLE, MOMENTS, 5)),  # x, y, direction x, direction y, speed
        ("walls", "f4", (OBSTACLES, 5)),  # the nearest point's x and y, direction x, direction y, kind
    ]
)


@kernel
def influence(aside: float, ahead: float, speed: float) -> float:
    """Section 4.2: with speed, influence reaches further ahead, and less far aside and behind."""
    v = 1.0 + speed  # the paper's falloffs have no value at speed 0
    along = v if ahead > 0 else 1.0 / (v * v)
    return math.exp(-0.5 * (aside * aside * v + ahead * ahead / along) / (REACH * REACH))


@kernel
def _influence_on(path: Floats, knot: int, dx: float, dy: float, face_x: float, face_y: float) -> float:
    """Of something at (dx, dy) from the subject, at one knot of their path."""
    if dx * dx + dy * dy > 25.0:
        return 0.0
    speed = math.sqrt(path[knot, 2] ** 2 + path[knot, 3] ** 2)
    if speed > 0.1:
        face_x, face_y = path[knot, 2] / speed, path[knot, 3] / speed
    return influence(dx * face_y - dy * face_x, dx * face_x + dy * face_y, speed)


@kernel
def _weakest(values: Floats, first: int, last: int) -> int:
    weakest = first
    for k in range(first, last):
        if values[k] < values[weakest]:
            weakest = k
    return weakest


@kernel
def describe(
    out: Any, path: Floats, face_x: float, face_y: float, paths: Floats, others: np.ndarray, walls: Walls, kinds: int
) -> None:
    """Fill the situation `out` for a subject who follows `path`, among `paths[others]`.

    A path is (KNOTS, 4): position and velocity in the world. Only walls whose kind has its bit in `kinds` count.
    """
    x, y, weights = path[0, 0], path[0, 1], out["influence"]
    out["speed"] = math.sqrt(path[0, 2] ** 2 + path[0, 3] ** 2)
    out["people"] = out["obstacles"] = 0
    for k in range(PEOPLE + OBSTACLES):
        weights[k] = 0.0
    for other in others:
        if other < 0:
            break
        most = 0.0  # the greatest influence within the window
        for knot in range(0, KNOTS, 2):
            dx, dy = paths[other, knot, 0] - path[knot, 0], paths[other, knot, 1] - path[knot, 1]
            most = max(most, _influence_on(path, knot, dx, dy, face_x, face_y))
        slot = _weakest(weights, 0, PEOPLE)
        if most > max(CUTOFF, weights[slot]):
            weights[slot], out["people"] = most, max(out["people"], slot + 1)
            for moment in range(MOMENTS):
                dx, dy = paths[other, 2 * moment, 0] - x, paths[other, 2 * moment, 1] - y
                vx, vy = paths[other, 2 * moment, 2], paths[other, 2 * moment, 3]
                speed = math.sqrt(vx * vx + vy * vy)
                vx, vy = vx / max(speed, 0.4), vy / max(speed, 0.4)  # someone who stands has no direction
                out["paths"][slot, moment, 0] = dx * face_y - dy * face_x
                out["paths"][slot, moment, 1] = dx * face_x + dy * face_y
                out["paths"][slot, moment, 2] = vx * face_y - vy * face_x
                out["paths"][slot, moment, 3] = vx * face_x + vy * face_y
                out["paths"][slot, moment, 4] = speed
    if kinds:
        _describe_walls(out, path, face_x, face_y, walls, kinds)
    total = FREE_SPACE
    for k in range(PEOPLE + OBSTACLES):
        total += weights[k]
    for k in range(PEOPLE + OBSTACLES):
        weights[k] /= total
    out["free"] = FREE_SPACE / total


@kernel
def _describe_walls(out: Any, path: Floats, face_x: float, face_y: float, walls: Walls, kinds: int) -> None:
    weights, found, ends = out["influence"], out["walls"], walls.ends
    first, last = walls_near(walls, path[KNOTS // 2, 0], path[KNOTS // 2, 1])
    for k in range(first, last):
        wall = walls.members[k]
        if not kinds >> walls.kind[wall] & 1:
            continue
        most = 0.0
        for knot in range(0, KNOTS, 4):
            dx, dy = to_wall(ends, wall, path[knot, 0], path[knot, 1])
            most = max(most, _influence_on(path, knot, dx, dy, face_x, face_y))
        dx, dy = to_wall(ends, wall, path[0, 0], path[0, 1])
        aside, ahead = dx * face_y - dy * face_x, dx * face_x + dy * face_y
        slot = _weakest(weights, PEOPLE, PEOPLE + OBSTACLES) - PEOPLE
        for known in range(out["obstacles"]):  # the many faces of one round thing are one obstacle
            if found[known, 0] * aside + found[known, 1] * ahead > 0 and found[known, 4] == walls.kind[wall]:
                slot = known
        if most > max(CUTOFF, weights[PEOPLE + slot]):
            weights[PEOPLE + slot], out["obstacles"] = most, max(out["obstacles"], slot + 1)
            dx, dy = ends[wall, 2] - ends[wall, 0], ends[wall, 3] - ends[wall, 1]
            length = max(math.sqrt(dx * dx + dy * dy), 1e-9)
            found[slot, 0], found[slot, 1], found[slot, 4] = aside, ahead, walls.kind[wall]
            found[slot, 2], found[slot, 3] = (dx * face_y - dy * face_x) / length, (dx * face_x + dy * face_y) / length


@kernel
def _affinity(query: Any, k: int, example: Any, j: int, v: float) -> float:
    """Aff(k, j) of section 5.1. A person never matches an obstacle, nor an obstacle one of another kind."""
    if k >= PEOPLE:
        a, b, k, j = query["walls"], example["walls"], k - PEOPLE, j - PEOPLE
        if a[k, 4] != b[j, 4]:
            return 0.0
        apart = (a[k, 0] - b[j, 0]) ** 2 + (a[k, 1] - b[j, 1]) ** 2
        turned = 2.0 - 2.0 * abs(a[k, 2] * b[j, 2] + a[k, 3] * b[j, 3])
        return math.exp(-0.5 * v * (apart / POSITION + turned / DIRECTION))
    a, b, total = query["paths"], example["paths"], 0.0
    for t in range(MOMENTS):
        apart = (a[k, t, 0] - b[j, t, 0]) ** 2 + (a[k, t, 1] - b[j, t, 1]) ** 2
        turned = (a[k, t, 2] - b[j, t, 2]) ** 2 + (a[k, t, 3] - b[j, t, 3]) ** 2
        exponent = (
            0.5 * v * (apart * (1 / POSITION) + turned * (1 / DIRECTION) + (a[k, t, 4] - b[j, t, 4]) ** 2 * (1 / SPEED))
        )
        if exponent < 5.0:
            total += math.exp(-exponent)
    return total / MOMENTS


@kernel
def similarity(query: Any, example: Any, scratch: Floats) -> float:
    """Sim(Q, E) of section 5.1: 1 for the same situation, and 0 or less for unrelated ones. `scratch` is (2, 8)."""
    v = 1.0 + query["speed"]
    matched, penalty = 0.5 * (query["free"] + example["free"]), 0.0
    for j in range(PEOPLE + OBSTACLES):
        scratch[0, j] = scratch[1, j] = 0.0  # how often j was matched, and with how much affinity in all
    for k in range(PEOPLE + OBSTACLES):
        weight = query["influence"][k]
        if weight == 0:
            continue
        best, most = -1, UNMATCHED
        first, count = (0, example["people"]) if k < PEOPLE else (PEOPLE, example["obstacles"])
        for j in range(first, first + count):
            affinity = _affinity(query, k, example, j, v)
            if affinity > most:
                best, most = j, affinity
        if best < 0:
            penalty += 0.5 * weight * weight  # Um, the query's half
        else:
            matched += 0.5 * weight * most  # M, the query's half
            scratch[0, best] += 1.0
            scratch[1, best] += most
    for j in range(PEOPLE + OBSTACLES):
        weight = example["influence"][j]
        if scratch[0, j]:
            matched += 0.5 * weight / scratch[0, j] * scratch[1, j]  # M, with AvgInf
        else:
            penalty += 0.5 * weight * weight
    return math.exp(-0.5 * v * (query["speed"] - example["speed"]) ** 2 / OWN_SPEED) * (matched - penalty)  # S


KEY_SIZE = 8
GOAL = 0.12  # m/s; the standard deviation of an example's aim about the wish


@kernel
def index_key(situation: Any, aim_x: float, aim_y: float, key: Floats) -> None:
    """A few numbers that are near each other for similar situations with similar aims, for the approximate search."""
    key[0], key[1], key[2] = situation["speed"] / 0.12, aim_x / GOAL, aim_y / GOAL
    key[3], key[4], key[5], key[6], key[7] = 3.0 * situation["free"], 0.0, 0.0, 0.0, 0.0
    for k in range(situation["people"]):
        weight, path = situation["influence"][k], situation["paths"]
        key[4] += 1.5 * weight * path[k, 2, 0]
        key[5] += 1.5 * weight * (path[k, 2, 1] - 0.8 * situation["speed"])
        key[6] += 1.5 * weight * path[k, 2, 2] * path[k, 2, 4]
        key[7] += 1.5 * weight * (path[k, 2, 3] * path[k, 2, 4] - situation["speed"])
    for k in range(situation["obstacles"]):
        key[4] += 1.5 * situation["influence"][PEOPLE + k] * situation["walls"][k, 0]
