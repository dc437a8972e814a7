"""Auto: each person steers by the model that suits their surroundings, and chooses again as those change."""

import numpy as np

from ..arrays import Floats, Ints
from ..stage.walls import Walls
from ..steering.memory import Memory
from ..steering.protocol import Crowd
from ..steering.registry import equations
from .advisor import Advisor
from .descriptor import describe

INTERVAL = 1.0  # s between a person's choices
LOYALTY = 0.02  # of the vote, by which another model must lead before they change to it

MIND = np.dtype([("known", "?"), ("choice", "i8")])


class Auto:
    """It remembers who chose what, so it serves one simulation."""

    def __init__(self, advisor: Advisor) -> None:
        self._advisor, self._models = advisor, [equations(name) for name in advisor.models]
        self._memory, self._minds = Memory(MIND), np.zeros(0, MIND)
        self._wait = 0.0

    @property
    def choices(self) -> list[str]:
        """The model of each person in the last step."""
        return [self._advisor.models[choice] for choice in self._minds["choice"]]

    def steer(self, crowd: Crowd, walls: Walls, step: float) -> Floats:
        result = np.empty((len(crowd.serial), 2))
        if not len(result):
            return result
        self._minds = self._memory.of(crowd.serial)
        known, choice = self._minds["known"], self._minds["choice"]
        due = self._wait < step / 2
        self._wait += due * INTERVAL - step
        rows = np.flatnonzero(due | ~known)
        if len(rows):
            near = _within_two_steps(crowd.neighbours, rows)
            votes = self._advisor.votes(describe(crowd.position, crowd.preferred, crowd.radius, walls, rows, near))
            votes[np.arange(len(rows)), choice[rows]] += LOYALTY * known[rows]
            choice[rows] = votes.argmax(axis=1)
        known[:] = True
        for chosen in np.unique(choice):
            rows = np.flatnonzero(choice == chosen)
            result[rows] = self._models[chosen].steer_some(crowd, walls, step, rows)
        return result


def _within_two_steps(neighbours: Ints, rows: Ints) -> Ints:
    """Neighbours and their neighbours, once each and then -1: the nearest ten alone would leave gaps in the view."""
    first = neighbours[rows]
    second = np.where(first[..., None] < 0, -1, neighbours[first]).reshape(len(rows), -1)
    both = np.sort(np.hstack([first, second]))
    both[:, 1:][both[:, 1:] == both[:, :-1]] = -1
    return -np.sort(-both)
