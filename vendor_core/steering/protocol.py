"""What every steering model takes and gives."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from ..arrays import Floats, Ints
from ..stage.walls import Walls
from .neighbours import nearest_neighbours

NEIGHBOURS = 10
NEIGHBOUR_RANGE = 5.0  # m


@dataclass(frozen=True, eq=False)
class Crowd:
    """Everyone at one moment, with a row for each person."""

    serial: Ints  # increasing, and the same for a person from step to step, so that a model can remember them
    position: Floats
    velocity: Floats
    preferred: Floats  # the velocity that they would take if they were alone
    radius: Floats
    max_speed: Floats
    courtesy: Floats  # two people share the work of avoiding each other in the ratio of these
    style: Ints  # index of the style that they move in
    party: Ints  # the same for companions

    @classmethod
    def of(cls, position: Floats, velocity: Floats, preferred: Floats, radius: float, max_speed: float) -> "Crowd":
        """Strangers who are all alike."""
        count = len(position)
        ones, serial = np.ones(count), np.arange(count)
        return cls(serial, position, velocity, preferred, ones * radius, ones * max_speed, ones, serial * 0, serial)

    @cached_property
    def neighbours(self) -> Ints:
        """For each person the rows of the nearest others, nearest first, and then -1."""
        return nearest_neighbours(self.position, NEIGHBOURS, NEIGHBOUR_RANGE)


class SteeringModel(Protocol):
    def steer(self, crowd: Crowd, walls: Walls, step: float) -> Floats:
        """Everyone's velocity for the next `step` seconds."""
        ...
