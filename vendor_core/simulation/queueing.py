"""Manners at a narrow way: waiting one's turn, and letting another stream through."""

import math
from typing import Any

from ..arrays import Ints
from ..kernels import kernel
from ..stage.routes import RouteMap
from .people import People

PATIENCE = 1.0  # s of being blocked before trying to step round
MOST_STUCK = 4.0  # s that are remembered
TURN_RATE = math.tau / 40  # rad/s
NARROW = 0.7  # m of room beside a corner
QUEUE_GAP, QUEUE_TIME, CREEP = 0.35, 0.5, 0.2  # m and s behind the one in front, and the least speed in m/s


@kernel
def _at_narrows(person: Any, routes: RouteMap) -> bool:
    return person["bend"] < person["bend_count"] and routes.corners[person["bends"][person["bend"]], 4] <= NARROW


@kernel
def take_turns(people: People, me: int, neighbours: Ints, routes: RouteMap, now: float, step: float) -> None:
    """Where two streams block each other in a narrow way, one steps back, and so do those behind it.

    All agree on which: the right of way belongs to a compass direction, which turns slowly.
    """
    person = people[me]
    person["yielding"] = max(0.0, person["yielding"] - step)
    if person["stuck"] < MOST_STUCK / 2 or not _at_narrows(person, routes):
        return
    way, right_x, right_y = person["heading"], math.cos(TURN_RATE * now), math.sin(TURN_RATE * now)
    for k in range(neighbours.shape[1]):
        if neighbours[me, k] < 0:
            break
        other = people[neighbours[me, k]]
        theirs = other["heading"]
        dx, dy = other["position"][0] - person["position"][0], other["position"][1] - person["position"][1]
        distance = math.hypot(dx, dy)
        if distance > 0.6 or dx * way[0] + dy * way[1] < 0.5 * distance:
            continue
        if way[0] * theirs[0] + way[1] * theirs[1] > 0:
            person["yielding"] = max(person["yielding"], other["yielding"] - 0.15)
        elif other["stuck"] > PATIENCE and (theirs[0] - way[0]) * right_x + (theirs[1] - way[1]) * right_y > 0:
            person["yielding"] = 1.5


@kernel
def queueing_speed(people: People, me: int, neighbours: Ints, routes: RouteMap) -> float:
    """At a narrow way, people wait behind those before them, rather than mill about. Infinite with no queue."""
    person, speed = people[me], math.inf
    if not _at_narrows(person, routes):
        return speed
    way = person["heading"]
    for k in range(neighbours.shape[1]):
        if neighbours[me, k] < 0:
            break
        other = people[neighbours[me, k]]
        theirs = other["heading"]
        if other["stuck"] < 0.3:
            continue
        dx, dy = other["position"][0] - person["position"][0], other["position"][1] - person["position"][1]
        ahead, aside = dx * way[0] + dy * way[1], abs(dx * way[1] - dy * way[0])
        if way[0] * theirs[0] + way[1] * theirs[1] < -0.3 and abs(ahead) < 1.0 and aside < 0.5:
            return math.inf  # waiting would not get anyone past those who come the other way
        if ahead > max(0.0, -(dx * theirs[0] + dy * theirs[1])) and aside < person["radius"] + other["radius"]:
            speed = min(speed, max(CREEP, (math.hypot(dx, dy) - QUEUE_GAP) / QUEUE_TIME))
    return speed
