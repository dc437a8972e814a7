"""Stretches of a track that the animator should look at."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats

RESPITE = 1.0  # s; doubts that are closer together are one


@dataclass(frozen=True)
class Doubt:
    id: str
    start: float  # s
    end: float
    reason: str


def doubts_where(person: str, time: Floats, doubtful: Bools, reason: str) -> list[Doubt]:
    """A doubt for each run of doubtful samples."""
    moments = time[doubtful]
    groups = np.split(moments, np.flatnonzero(np.diff(moments) > RESPITE) + 1)
    return [Doubt(person, float(group[0]), float(group[-1]), reason) for group in groups if len(group)]
