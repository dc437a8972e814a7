"""Simulated steps, gathered into tracks."""

from itertools import count

import numpy as np

from ..arrays import Floats, Ints
from ..errors import PasserbyError
from ..tracks import Tracks
from .people import People

MAX_SAMPLES = 60_000_000


class Recording:
    def __init__(self) -> None:
        self._rows: list[tuple[Ints, Floats, Floats, Floats]] = []
        self._size = 0

    def add(self, time: float, people: People) -> None:
        self._size += len(people)
        if self._size > MAX_SAMPLES:
            raise PasserbyError(f"The crowd needs over {MAX_SAMPLES:,} samples: shorten the shot, or use fewer people")
        serial, position, facing = (people[name].copy() for name in ("serial", "position", "facing"))
        self._rows.append((serial, np.full(len(people), round(time, 9)), position, facing))

    def tracks(self, parties: list[int], given_ids: dict[int, str]) -> Tracks:
        """People take the ids given for their serials, or else the first free numbers."""
        serial, time, xy, facing = (np.concatenate(column) for column in zip(*self._rows, strict=True))
        order = np.argsort(serial, kind="stable")
        seen, samples = np.unique(serial, return_counts=True)
        taken = set(given_ids.values())
        numbers = (name for name in map(str, count(1)) if name not in taken)
        ids = tuple(given_ids[one] if one in given_ids else next(numbers) for one in seen.tolist())
        _, first, party, size = np.unique(
            np.array(parties)[seen], return_index=True, return_inverse=True, return_counts=True
        )
        group = np.where(size[party] > 1, np.array(ids, dtype=str)[first][party], "")
        extra = {"group": np.repeat(group, samples), "facing": facing[order]}
        return Tracks(ids, np.concatenate([[0], np.cumsum(samples)]), time[order], xy[order], extra)
