"""The example database of section 4 of Lerner, Chrysanthou and Lischinski 2007."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints
from ..errors import PasserbyError
from ..kernels import in_parallel, kernel
from ..stage import Stage
from ..stage.walls import Walls, walls_of
from ..steering.protocol import NEIGHBOUR_RANGE, NEIGHBOURS
from ..tracks import Tracks
from .situations import KEY_SIZE, KNOTS, OBSTACLES, OPEN, PEOPLE, SITUATION, describe, index_key, similarity
from .smoothing import STEP, WILDEST, apart_in_time, nearest_others, velocities

AIM = (2, 8)  # the knots between which an example's mean velocity tells where it was going
HISTORY = 3  # knots back to the velocity that tells how it came
FACING_SPEED = 0.15  # m/s below which a velocity says nothing of the way someone faces
DUPLICATE = 0.92  # Sim above which an example repeats the last one kept, if it also moves alike
MOST = 60_000  # examples before mirroring; longer footage is thinned evenly
ESCAPES = 40  # paths that stand for all the others, for each speed
SPEED_BAND = 0.15  # m/s


@dataclass(frozen=True, eq=False)
class Database:
    """Examples, each also mirrored. All vectors are in the subject's frame."""

    situations: NDArray[Any]
    segments: Floats  # (examples, KNOTS, 2) the subject's velocity
    aims: Floats
    histories: Floats
    index: cKDTree
    escapes: Ints  # (speed bands, ESCAPES) examples whose paths differ most, for section 5.2
    kinds: int  # a bit for each kind of obstacle that was seen


def build_database(tracks: Tracks, place: Stage) -> Database:
    """From smoothed tracks."""
    tracks = Tracks.from_people(track for track in tracks if len(track.time) > 1)
    person, velocity = tracks.person, velocities(tracks)
    sample = np.arange(len(person))
    first, last = tracks.offsets[person], tracks.offsets[person + 1] - 1
    # Each sample's path. Someone who leaves the picture is taken to go on as they were.
    wanted = sample[:, None] + np.arange(KNOTS)
    known = np.minimum(wanted, last[:, None])
    paths = np.concatenate(
        [tracks.xy[known] + velocity[known] * ((wanted - known) * STEP)[..., None], velocity[known]], 2
    )

    jolt = np.linalg.norm(np.diff(paths[..., 2:], axis=1), axis=2).max(axis=1) / STEP
    subjects = np.flatnonzero((sample + AIM[1] <= last) & (jolt < WILDEST))
    if not len(subjects):
        raise PasserbyError("No track is long and smooth enough to be an example: use the model ORCA")
    subjects = subjects[:: math.ceil(len(subjects) / MOST)]
    aims = (tracks.xy[subjects + AIM[1]] - tracks.xy[subjects + AIM[0]]) / ((AIM[1] - AIM[0]) * STEP)
    facings = np.array(
        [facing(v[0], v[1], aim[0], aim[1], 0.0, 1.0) for v, aim in zip(velocity[subjects], aims, strict=True)]
    )

    others = nearest_others(apart_in_time(tracks), subjects, NEIGHBOURS, NEIGHBOUR_RANGE)[1]
    walls = walls_of(place)
    kinds = sum(1 << int(kind) for kind in np.unique(walls.kind) if kind != OPEN)
    situations = np.zeros(len(subjects), dtype=SITUATION)
    in_parallel(_describe_all, len(subjects), situations, subjects, facings, paths, others, walls, kinds)

    turn = np.stack([facings[:, ::-1] * [1, -1], facings], axis=1)  # from the world to each subject's frame
    segments = np.einsum("nij,nkj->nki", turn, paths[subjects, :, 2:])
    aims = np.einsum("nij,nj->ni", turn, aims)
    histories = np.einsum("nij,nj->ni", turn, velocity[np.maximum(subjects - HISTORY, first[subjects])])
    keep = _fresh(situations, aims, person[subjects])
    situations = np.concatenate([situations[keep], _mirrored(situations[keep])])
    segments, aims, histories = (
        np.concatenate([part[keep], part[keep] * [-1, 1]]) for part in (segments, aims, histories)
    )
    keys = np.empty((len(situations), KEY_SIZE))
    _index_keys(situations, aims, keys)
    return Database(situations, segments, aims, histories, cKDTree(keys, leafsize=32), _escapes(segments), kinds)


@kernel
def facing(vx: float, vy: float, aim_x: float, aim_y: float, last_x: float, last_y: float) -> tuple[float, float]:
    """The +y of a subject's frame: the way they walk, or else mean to, or else last did."""
    for x, y in ((vx, vy), (aim_x, aim_y)):
        length = math.sqrt(x * x + y * y)
        if length > FACING_SPEED:
            return x / length, y / length
    return last_x, last_y


@kernel
def _describe_all(
    start: int, stop: int, situations: Any, subjects: Ints, facings: Floats, paths: Floats, others: Ints, walls: Walls,
    kinds: int,
) -> None:  # fmt: skip
    for k in range(start, stop):
        describe(situations[k], paths[subjects[k]], facings[k, 0], facings[k, 1], paths, others[k], walls, kinds)


@kernel
def _fresh(situations: Any, aims: Floats, person: Ints) -> Bools:
    """Section 6: of successive examples from one subject, leave out those that are nearly the same."""
    keep, scratch, kept = np.full(len(aims), True), np.empty((2, PEOPLE + OBSTACLES)), 0
    for k in range(1, len(aims)):
        alike = person[k] == person[kept] and math.hypot(aims[k, 0] - aims[kept, 0], aims[k, 1] - aims[kept, 1]) < 0.05
        if alike and similarity(situations[k], situations[kept], scratch) > DUPLICATE:
            keep[k] = False
        else:
            kept = k
    return keep


def _mirrored(situations: NDArray[Any]) -> NDArray[Any]:
    mirrored = situations.copy()
    for name in ("paths", "walls"):
        mirrored[name][..., [0, 2]] *= -1
    return mirrored


@kernel
def _index_keys(situations: Any, aims: Floats, keys: Floats) -> None:
    for k in range(len(keys)):
        index_key(situations[k], aims[k, 0], aims[k, 1], keys[k])


def _escapes(segments: Floats) -> Ints:
    """For each band of starting speed, paths chosen one by one as the farthest from those before."""
    speed, shapes = np.linalg.norm(segments[:, 0], axis=1), segments[:, [3, 7]].reshape(-1, 4)
    bands = []
    for centre in (np.arange(int(speed.max() / SPEED_BAND) + 1) + 0.5) * SPEED_BAND:
        off = np.abs(speed - centre)
        members = np.argsort(off, kind="stable")[: max(10 * ESCAPES, int((off < SPEED_BAND / 2).sum()))]
        distance = np.linalg.norm(shapes[members] - np.median(shapes[members], axis=0), axis=1)
        chosen = [members[distance.argmin()]]
        while len(chosen) < ESCAPES:
            distance = np.minimum(distance, np.linalg.norm(shapes[members] - shapes[chosen[-1]], axis=1))
            chosen.append(members[distance.argmax()])
        bands.append(chosen)
    return np.array(bands, dtype=np.int64)
