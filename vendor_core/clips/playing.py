"""Which frame of its clip a card shows."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..motion.signals import runs
from ..tracks import Track
from .model import Clip

Played = tuple[Ints, Ints, Bools]  # on each frame: the clip, its frame, and whether it is mirrored


def frames_there(track: Track, time: Floats) -> Ints:
    return np.flatnonzero((time > track.time[0] - 1e-4) & (time < track.time[-1] + 1e-4))


def by_distance(clip: Clip, walked: Floats, still: Bools, start: float) -> Floats:
    """Frames of endless play for the metres walked so far. Whoever stops does so with their feet together."""
    frames = start + (walked - walked[0]) * clip.fps / clip.speed
    stance = clip.stance[slice(*clip.loop)]
    together = clip.loop[0] + np.flatnonzero(stance <= stance.min() + 0.15 * np.ptp(stance))
    knots, shifts, held = [float(walked[0]) - 1e-6], [0.0], []
    for first, stop in runs(still):
        middle = (first + stop) // 2
        ways = (together - frames[middle] - shifts[-1] + clip.period / 2) % clip.period - clip.period / 2
        knots.append(float(walked[middle]))
        shifts.append(shifts[-1] + ways[np.argmin(np.abs(ways))])
        held.append((slice(first, stop), frames[middle] + shifts[-1]))
    frames = frames + np.interp(walked, knots, shifts)
    for rows, frame in held:
        frames[rows] = frame
    return frames


def matching_frame(old: Clip, frame: int, new: Clip) -> int:
    """The frame of another clip in which the feet are as far apart, and are opening or closing likewise."""
    wanted = _gait(old)[frame - old.loop[0]] if old.moving else np.array([-1.5, 0])
    return new.loop[0] + int(np.argmin(np.square(_gait(new) - wanted).sum(axis=1)))


def _gait(clip: Clip) -> Floats:
    stance = clip.stance[slice(*clip.loop)]
    both = np.column_stack([stance - stance.mean(), np.roll(stance, -1) - np.roll(stance, 1)])
    return both / (both.std(axis=0) + 1e-9)


def as_written(clip: Clip, time: Floats, frames: Floats, at: Floats) -> Floats:
    """Frames of endless play at some times, from a tube's samples, which wrap round the loop."""
    expected = np.diff(time) * clip.fps
    steps = expected + (np.diff(frames) - expected + clip.period / 2) % clip.period - clip.period / 2
    return np.interp(at, time, frames[0] + np.append(0, np.cumsum(steps)))


def nearest(clip: Clip, frames: Floats) -> Ints:
    return clip.looped(np.floor(frames + 0.5)).astype(int)
