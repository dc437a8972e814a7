"""From any rig, whatever its units and facing, to a body and clips in character space."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from . import quaternions as quat
from .anatomy import Skin, find_body, find_legs
from .clips import Clip, find_cycle, root_motion
from .deforming import Rig, deform_skeleton
from .gaits import HUMAN_HIP
from .retarget import SIDES, HumanMotion, pose_for
from .skeleton import TURN, Body, Skeleton, carry, normalised

PLAUSIBLE = {True: (0.9, 2.4), False: (0.15, 2.5)}  # m tall, on two legs and on more
USUAL = {True: 1.75, False: 0.8}
UNITS = (1, 0.01, 0.1, 0.001, 100)  # the metres in a model's unit, the likeliest first


@dataclass(frozen=True, eq=False)
class Take:
    """An action as it plays on the bones that `deform_skeleton` keeps, in world space."""

    name: str
    rate: float  # frames a second
    turns: Floats  # (bones, frames, 4), from rest
    joints: Floats  # (bones, frames, 3) m

    def trimmed(self) -> "Take":
        """Without the T-pose that many captures have as their first frame."""
        moves = quat.length(np.diff(self.joints - self.joints.mean(axis=0), axis=1)).mean(axis=0)
        if len(moves) > 8 and moves[0] > 4 * np.quantile(moves[1:], 0.9):
            return replace(self, turns=self.turns[:, 1:], joints=self.joints[:, 1:])
        return self


@dataclass(frozen=True, eq=False)
class Fit:
    body: Body
    clips: list[Clip]  # one for each take
    matrix: Floats  # (4, 4), from world space to character space


def fit_character(rig: Rig, takes: Sequence[Take], height: float = 0.0) -> Fit:
    """Stand a skinned rig at the origin, facing +x. Its `height` in metres is judged from the model if it is 0."""
    skeleton, order = deform_skeleton(rig)
    numbers = np.zeros(len(rig.bones), dtype=int)
    numbers[order] = np.arange(len(order))
    skin = Skin(rig.skin.points, numbers[rig.skin.owners])
    tall = float(np.ptp(skin.points[:, 2]))
    biped = len(find_legs(rig.name, skeleton, skin)) == 2
    if not height:
        low, high = PLAUSIBLE[biped]
        likely = [tall * unit for unit in UNITS if low <= tall * unit <= high]
        height = likely[0] if likely else USUAL[biped]
    fit = _fit(rig.name, skeleton, skin, takes, height / tall)
    if not biped:
        # Feet do not tell which end of an animal is the front, but its gaits do.
        cycles = [cycle for clip in fit.clips if (cycle := find_cycle(fit.body, clip))]
        if sum(cycle.stride * np.cos(cycle.drift) for cycle in cycles) < 0:
            fit = _fit(rig.name, skeleton, skin, takes, height / tall, reverse=True)
    return fit


def fit_performer(rig: Rig, takes: Sequence[Take]) -> Fit:
    """A rig that only lends its motion. Its rest pose may be anything, as in many BVH files."""
    if len(rig.skin.points):
        fit = fit_character(rig, takes)
    else:
        skeleton, _ = deform_skeleton(rig)
        fit = _at_rest(rig.name, skeleton, takes) or _by_motion(rig.name, skeleton, takes)
    if not fit.body.humanoid:
        raise PasserbyError(f'"{rig.name}" has no body with two legs and two arms, so its motion fits no other rig')
    return fit


def _fit(name: str, skeleton: Skeleton, skin: Skin, takes: Sequence[Take], scale: float, reverse: bool = False) -> Fit:
    legs = find_legs(name, skeleton, skin)
    joints = skeleton.joints
    ahead = _forward(skeleton, skin, legs)
    turn = quat.about(quat.UP, np.pi * reverse - np.arctan2(ahead[1], ahead[0]))
    origin = joints[[leg[0] for leg in legs]].mean(axis=0)
    lowest = joints[[leg[-1] for leg in legs], 2].min()
    origin[2] = skin.points[:, 2].min() if len(skin.points) else lowest - 0.025 * (origin[2] - lowest)
    if not scale:
        scale = HUMAN_HIP / (joints[[leg[0] for leg in legs], 2].mean() - origin[2])

    def moved(points: Floats) -> Floats:
        return quat.rotate(turn, points - origin) * scale

    skeleton = replace(skeleton, joints=moved(joints))
    body = find_body(skeleton, Skin(moved(skin.points), skin.owners), legs)
    clips = [
        Clip(
            take.name,
            take.rate,
            skeleton.pose_from(quat.product(turn, take.turns, quat.inverse(turn)), moved(take.joints)),
        )
        for take in takes
    ]
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = quat.rotate(turn, np.eye(3)).T * scale, moved(np.zeros(3))
    return Fit(body, clips, matrix)


def _forward(skeleton: Skeleton, skin: Skin, legs: list[list[int]]) -> Floats:
    joints = skeleton.joints * [1, 1, 0]
    hips = joints[[leg[0] for leg in legs]]
    if len(legs) > 2:  # along the body, toward the end that is carried higher
        axis = np.linalg.svd(hips - hips.mean(axis=0))[2][0]
        return axis * (np.sign((joints[skeleton.joints[:, 2].argmax()] - hips.mean(axis=0)) @ axis) or 1)
    axis = np.cross(hips[0] - hips[1], quat.UP)
    votes = np.zeros(3)
    for hip, knee, ankle, *toes in legs:  # toes and knees point forward
        foot = skin.of(skeleton.below(ankle)) * [1, 1, 0]
        votes += joints[toes[0]] - joints[ankle] if toes else 0
        votes += (foot.max(axis=0) + foot.min(axis=0)) / 2 - joints[ankle] if len(foot) else 0
        votes += 0.5 * (joints[knee] - (joints[hip] + joints[ankle]) / 2)
    return axis * (np.sign(votes @ axis) or 1)


def _at_rest(name: str, skeleton: Skeleton, takes: Sequence[Take]) -> Fit | None:
    """The fit by the rest pose, if that stands straight."""
    try:
        fit = _fit(name, skeleton, Skin.none(), takes, 0.0)
    except PasserbyError:
        return None
    body, joints = fit.body, fit.body.skeleton.joints
    uprights = [joints[leg.hip] - joints[leg.ankle] for leg in body.legs] + [
        joints[body.head] - joints[body.hips].mean(axis=0)
    ]
    return fit if body.humanoid and quat.unit(np.array(uprights))[:, 2].min() > np.cos(0.17) else None


def _by_motion(name: str, skeleton: Skeleton, takes: Sequence[Take]) -> Fit:
    """The fit by a new rest pose: the mean pose of the first take, with straight limbs and flat feet."""
    take = takes[0]
    plan = (take.joints - take.joints.mean(axis=0))[..., :2] @ [1, 1j]
    heading = np.angle((plan * plan[:, plan.shape[1] // 2, None].conj()).sum(axis=0))
    pose = carry(skeleton, skeleton.pose_from(take.turns, take.joints), quat.about(quat.UP, -heading), np.zeros(3))
    pose[..., TURN] = quat.nearest(pose[..., TURN], pose[len(pose) // 2, :, TURN])
    skeleton, takes = _with_rest(skeleton, takes, normalised(pose.mean(axis=0, keepdims=True)))
    rough = _fit(name, skeleton, Skin.none(), takes, 0.0)
    body, pose = rough.body, rough.clips[0].pose
    if not body.humanoid:
        return rough

    turns, joints = body.skeleton.place(pose)
    unturn = quat.about(quat.UP, -root_motion(body, pose)[1])
    rest = body.skeleton.joints
    back = rest[[arm.shoulder for arm in body.arms]].mean(axis=0) - rest[body.hips].mean(axis=0)
    upright = quat.between(back, quat.UP - 0.07 * quat.FORWARD)  # standing, the shoulders are a little behind the hips
    parts = {"pelvis": upright, "chest": upright, "head": quat.IDENTITY}
    for side, leg in zip(SIDES, body.legs, strict=True):
        # A foot is flat while both its ankle and its toe are at their lowest.
        heights = joints[leg.ankle, :, 2] + joints[leg.toe or leg.ankle, :, 2]
        flat = heights <= np.quantile(heights, 0.15)
        parts |= {f"{side} {part}": quat.IDENTITY for part in ("thigh", "shin", "arm", "forearm")}
        for part, bone in (("foot", leg.ankle), ("toe", leg.toe or leg.ankle)):
            parts[f"{side} {part}"] = quat.mean(quat.product(unturn[flat], turns[bone, flat]))
    standing = pose_for(body, HumanMotion({part: turn[None] for part, turn in parts.items()}, quat.UP[None]))
    takes = [Take(clip.name, clip.rate, *body.skeleton.place(clip.pose)) for clip in rough.clips]
    skeleton, takes = _with_rest(body.skeleton, takes, standing)
    return _fit(name, skeleton, Skin.none(), takes, 0.0)


def _with_rest(skeleton: Skeleton, takes: Sequence[Take], pose: Floats) -> tuple[Skeleton, list[Take]]:
    turns, joints = skeleton.place(pose)
    takes = [replace(take, turns=quat.product(take.turns, quat.inverse(turns))) for take in takes]
    return replace(skeleton, joints=joints[:, 0]), takes
