"""From a track, with its jitter, to the line that a body follows, the way it faces, and where it stands still."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solveh_banded

from ..arrays import Bools, Floats
from ..tracks import Track
from . import quaternions as quat
from .signals import ease, neighbours_in_time, runs, smooth

STANDING_SPEED = 0.2  # m/s
STANDING_TURN = 0.5  # rad/s
LEEWAY = 0.2  # m that a track may wander before the feet must move
TWIST = 0.7  # rad that a heading may wander before the feet must move
SHORTEST_REST = 0.7  # s
REPOSITION = 1.0  # s for the two steps between two rests
FASTEST_TURN = 5.0  # rad/s


@dataclass(frozen=True, eq=False)
class Path:
    rate: float  # frames a second
    xy: Floats  # (frames, 2) m
    heading: Floats  # (frames,) rad, without jumps
    resting: Bools  # (frames,)

    @property
    def velocity(self) -> Floats:
        """Ahead and to the left, in m/s."""
        world = np.gradient(self.xy @ [1, 1j]) * self.rate * np.exp(-1j * self.heading)
        return np.column_stack([world.real, world.imag])

    @property
    def turning(self) -> Floats:
        return np.gradient(self.heading) * self.rate


def positions(track: Track, time: Floats) -> Floats:
    """Positions at `time`. Beyond its ends the track goes straight on, so that nobody enters from a standstill."""
    start, end = track.time[[0, -1]]
    span = min(0.4, end - start)
    first, early, late, last = track.at([start, start + span, end - span, end])
    before, after = np.minimum(time - start, 0), np.maximum(time - end, 0)
    return track.at(time) + (np.outer(before, early - first) + np.outer(after, last - late)) / max(span, 0.05)


def follow(xy: Floats, facing: Floats, rate: float, otherwise: float = 0.0) -> Path:
    """The path for positions on successive frames.

    `facing` is the way to face while standing, or NaN. Someone who never moves and has none faces `otherwise`.
    """
    # Smoothing what the first pass took away puts back most of the corners that it cut.
    line = smooth(xy, 0.25 * rate)
    line += smooth(xy - line, 0.25 * rate)
    velocity = np.gradient(line, axis=0) * rate
    heading = _heading(velocity, facing, rate, otherwise)
    calm = (quat.length(smooth(velocity, 0.2 * rate)) < STANDING_SPEED) & (quat.length(velocity) < 2 * STANDING_SPEED)
    calm &= np.abs(np.gradient(heading)) * rate < STANDING_TURN

    state = np.column_stack([line, heading])
    resting, offset = np.zeros(len(xy), dtype=bool), np.zeros_like(state)
    for start, stop in _rests(state, calm, rate):
        resting[start:stop] = True
        offset[start:stop] = state[start:stop].mean(axis=0) - state[start:stop]
    if resting.any():
        frame = np.arange(len(xy))
        before, after = neighbours_in_time(resting)
        fade = np.where(after > before, np.minimum(after - before, REPOSITION * rate), REPOSITION * rate)
        leaving = (1 - ease((frame - before) / fade)) * (before <= frame)
        arriving = (1 - ease((after - frame) / fade)) * (after > frame)
        state = smooth(state + offset[before] * leaving[:, None] + offset[after] * arriving[:, None], 0.08 * rate)
    return Path(rate, state[:, :2], state[:, 2], resting)


def _heading(velocity: Floats, facing: Floats, rate: float, otherwise: float) -> Floats:
    """A walker faces the way they go. Someone who is jostled, or stands, does not turn with every nudge."""
    speed = quat.length(velocity)
    trend = smooth(velocity, 1.2 * rate)
    # A slow move counts as walking only if it gets somewhere. Else it is a step aside.
    walking = np.maximum(
        ease((speed - 0.15) / 0.35) * ease((quat.length(trend) - 0.1) / 0.1), ease((speed - 0.35) / 0.25)
    )
    purposeful = quat.length(trend) > 0.11
    if purposeful.any():
        kept = quat.unit(trend)[neighbours_in_time(purposeful)[0]]
    else:
        net = velocity.sum(axis=0) / rate
        kept = quat.unit(net) if quat.length(net) > 0.4 else np.array([np.cos(otherwise), np.sin(otherwise)])
    told = np.isfinite(facing)[:, None]
    kept = np.where(told, np.column_stack([np.cos(facing), np.sin(facing)]), kept)

    # The directions that best fit both wishes while changing least: one banded least-squares solve.
    going, staying = 60 * walking**2, 1 - walking
    stiffness = (0.35 * rate) ** 2
    bands = np.stack([np.full(len(speed), -stiffness), going + staying + 2 * stiffness])
    bands[1, [0, -1]] -= stiffness
    ahead = solveh_banded(bands, going[:, None] * quat.unit(velocity) + staying[:, None] * kept)
    heading = np.unwrap(np.arctan2(ahead[:, 1], ahead[:, 0]))
    # A reversal would be done in one frame, so the sharpest turns are spread out more.
    sharp = smooth(np.abs(np.gradient(smooth(heading, 0.1 * rate))) * rate > FASTEST_TURN / 2, 0.3 * rate)
    gentle = smooth(heading, 0.1 * rate)
    return gentle + (smooth(heading, 0.25 * rate) - gentle) * ease(3 * sharp)


def _rests(state: Floats, calm: Bools, rate: float) -> list[tuple[int, int]]:
    """The stretches for which the feet can stay put, each as long as looking ahead allows."""
    rests: list[tuple[int, int]] = []
    for start, stop in runs(calm):
        while stop - start >= SHORTEST_REST * rate:
            ahead = state[start:stop]
            spread = np.maximum.accumulate(ahead) - np.minimum.accumulate(ahead)
            length = int(np.count_nonzero((quat.length(spread[:, :2]) < LEEWAY) & (spread[:, 2] < TWIST)))
            if rests and (early := rests[-1][1] + round(REPOSITION * rate) - start) > 0:
                start += early
            elif length >= (SHORTEST_REST if start + length == stop else 2 * SHORTEST_REST) * rate:
                rests.append((start, start + length))
                start += length
            else:
                start += max(1, length // 2)
    return rests
