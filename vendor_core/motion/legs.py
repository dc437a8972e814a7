"""Feet as things that can be moved, and the inverse kinematics that makes the legs follow."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from . import quaternions as quat
from .signals import ease
from .skeleton import TURN, Body, Leg, Skeleton, turn_bone

STRAIGHT = 0.997  # of a leg's full length; any straighter and the knee snaps


@dataclass(frozen=True, eq=False)
class Foot:
    """One foot over some frames, in character space."""

    skeleton: Skeleton
    leg: Leg
    ankle: Floats  # (frames, 3)
    turn: Floats  # (frames, 4)
    toe: Floats  # (frames, 4), relative to the foot

    @property
    def _hinge(self) -> Floats:
        return self.leg.sole[1] if self.leg.toe is None else self.skeleton.joints[self.leg.toe]

    def _carried(self, point: Floats) -> Floats:
        return self.ankle + quat.rotate(self.turn, point - self.skeleton.joints[self.leg.ankle])

    @cached_property
    def hinge(self) -> Floats:
        """The point that the foot turns about as the heel rises."""
        return self._carried(self._hinge)

    @cached_property
    def sole(self) -> Floats:
        """The heel, the ball and the tip, shape (3, frames, 3)."""
        toes = quat.rotate(quat.product(self.turn, self.toe), (self.leg.sole[1:] - self._hinge)[:, None])
        return np.concatenate([self._carried(self.leg.sole[0])[None], self.hinge + toes])

    @cached_property
    def yaw(self) -> Floats:
        return quat.yaw(self.turn)

    @property
    def clearance(self) -> Floats:
        return self.sole[..., 2].min(axis=0)

    @cached_property
    def base(self) -> Floats:
        """Where the hinge would be with the foot laid flat: still, while a foot rolls from heel to toe."""
        heel, ball = self.sole[:2]
        from_heel = heel + quat.rotate(quat.about(quat.UP, self.yaw), self._hinge - self.leg.sole[0])
        on_ball = ease(0.5 + (heel[:, 2] - ball[:, 2]) / 0.01)[:, None]
        return (from_heel + (self.hinge - from_heel) * on_ball) * [1, 1, 0]

    def shifted(self, shift: Floats) -> "Foot":
        return replace(self, ankle=self.ankle + shift)

    def turned(self, turn: Floats, pivot: Floats) -> "Foot":
        return replace(self, ankle=pivot + quat.rotate(turn, self.ankle - pivot), turn=quat.product(turn, self.turn))

    def on_tiptoe(self, angle: Floats) -> "Foot":
        """With the heel raised, and the toes left where they are."""
        axis = quat.rotate(self.turn, quat.LEFT)
        raised = self.turned(quat.about(axis, angle), self.hinge)
        return replace(raised, toe=quat.product(quat.about(quat.LEFT, -angle), self.toe))


def feet_of(body: Body, pose: Floats) -> list[Foot]:
    turns, joints = body.skeleton.place(pose, [leg.ankle for leg in body.legs])
    stiff = np.tile(quat.IDENTITY, (len(pose), 1))
    return [
        Foot(
            body.skeleton, leg, joints[leg.ankle], turns[leg.ankle], pose[:, leg.toe, TURN].copy() if leg.toe else stiff
        )
        for leg in body.legs
    ]


def reach(body: Body, pose: Floats, feet: list[Foot]) -> None:
    """Bend the legs of `pose`, in place, to put each foot where it is asked to be, or as near as can be."""
    parents = body.skeleton.parents
    turns, joints = body.skeleton.place(pose, [leg.ankle for leg in body.legs])
    for foot in feet:
        leg = foot.leg
        thigh, shin = joints[leg.knee] - joints[leg.hip], joints[leg.ankle] - joints[leg.knee]
        target = foot.ankle - joints[leg.hip]

        axis = quat.rotate(turns[leg.hip], quat.LEFT * leg.bend)
        along = quat.dot(thigh, axis) * quat.dot(shin, axis)
        cosine: Floats = quat.dot(thigh, shin) - along
        sine = quat.dot(np.cross(thigh, shin), axis)
        span = np.minimum(quat.length(target), longest(thigh, shin))
        wanted = ((span**2 - quat.dot(thigh, thigh) - quat.dot(shin, shin)) / 2 - along) / np.hypot(cosine, sine)
        bend = quat.about(axis, np.arccos(np.clip(wanted, -0.9, 1)) - np.arctan2(sine, cosine))

        # The knee points where the foot does.
        twist = quat.product(foot.turn, quat.inverse(turns[leg.ankle]))
        follow = quat.about(quat.unit(target), -0.7 * quat.yaw(twist))
        swing = quat.product(follow, quat.between(thigh + quat.rotate(bend, shin), target))

        for bone, turn in ((leg.hip, swing), (leg.knee, bend)):
            above = turns[parents[bone]]
            turn_bone(pose, bone, quat.product(quat.inverse(above), turn, above))
        above = quat.product(swing, bend, turns[parents[leg.ankle]])
        pose[:, leg.ankle, TURN] = quat.product(quat.inverse(above), foot.turn)
        if leg.toe:
            pose[:, leg.toe, TURN] = foot.toe


def longest(thigh: Floats, shin: Floats) -> Floats:
    """How far a leg may reach: nearly straight, or as far as the animation has it."""
    return np.maximum(STRAIGHT * (quat.length(thigh) + quat.length(shin)), quat.length(thigh + shin))
