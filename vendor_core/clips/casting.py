"""Which filmed person each of a crowd shows, and in which dye. An edit to one leaves the others as they were."""

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints
from ..motion.draws import Draws
from ..progress import Progress
from ..tracks import Track, Tracks
from .choosing import Chooser
from .clothes import DYES
from .model import Library
from .playing import Played, frames_there
from .walks import Walk

CLONE_REACH = 6.0  # m
CLONE_COST = 12.0  # for each second that a clone is right beside a person
TURNS = 3.0  # for each second, of the filmed person whose turn is furthest off
UNDERSTUDIES = 6  # the most filmed people through whom recasting goes
LEEWAY = 4.0  # for each second, by which an understudy may suit a path worse: as much as walking 50° askew


def cast_paths(
    tracks: Tracks, unedited: Tracks, library: Library, time: Floats, eye: Floats, mirror: bool, seed: int,
    progress: Progress,
) -> list[tuple[Played, int]]:  # fmt: skip
    """What each of `tracks` plays, and their dye or 0. All of them, and all of `unedited`, are there on some frame.

    Each choice bears on the next, so the choices are made for the crowd as it was before any edit or recast.
    """
    chooser, company, rows = (
        Chooser(library, mirror),
        _Company(unedited, time),
        {k: n for n, k in enumerate(tracks.ids)},
    )
    draws, recasts = _plain_draws(tracks, seed), Draws(tracks, seed).recasts
    seeds, dyes = draws.seeds(), (draws.dealt("dye") * len(DYES)).astype(int)
    turns = dict(zip(tracks.ids, draws.dealt("filmed"), strict=True))
    turns.update(zip(unedited.ids, _plain_draws(unedited, seed).dealt("filmed"), strict=True))
    newcomers = [tracks[rows[name]] for name in sorted(rows.keys() - set(unedited.ids))]

    def walk_of(track: Track) -> Walk:
        frames = frames_there(track, time)
        return Walk(track, time[frames], eye[frames], chooser)

    shown, used, cast = np.full(len(turns), -1), set[int](), dict[int, tuple[Played, int]]()
    for number, track in enumerate([*unedited, *newcomers]):
        progress(number / len(turns), "Choosing clips")
        walk, bias = walk_of(track), company.clones(number, shown, chooser.people) * CLONE_COST
        bias += TURNS * ((np.arange(chooser.people) / chooser.people - turns[track.id]) % 1)
        ranked = np.argsort(walk.costs + bias, kind="stable")
        shown[number], misfit, clone = ranked[0], walk.costs[ranked[0]], int(ranked[0]) in used
        used.add(int(ranked[0]))
        if (row := rows.get(track.id)) is None:
            continue
        edited = tracks[row]
        if not (np.array_equal(edited.time, track.time) and np.array_equal(edited.xy, track.xy)):
            walk = walk_of(edited)
        suited = ranked[walk.costs[ranked] <= max(misfit, walk.costs.min()) + LEEWAY][:UNDERSTUDIES]
        person = suited[recasts[row] % len(suited)]
        dye = 1 + (dyes[row] + recasts[row]) % len(DYES) if clone or recasts[row] or person != ranked[0] else 0
        cast[row] = walk.played(library, person, np.random.default_rng(seeds[row])), dye
    return [cast[row] for row in range(len(tracks))]


def _plain_draws(tracks: Tracks, seed: int) -> Draws:
    return Draws(replace(tracks, extra={name: values for name, values in tracks.extra.items() if name != "look"}), seed)


class _Company:
    """Who is near whom, about once a second."""

    def __init__(self, tracks: Tracks, time: Floats) -> None:
        every = max(1, round((len(time) - 1) / max(time[-1] - time[0], 1)))
        self._points = []
        for track in tracks:
            frames = frames_there(track, time)
            moments = frames[frames % every == 0]
            self._points.append(np.column_stack([track.at(time[moments]), moments * 10 * CLONE_REACH]))
        self._owner = np.repeat(np.arange(len(tracks)), [len(points) for points in self._points])
        self._tree = cKDTree(np.concatenate([np.zeros((0, 3)), *self._points]))

    def clones(self, number: int, shown: Ints, people: int) -> Floats:
        """How closely each filmed person already accompanies this one, on average. A newcomer has no company."""
        if number >= len(self._points) or not len(self._points[number]):
            return np.zeros(people)
        distances, found = self._tree.query(self._points[number], 16, distance_upper_bound=CLONE_REACH)
        near = np.isfinite(distances)
        whom = shown[self._owner[found[near]]]
        return np.bincount(whom + 1, 1 - distances[near] / CLONE_REACH, people + 1)[1:] / len(distances)
