"""What each person is doing at each moment, by simple rules (section 3 of Lee, Choi, Hong and Lee 2007)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints
from ..behaviours import CHAT, GATE, QUEUE, STAND, UNKNOWN, WALK, WATCH, given_labels
from ..stage import Pivot, Stage
from ..stage.pivots import GATE_REACH, PAST_GATE, Front, front_of, mouths_of
from ..tracks import Tracks
from .smoothing import STEP, apart_in_time, blur
from .visits import stops_of

TALKING = 1.5  # m between two who stand together
JAM, JAM_GAP = 13, 1.0  # so many who stand, each within this of the next, are held up and not chatting
SERVED = 1.5  # m from a counter
SHUFFLING = 0.5  # m/s over a few seconds, below which someone is already in the queue
SIGHT = {"stage": 10.0, "shop-window": 2.5}  # m


@dataclass(frozen=True, eq=False)
class Labels:
    """For each sample of smoothed tracks."""

    label: Ints
    front: Ints  # index into `fronts` of where it is done, or -1
    fronts: list[tuple[Pivot, Front]]

    def at(self, kind: str) -> Bools:
        """The samples that belong to a pivot of one kind."""
        return np.array([pivot.kind == kind for pivot, _ in self.fronts] + [False])[self.front]

    def frames(self, xy: Floats) -> Floats:
        frames = np.full((len(xy), 4), np.nan)
        for index, (_, front) in enumerate(self.fronts):
            frames[self.front == index] = front.frames(xy[self.front == index])
        return frames


def label_samples(tracks: Tracks, place: Stage) -> Labels:
    """For smoothed tracks. Where their column `behaviour` names a label, it overrules the rules.

    A style's examples have all their labels, and there the rules only find the fronts, which it does not store.
    """
    fronts = [
        (pivot, front)
        for pivot in place.pivots_of("gate", "counter", *SIGHT)
        for front in (mouths_of(pivot, place.free) if pivot.kind == "gate" else [front_of(pivot, place.free)])
    ]
    given = given_labels(tracks.extra, len(tracks.time))
    labelled = (given != UNKNOWN).all()
    if labelled and not fronts:
        return Labels(given, np.full(len(given), -1), fronts)
    standing = np.zeros(len(tracks.time), dtype=bool)
    for start, track in zip(tracks.offsets, tracks, strict=False):
        for first, last in stops_of(track.xy):
            standing[start + first : start + last + 1] = True
    label = np.full(len(given), WALK) if labelled else _away_from_pivots(tracks, standing)
    at = np.full(len(label), -1)
    for kind in (*SIGHT, "counter", "gate"):  # each overrules those before it
        for index, (pivot, front) in enumerate(fronts):
            if pivot.kind == kind:
                rule = {"counter": _queueing, "gate": _passing}.get(kind, _watching)
                rows = rule(tracks, standing, pivot, front)
                label[rows], at[rows] = _label_at(pivot), index

    corrected = (given != UNKNOWN) & (given != label)
    label[corrected], at[corrected] = given[corrected], -1
    for wanted in (QUEUE, WATCH, GATE):
        rows = np.flatnonzero(corrected & (label == wanted))
        options = [index for index, (pivot, _) in enumerate(fronts) if _label_at(pivot) == wanted]
        if options and len(rows):
            at[rows] = np.array(options)[cKDTree([fronts[k][1].origin for k in options]).query(tracks.xy[rows])[1]]
    return Labels(label, at, fronts)


def stretches(tracks: Tracks, marked: Bools) -> Iterator[slice]:
    """The runs of marked samples, none of which spans two people."""
    joined = marked[1:] & marked[:-1] & (np.diff(tracks.person) == 0)
    starts, ends = (np.flatnonzero(marked & ~np.insert(joined, place, False)) for place in (0, len(joined)))
    return map(slice, starts.tolist(), (ends + 1).tolist())


def huddles(tracks: Tracks, marked: Bools, gap: float) -> Ints:
    """For each sample, a number that it shares with the marked ones that it is chained to at that moment."""
    rows = np.flatnonzero(marked)
    a, b = rows[cKDTree(apart_in_time(tracks)[rows]).query_pairs(gap, output_type="ndarray")].T
    return connected_components(sparse.coo_matrix((np.ones(len(a)), (a, b)), (len(marked),) * 2), directed=False)[1]


def _label_at(pivot: Pivot) -> int:
    return {"counter": QUEUE, "gate": GATE}.get(pivot.kind, WATCH)


def _away_from_pivots(tracks: Tracks, standing: Bools) -> Ints:
    label = np.full(len(standing), WALK)
    talking, jam = (
        np.bincount(found)[found] for found in (huddles(tracks, standing, gap) for gap in (TALKING, JAM_GAP))
    )
    for stop in stretches(tracks, standing):
        if np.mean(jam[stop] >= JAM) < 0.3:
            label[stop] = CHAT if np.mean(talking[stop] > 1) > 0.5 else STAND
    return label


def _watching(tracks: Tracks, standing: Bools, pivot: Pivot, front: Front) -> Bools:
    near = shapely.dwithin(pivot.shape, shapely.points(tracks.xy), SIGHT[pivot.kind])
    return standing & near & (front.local(tracks.xy)[:, 0] > (-np.inf if pivot.kind == "stage" else 0))


def _queueing(tracks: Tracks, standing: Bools, pivot: Pivot, front: Front) -> Bools:
    """Those who stand at the counter, back to when they stopped walking; and those who stand in line behind them."""
    served = standing & shapely.dwithin(pivot.shape, shapely.points(tracks.xy), SERVED)
    trend = np.concatenate([np.gradient(blur(track.xy, 1.5), STEP, axis=0) for track in tracks])
    slow = standing | (np.hypot(*trend.T) < SHUFFLING)
    line = huddles(tracks, slow, TALKING)
    behind = standing & np.isin(line, line[served])
    queueing = np.zeros(len(slow), dtype=bool)
    for run in stretches(tracks, slow):
        stood = np.flatnonzero(standing[run])
        unserved = run.stop in tracks.offsets and behind[run].sum() > 0.5 * len(stood)  # the footage ended first
        if served[run].any() or unserved:
            queueing[run.start + stood[0] : run.start + stood[-1] + 1] = True
    return queueing


def _passing(tracks: Tracks, standing: Bools, pivot: Pivot, mouth: Front) -> Bools:
    x, y = mouth.local(tracks.xy).T
    near = (x > -mouth.depth - PAST_GATE) & (np.hypot(x, y) < GATE_REACH + mouth.depth * (x < 0))
    middle = -mouth.depth / 2
    through = np.append((x[:-1] > middle) & (x[1:] <= middle), False) & (np.abs(y) < mouth.half_width + 0.3)
    passing = np.zeros(len(x), dtype=bool)
    for run in stretches(tracks, near):
        passing[run] = through[run][:-1].any()
    return passing
