"""What every steering model takes and gives."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..stage.walls import Walls
from .neighbours import nearest_neighbours

NEIGHBOURS = 10
NEIGHBOUR_RANGE = 5.0  # m
HURRY = 1.25  # the top speed, times the pace
MOST_ACCELERATION = 3.0  # m/s²; ORCA would turn a body round in one step


def neighbours_of(position: Floats) -> Ints:
    """For each person the rows of the nearest others, nearest first, and then -1."""
    return nearest_neighbours(position, NEIGHBOURS, NEIGHBOUR_RANGE)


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
    foresight: Floats  # a factor on how far ahead in time they look; less than 1 in a crush
    style: Ints  # index of the style that they move in
    exacting: Bools  # must keep to the preferred velocity as nearly as they can
    neighbours: Ints  # from `neighbours_of`
    label: Ints | None = None  # index into `behaviours.LABELS` of what they do; by default all walk
    pivot: Floats | None = None  # (people, 4) the origin and x axis of the pivot that they do it at, or NaN

    @classmethod
    def of(
        cls,
        position: Floats,
        velocity: Floats,
        preferred: Floats,
        radius: Floats | float,
        max_speed: Floats | float,
        neighbours: Ints | None = None,
    ) -> "Crowd":
        """Strangers who all walk alike. By default their neighbours are found."""
        count = len(position)
        ones, serial = np.ones(count), np.arange(count)
        return cls(
            serial,
            position,
            velocity,
            preferred,
            ones * radius,
            ones * max_speed,
            ones,
            ones,
            serial * 0,
            serial < 0,
            neighbours_of(position) if neighbours is None else neighbours,
        )


class SteeringModel(Protocol):
    def steer(self, crowd: Crowd, walls: Walls, step: float) -> Floats:
        """Everyone's velocity for the next `step` seconds."""
        ...
