"""Playing a filmed person's clips along a path that was not theirs."""

import numpy as np

from ..arrays import Floats
from ..motion.signals import runs, smooth
from ..tracks import Track
from .cards import outlook
from .choosing import Chooser
from .model import Library
from .playing import Played, by_distance, matching_frame, nearest

CHOICES = 4  # moments a second on which the clip may change
STILL = 0.12  # m/s


class Walk:
    """A path as the camera sees it, and how well each filmed person suits it."""

    def __init__(self, track: Track, time: Floats, eye: Floats, chooser: Chooser) -> None:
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
        costs = chooser.costs((course - view)[::every], elevation[::every], speed[::every], every * step)
        totals = chooser.totals(costs)
        self.costs = chooser.by_person(totals[-1]) / (len(totals) * every * step)  # for each second
        self._time, self._walked, self._still = time, walked, speed < STILL
        self._chooser, self._totals, self._every = chooser, totals, every

    def played(self, library: Library, person: int, random: np.random.Generator) -> Played:
        chooser, time = self._chooser, self._time
        states = np.repeat(chooser.states(self._totals, person), self._every)[: len(time)]
        frames = np.empty(len(time), int)
        for first, stop in sorted(run for state in np.unique(states) for run in runs(states == state).tolist()):
            clip, rows = library.clips[chooser.clip[states[first]]], slice(max(first - 1, 0), stop)
            start = clip.loop[0] + int(random.integers(clip.period))
            if first and clip.moving:
                start = matching_frame(library.clips[chooser.clip[states[first - 1]]], frames[first - 1], clip)
            if clip.moving:
                endless = by_distance(clip, self._walked[rows], self._still[rows], start)
            else:
                endless = start + (time[rows] - time[first]) * clip.fps
            frames[first:stop] = nearest(clip, endless)[first - rows.start :]
        return chooser.clip[states], frames, chooser.mirrored[states]
