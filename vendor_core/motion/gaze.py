"""Where heads turn."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from . import quaternions as quat
from .paths import Path
from .signals import smooth, wrapped
from .skeleton import Body, turn_bone

FURTHEST_TURN = 1.2  # rad
OUT_OF_SIGHT = 1.9  # rad
PIVOT_RANGE = 8.0  # m


def glances(frames: int, rate: float, share: Floats | float, random: np.random.Generator) -> tuple[Floats, Floats]:
    """Cut time into spells of a second or three. Gives whether each frame's spell is taken, and a number for it."""
    ends = np.cumsum(random.uniform(1.0, 2.8, int(frames / rate) + 3)) - random.uniform(0, 1)
    spell = np.searchsorted(ends, np.arange(frames) / rate)
    return random.random(len(ends))[spell] < share, random.random(len(ends))[spell]


def look(
    path: Path,
    eyes: Floats,
    friends: Sequence[Floats],
    pivots: Floats,
    focus: Floats | None,
    random: np.random.Generator,
) -> Floats:
    """How far the head turns left and up, (frames, 2) rad, from `eyes` (frames, 3).

    It looks at the `focus` (frames, 3) if it can, else now and then at `friends` (each (frames, 2), NaN when
    away) or at the nearest of the `pivots` (n, 3), and else into the bend ahead or idly about.
    """
    frames = len(eyes)
    later = np.minimum(np.arange(frames) + round(0.4 * path.rate), frames - 1)
    idly, where = glances(frames, path.rate, 0.3, random)
    angles = np.column_stack(
        [0.6 * (path.heading[later] - path.heading) + idly * (where - 0.5) * 0.9, np.zeros(frames)]
    )

    def attend(target: Floats, when: Floats) -> None:
        offset = target - eyes
        aside = wrapped(np.arctan2(offset[:, 1], offset[:, 0]) - path.heading)
        seen = when & (np.abs(aside) < OUT_OF_SIGHT)
        angles[seen] = np.column_stack([aside, np.arctan2(offset[:, 2], quat.length(offset[:, :2]))])[seen]

    if len(pivots):
        distance = quat.length(pivots[:, None, :2] - eyes[:, :2])
        wanted, _ = glances(frames, path.rate, np.where(path.resting, 0.9, 0.5), random)
        attend(pivots[distance.argmin(axis=0)], wanted & (distance.min(axis=0) < PIVOT_RANGE))
    if friends:
        wanted, whom = glances(frames, path.rate, np.where(path.resting, 0.85, 0.35), random)
        friend = np.stack(friends)[(whom * len(friends)).astype(int), np.arange(frames)]
        there = np.isfinite(friend[:, 0])
        attend(np.column_stack([np.nan_to_num(friend), eyes[:, 2]]), wanted & there)
    if focus is not None:
        attend(focus, np.ones(frames, dtype=bool))
    return smooth(np.clip(angles, [-FURTHEST_TURN, -0.4], [FURTHEST_TURN, 0.7]), 0.18 * path.rate)


def turn_heads(body: Body, pose: Floats, angles: Floats) -> None:
    """Share the turn among the head, the neck and, a little, the chest."""
    neck = [bone for bone in body.skeleton.chain(body.head) if bone > body.chest][-3:]
    twist = 0.2 if body.humanoid and body.chest != body.pelvis else 0.0
    if twist:
        turn_bone(pose, body.chest, quat.about(quat.UP, twist * angles[:, 0]))
    for bone in neck:
        turn = quat.about(quat.UP, (1 - twist) * angles[:, 0] / len(neck))
        if bone == body.head:
            turn = quat.product(turn, quat.about(quat.LEFT, -angles[:, 1]))
        turn_bone(pose, bone, turn)
