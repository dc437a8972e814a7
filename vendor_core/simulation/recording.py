"""Simulated steps, gathered into tracks."""

from collections import deque
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..behaviours import WORDS
from ..errors import PasserbyError
from ..tracks import Tracks
from ..tracks.model import MAX_SAMPLES


class Sample(NamedTuple):
    """Everyone at one moment."""

    serial: Ints
    position: Floats
    facing: Floats
    label: Ints


class Recording:
    def __init__(self) -> None:
        self._samples: deque[tuple[float, Sample]] = deque()
        self._size = 0

    def add(self, time: float, sample: Sample) -> None:
        self._size += len(sample.serial)
        if self._size > MAX_SAMPLES:
            raise PasserbyError(f"The crowd needs over {MAX_SAMPLES:,} samples: shorten the shot, or use fewer people")
        self._samples.append((round(time, 9), sample))

    def tracks(self, parties: list[int], given_ids: dict[int, str], taken: Iterable[str], left_out: set[int]) -> Tracks:
        """People take the ids given for their serials, or else the first numbers that are not `taken`."""
        samples = np.zeros(len(parties), dtype=np.int64)
        for _, sample in self._samples:
            samples[sample.serial] += 1
        samples[list(left_out)] = 0
        total, row = int(samples.sum()), np.cumsum(samples) - samples
        time, xy, facing, label = np.empty(total), np.empty((total, 2)), np.empty(total), np.empty(total, np.int8)
        points = xy.view(complex)[:, 0]  # one number is copied much faster than a row of two
        while self._samples:  # each is freed once it is copied
            moment, sample = self._samples.popleft()
            kept = samples[sample.serial] > 0 if left_out else slice(None)
            rows = row[sample.serial[kept]]
            time[rows], points[rows] = moment, sample.position.view(complex)[kept, 0]
            facing[rows], label[rows] = sample.facing[kept], sample.label[kept]
            row[sample.serial] += 1
        seen = np.flatnonzero(samples)
        samples = samples[seen]
        taken = {*taken, *given_ids.values()}
        numbers = (name for name in map(str, count(1)) if name not in taken)
        ids = tuple(given_ids[one] if one in given_ids else next(numbers) for one in seen.tolist())
        _, first, party, size = np.unique(
            np.array(parties)[seen], return_index=True, return_inverse=True, return_counts=True
        )
        names = [ids[one] if members > 1 else "" for one, members in zip(first.tolist(), size.tolist(), strict=True)]
        group = np.array(names, dtype=str)[party]
        extra = {
            "group": np.repeat(group, samples),
            "facing": facing,
            "behaviour": np.array(WORDS)[label],
        }
        return Tracks(ids, np.concatenate([[0], np.cumsum(samples)]), time, xy, extra)
