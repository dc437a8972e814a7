"""A crowd as billboards: for each person and frame of a shot, a spot and a frame of a clip."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints
from ..errors import PasserbyError
from ..motion.signals import runs, smooth
from ..progress import Progress, silent
from ..tracks import Track, Tracks
from .cards import outlook
from .choosing import Chooser
from .model import Library
from .playing import as_written, by_distance, matching_frame, nearest

CHOICES = 4  # moments a second on which the clip may change
STILL = 0.12  # m/s
CLONE_REACH = 6.0  # m
CLONE_COST = 12.0  # for each second that a clone is right beside a person
WEAR = 1.5  # for each second, of a person who is used twice as often as others


@dataclass(frozen=True, eq=False)
class Billboards:
    """Person `k` owns the rows `offsets[k]:offsets[k + 1]`, one for each frame on which they are there."""

    ids: tuple[str, ...]
    offsets: Ints
    clone: Ints  # for each person, how many before them show the same filmed person
    frame: Ints  # of the shot, from 0
    xy: Floats
    clip: Ints  # index in the library
    clip_frame: Ints  # within that clip's loop
    mirrored: Bools

    def rows(self, person: int) -> slice:
        return slice(self.offsets[person], self.offsets[person + 1])

    @property
    def switches(self) -> int:
        changed = np.diff(2 * self.clip + self.mirrored) != 0
        return int(changed.sum() - changed[self.offsets[1:-1] - 1].sum())


def cast_billboards(
    tracks: Tracks,
    library: Library,
    time: Floats,
    eye: Floats,
    *,
    mirror: bool = True,
    seed: int = 0,
    progress: Progress = silent,
) -> Billboards:
    """Billboards for a shot whose frames are at evenly spaced times, seen from `eye`: one point, or one for each frame.

    Tracks with the columns of tubes play their own clips. Others get those that suit their paths.
    """
    chooser, random = Chooser(library, mirror), np.random.default_rng(seed)
    eye = np.broadcast_to(eye, (len(time), 3))
    spans = [
        (track, np.flatnonzero((time > track.time[0] - 1e-4) & (time < track.time[-1] + 1e-4))) for track in tracks
    ]
    spans = [(track, frames) for track, frames in spans if len(frames)]
    if not spans:
        raise PasserbyError("Nobody is there during the shot: change its frame range")
    company = None if "clip" in tracks.extra else _Company(spans, time)
    shown, uses, clones, played = np.full(len(spans), -1), np.zeros(chooser.people, int), [], []
    for number, (track, frames) in enumerate(spans):
        progress(number / len(spans), "Choosing clips")
        if company is None:
            played.append(_tube(track, library, time[frames]))
        else:
            bias = company.clones(number, shown, chooser.people) * CLONE_COST + random.random(chooser.people) / 2
            bias += WEAR * uses / (uses.mean() + 1)
            played.append(_path(track, library, time[frames], eye[frames], chooser, bias, random))
        shown[number] = chooser.person[np.argmax(chooser.clip == played[-1][0][0])]
        clones.append(uses[shown[number]])
        uses[shown[number]] += 1
    return Billboards(
        tuple(track.id for track, _ in spans),
        np.cumsum([0, *(len(frames) for _, frames in spans)]),
        np.array(clones),
        np.concatenate([frames for _, frames in spans]),
        np.concatenate([track.at(time[frames]) for track, frames in spans]),
        *(np.concatenate(column) for column in zip(*played, strict=True)),
    )


class _Company:
    """Who is near whom, about once a second."""

    def __init__(self, spans: list[tuple[Track, Ints]], time: Floats) -> None:
        every = max(1, round((len(time) - 1) / max(time[-1] - time[0], 1)))
        self._points = []
        for track, frames in spans:
            moments = frames[frames % every == 0]
            self._points.append(np.column_stack([track.at(time[moments]), moments * 10 * CLONE_REACH]))
        self._owner = np.repeat(np.arange(len(spans)), [len(points) for points in self._points])
        self._tree = cKDTree(np.concatenate(self._points))

    def clones(self, number: int, shown: Ints, people: int) -> Floats:
        """How closely each filmed person already accompanies this one, on average."""
        if not len(self._points[number]):
            return np.zeros(people)
        distances, found = self._tree.query(self._points[number], 16, distance_upper_bound=CLONE_REACH)
        near = np.isfinite(distances)
        whom = shown[self._owner[found[near]]]
        return np.bincount(whom + 1, 1 - distances[near] / CLONE_REACH, people + 1)[1:] / len(distances)


def _tube(track: Track, library: Library, time: Floats) -> tuple[Ints, Ints, Bools]:
    frames, mirrored = (track.extra.get(name, np.zeros(len(track.time))) for name in ("clip_frame", "mirrored"))
    numbers = all(values.dtype.kind == "f" and np.isfinite(values).all() for values in (frames, mirrored))
    if not numbers or "clip_frame" not in track.extra or len(set(track.extra["clip"].tolist())) > 1:
        raise PasserbyError(f"Tube {track.id} must have one clip, and numbers in the columns clip_frame and mirrored")
    number = library.index(str(track.extra["clip"][0]))
    clip = library.clips[number]
    shown = nearest(clip, as_written(clip, track.time, frames, time))
    return np.full(len(time), number), shown, np.full(len(time), mirrored[0] > 0.5)


def _path(
    track: Track,
    library: Library,
    time: Floats,
    eye: Floats,
    chooser: Chooser,
    bias: Floats,
    random: np.random.Generator,
) -> tuple[Ints, Ints, Bools]:
    # The path is sampled finely, whatever the shot's rate, and a little beyond the shot.
    fine = np.arange(max(time[0] - 1, track.time[0]), min(time[-1] + 1, track.time[-1]) + 0.051, 0.05)
    velocity = smooth(np.diff(track.at(fine), axis=0), 5) / 0.05
    pace = np.linalg.norm(velocity, axis=1)
    walked = np.interp(time, fine, np.append(0, np.cumsum(pace * 0.05)))
    row = np.clip(np.searchsorted(fine, time, "right") - 1, 0, len(pace) - 1)
    speed, course = pace[row], np.arctan2(velocity[row, 1], velocity[row, 0])
    if "facing" in track.extra and track.extra["facing"].dtype.kind == "f":
        facing = track.extra["facing"][np.maximum(np.searchsorted(track.time, time, "right") - 1, 0)]
        course = np.where((speed < STILL) & np.isfinite(facing), facing, course)
    view, elevation = outlook(eye, track.at(time))

    step = (time[-1] - time[0]) / (len(time) - 1) if len(time) > 1 else 1 / CHOICES
    every = max(1, round(1 / (CHOICES * step)))
    totals = chooser.totals(chooser.costs((course - view)[::every], elevation[::every], speed[::every], every * step))
    person = int(np.argmin(chooser.by_person(totals[-1]) / (len(totals) * every * step) + bias))
    states = np.repeat(chooser.states(totals, person), every)[: len(time)]

    frames = np.empty(len(time), int)
    for first, stop in sorted(run for state in np.unique(states) for run in runs(states == state).tolist()):
        clip, rows = library.clips[chooser.clip[states[first]]], slice(max(first - 1, 0), stop)
        start = clip.loop[0] + int(random.integers(clip.period))
        if first and clip.moving:
            start = matching_frame(library.clips[chooser.clip[states[first - 1]]], frames[first - 1], clip)
        if clip.moving:
            endless = by_distance(clip, walked[rows], speed[rows] < STILL, start)
        else:
            endless = start + (time[rows] - time[first]) * clip.fps
        frames[first:stop] = nearest(clip, endless)[first - rows.start :]
    return chooser.clip[states], frames, chooser.mirrored[states]
