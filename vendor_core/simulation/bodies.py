"""What moves as it was filmed or keyed, whatever the crowd does: real people, and obstacles on the move."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np
import shapely

from ..arrays import Bools, Floats, Ints
from ..motion.signals import runs
from ..stage import Mover, Stage
from ..stage.model import BODY_RADIUS
from ..tracks import Tracks

# A body is a box with round corners: its centre, the way of its length, half that length and its width, a radius.
X, Y, WAY_X, WAY_Y, LENGTH, WIDTH, RADIUS, FIELDS = range(8)
AT_REST = 1.0  # s for which an obstacle must keep still to be a wall
ARRIVING = 0.3  # s for which one that appears is also a body, so that people clear its ground in time


def as_bodies(xy: Floats) -> Floats:
    """People at some points."""
    bodies = np.zeros((*xy.shape[:-1], FIELDS))
    bodies[..., :WAY_X], bodies[..., WAY_X], bodies[..., RADIUS] = xy, 1.0, BODY_RADIUS
    return bodies


def rests(mover: Mover) -> Iterator[tuple[float, float, shapely.Geometry]]:
    """From when until when it keeps a shape, which may be empty."""
    same = shapely.equals_exact(mover.shapes[:-1], mover.shapes[1:], 1e-4)
    spell = np.append(0, np.cumsum(~same))
    for number, members in groupby(range(len(spell)), spell.__getitem__):
        first, *_, last = [*members] * 2
        start = -math.inf if number == 0 else float(mover.time[first])
        end = math.inf if number == spell[-1] else float(mover.time[last])
        if end - start >= AT_REST:
            yield start, end, mover.shapes[first]


class Bodies:
    def __init__(self, stage: Stage) -> None:
        real = stage.real or Tracks.from_people([])
        moves = [move for mover in stage.movers for move in _moves(mover)]
        sizes = np.array([*np.diff(real.offsets), *(len(time) for time, _ in moves)], dtype=np.int64)
        time = np.concatenate([real.time, *(time for time, _ in moves)])
        self._people, self._boxes = len(real), np.concatenate([as_bodies(real.xy), *(boxes for _, boxes in moves)])
        self._spans = time[np.column_stack([sizes.cumsum() - sizes, sizes.cumsum() - 1])]
        # All the paths lie end to end on one clock, so that one search serves them all.
        lengths = np.diff(self._spans)[:, 0] + 1
        self._shifts = lengths.cumsum() - lengths - self._spans[:, 0]
        self._clock = time + np.repeat(self._shifts, sizes)

    def __len__(self) -> int:
        return len(self._spans)

    def ahead(self, times: Floats, slack: float) -> Floats:
        """(bodies, times, FIELDS) for those that are there at any of `times`, give or take `slack`; else NaN."""
        present = self._present(times[0] - slack, times[-1] + slack)
        found, (first, last) = self._at(present, times), self._spans[present].T[..., None]
        found[(times < first - slack) | (times > last + slack)] = np.nan
        return found

    def people(self, now: float, step: float) -> tuple[Ints, Floats, Floats]:
        """The real people who are there: a number for each, their positions, and their velocities."""
        present = self._present(now, now)
        present = present[present < self._people]
        ends = self._at(present, np.array([now, now + step]))[..., :WAY_X]
        return present, ends[:, 0], (ends[:, 1] - ends[:, 0]) / step

    def _at(self, bodies: Ints, times: Floats) -> Floats:
        moments = np.clip(times, *self._spans[bodies].T[..., None]) + self._shifts[bodies, None]
        before = np.searchsorted(self._clock, moments, "right") - 1
        after = np.minimum(before + 1, len(self._clock) - 1)
        share = (moments - self._clock[before]) / np.maximum(self._clock[after] - self._clock[before], 1e-9)
        return self._boxes[before] + share[..., None] * (self._boxes[after] - self._boxes[before])

    def _present(self, start: float, end: float) -> Ints:
        return np.flatnonzero((self._spans[:, 0] <= end) & (self._spans[:, 1] >= start))


def _moves(mover: Mover) -> Iterator[tuple[Floats, Floats]]:
    """Each stretch for which it is there but not yet a wall."""
    still = [(start + ARRIVING, end) for start, end, _ in rests(mover)]
    time = np.union1d(mover.time, [start for start, _ in still if math.isfinite(start)])
    shapes = mover.at(time)
    middle = (time[:-1] + time[1:]) / 2
    moving: Bools = ~shapely.is_empty(shapes[:-1]) & ~shapely.is_empty(shapes[1:])
    for start, end in still:
        moving &= (middle < start) | (middle > end)
    for first, last in runs(moving):
        yield time[first : last + 1], _boxes(shapes[first : last + 1])


def _boxes(shapes: np.ndarray) -> Floats:
    boxes, last = np.zeros((len(shapes), FIELDS)), 1 + 0j
    for box, envelope in zip(boxes, shapely.oriented_envelope(shapely.buffer(shapes, 1e-3, quad_segs=1)), strict=True):
        corners = shapely.get_coordinates(envelope)[:4] @ [1, 1j]
        sides = np.roll(corners, -1) - corners
        first = int(np.argmax((sides / np.abs(sides) / last).real))  # so that it does not spin between two samples
        last, centre = sides[first] / abs(sides[first]), corners.mean()
        box[:RADIUS] = centre.real, centre.imag, last.real, last.imag, abs(sides[first]) / 2, abs(sides[first - 1]) / 2
    return boxes
