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
from ..motion.signals import runs
from ..progress import Progress
from ..stage import Stage
from ..tracks import Tracks
from .dodges import Encounter, Ways, delays, haste, sidesteps
from .reshaping import STEP

ROOM, TIGHT, TOUCHING = 0.42, 0.33, 0.29  # m between centres: from a directed person, from others, and in a collision
EXTRA = 0.08  # m that a sidestep adds, so that it need not be repeated
WALL = 0.13  # m
STUCK = 2.0  # a cost that no plain way out has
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
        other = self._person[meetings.other[np.argmax(meetings.need - gaps)]]
        theirs = self._person[meetings.other] == other
        with_them = _Meetings(meetings.own[theirs], meetings.other[theirs], meetings.need[theirs])
        present = Ways.unchanged(self._at[rows])
        encounter = self._encounter(present.paths[0], with_them)
        waits = delays(present, encounter)
        best, cost = self._cheapest(Ways.joined([sidesteps(present, encounter), waits]), rows, meetings, gaps)
        if self._fixed[other] and cost > STUCK:  # in a narrow way: wait, so as to meet where there is room
            later = [sidesteps(one, self._encounter(one.paths[0], with_them)) for one in waits]
            best = self._cheapest(Ways.joined(later), rows, meetings, gaps, cost)[0] or best
        if best:
            self._at[rows], self._source[rows] = best.paths[0], self._source[rows][best.sources[0]]
        return best is not None

    def _encounter(self, path: np.ndarray, meetings: _Meetings) -> Encounter:
        """The stretch round the worst of the meetings with one person."""
        lack = meetings.need + EXTRA - self._gaps(self._at, path, meetings.own, meetings.other)
        close, worst = np.zeros(len(path), dtype=bool), meetings.own[lack.argmax()]
        close[meetings.own[lack > 0]] = close[worst] = True
        first, stop = next(run for run in runs(close) if run[0] <= worst < run[1])
        during = (meetings.own >= first) & (meetings.own < stop)
        apart = path[meetings.own[during]] - self._at[meetings.other[during]]
        return Encounter(first, stop, apart, meetings.need[during] + EXTRA)

    def _cheapest(
        self, ways: Ways, rows: Ints, meetings: _Meetings, gaps: Floats, least: float = np.inf
    ) -> tuple[Ways | None, float]:
        path, best = self._at[rows], None
        costs = ways.sizes + haste(ways.paths, path)
        for end, tick in ((0, 0), (-1, len(self._firsts) - 2)):  # they should still come and go where they did
            costs += np.abs(ways.paths[:, end] - self._before[rows[end]]) * (self._tick[rows[end]] != tick)
        for way in np.argsort(costs, kind="stable"):
            if costs[way] >= least:
                break
            shift = np.abs(ways.paths[way] - path)
            cost = costs[way] + self._crowding(ways.paths[way], shift, rows, meetings, gaps)
            if cost < least and self._is_open(ways.paths[way][shift > 1e-6], rows[shift > 1e-6]):
                best, least = ways[way], cost
        return best, least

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
