"""Clean Up Tracks: without their noise and glitches, and with their gaps bridged."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from ..arrays import Bools, Floats
from ..errors import PasserbyError
from ..progress import Progress, part, silent
from ..tracks import Track, Tracks
from .ensemble import POSITION, VELOCITY
from .sightings import LONGEST_GAP
from .states import Model, estimate_states

FINEST = 1 / 240  # s between the samples that fill a gap
GLITCH = 0.6  # m from anywhere that the samples around it lead to
GLITCH_RATIO = 5.0  # and so many times the median of that distance


@dataclass(frozen=True)
class Cleaning:
    tracks: Tracks
    noise: float  # m; the sensor's deviation along one axis, as EM found it
    bridged: int  # samples added in gaps
    glitches: int  # samples that were not believed

    @property
    def summary(self) -> str:
        return (
            f"Cleaned {len(self.tracks)} tracks: removed {100 * self.noise:.1f} cm of noise and "
            f"{self.glitches} stray samples, and added {self.bridged} samples in gaps"
        )


def clean_tracks(tracks: Tracks, model: Model = "orca", progress: Progress = silent) -> Cleaning:
    """The same people at the same times, and at the times missing between."""
    if not len(tracks):
        raise PasserbyError("There are no tracks to clean up")
    glitches = _glitches(tracks)
    believed = tracks.where(~glitches)
    states, step = estimate_states(believed, model, part(progress, 0.0, 0.9)), max(tracks.step, FINEST)
    sightings = states.sightings
    by_stint = np.argsort(sightings.stint, kind="stable")
    rows_of = np.split(by_stint, np.cumsum(np.bincount(sightings.stint))[:-1])
    people: list[Track] = []
    stints = np.split(sightings.stint[sightings.row], believed.offsets[1:-1])
    for track, kept, own in zip(tracks, believed, stints, strict=True):
        progress(0.9 + 0.1 * len(people) / len(tracks), "Bridging gaps")
        time = _filled(track.time, step)
        xy = np.empty((len(time), 2))
        for stint, first in zip(*np.unique(own, return_index=True), strict=True):
            rows, onward = rows_of[stint], time >= kept.time[first]  # a later stint writes over its part
            xy[onward] = _path(sightings.clock[sightings.tick[rows]], states.state[rows], time[onward])
        held = np.searchsorted(track.time, time, side="right") - 1
        people.append(Track(track.id, time, xy, {name: values[held] for name, values in track.extra.items()}))
    cleaned = Tracks.from_people(people)
    return Cleaning(cleaned, states.noise.deviation, len(cleaned.time) - len(tracks.time), int(glitches.sum()))


def _path(knots: Floats, state: Floats, time: Floats) -> Floats:
    """A stint's positions between its ticks. Its first samples may come a little before the first."""
    within = np.clip(time, knots[0], knots[-1])
    xy = CubicSpline(knots, state[:, POSITION], bc_type="natural")(within) if len(knots) > 1 else state[:, POSITION]
    return xy + np.minimum(time - knots[0], 0.0)[:, None] * state[0, VELOCITY]


def _filled(time: Floats, step: float) -> Floats:
    """With times at about the usual step in each gap. A long one is left to the straight line that tracks imply."""
    gaps = np.diff(time)
    parts = np.where(gaps > LONGEST_GAP, 1, np.maximum(np.round(gaps / step), 1)).astype(np.int64)
    return np.interp(np.arange(parts.sum() + 1), np.append(0, np.cumsum(parts)), time)


def _glitches(tracks: Tracks) -> Bools:
    """Lone samples that jump away and back. Those beside one are still on the line from their own side."""
    me, person, time, xy = np.arange(len(tracks.time)), tracks.person, tracks.time, tracks.xy
    misses = []
    for pair in ((-1, 1), (-2, -1), (1, 2)):
        a, b = (np.clip(me + k, 0, len(me) - 1) for k in pair)
        usable = (b - a == pair[1] - pair[0]) & (person[a] == person) & (person[b] == person)
        span = np.where(usable, time[b] - time[a], np.nan)
        miss = np.linalg.norm(xy[a] + ((time - time[a]) / span)[:, None] * (xy[b] - xy[a]) - xy, axis=1)
        misses.append(np.where(span < 1.7, miss, np.nan) if pair == (-1, 1) else miss)
    between = np.isfinite(misses[0])  # in sparser samples, a corner looks the same
    if not between.any():
        return between
    return between & (np.fmin.reduce(misses) > max(GLITCH, GLITCH_RATIO * float(np.median(misses[0][between]))))
