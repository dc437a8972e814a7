"""Tracks made ready to learn from: on one clock, and without the jitter of their labels."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial import cKDTree

from ..arrays import Floats, Ints
from ..errors import PasserbyError
from ..progress import Progress, silent
from ..tracks import Tracks

STEP = 0.2  # s
SMOOTHING = 0.4  # s
WILDEST = 3.0  # m/s²; more than this in smoothed tracks is a slip of the tracking
LONGEST = 2e6  # s of all people together that can be learned from or judged. Five times that can be smoothed


def check_duration(takes: Sequence[Tracks], most: float = LONGEST) -> None:
    """Tracks are put on a clock however few their samples are, so a wrong frame rate would take all the memory."""
    seconds = sum(float((take.time[take.offsets[1:] - 1] - take.time[take.offsets[:-1]]).sum()) for take in takes)
    if seconds > most:
        raise PasserbyError(f"The tracks add up to {seconds / 3600:,.0f} hours: check the frame rate, or use a part")


def smoothed(tracks: Tracks, progress: Progress = silent) -> Tracks:
    """Whoever is there for fewer than three ticks is left out."""
    check_duration([tracks], 5 * LONGEST)
    people = []
    for number, track in enumerate(tracks.resampled(STEP)):
        progress(number / len(tracks), "Smoothing")
        if len(track.time) > 2:
            # Smoothing what the first pass took away, and adding it back, keeps the turns that one pass would flatten.
            once = blur(track.xy, SMOOTHING)
            people.append(replace(track, xy=once + blur(track.xy - once, SMOOTHING)))
    return Tracks.from_people(people)


def blur(xy: Floats, seconds: float) -> Floats:
    """A Gaussian filter that carries a path on straight past its ends, so that it does not slow there."""
    pad = int(4 * seconds / STEP) + 1
    padded = np.pad(xy, ((pad, pad), (0, 0)), mode="reflect", reflect_type="odd")
    return gaussian_filter1d(padded, seconds / STEP, axis=0)[pad:-pad]


def ticks(tracks: Tracks, step: float = STEP) -> Ints:
    """For tracks on one clock, the tick of each sample."""
    return np.round((tracks.time - tracks.start) / step).astype(np.int64)


def velocities(tracks: Tracks) -> Floats:
    return np.concatenate([np.gradient(track.xy, STEP, axis=0) for track in tracks])


def apart_in_time(tracks: Tracks, step: float = STEP) -> Floats:
    """Each sample as a point in space and time, where only those of one tick can be near each other."""
    return np.column_stack([tracks.xy, ticks(tracks, step) * 1000.0])


def nearest_others(points: Floats, rows: Ints, count: int, within: float) -> tuple[Floats, Ints]:
    """For each of `rows`, the distances and the rows of the nearest other points, and then infinity and -1."""
    distance, near = cKDTree(points).query(points[rows], count + 1, distance_upper_bound=within)
    near = np.where(near == rows[:, None], near[:, :1], near)[:, 1:]  # of two on one spot, either may come first
    return distance[:, 1:], np.where(near < len(points), near, -1).astype(np.int64)
