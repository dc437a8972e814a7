"""The state of simulated people: a record for each."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Bools
from ..learn.style import MAX_VISITS
from ..stage.model import BODY_RADIUS

WAYPOINTS = 4  # of a flow
DETOUR = MAX_VISITS + WAYPOINTS + 1  # the leg to a place in a queue, an audience or a chat
LEGS = DETOUR + 1
BENDS = 8

People = NDArray[Any]

PERSON = np.dtype(
    [
        ("serial", "i8"),  # companions have successive ones
        ("party", "i8"),
        ("style", "i4"),
        ("guide", "i4"),  # index of the path that a guided person follows, or -1
        ("entry", "i4"),  # index of a doorway, or -1 for someone who starts exactly where they are put
        ("exit", "i4"),  # or -1 for someone who leaves at their last target
        ("position", "f8", 2),
        ("velocity", "f8", 2),
        ("radius", "f8"),
        ("squeeze", "f8"),  # a factor on how close they can come, for a style of a crush
        ("pace", "f8"),
        ("own_pace", "f8"),  # outside zones and gates
        # The plan.
        ("last_leg", "i4"),
        ("tolerance", "f8"),  # m from the goal that counts as there
        ("leg", "i4"),
        ("standing", "i4"),
        ("at_goal", "i4"),
        # Their behaviour.
        ("label", "i4"),  # index into `behaviours.WORDS`
        ("admitted", "i4"),  # it is their turn at a gate
        ("barred", "i4"),  # a mover closes every way
        ("struck", "?"),  # they could not keep clear of a real person or a mover
        # The route to the present target.
        ("bend_count", "i4"),  # -1 until it is found
        ("bend", "i4"),
        ("heading", "f8", 2),  # the way that the route leads now
        # Their manner.
        ("side", "f8"),  # how firmly they keep right of those who come towards them; negative for left
        ("sway_size", "f8", 2),
        ("sway_time", "f8"),
        ("sway", "f8", 2),
        ("hurry", "f8"),
        ("wish", "f8", 2),
        ("stuck", "f8"),  # s without progress
        ("blocked", "f8"),  # the same, with no queue to account for it
        ("in_line", "f8"),  # s for which they still count as waiting for a narrow way
        ("yielding", "f8"),  # s for which they step back, to let another stream through
        ("exacting", "?"),  # about to arrive at a point that must be hit
        ("facing", "f8"),
        # What follows is seldom read, and lies apart so that it is not fetched from memory with the rest.
        ("own_style", "i8"),  # outside zones
        ("targets", "f8", (LEGS, 2)),  # the visits, and then the goal
        ("stays", "f8", LEGS),
        ("looks", "f8", (LEGS, 2)),  # the point to face at each visit, or NaN
        ("leave_at", "f8"),
        ("pivot", "f8", 4),  # as in `Crowd`
        ("seeking", "i8"),  # 1 if they will stop with whom they meet; -1 until that is decided
        ("resume", "i8"),  # the leg to go on with after a detour
        ("mouth", "i8"),  # a number for the gate that they pass, and its side
        ("errand", "i8"),  # nothing draws them aside
        ("bends", "i8", BENDS),
        ("berth", "f8"),  # the share of the room beside a corner that they like to keep from it
        ("hugged", "i8"),  # a corner that they take tightly all the same
        ("gap", "f8"),
        ("stagger", "f8"),
        ("marks", "i4", LEGS),  # for each target beside a guide curve, the row of its point there, or -1
        ("along", "i4"),  # the row that they have come to, or -1
        ("aside", "f8"),
    ],
    align=True,
)


def new_people(count: int) -> People:
    return np.frombuffer(bytearray(_BLANK * count), dtype=PERSON)


def _blank() -> bytes:
    people = np.zeros(1, dtype=PERSON)
    for name in ("entry", "exit", "bend_count", "hugged", "guide", "seeking", "marks", "along"):
        people[name] = -1
    people["radius"], people["sway_time"], people["squeeze"] = BODY_RADIUS, 1.0, 1.0
    people["looks"] = people["facing"] = people["pivot"] = np.nan
    people["leave_at"] = np.inf
    return people.tobytes()


def joined(groups: list[People]) -> People:
    """One array, in order of serial."""
    people = np.concatenate([group.view(np.uint8) for group in (_NOBODY, *groups)]).view(PERSON)
    serial: NDArray[Any] = people["serial"]
    return people if (serial[1:] >= serial[:-1]).all() else people.take(np.argsort(serial, kind="stable"))


def merged(people: People, newcomers: People) -> People:
    """Both are in order of serial. It may reuse the memory of `people`, which must not be used again."""
    if not len(people):
        return newcomers
    room, count = people.base, len(people) + len(newcomers)
    if not (
        isinstance(room, np.ndarray)
        and room.dtype == PERSON
        and len(room) >= count
        and room.ctypes.data == people.ctypes.data
    ):
        room = np.empty(count + count // 8, dtype=PERSON)
        _bytes(room)[: len(people)] = _bytes(people)
    first = int(np.searchsorted(people["serial"], newcomers["serial"][0])) if len(newcomers) else len(people)
    _bytes(room)[first:count] = _bytes(joined([room[first : len(people)], newcomers]))
    return room[:count]


def without(people: People, gone: Bools) -> People:
    """In the memory of `people`, which must not be used again."""
    rows, flat, size = np.flatnonzero(gone).tolist(), _bytes(people).reshape(-1).data, PERSON.itemsize
    for removed, (row, end) in enumerate(pairwise([*rows, len(people)]), 1):
        flat[(row + 1 - removed) * size : (end - removed) * size] = flat[(row + 1) * size : end * size]
    return people[: len(people) - len(rows)]


def _bytes(people: People) -> NDArray[np.uint8]:
    """numpy would copy the records themselves field by field."""
    return people.view(np.uint8).reshape(-1, PERSON.itemsize)


_BLANK = _blank()
_NOBODY = new_people(0)
