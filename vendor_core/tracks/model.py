"""The one type for where people are over time, real or simulated."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Bools, Floats, Ints
from ..errors import PasserbyError

Columns = Mapping[str, NDArray[Any]]
USUAL_STEP = 0.4  # s between the samples of the public data sets that skip frames
MAX_SAMPLES = 60_000_000


@dataclass(frozen=True, eq=False)
class Track:
    """One person: present from the first sample to the last, and on a straight line between samples."""

    id: str
    time: Floats  # (samples,) s, increasing
    xy: Floats  # (samples, 2) m
    extra: Columns = field(default_factory=dict)

    def at(self, time: ArrayLike) -> Floats:
        """Positions at any times. Outside the track they are those of its ends."""
        moments = np.asarray(time, dtype=float)
        return np.stack([np.interp(moments, self.time, self.xy[:, axis]) for axis in (0, 1)], axis=-1)


@dataclass(frozen=True, eq=False)
class Tracks:
    """Many people. Person `k` owns the samples `offsets[k]:offsets[k + 1]`, in order of time.

    `extra` holds further columns, of floats or of text, with a value for each sample. Some have a meaning:
    `group` is text that companions share (empty for someone alone), and `facing` is the way that a standing
    person faces, in radians anticlockwise from +x (NaN where they face the way they walk). `behaviour` is
    one of `behaviours.WORDS`, or idle or sit. `look`, a whole number, and `character`, a name, recast a person.
    """

    ids: tuple[str, ...]
    offsets: Ints
    time: Floats
    xy: Floats
    extra: Columns = field(default_factory=dict)

    @classmethod
    def from_rows(cls, ids: ArrayLike, time: ArrayLike, xy: ArrayLike, extra: Columns | None = None) -> "Tracks":
        """From one row a sample, in any order. People are sorted by id; of two rows for one moment the first counts."""
        time, xy = np.asarray(time, dtype=float), np.asarray(xy, dtype=float).reshape(-1, 2)
        if not (np.isfinite(time).all() and np.isfinite(xy).all()):
            raise PasserbyError("Tracks must have finite times and positions")
        unique, person = np.unique(np.asarray(ids), return_inverse=True)
        names = [str(name) for name in unique]
        by_name = sorted(range(len(names)), key=lambda k: id_order(names[k]))
        person = np.argsort(by_name)[person]
        order = np.lexsort((time, person))
        fresh = np.ones(len(order), dtype=bool)
        fresh[1:] = (np.diff(person[order]) != 0) | (np.diff(time[order]) != 0)
        order = order[fresh]
        offsets = np.searchsorted(person[order], np.arange(len(names) + 1))
        columns = {name: np.asarray(values)[order] for name, values in (extra or {}).items()}
        return cls(tuple(names[k] for k in by_name), offsets, time[order], xy[order], columns)

    @classmethod
    def from_people(cls, people: Iterable[Track]) -> "Tracks":
        """From single tracks, in the order given. Columns that some of them lack are left out."""
        present = [track for track in people if len(track.time)]
        if not present:
            return cls((), np.zeros(1, dtype=np.int64), np.zeros(0), np.zeros((0, 2)))
        shared = [name for name in present[0].extra if all(name in track.extra for track in present)]
        return cls(
            tuple(track.id for track in present),
            np.cumsum([0] + [len(track.time) for track in present]),
            np.concatenate([track.time for track in present]).astype(float),
            np.concatenate([track.xy for track in present]).astype(float),
            {name: np.concatenate([track.extra[name] for track in present]) for name in shared},
        )

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, index: int) -> Track:
        index = range(len(self))[index]
        rows = slice(self.offsets[index], self.offsets[index + 1])
        return Track(self.ids[index], self.time[rows], self.xy[rows], {k: v[rows] for k, v in self.extra.items()})

    def __iter__(self) -> Iterator[Track]:
        return (self[index] for index in range(len(self)))

    @property
    def person(self) -> Ints:
        """For each sample, the index of its person."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    @property
    def start(self) -> float:
        return float(self.time.min()) if len(self) else 0.0

    @property
    def end(self) -> float:
        return float(self.time.max()) if len(self) else 0.0

    @property
    def durations(self) -> Floats:
        """For each person, the seconds from their first sample to their last."""
        return self.time[self.offsets[1:] - 1] - self.time[self.offsets[:-1]]

    @property
    def intervals(self) -> Floats:
        """The seconds between each two successive samples of a person."""
        return np.diff(self.time)[np.diff(self.person) == 0]

    @property
    def step(self) -> float:
        """The usual seconds between two samples of a person, or `USUAL_STEP` if nobody has two."""
        gaps = self.intervals
        if not len(gaps):
            return USUAL_STEP
        # The mean of those near the median undoes the rounding of times in a file.
        median = np.percentile(gaps, 50, method="lower")
        return float(gaps[np.abs(gaps - median) <= 0.1 * median].mean())

    def where(self, keep: Bools) -> "Tracks":
        """Only the samples marked in `keep`, and the people who still have any."""
        counts = np.bincount(self.person[keep], minlength=len(self))
        ids = tuple(name for name, count in zip(self.ids, counts, strict=True) if count)
        offsets = np.concatenate([[0], np.cumsum(counts[counts > 0])])
        return Tracks(ids, offsets, self.time[keep], self.xy[keep], {k: v[keep] for k, v in self.extra.items()})

    def between(self, start: float, end: float) -> "Tracks":
        return self.where((self.time >= start) & (self.time <= end))

    def resampled(self, step: float) -> "Tracks":
        """Everyone on one clock that ticks every `step` from `start`. Further columns hold their last value."""
        if self.durations.sum() > MAX_SAMPLES * step:
            raise PasserbyError(f"A sample every {step:g} s makes more than {MAX_SAMPLES:,} of them: use fewer tracks")
        people, start = [], self.start
        for track in self:
            first, last = (track.time[[0, -1]] - start) / step
            time = start + step * np.arange(np.ceil(first - 1e-4), np.floor(last + 1e-4) + 1)
            held = np.maximum(np.searchsorted(track.time, time + 1e-4 * step) - 1, 0)
            people.append(Track(track.id, time, track.at(time), {k: v[held] for k, v in track.extra.items()}))
        return Tracks.from_people(people)

    def speeds(self) -> Floats:
        """The speed between each two successive samples of a person, in m/s."""
        same = np.diff(self.person) == 0
        return np.linalg.norm(np.diff(self.xy, axis=0)[same], axis=1) / np.diff(self.time)[same]


def id_order(name: str) -> tuple[int, int, str]:
    """Sorts whole numbers by value, and before other ids."""
    return (0, len(name), name) if name.isdecimal() else (1, 0, name)
