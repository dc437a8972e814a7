"""The transition graph (Lee et al., section 6.2): which poses of a repertoire follow a path, frame by frame.

Walking, turning on the spot and repositioning the feet are regions of one table of gaits, and flow into each other
at any phase. They join the standing clips only when both feet are down. Standing clips join each other at any pair
of frames, at a cost, and a search ahead in time picks the pair.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from ..arrays import Bools, Floats, Ints
from .clips import PHASES, RATE, STANDING, Role
from .gaits import TURNS
from .paths import Path
from .repertoire import Loop, Repertoire
from .signals import ease, runs, smooth

FADE = 0.6  # s from one standing clip to the next
SHORTEST_ACT = 1.5  # s for which a wish to chat or cheer must last


@dataclass(frozen=True, eq=False)
class Score:
    """What to play on each frame."""

    mix: sparse.csr_array  # (frames, poses of the repertoire); each row sums to 1
    down: Bools  # (frames, legs)
    stepping: Floats  # (frames,): 1 in a gait, 0 in a standing clip


def arrange(
    repertoire: Repertoire,
    path: Path,
    scale: float,
    haste: Floats,
    wishes: Ints,
    lookahead: float,
    random: np.random.Generator,
) -> Score:
    """Choose the poses for a person of size `scale`.

    `haste` above 1 makes steps shorter and quicker. `wishes` is, for each frame, the index in `STANDING` of what to
    do if standing. `lookahead` is how many seconds a change of standing clip may wait for a better join.
    """
    gaits, frames = repertoire.gaits, len(path.heading)
    (ahead, aside), turning = path.velocity.T / scale, path.turning
    # Turning and side-stepping take quick, small steps.
    body = repertoire.body
    wheelbase = max(0.2, np.ptp([leg.sole[1, 0] for leg in body.legs]) / 2 / body.hip_height)
    busy = np.maximum(np.abs(turning) * wheelbase, np.hypot(aside, np.minimum(ahead, 0))) / 0.22
    haste = haste * smooth(np.clip(busy, 1, 1.9 if body.humanoid else 2.6), 0.15 * path.rate)
    ahead = np.maximum(ahead, 0)
    haste = np.maximum(haste, ahead / gaits.speeds[-1])
    speed = ahead / haste
    cadence = gaits.cadence(speed) * haste
    phase, moving = _steps(path, cadence, aside + 0.2 * turning, random)
    stepping = smooth(moving, 0.12 * path.rate)

    by_speed = _either_side(np.interp(speed, gaits.speeds, np.arange(len(gaits.speeds))), len(gaits.speeds))
    by_turn = _either_side(np.interp(turning / cadence, TURNS, np.arange(len(TURNS))), len(TURNS))
    by_phase = _either_side(phase * PHASES, PHASES)
    terms = [
        (np.arange(frames), (i * len(TURNS) + j) * PHASES + k, a * b * c)
        for i, a in by_speed
        for j, b in by_turn
        for k, c in by_phase
    ]
    down = np.sum([weight[:, None] * repertoire.down[pose] for _, pose, weight in terms], axis=0) > 0.5
    terms = [(frame, pose, weight * stepping) for frame, pose, weight in terms]

    if not moving.all():
        standing = _standing(repertoire, stepping, wishes, path.rate, lookahead, random)
        planted = np.zeros(down.shape)
        for frame, pose, weight in standing:
            planted[frame] += weight[:, None] * repertoire.down[pose]
            terms.append((frame, pose, weight * (1 - stepping[frame])))
        down = np.where(moving[:, None], down, planted > 0.5)
    rows, poses, weights = (np.concatenate(column) for column in zip(*terms, strict=True))
    mix = sparse.csr_array((weights.astype(np.float32), (rows, poses)), shape=(frames, len(repertoire.pose)))
    return Score(mix, down, stepping)


def _either_side(position: Floats, count: int) -> list[tuple[Ints, Floats]]:
    """The two indices round each position in a cyclic table, with their weights."""
    low = np.floor(position).astype(int)
    return [(low % count, 1 - (position - low)), ((low + 1) % count, position - low)]


def _steps(path: Path, cadence: Floats, leftward: Floats, random: np.random.Generator) -> tuple[Floats, Bools]:
    """The phase of the gait, and when it runs. It starts and ends with both feet down, at a multiple of a half."""
    frames = len(cadence)
    progress = np.cumsum(cadence) / path.rate
    phase, moving = np.zeros(frames), np.zeros(frames, dtype=bool)
    moves = runs(~path.resting).tolist()
    while moves:
        start, stop = moves.pop(0)
        # The foot on the side of the move goes first. From phase 0 that is the right.
        first = 0.5 * (leftward[start : start + round(path.rate)].sum() > 0) if start else random.random()
        run = first + progress[start:] - progress[start]
        while True:
            # The last step brings the feet together, once the body has all but arrived.
            last = np.ceil(2 * max(run[stop - start - 1] + 0.05, first + 0.99)) / 2
            stop = min(start + int(np.searchsorted(run, last)), frames)
            if not moves or moves[0][0] > stop + 0.3 * path.rate:
                break
            stop = max(stop, moves.pop(0)[1])
        moving[start:stop] = True
        lead = max(start - round(0.4 * path.rate), 0)
        phase[lead:start] += (first - phase[lead:start]) * ease(np.linspace(0, 3, start - lead))
        phase[start:] = np.minimum(run, last)
        phase[stop:] = last % 1
    return phase, moving


def _standing(
    repertoire: Repertoire, stepping: Floats, wishes: Ints, rate: float, lookahead: float, random: np.random.Generator
) -> list[tuple[Ints, Ints, Floats]]:
    """Frames, poses and weights of the standing clips, wherever they are seen."""
    tempo = random.uniform(0.88, 1.12) * RATE / rate  # frames of a clip in one of ours
    fade, terms = max(1, round(FADE * rate)), []
    for start, stop in runs(stepping < 1 - 1e-6):
        now, arriving = start, True
        loop, entry, _ = _join(repertoire, repertoire.halt[None], wishes[start:stop], rate, None, random)
        while now < stop:
            wished = wishes[now:stop]
            changes = np.flatnonzero(wished[fade:] != wished[0]) + fade
            due = min([*changes[:1], max(round(len(loop) / tempo), round(4 * rate))])
            following, length = None, stop - now
            if due + (lookahead + SHORTEST_ACT) * rate < length:
                window = due + np.arange(max(1, round(lookahead * rate)))
                leaving = loop.features[(entry + window * tempo).astype(int) % len(loop)]
                following = _join(repertoire, leaving, wished[due:], rate, loop, random)
                length = due + following[2] + fade
            tick = np.arange(length)
            weight = np.ones(length) if arriving else ease(tick / fade)
            if following:
                weight = weight - ease((tick - length + fade) / fade)
            for pose, share in _either_side(entry + tick * tempo, len(loop)):
                terms.append((now + tick, loop.first + pose, weight * share))
            if following is None:
                break
            now, arriving, (loop, entry, _) = now + length - fade, False, following
    return terms


def _join(
    repertoire: Repertoire, leaving: Floats, wishes: Ints, rate: float, last: Loop | None, random: np.random.Generator
) -> tuple[Loop, int, int]:
    """The best edge from any of the frames `leaving` into a clip for the coming wish: clip, entry frame, and wait."""
    role = STANDING[np.bincount(wishes[: round(2 * SHORTEST_ACT * rate)]).argmax()]
    choices = [loop for loop in repertoire.loops if loop.role == role]
    choices = choices or [loop for loop in repertoire.loops if loop.role == Role.IDLE]
    choices = [loop for loop in choices if loop is not last] or choices
    loop = choices[random.integers(len(choices))]
    cost = cdist(leaving, loop.features) + 0.03 * np.arange(len(leaving))[:, None] / rate
    # Only a part of the clip is open to each person, or all would enter it at the same frame.
    closed = (np.arange(len(loop)) - random.integers(len(loop))) % len(loop) > len(loop) / 4
    wait, entry = np.unravel_index((cost + 1e3 * closed).argmin(), cost.shape)
    return loop, int(entry), int(wait)
