"""Each person's path just before and just after each of their samples, at a fixed stride whatever the rate."""

import numpy as np

from ..arrays import Floats
from ..tracks import Tracks

STRIDE = 0.4  # s
SEEN, FORESEEN = 7, 12  # strides back and on
AHEAD = STRIDE * np.arange(1, FORESEEN + 1)
ROUNDING = 1e-4  # s by which the times in a file may miss the stride


def past_velocities(tracks: Tracks) -> Floats:
    """Over each of the last strides, newest first: (samples, SEEN, 2). The oldest known one stands in for earlier."""
    found = []
    for track in tracks:
        edges = np.maximum(track.time[:, None] - STRIDE * np.arange(SEEN + 1), track.time[0])
        spans = -np.diff(edges, axis=1)
        velocity = -np.diff(track.at(edges), axis=1) / np.maximum(spans, ROUNDING)[..., None]
        oldest = np.maximum((spans > STRIDE / 2).sum(axis=1) - 1, 0)
        found.append(np.take_along_axis(velocity, np.minimum(np.arange(SEEN), oldest[:, None])[..., None], axis=1))
    return np.concatenate(found)


def futures(tracks: Tracks) -> tuple[Floats, Floats]:
    """The way gone after each stride, (samples, FORESEEN, 2), and the time of the sample that shows it, or inf."""
    ways, shown = [], []
    for track in tracks:
        times = track.time[:, None] + AHEAD
        showing = np.append(track.time, np.inf)[np.searchsorted(track.time, times - ROUNDING)]
        ways.append(track.at(np.minimum(times, showing)) - track.xy[:, None])
        shown.append(showing)
    return np.concatenate(ways), np.concatenate(shown)


def along(paths: Floats, seconds: Floats) -> Floats:
    """Points of `paths`, whose knots are a stride apart, at `seconds` (paths or 1, times). They end straight on."""
    place = seconds / STRIDE
    knot = np.clip(place, 0, paths.shape[1] - 2).astype(np.int64)
    before, after = (np.take_along_axis(paths, knot[..., None] + k, axis=1) for k in (0, 1))
    return before + (place - knot)[..., None] * (after - before)
