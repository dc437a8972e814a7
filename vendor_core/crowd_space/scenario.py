"""From tracks to what each person was about: their goal, their speed and their radius (section 3.1).

The paper's appendix on this is missing, so the rules are our own. None of them depends on a steering model.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, percentile_filter, uniform_filter1d

from ..arrays import Bools, Floats, Ints
from ..errors import PasserbyError
from ..estimation.ensemble import open_ground
from ..kernels import kernel
from ..learn.smoothing import apart_in_time, check_duration, nearest_others
from ..progress import Progress, silent
from ..stage import Stage
from ..stage.model import BODY_RADIUS
from ..stage.walls import Walls, is_clear, to_segment, walls_of
from ..steering.protocol import NEIGHBOUR_RANGE, NEIGHBOURS
from ..tracks import Track, Tracks

STEP = 0.125  # s; the step taken is the nearest that keeps in time with the samples
SHORTEST = 1.0  # s of track
SPARSEST = 2.0  # s between samples
LEAST_NOISE = 0.01  # m
SMALLEST_RADIUS = 0.1  # m
DETOUR = 1.5  # m; a path that strays further from the straight way is going somewhere else first
FURTHEST_GOAL, GOAL_SPACING = 30.0, 0.5  # m along the path
PACE_WINDOW, PACE_PERCENTILE = 10.0, 70
CROWD, CROWD_RANGE, HELD_WINDOW = 4, 1.1, 3.0  # so many people within so many m hold someone back, for so many s


@dataclass(frozen=True, eq=False)
class Scenario:
    """Everyone at every step, with a row for each sample of `tracks`."""

    tracks: Tracks  # smoothed, on one clock
    step: float
    seen: Floats  # the positions as observed, and NaN between the footage's samples
    noise: float  # m: their standard error
    velocity: Floats  # over the step before
    preferred: Floats  # at their goal speed, towards their goal
    radius: Floats
    neighbours: Ints  # rows, nearest first, and then -1
    walls: Walls

    def first_of(self, people: Ints, samples: int) -> Ints:
        """As many of `people` as it takes to have that many samples."""
        return people[: 1 + np.searchsorted(np.cumsum(np.diff(self.tracks.offsets)[people]), samples)]


def infer_scenario(tracks: Tracks, stage: Stage | None = None, progress: Progress = silent) -> Scenario:
    """`stage` gives the walls that stood in the filmed place."""
    long = [track for track in tracks if track.time[-1] - track.time[0] >= SHORTEST]
    if not long:
        raise PasserbyError(f"No track lasts {SHORTEST:g} s, which is too short to judge: check the frame rate")
    tracks, walls = Tracks.from_people(long), walls_of(stage) if stage else open_ground()
    interval = float(np.median(np.concatenate([np.diff(track.time) for track in long])))
    step = interval / round(interval / STEP) if interval > STEP else interval * round(STEP / interval)
    if interval > SPARSEST:
        raise PasserbyError(f"Samples {interval:.1f} s apart do not show how people steer: check the frame rate")
    check_duration([tracks])
    progress(0.0, "Smoothing")
    raw = tracks.resampled(step)
    observed = np.concatenate(
        [_is_observed(one.time, source.time, step) for one, source in zip(raw, long, strict=True)]
    )
    error = raw.xy - np.concatenate([_smooth(track.xy, 0.4 / step) for track in raw])
    # From the median to a Gaussian's deviation, and a tenth more for what the smooth path has followed.
    noise = max(LEAST_NOISE, float(np.median(np.abs(error[observed]))) / 0.6745 * 1.1)
    progress(0.2, "Smoothing")
    width = float(np.interp(noise, [LEAST_NOISE, 0.05], [0.1, 0.45])) / step
    smooth = Tracks.from_people(Track(track.id, track.time, _smooth(track.xy, width)) for track in raw)

    velocity = np.concatenate([np.diff(one.xy, axis=0, prepend=[2 * one.xy[0] - one.xy[1]]) / step for one in smooth])
    progress(0.4, "Finding neighbours")
    distance, near = nearest_others(apart_in_time(smooth, step), np.arange(len(velocity)), NEIGHBOURS, NEIGHBOUR_RANGE)
    wishes: list[Floats] = []
    for one, crowded in zip(raw, np.split(distance[:, CROWD - 1] < CROWD_RANGE, smooth.offsets[1:-1]), strict=True):
        progress(0.5 + 0.5 * len(wishes) / len(raw), "Finding goals")
        wishes.append(_preferred(_smooth(one.xy, 0.5 / step), crowded, step, walls))
    closest = [np.quantile(np.minimum(one, 1), 0.1) for one in np.split(distance[:, 0], smooth.offsets[1:-1])]
    radius = np.clip(np.array(closest) / 2, SMALLEST_RADIUS, BODY_RADIUS)[smooth.person]
    seen = np.where(observed[:, None], raw.xy, np.nan)
    return Scenario(smooth, step, seen, noise, velocity, np.concatenate(wishes), radius, near, walls)


def _is_observed(ticks: Floats, samples: Floats, step: float) -> Bools:
    return np.searchsorted(samples, ticks + step / 2) > np.searchsorted(samples, ticks - step / 2)


def _smooth(xy: Floats, width: float) -> Floats:
    """Two passes of a Gaussian, the second to restore turns. Past its ends a path goes on along a fitted line."""
    pad = int(4 * width) + 2

    def beyond(end: Floats) -> Floats:
        slope, start = np.polyfit(np.arange(len(end)), end, 1)
        return start + np.arange(-pad, 0)[:, None] * slope

    padded = np.vstack([beyond(xy[:pad]), xy, beyond(xy[::-1][:pad])[::-1]])
    once = gaussian_filter1d(padded, width, axis=0, mode="nearest")
    return (once + gaussian_filter1d(padded - once, width, axis=0, mode="nearest"))[pad:-pad]


def _preferred(xy: Floats, crowded: Bools, step: float, walls: Walls) -> Floats:
    speed = np.linalg.norm(np.gradient(xy, step, axis=0), axis=1)
    pace = percentile_filter(speed, PACE_PERCENTILE, min(len(speed), round(PACE_WINDOW / step)), mode="reflect")
    # A crowd holds people back, so there they wish for the pace that they keep elsewhere, or else for their best.
    held = uniform_filter1d(crowded.astype(float), round(HELD_WINDOW / step), mode="nearest")
    free = speed[held < 0.01]
    usual = np.percentile(free, PACE_PERCENTILE) if len(free) * step >= 2 else np.percentile(speed, 85)
    pace += np.minimum(1, 3 * held) * np.maximum(usual - pace, 0)
    along = np.cumsum(speed) * step
    marks = np.unique(np.append(np.searchsorted(along, np.arange(0, along[-1], GOAL_SPACING)), len(xy) - 1))
    way = _goals(xy, marks, walls) - xy
    way[-1] = xy[-1] - xy[-2]
    return way * (pace / np.maximum(np.linalg.norm(way, axis=1), 1e-9))[:, None]


@kernel
def _goals(xy: Floats, marks: Ints, walls: Walls) -> Floats:
    """For each sample, the furthest later mark to which the path leads nearly straight, with no wall between."""
    goals, first, last = np.empty_like(xy), 0, 0
    for k in range(len(xy)):
        x, y = xy[k, 0], xy[k, 1]
        while first < len(marks) - 1 and marks[first] <= k:
            first += 1
        last = max(first, last)
        while last < len(marks) - 1 and (last - first) * GOAL_SPACING < FURTHEST_GOAL:
            goal_x, goal_y = xy[marks[last + 1], 0], xy[marks[last + 1], 1]
            straight = is_clear(walls, x, y, goal_x, goal_y, 0.05) or last == first
            for between in range(first, last + 1):
                dx, dy = to_segment(xy[marks[between], 0], xy[marks[between], 1], x, y, goal_x, goal_y)
                straight = straight and math.sqrt(dx * dx + dy * dy) < DETOUR
            if not straight:
                break
            last += 1
        goals[k, 0], goals[k, 1] = xy[marks[last], 0], xy[marks[last], 1]
    return goals
