"""Guesses what each action is for. The motion says what it can be; the name only chooses among those."""

import re
from collections.abc import Sequence

import numpy as np

from . import quaternions as quat
from .clips import WORST_SEAM, Clip, Role, find_cycle, root_motion
from .gaits import pace_of
from .legs import feet_of
from .skeleton import Body

WORDS = {
    Role.TURN: "turn|veer",
    Role.CHAT: "talk|chat|convers|gestur|argu|speak|listen",
    Role.CHEER: "cheer|clap|applau|celebrat|victory|wav[ei]",
    Role.RUN: "run|jog|sprint|trot|gallop",
    Role.WALK: "walk|stroll",
    Role.IDLE: "idle|stand|wait|breath",
}
# Passers-by do none of this.
UNSUITED = re.compile(
    r"\b(pistol|rifle|gun|sword|spell|torch|attack|punch|kick|hit\b|shoot|aim\b|death|die\b|dying|crouch|sneak|swim|"
    r"jump|fall|push|pull|carry|drunk|injur|zombie|[ta] ?pose)"
)
FASTEST_WALK = 2.1  # m/s, for a person


def guess_roles(body: Body, clips: Sequence[Clip]) -> list[Role]:
    guesses = [_guess(body, clip) for clip in clips]
    # Where an action says what it is, those that only look the part are left out.
    named = {role for role, sure in guesses if sure}
    return [role if sure or role not in named else Role.NONE for role, sure in guesses]


def _guess(body: Body, clip: Clip) -> tuple[Role, bool]:
    """A role, and whether the name bears it out."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_\d]+", " ", clip.name).lower()
    possible = [] if UNSUITED.search(words) else _possible(body, clip)
    for role, pattern in WORDS.items():
        if role in possible and re.search(rf"\b({pattern})", words):
            return role, True
    return possible[0] if possible else Role.NONE, False


def _possible(body: Body, clip: Clip) -> list[Role]:
    """The roles that the motion could fill, the likeliest first."""
    size = body.hip_height
    _, joints = body.skeleton.place(clip.pose)
    feet = feet_of(body, clip.pose)
    hips = joints[body.hips, :, 2].mean(axis=0) - np.quantile([foot.clearance for foot in feet], 0.1)
    back = [each[body.head] - each[body.hips].mean(axis=0) for each in (body.skeleton.joints, joints)]
    stoop = np.abs(np.arcsin(quat.unit(back[0])[2]) - np.arcsin(quat.unit(back[1])[:, 2]))
    if clip.seconds < 0.3 or np.quantile(hips, 0.1) < 0.7 * size or np.quantile(stoop, 0.9) > 0.8:
        return []

    heading = root_motion(body, clip.pose)[1]
    if abs(heading[-1] - heading[0]) > 0.45 and find_cycle(body, clip, turning=True):
        return [Role.TURN]
    cycle = find_cycle(body, clip)
    if cycle is not None and cycle.stride > 0.4 * size and cycle.seam < WORST_SEAM:
        # One foot after the other, which tells steps from hops.
        alternate = len(body.legs) > 2 or cycle.down.min(axis=1).mean() < 0.45
        if not alternate or abs(cycle.drift) > 0.6:
            return []
        flies = cycle.down.max(axis=1).mean() < 0.8
        running = cycle.speed / pace_of(body) > FASTEST_WALK * (0.8 if flies else 1.1)
        return [Role.RUN, Role.WALK] if running else [Role.WALK, Role.RUN]

    wander = max(np.ptp(foot.base, axis=0).max() for foot in feet)
    if clip.seconds < 0.9 or wander > 0.8 * size or np.quantile(hips, 0.1) < 0.85 * size:
        return []
    if not body.humanoid:
        return [Role.IDLE, Role.CHAT, Role.CHEER]
    hands, shoulders = (joints[[getattr(arm, part) for arm in body.arms]] for part in ("wrist", "shoulder"))
    raised = quat.unit(hands - shoulders)[..., 2].max(axis=0)  # -1 where both hang, 1 where one points up
    lively = quat.length(np.diff(hands - shoulders, axis=1)).max(axis=0).mean() * clip.rate / size
    if np.mean(raised > 0.4) > 0.3:
        return [Role.CHEER]
    if lively < 0.15 and np.median(raised) < -0.8 and wander < 0.35 * size:
        return [Role.IDLE, Role.CHAT]
    return [Role.CHAT if lively > 0.1 and clip.seconds > 2.5 else Role.NONE, Role.IDLE, Role.CHAT, Role.CHEER]
