"""Who is near whom, and who is with whom."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..arrays import Floats, Ints
from ..tracks import Tracks

TICK = 0.5  # s
IN_SIGHT = 5.0  # m within which two people are seen together
TOGETHER = 1.3  # m
NEAREST = 8


def _encounters(tracks: Tracks, step: float = TICK) -> tuple[Ints, Ints, Floats, Ints]:
    """For each tick, each person and their nearest others, with the distance. Also each person's count of ticks."""
    start = tracks.start
    ticks = [np.arange(np.ceil((one.time[0] - start) / step), (one.time[-1] - start) / step + 1e-6) for one in tracks]
    counts = np.array([len(tick) for tick in ticks])
    person = np.repeat(np.arange(len(tracks)), counts)
    # Time is a third axis, on which ticks are too far apart to meet.
    points = np.concatenate(
        [
            np.column_stack([track.at(start + tick * step), tick * 2 * IN_SIGHT])
            for track, tick in zip(tracks, ticks, strict=True)
        ]
    )
    distance, other = KDTree(points).query(points, NEAREST + 1, distance_upper_bound=IN_SIGHT)
    row, column = np.nonzero(np.isfinite(distance) & (other != np.arange(len(points))[:, None]))
    return person[row], person[other[row, column]], distance[row, column], counts


def companions(tracks: Tracks) -> list[list[int]]:
    """For each person, the others of their group: by the column `group`, or else by who stays close to whom."""
    if "group" in tracks.extra:
        names = [str(name) for name in tracks.extra["group"][tracks.offsets[:-1]]]
        labels = [name if name not in ("", "nan") else person for person, name in enumerate(names)]
    else:
        one, other, distance, ticks = _encounters(tracks)
        near = sparse.coo_array((1.0 * (distance < TOGETHER), (one, other)), shape=(len(tracks), len(tracks)))
        near.sum_duplicates()
        near.data = 1.0 * (near.data >= np.maximum(3 / TICK, 0.7 * np.maximum(ticks[near.row], ticks[near.col])))
        near.eliminate_zeros()
        found = connected_components(near, directed=False)[1]
        # More than a handful who stay close are a jam, not a party.
        labels = np.where(np.bincount(found)[found] <= 6, found, -1 - np.arange(len(found))).tolist()
    groups: dict[object, list[int]] = {}
    for person, label in enumerate(labels):
        groups.setdefault(label, []).append(person)
    return [[other for other in groups[label] if other != person] for person, label in enumerate(labels)]
