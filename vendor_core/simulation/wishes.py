"""How each person wishes to move: along the route, beside their companions, or not at all during a stop."""

import math

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..behaviours import CHEER, WALK, WATCH
from ..kernels import in_parallel, kernel, norm, subroutine
from ..stage.walls import Walls, is_clear, wall_distance
from ..steering.protocol import HURRY, Crowd
from .formation import to_place_in_party
from .navigation import EXACTLY, party_end, to_target
from .people import DETOUR, People
from .queueing import MOST_STUCK, PATIENCE
from .safety import SQUEEZE

EASE = 0.35  # s in which the wish follows a change
CLOSING_UP = 1.2  # s in which a companion gets back to their place
CATCHING_UP, MOST_HURRY = 3.0, 0.15  # s, and the share of their pace that people add to make up for lost ground
VEERING = 0.5  # m/s
ON_COURSE = math.cos(math.radians(22))
KEEP_RIGHT = 0.01  # rad; breaks the tie of an exactly head-on meeting
STANDERS_COURTESY = 0.15  # walkers go round those who stand, and make way for whose turn it is at a gate
YIELDING = 1000.0  # a guided person's courtesy, which makes the d of Bera et al.'s eq. 14 all but 1


def wishing_crowd(
    people: People, position: Floats, neighbours: Ints, queueing: Floats, walls: Walls, now: float, step: float
) -> tuple[Crowd, Floats, Floats]:
    """Update everyone's `wish`. Gives them as a steering model takes them, and their radius and squeeze."""
    count = len(people)
    vectors, numbers, counts = np.empty((2, count, 2)), np.empty((6, count)), np.empty((3, count), dtype=np.int64)
    exacting, pivot = np.empty(count, dtype=bool), np.empty((count, 4))
    outputs = (vectors, numbers, counts, exacting, pivot)
    in_parallel(_wish_and_gather, count, people, neighbours, queueing, walls, now, step, *outputs)
    (width, top, courtesy, foresight, radius, squeeze), (serial, style, label) = numbers, counts
    own = (serial, position, vectors[0], vectors[1], width, top, courtesy, foresight, style, exacting)
    return Crowd(*own, neighbours, label, pivot), radius, squeeze


@kernel
def _wish_and_gather(
    start: int, stop: int, people: People, neighbours: Ints, queueing: Floats, walls: Walls, now: float, step: float,
    vectors: Floats, numbers: Floats, counts: Ints, exacting: Bools, pivot: Floats,
) -> None:  # fmt: skip
    """In one pass, since each pass over the records takes as long as the work does."""
    ease = 1 - math.exp(-step / EASE)
    for first in range(start, stop):
        party = people[first : party_end(people, first)]
        for me in range(first, first + len(party)):
            _wish(party, me - first, queueing[me], _to_own_side(people, me, neighbours), walls, now, step, ease)
            person = people[me]
            for axis in range(2):
                vectors[0, me, axis], vectors[1, me, axis] = person["velocity"][axis], person["wish"][axis]
            # Those who are stuck turn their shoulders.
            numbers[0, me] = person["radius"] * max(1 - 0.1 * person["stuck"], (SQUEEZE + 0.05) * person["squeeze"])
            numbers[1, me] = max(HURRY * person["pace"] + 0.1, norm(person["wish"][0], person["wish"][1]))
            courtesy = STANDERS_COURTESY if person["standing"] or person["admitted"] else 1.0
            numbers[2, me], numbers[3, me] = (
                YIELDING if person["guide"] >= 0 else courtesy,
                max(1 - person["stuck"], 0.2),
            )
            numbers[4, me], numbers[5, me], exacting[me] = person["radius"], person["squeeze"], person["exacting"]
            counts[0, me], counts[1, me] = person["serial"], person["style"]
            counts[2, me] = WATCH if person["label"] == CHEER else person["label"]
            for column in range(4):
                pivot[me, column] = math.nan if person["label"] == WALK else person["pivot"][column]


@subroutine
def _to_own_side(people: People, me: int, neighbours: Ints) -> float:
    """The speed to the left with which to get on the customary side of those who come the other way."""
    person, pressure = people[me], 0.0
    way = person["heading"]
    for k in range(neighbours.shape[1] if person["side"] else 0):
        if neighbours[me, k] < 0:
            break
        other = people[neighbours[me, k]]
        dx, dy = other["position"][0] - person["position"][0], other["position"][1] - person["position"][1]
        opposed = way[0] * other["velocity"][0] + way[1] * other["velocity"][1] < -0.3
        clear = (dy * way[0] - dx * way[1]) * math.copysign(1.0, person["side"])
        if opposed and dx * way[0] + dy * way[1] > -1.0 and -3.0 < clear < 0.7:
            pressure += 0.5
    return -VEERING * person["side"] * min(pressure, 1.0)


@subroutine
def _wish(
    party: People, me: int, queueing: float, veer: float, walls: Walls, now: float, step: float, ease: float
) -> None:
    person = party[me]
    x, y, leg, pace = person["position"][0], person["position"][1], person["leg"], person["pace"]
    way_x, way_y = person["heading"][0], person["heading"][1]
    dx, dy = to_target(person, person)
    distance = norm(dx, dy)
    person["facing"] = math.nan
    speed = norm(person["velocity"][0], person["velocity"][1])
    miss = abs(dx * person["velocity"][1] - dy * person["velocity"][0]) / max(speed, 0.1)
    must_hit = leg == person["last_leg"] and (person["exit"] >= 0 or person["tolerance"] < 0.3)
    person["exacting"] = person["admitted"] or (must_hit and distance < 2.0 and miss > 0.7 * person["tolerance"])
    if leg == DETOUR and distance < 2.5:  # a learned model would overshoot the place, stop short, or drift off it
        astray = distance > 0.25 if person["standing"] else person["stuck"] > 0.25 or miss > EXACTLY
        person["exacting"] = astray or person["label"] == WALK
    elif person["along"] >= 0:  # and it would not bend with a guide curve
        person["exacting"] |= person["velocity"][0] * way_x + person["velocity"][1] * way_y < ON_COURSE * speed
    if person["standing"]:
        along, across = min(0.4, 0.6 * max(distance - (EXACTLY if leg == DETOUR else 0.25), 0.0)), 0.0
        person["facing"] = math.atan2(person["looks"][leg, 1] - y, person["looks"][leg, 0] - x)
        person["stuck"] = person["blocked"] = 0.0
    else:
        progress = person["velocity"][0] * way_x + person["velocity"][1] * way_y
        slow = progress < 0.25 * pace
        person["stuck"] = min(MOST_STUCK, max(0.0, person["stuck"] + (step if slow else -3 * step)))
        person["blocked"] = min(
            2 * PATIENCE,
            max(
                0.0,
                person["blocked"]
                + (step * (0.25 if person["in_line"] else 1) if slow and queueing > pace else -3 * step),
            ),
        )
        room = min(1.0, wall_distance(walls, x, y) - person["radius"], distance / 3)  # no drifting into things
        along, across = max(0.5 * pace, pace + person["sway"][0]), person["sway"][1] * max(room, 0.0)
        if veer and is_clear(
            walls, x, y, x - math.copysign(0.55, veer) * way_y, y + math.copysign(0.55, veer) * way_x, 0.0
        ):
            across += veer * min(1.0, distance / 3)
        if person["entry"] >= 0:  # a filmed pace already includes giving way, so what that costs here is made up
            lost = (along - speed) / pace if person["stuck"] == 0 else 0.0
            person["hurry"] = min(MOST_HURRY, max(0.0, person["hurry"] + step / CATCHING_UP * lost))
            along *= 1 + person["hurry"]
        across = min(max(across, -0.8 * along), 0.8 * along)
        along, across = math.sqrt(along * along - across * across), across - KEEP_RIGHT * along
        if (leg != person["last_leg"] and person["stays"][leg] > 0) or person["at_goal"]:
            slowing = min(1.0, (distance + 0.1) / (0.9 * pace + 0.1))
            along, across = along * slowing, across * slowing
        if queueing < along:
            along, across = queueing, 0.0
        if person["stuck"] > PATIENCE and speed < 0.4:  # shuffling about, they still face the way they want to go
            person["facing"] = math.atan2(way_y, way_x)
        if person["yielding"] > 0:
            along, across = -0.4, -0.3
        elif person["blocked"] > PATIENCE:  # mostly to the right, and each at their own moment, so that a knot loosens
            turn = (person["blocked"] / PATIENCE - 1) * (math.sin(0.9 * now + 2.4 * person["serial"]) - 0.4)
            along, across = along * math.cos(turn), along * math.sin(turn)
    wish_x, wish_y = along * way_x - across * way_y, along * way_y + across * way_x
    if len(party) > 1 and not person["standing"] and person["stuck"] <= PATIENCE and (leg != DETOUR or distance > 3):
        dx, dy = to_place_in_party(party, me)
        if not is_clear(walls, x, y, x + dx + way_x, y + dy + way_y, 0.9 * person["radius"]):  # no room abreast
            lag = dx * way_x + dy * way_y
            dx, dy = lag * way_x, lag * way_y
        pull = min(1 / CLOSING_UP, 0.45 * pace / max(norm(dx, dy), 1e-9)) * min(1.0, distance / 1.5)
        wish_x, wish_y = wish_x + pull * dx, wish_y + pull * dy
    ease = ease if queueing > pace else 1 - (1 - ease) ** 4
    person["wish"][0] += ease * (wish_x - person["wish"][0])
    person["wish"][1] += ease * (wish_y - person["wish"][1])
