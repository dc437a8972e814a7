"""Making room in a finished crowd: whoever is in the way steps aside, waits or hurries, and then goes on as before.

Only they change, and those whom they then meet. A new simulation would change everybody.
"""

from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints
from ..progress import Progress
from ..stage import Stage
from ..stage.polylines import runs
from ..tracks import Tracks
from .reshaping import STEP

ROOM, TIGHT, TOUCHING = 0.42, 0.33, 0.29  # m between centres: from a directed person, from others, and in a collision
EXTRA = 0.08  # m that a sidestep adds, so that it need not be repeated
WALL = 0.13  # m
WAYS = np.exp(2j * np.pi * np.arange(12) / 12)
DELAYS = (0.3, 0.6, 1.0, 1.5, 2.2, 3.2, 4.5)  # s, either way
AROUND = 7.0  # m within which others can be met
TRIES = 14  # for each person


@dataclass(frozen=True, eq=False)
class _Meetings:
    """The samples of others near one person's: which of that person's, the other's row, and the distance to keep."""

    own: Ints
    other: Ints
    need: Floats


class Room:
    """Points are complex numbers here. `tracks` are on one clock of `STEP`.

    `least` is, for each sample, the distance that others must keep from it even if they were closer before.
    """

    def __init__(self, tracks: Tracks, fixed: Bools, least: Floats, stage: Stage | None) -> None:
        self._tracks, self._fixed, self._least, self._stage = tracks, fixed, least, stage
        self._person, self._tick = tracks.person, np.round((tracks.time - tracks.start) / STEP).astype(np.int64)
        self._before = tracks.xy @ np.array([1, 1j])
        self._at, self._source = self._before.copy(), np.arange(len(tracks.time))
        self._next = np.minimum(self._source + 1, tracks.offsets[1:][self._person] - 1)
        self._by_tick = np.argsort(self._tick, kind="stable")
        self._firsts = np.searchsorted(self._tick[self._by_tick], np.arange(self._tick.max() + 2))
        self._ground = stage.free.buffer(-WALL) if stage else None
        shapely.prepare(self._ground)
        self.moves, self.left_out = Counter[int](), np.zeros(len(tracks), dtype=bool)

    @property
    def tracks(self) -> Tracks:
        extra = {name: values[self._source] for name, values in self._tracks.extra.items()}
        return replace(self._tracks, xy=np.column_stack([self._at.real, self._at.imag]), extra=extra)

    def make(self, progress: Progress) -> None:
        """Someone who finds no room is left out."""
        waiting, done = deque(self._in_the_way()), 0
        while waiting:
            person, done = waiting.popleft(), done + 1
            progress(done / (done + len(waiting) + 1), "Making room")
            if self.left_out[person]:
                continue
            rows, meetings = self._rows(person), self._meetings(person)
            gaps = self._gaps(self._at, self._at[rows], meetings.own, meetings.other)
            if (gaps >= meetings.need).all():
                continue
            if self.moves[person] >= TRIES or not self._dodge(rows, meetings, gaps):
                self.left_out[person] = (gaps < np.minimum(meetings.need, TOUCHING + 0.02)).any()
                continue
            self.moves[person] += 1
            met = self._gaps(self._at, self._at[rows], meetings.own, meetings.other) < meetings.need
            others = np.unique(self._person[meetings.other[met]])
            waiting.extend(each for each in [*others[~self._fixed[others]].tolist(), person] if each not in waiting)

    def collisions(self, person: int) -> Iterator[tuple[int, float]]:
        """Whom someone runs into, and when."""
        rows, meetings = self._rows(person), self._meetings(person)
        hit = self._gaps(self._at, self._at[rows], meetings.own, meetings.other) < np.minimum(meetings.need, TOUCHING)
        others, first = np.unique(self._person[meetings.other[hit]], return_index=True)
        return zip(others.tolist(), self._tracks.time[meetings.other[hit][first]].tolist(), strict=True)

    def _rows(self, person: int) -> Ints:
        return np.arange(*self._tracks.offsets[person : person + 2])

    def _in_the_way(self) -> list[int]:
        points = np.column_stack([self._tracks.xy, 10.0 * self._tick])
        free, marked = np.flatnonzero(~self._fixed[self._person]), self._least > 0
        distance, nearest = cKDTree(points[marked]).query(points[free], distance_upper_bound=2 * ROOM)
        # Two who pass each other may be closer between two samples.
        reach = np.append(np.where(self._least[marked] > TOUCHING, 2 * ROOM, TOUCHING + 0.02), 0)
        return np.unique(self._person[free[distance < reach[nearest]]]).tolist()

    def _meetings(self, person: int) -> _Meetings:
        rows = self._rows(person)
        first = self._tick[rows[0]]
        other = self._by_tick[self._firsts[first] : self._firsts[self._tick[rows[-1]] + 1]]
        other = other[np.abs(self._at[other] - self._at[rows][self._tick[other] - first]) < AROUND]
        other = other[(self._person[other] != person) & ~self.left_out[self._person[other]]]
        own = self._tick[other] - first
        before = self._gaps(self._before, self._before[rows], own, other)
        least = np.maximum(self._least[other], self._least[rows][own])
        return _Meetings(own, other, np.maximum(least, np.minimum(before - 0.005, TIGHT)))

    def _gaps(self, places: np.ndarray, path: np.ndarray, own: Ints, other: Ints) -> Floats:
        """The least distance from each sample to the next."""
        going = (own + 1 < len(path)) & (self._next[other] > other)
        now = path[own] - places[other]
        change = path[own + going] - places[other + going] - now
        return np.abs(now + change * np.clip(-(now * change.conj()).real / (np.abs(change) ** 2 + 1e-12), 0, 1))

    def _dodge(self, rows: Ints, meetings: _Meetings, gaps: Floats) -> bool:
        """Take the cheapest way out of the worst meeting. Gives whether there was any."""
        path, worst = self._at[rows], int(np.argmax(meetings.need - gaps))
        theirs = np.flatnonzero(self._person[meetings.other] == self._person[meetings.other[worst]])
        close = np.zeros(len(rows), dtype=bool)
        close[meetings.own[theirs]] = gaps[theirs] < meetings.need[theirs] + EXTRA
        first, stop = next(run for run in runs(close) if run[0] <= meetings.own[worst] < run[1])
        theirs = theirs[(meetings.own[theirs] >= first) & (meetings.own[theirs] < stop)]
        apart = path[meetings.own[theirs]] - self._at[meetings.other[theirs]]
        paths, sources, sizes = _ways_out(path, apart, meetings.need[theirs] + EXTRA, first, stop)

        costs = sizes + _haste(paths, path)
        for end, tick in ((0, 0), (-1, len(self._firsts) - 2)):  # they should still come and go where they did
            costs += np.abs(paths[:, end] - self._before[rows[end]]) * (self._tick[rows[end]] != tick)
        best, least = None, np.inf
        for way in np.argsort(costs, kind="stable"):
            if costs[way] >= least:
                break
            shift = np.abs(paths[way] - path)
            cost = costs[way] + self._crowding(paths[way], shift, rows, meetings, gaps)
            if cost < least and self._is_open(paths[way][shift > 1e-6], rows[shift > 1e-6]):
                best, least = way, cost
        if best is not None:
            self._at[rows], self._source[rows] = paths[best], self._source[rows][sources[best]]
        return best is not None

    def _crowding(self, path: np.ndarray, shift: Floats, rows: Ints, meetings: _Meetings, gaps: Floats) -> float:
        """A cost for whom a path would still be too close to. Those who have often dodged try harder."""
        near = np.flatnonzero(gaps < meetings.need + np.maximum(shift, np.roll(shift, -1))[meetings.own])
        own, other = meetings.own[near], meetings.other[near]
        overlaps = np.maximum(meetings.need[near] - self._gaps(self._at, path, own, other), 0)
        weights = np.where(self._fixed[self._person[other]], 8.0, 1.0 + 0.2 * self.moves[self._person[rows[0]]])
        return float((overlaps + 0.05 * (overlaps > 0)) @ weights)

    def _is_open(self, points: np.ndarray, rows: Ints) -> bool:
        """Whether some samples may be at these points: clear of walls and movers, or no worse than they were."""
        if self._stage is None:
            return True
        new, old = (shapely.points(each.real, each.imag) for each in (points, self._before[rows]))
        off = ~shapely.contains_xy(self._ground, points.real, points.imag)
        if (shapely.distance(self._ground, new[off]) > shapely.distance(self._ground, old[off]) + 0.01).any():
            return False
        for mover in self._stage.movers:
            shapes = mover.at(self._tracks.time[rows])
            hit = shapely.dwithin(shapes, new, 2 * WALL)
            if (shapely.distance(shapes[hit], new[hit]) < shapely.distance(shapes[hit], old[hit]) - 0.01).any():
                return False
        return True


def _haste(paths: np.ndarray, path: np.ndarray) -> Floats:
    """A cost for being faster, or more abrupt, than the old path ever is."""
    cost = np.zeros(len(paths))
    for order, allowed, weight in ((1, 0.25, 2.0), (2, 1.0, 0.3)):
        new, old = (np.abs(np.diff(each, order)).max(axis=-1, initial=0) / STEP**order for each in (paths, path))
        cost += weight * np.maximum(new - old - allowed, 0)
    return cost


def _ways_out(
    path: np.ndarray, apart: np.ndarray, need: Floats, first: int, stop: int
) -> tuple[np.ndarray, Ints, Floats]:
    """Sidesteps and delays for the samples `first` to `stop`, where the path is `apart` from someone else's.

    Gives the new paths, for each of their samples the old one that it stands for, and how large each change is.
    """
    ticks = np.arange(len(path))

    def fading(before: Floats, after: Floats) -> Floats:
        outside = np.maximum((first - ticks) * STEP / before[:, None], (ticks - stop) * STEP / after[:, None])
        return 0.5 + 0.5 * np.cos(np.pi * np.clip(outside, 0, 1))

    ahead = (WAYS.conj()[:, None] * apart).real
    steps = (np.sqrt(np.maximum(ahead**2 + need**2 - np.abs(apart) ** 2, 0)) - ahead).max(axis=1).clip(0.02)
    steps, ways = np.append(steps, steps / 2), np.tile(WAYS, 2)
    aside = path + (steps * ways)[:, None] * fading(1.2 + 2 * steps, 1.5 + 2.5 * steps)

    delays = np.concatenate([DELAYS, np.negative(DELAYS[:4])])
    slowing, hurrying = 1 + 1.7 * np.abs(delays), 1 + 5 * np.abs(delays)
    blend = fading(np.where(delays > 0, slowing, hurrying), np.where(delays > 0, hurrying, slowing))
    moments = np.clip(ticks - delays[:, None] / STEP * blend, 0, len(path) - 1)
    sources = np.vstack([np.tile(ticks, (len(steps), 1)), moments.round().astype(np.int64)])
    return np.vstack([aside, np.interp(moments, ticks, path)]), sources, np.append(steps, 0.2 + 0.8 * np.abs(delays))
