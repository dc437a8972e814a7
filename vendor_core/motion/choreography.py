"""Tracks to the poses of flipbooks, for many people at once.

People are laid end to end in one long take, with unseen frames between them, so each step is one pass over an array.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import PasserbyError
from ..progress import Progress, silent
from .casting import Part, as_columns
from .clips import PHASES, STANDING, Role
from .directions import cheers, facings, floors, wishes
from .draws import chance
from .flipbook import WAY_IN, WAY_IN_POSES, Flipbook
from .paths import STANDING_SPEED
from .performance import Shot
from .signals import ease, smooth

BATCH = 400_000  # frames of people that are worked on at once
MOST_ROWS = 100_000_000
STEPPING_TURN = 0.9  # rad/s at which the feet must move
STEPPING = -1


@dataclass(frozen=True, eq=False)
class Choreography:
    """Person `k` owns the rows `offsets[k]:offsets[k + 1]`: from the frame before they are seen to the frame after."""

    first: Ints  # for each person, the first frame of the shot on which they are seen
    offsets: Ints
    location: np.ndarray  # (rows, 3) m
    heading: np.ndarray  # rad, without jumps
    pose: np.ndarray  # the nearest whole number is a pose of the flipbook, and the rest is seconds past that pose

    def nearest(self, eyes: Floats) -> Floats:
        """How near each person comes to a point that has a place on each frame of the shot."""
        least, counts = np.empty(len(self.first)), np.diff(self.offsets)
        for people in np.array_split(np.arange(len(least)), min(len(least), self.offsets[-1] // BATCH + 1)):
            frames = np.repeat(self.first[people] - 1, counts[people]) + _ranks(counts[people])
            away = self.location[self.rows(people)] - eyes[np.clip(frames, 0, len(eyes) - 1)]
            starts = self.offsets[people] - self.offsets[people[0]]
            least[people] = np.minimum.reduceat(np.linalg.norm(away, axis=1), starts)
        return least

    def rows(self, people: Ints) -> Ints:
        counts = np.diff(self.offsets)[people]
        return np.repeat(self.offsets[people], counts) + _ranks(counts)


def choreograph(
    shot: Shot, parts: Sequence[Part], books: Sequence[Flipbook], progress: Progress = silent
) -> Choreography:
    """`books` has a flipbook for each look. Everyone in the shot's tracks must be seen on some frame."""
    first, seen = shot.spans
    offsets = np.append(0, np.cumsum(seen + 2))
    if offsets[-1] > MOST_ROWS:
        raise PasserbyError(f"The bake needs over {MOST_ROWS:,} frames of people: shorten the shot, or use fewer")
    made = Choreography(first, offsets, *(np.empty((offsets[-1], *more), np.float32) for more in ((3,), (), ())))

    look, scale, haste, seed = itemgetter("look", "scale", "haste", "seed")(as_columns(parts))
    margin, done = shot.margin, 0
    for book in dict.fromkeys(books):
        cast = np.flatnonzero(np.array([each is book for each in books])[look])
        lots = np.cumsum(seen[cast] + 2 * margin) // BATCH
        for people in (cast[lots == lot] for lot in np.unique(lots)):
            progress(done / len(parts), "Choosing poses")
            take = _Take(shot, people, seed[people], first[people] - margin, seen[people] + 2 * margin)
            location, heading, speed, turning = _travel(shot, take)
            moving = smooth((speed > 0.75 * STANDING_SPEED) | (np.abs(turning) > STEPPING_TURN), 0.15 * shot.rate) > 0.4
            wished = wishes(take.columns, take.sample, cheers(take.seeds, shot.cheering)[take.person])
            runs = _Runs(take, np.where(moving, STEPPING, wished))
            own = people[take.person]
            stepping = _step(book, runs, speed / scale[own], haste[own], shot.rate)
            pose = np.where(moving, stepping, _stand(book, runs, shot.rate))
            kept, rows = (take.rank >= margin - 1) & (take.rank <= seen[own] + margin), made.rows(people)
            made.location[rows], made.heading[rows], made.pose[rows] = location[kept], heading[kept], pose[kept]
            done += len(people)
    return made


def _ranks(counts: Ints) -> Ints:
    """0, 1, 2 and so on, afresh for each count."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


class _Take:
    """Some people's frames, end to end."""

    def __init__(self, shot: Shot, people: Ints, seeds: Ints, first: Ints, counts: Ints) -> None:
        tracks = shot.tracks
        self.seeds, self.starts = seeds, np.cumsum(counts) - counts
        self.person, self.rank = np.repeat(np.arange(len(people)), counts), _ranks(counts)
        self.frame = first[self.person] + self.rank
        sizes = np.diff(tracks.offsets)[people]
        samples = np.repeat(tracks.offsets[people], sizes) + _ranks(sizes)
        self.columns = {name: values[samples] for name, values in tracks.extra.items()}
        begin, end = tracks.time[tracks.offsets[people]], tracks.time[tracks.offsets[people + 1] - 1]
        # On one clock, on which each person begins a second after the last has ended.
        shift = np.cumsum(end - begin + 1) - end
        clock = tracks.time[samples] + np.repeat(shift, sizes)
        begin, end, points = begin + shift, end + shift, tracks.xy[samples] @ np.array([1, 1j])
        wanted = shot.start + self.frame / shot.rate + shift[self.person]
        time = np.clip(wanted, begin[self.person], end[self.person])
        self.sample = np.searchsorted(clock, time + 1e-6) - 1  # the row of `columns`

        # Beyond its ends a track goes straight on, so that nobody enters from a standstill.
        span = np.minimum(0.4, end - begin)
        head, early, late, tail = np.interp([begin, begin + span, end - span, end], clock, points)
        entering, leaving = (np.array([early - head, tail - late]) / np.maximum(span, 0.05))[:, self.person]
        self.place = np.interp(time, clock, points) + (wanted - time) * np.where(wanted < time, entering, leaving)


def _smooth(points: np.ndarray, frames: float) -> np.ndarray:
    return smooth(points.real, frames) + 1j * smooth(points.imag, frames)


def _travel(shot: Shot, take: _Take) -> tuple[Floats, Floats, Floats, Floats]:
    """Location, heading, speed and rate of turn. Points on the ground are complex numbers."""
    place, rate = _smooth(take.place, 0.12 * shot.rate), shot.rate
    steps = np.diff(take.place, prepend=0)
    steps[take.starts] = steps[take.starts + 1]
    velocity = _smooth(steps, 0.2 * rate) * rate
    speed = np.abs(velocity)
    course = velocity / np.maximum(speed, 1e-9)

    # Who stands faces as told, or else the way they last walked, or will first walk.
    row, walks = np.arange(len(speed)), speed > 0.35
    before = np.maximum.accumulate(np.where(walks, row, 0))
    after = np.minimum.accumulate(np.where(walks, row, row[-1])[::-1])[::-1]
    kept = np.exp(2j * np.pi * chance("facing", take.seeds))[take.person]
    for known in (after, before):
        kept = np.where(walks[known] & (take.person[known] == take.person), course[known], kept)
    if shot.focus is not None:
        kept = np.exp(1j * np.angle((shot.focus[:, :2] @ [1, 1j])[np.clip(take.frame, 0, shot.frames - 1)] - place))
    if (facing := facings(take.columns)) is not None:
        told = np.isfinite(facing)
        kept = np.where(told[take.sample], np.exp(1j * np.where(told, facing, 0))[take.sample], kept)
    walking = ease((speed - 0.15) / 0.3)
    heading = np.unwrap(np.angle(_smooth(walking * course + (1 - walking) * kept, 0.2 * rate)))
    heading = smooth(heading, 0.15 * rate)
    turning = np.gradient(heading) * rate
    heading -= 2 * np.pi * np.round(heading[take.starts] / (2 * np.pi))[take.person]

    location = np.column_stack([place.real, place.imag, np.zeros(len(place))])
    if (floor := floors(take.columns)) is not None:
        location[:, 2] = floor[take.sample]
    else:  # asking the ground is slow, and stairs are better made a ramp
        asked = row[:: max(1, round(rate / 5))]
        location[:, 2] = smooth(np.interp(row, asked, shot.terrain.height(location[asked, :2])), 0.12 * rate)
    return location, heading, speed, turning


class _Runs:
    """The stretches for which a person does one thing."""

    def __init__(self, take: _Take, state: Ints) -> None:
        fresh = (np.diff(state, prepend=state[0]) != 0) | (take.rank == 0)
        self.run, self.starts = np.cumsum(fresh) - 1, np.flatnonzero(fresh)  # the first for each frame
        self.lengths, self.state = np.diff(self.starts, append=len(state)), state[self.starts]
        self.since = np.arange(len(state)) - self.starts[self.run]
        # One that the take cuts off need not start or end in the halt.
        self.begun: Bools = take.rank[self.starts] == 0
        self.endless: Bools = np.append(self.begun[1:], True)
        person = take.person[self.starts]
        self._keys = take.seeds[person], _ranks(np.bincount(person))

    def chance(self, trait: str) -> Floats:
        """From 0 to 1 for each run, whoever else is in the take."""
        return chance(trait, *self._keys)

    def so_far(self, values: Floats) -> tuple[Floats, Floats]:
        """The sum within its run before each frame, and each run's whole sum."""
        sums = np.cumsum(values) - values
        return sums - sums[self.starts][self.run], np.add.reduceat(values, self.starts)


def _step(book: Flipbook, runs: _Runs, speed: Floats, haste: Floats, rate: float) -> Floats:
    """The gait nearest in speed, at the cadence at which its own stride covers the ground."""
    gaits = book.repertoire.gaits
    usual = gaits.cadence(gaits.speeds)
    gait = np.searchsorted((gaits.speeds[1:] + gaits.speeds[:-1]) / 2, speed / haste)
    cadence = np.where(gait > 0, speed / np.maximum(gaits.strides[gait], 1e-6), usual[0])
    phase, whole = runs.so_far(cadence / rate)
    # Stepping starts and ends with both feet down. The difference is made up where steps are short, and it shows least.
    slow, all_slow = runs.so_far(1 / (0.1 + speed) ** 2)
    lacking = np.round(2 * whole) / 2 - whole
    start = np.where(runs.begun, np.where(runs.endless, runs.chance("phase"), lacking), 0)
    start += (runs.chance("foot") < 0.5) / 2
    phase += start[runs.run] + slow * (lacking * ~(runs.begun | runs.endless) / all_slow)[runs.run]
    nearest = np.round(phase * PHASES)
    return gait * PHASES + nearest % PHASES + (phase - nearest / PHASES) / usual[gait]


def _stand(book: Flipbook, runs: _Runs, rate: float) -> Floats:
    """A clip plays forwards from the halt, and from the middle of its run backwards, which ends in the halt."""
    chosen, drawn = np.zeros(len(runs.state), dtype=int), runs.chance("clip")
    for number, role in enumerate(STANDING):
        choices = [k for k, act in enumerate(book.acts) if act.role == role]
        choices = choices or [k for k, act in enumerate(book.acts) if act.role == Role.IDLE]
        chosen = np.where(runs.state == number, np.take(choices, (drawn * len(choices)).astype(int)), chosen)
    first, poses, step = np.array([(act.first, act.poses, act.step) for act in book.acts])[chosen[runs.run]].T

    since, until = runs.since / rate, (runs.lengths[runs.run] - runs.since) / rate
    begun, endless, anywhen = (each[runs.run] for each in (runs.begun, runs.endless, 1 + 59 * runs.chance("start")))
    time = np.where(endless, since + begun * anywhen, np.where(begun, until, np.minimum(since, until)))
    time *= (0.88 + 0.24 * runs.chance("tempo"))[runs.run]
    looping = time >= WAY_IN
    time, step = time - WAY_IN * looping, np.where(looping, step, WAY_IN / WAY_IN_POSES)
    nearest = np.round(time / step)
    return first + np.where(looping, WAY_IN_POSES + nearest % poses, nearest) + time - nearest * step
