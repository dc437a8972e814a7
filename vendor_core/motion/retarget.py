"""Motion passed from one humanoid to another, whatever their bones and rest poses."""

from dataclasses import dataclass

from ..arrays import Floats
from . import quaternions as quat
from .clips import Clip
from .skeleton import SHIFT, TURN, Body

SIDES = ("left", "right")
FINGER_CURL = 0.3  # rad at each joint: a hand at ease


@dataclass(frozen=True, eq=False)
class HumanMotion:
    """Motion that belongs to no rig: how each part has turned from standing straight, with the arms hanging."""

    turns: dict[str, Floats]  # (frames, 4) by the name of the part, in character space
    hips: Floats  # (frames, 3): the point between the hip joints, in hip heights


def _parts(body: Body) -> dict[str, tuple[int, Floats]]:
    """For each part, its bone, and the turn that takes it from rest to standing straight."""
    joints = body.skeleton.joints
    parts = {"pelvis": (body.pelvis, quat.IDENTITY), "chest": (body.chest, quat.IDENTITY)}
    parts["head"] = (body.head, quat.IDENTITY)

    def hanging(bone: int, end: int) -> tuple[int, Floats]:
        return bone, quat.between(joints[end] - joints[bone], -quat.UP)

    for side, leg, arm in zip(SIDES, body.legs, body.arms, strict=True):
        parts[f"{side} thigh"], parts[f"{side} shin"] = hanging(leg.hip, leg.knee), hanging(leg.knee, leg.ankle)
        parts[f"{side} foot"] = (leg.ankle, quat.IDENTITY)
        if leg.toe:
            parts[f"{side} toe"] = (leg.toe, quat.IDENTITY)
        if (collar := body.skeleton.parents[arm.shoulder]) != body.chest:
            parts[f"{side} collar"] = (collar, quat.IDENTITY)
        parts[f"{side} arm"] = _, upper = hanging(arm.shoulder, arm.elbow)
        lower = quat.product(quat.between(quat.rotate(upper, joints[arm.wrist] - joints[arm.elbow]), -quat.UP), upper)
        parts[f"{side} forearm"], parts[f"{side} hand"] = (arm.elbow, lower), (arm.wrist, lower)
    return parts


def motion_of(body: Body, pose: Floats) -> HumanMotion:
    turns, joints = body.skeleton.place(pose)
    parts = {name: quat.product(turns[bone], quat.inverse(straight)) for name, (bone, straight) in _parts(body).items()}
    return HumanMotion(parts, joints[body.hips].mean(axis=0) / body.hip_height)


def pose_for(body: Body, motion: HumanMotion) -> Floats:
    skeleton = body.skeleton
    parts = _parts(body)
    wanted = {
        bone: quat.product(motion.turns[name], straight)
        for name, (bone, straight) in parts.items()
        if name in motion.turns
    }
    # The bones of the back and the neck share the bend between their ends.
    for low, high in ((body.pelvis, body.chest), (body.chest, body.head)):
        between = [bone for bone in skeleton.chain(high) if low < bone < high]
        for number, bone in enumerate(between, 1):
            wanted[bone] = quat.blend(wanted[low], wanted[high], number / (len(between) + 1))

    pose = skeleton.rest(len(motion.hips))
    turns: list[Floats] = []
    for bone, parent in enumerate(skeleton.parents):
        above = turns[parent] if bone else quat.IDENTITY
        turns.append(wanted.get(bone, above))
        if bone in wanted:
            pose[:, bone, TURN] = quat.product(quat.inverse(above), wanted[bone])

    for side, sign, arm in zip(SIDES, (1, -1), body.arms, strict=True):
        out = quat.about(quat.FORWARD, sign * arm.spread)
        pose[:, arm.shoulder, TURN] = quat.product(out, pose[:, arm.shoulder, TURN])
        knuckles = quat.rotate(quat.inverse(parts[f"{side} hand"][1]), quat.FORWARD)
        fingers = [bone for bone in skeleton.below(arm.wrist)[1:] if skeleton.parents[bone] != arm.wrist]
        pose[:, fingers, TURN] = quat.about(knuckles, -sign * FINGER_CURL)

    turns_now, joints = skeleton.place(pose, body.hips)
    error = motion.hips * body.hip_height - joints[body.hips].mean(axis=0)
    above = turns_now[skeleton.parents[body.pelvis]] if body.pelvis else quat.IDENTITY
    pose[:, body.pelvis, SHIFT] = quat.rotate(quat.inverse(above), error)
    return pose


def retarget(clip: Clip, source: Body, target: Body) -> Clip:
    return Clip(clip.name, clip.rate, pose_for(target, motion_of(source, clip.pose)), clip.role)
