"""The state-action samples of each label, weighted, reduced and indexed (section 4 of Lee, Choi, Hong and Lee 2007)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints
from ..behaviours import GATE, LABELS, WALK
from ..errors import PasserbyError
from ..stage import Stage
from ..steering.protocol import NEIGHBOUR_RANGE, NEIGHBOURS
from ..tracks import Tracks
from .labels import label_samples
from .smoothing import STEP, WILDEST, apart_in_time, nearest_others, velocities
from .states import AHEAD, REACH, REGIONS, SIZE, describe_states

DIMENSIONS = 12
USUAL_RANK = 30  # the samples nearer than this are mostly one person's, at one time
FEWEST = 100  # samples that make an action model
MOST = 60_000
WINDOW = (-2, 10)  # samples before and after, over which the intended velocity is the mean
# For a m/s of own and of intended velocity, a metre from the pivot, a full region, and its change between frames.
WEIGHTS = {
    "walk": (1.0, 1.5, 0.0, 0.6, 1.5),
    "stand": (2.0, 2.0, 0.0, 0.3, 0.5),
    "chat": (2.0, 2.0, 0.0, 0.6, 0.5),
    "queue": (2.0, 2.0, 0.03, 0.6, 1.0),
    "watch": (2.0, 2.0, 0.05, 0.4, 0.5),
    "gate": (0.3, 0.0, 0.4, 0.6, 0.2),
}


@dataclass(frozen=True, eq=False)
class ActionModel:
    reach: float  # m; the r of eq. 1
    mean: Floats
    projection: Floats  # (SIZE, DIMENSIONS) the weights, and then the principal axes
    index: cKDTree  # of the reduced states
    actions: Floats  # (samples, 2) m/s, in each state's frame
    surprises: Floats  # the same, less what following the intent alone would give, times `lean`
    lean: float  # 0 where the pivot alone tells people what to do, and else 1
    usual: float  # the median distance from a sample to that of `USUAL_RANK`


def action_models(tracks: Tracks, place: Stage) -> dict[tuple[int, bool], ActionModel]:
    """From smoothed tracks, a model for each label that they show enough of, with a pivot or without."""
    tracks = tracks.where((np.diff(tracks.offsets) > 1)[tracks.person])
    labels, velocity, person = label_samples(tracks, place), velocities(tracks), tracks.person
    sample, last = np.arange(len(person)), tracks.offsets[person + 1] - 1
    before, after = np.maximum(sample + WINDOW[0], tracks.offsets[person]), np.minimum(sample + WINDOW[1], last)
    intent = (tracks.xy[after] - tracks.xy[before]) / ((after - before) * STEP)[:, None]
    ahead = round(AHEAD / STEP)
    action = velocity[np.minimum(sample + ahead, last)]
    usable = (sample + 2 * ahead <= last) & (np.hypot(*(action - velocity).T) < WILDEST * AHEAD)
    if not usable.any():
        raise PasserbyError("No track is long and smooth enough to learn actions from: use the model ORCA")

    gaps, others = nearest_others(apart_in_time(tracks), sample, NEIGHBOURS, NEIGHBOUR_RANGE)
    people = (tracks.xy, velocity, intent, others, labels.frames(tracks.xy))
    sorts = {
        (label, at_pivot): usable & (labels.label == label) & ((labels.front >= 0) == at_pivot)
        for label in range(len(LABELS))
        for at_pivot in (False, True)
    }
    sorts = {sort: rows for sort, rows in sorts.items() if rows.sum() >= FEWEST}
    if sorts.get((WALK, False), np.zeros(1)).sum() < 0.1 * usable.sum():  # too little to walk by
        sorts[WALK, False] = usable
    sorts.pop((GATE, False), None)  # labelled so, but with no gate marked
    models = {}
    for (label, at_pivot), chosen in sorts.items():
        rows = np.flatnonzero(chosen)[:: math.ceil(chosen.sum() / MOST)]
        reach = float(np.clip(REACH * np.median(gaps[rows, 0]), 1.0, 4.0))
        frames = people[4] if at_pivot else np.full_like(people[4], np.nan)
        models[label, at_pivot] = _model(rows, (*people[:4], frames), reach, action[rows], WEIGHTS[LABELS[label]])
    return models


def _model(
    rows: Ints, people: tuple[np.ndarray, ...], reach: float, action: Floats, weights: tuple[float, ...]
) -> ActionModel:
    position, velocity, intent, others, frames = people
    states, ways, plain = np.empty((len(rows), SIZE)), np.empty((len(rows), 2)), np.empty((len(rows), 2))
    describe_states(rows, position, velocity, intent, others, frames, reach, states, ways, plain)
    turned = (action @ [1, 1j]) * (ways @ [1, -1j])
    actions = np.column_stack([turned.real, turned.imag])
    scale, mean = np.repeat(weights, [2, 2, 2, REGIONS, REGIONS]), states.mean(axis=0)
    weighted = (states - mean) * scale
    axes = np.linalg.eigh(np.einsum("ni,nj->ij", weighted, weighted))[1][:, ::-1][:, :DIMENSIONS]
    projection = np.ascontiguousarray(scale[:, None] * axes)
    reduced = np.einsum("ni,ij->nj", states - mean, projection)
    lean = float(weights[1] > 0)
    index = cKDTree(reduced, leafsize=48)
    usual = float(np.median(index.query(reduced[:: len(reduced) // 200 + 1], [min(USUAL_RANK, len(reduced))])[0]))
    return ActionModel(reach, mean, projection, index, actions, actions - lean * plain, lean, max(usual, 1e-3))
