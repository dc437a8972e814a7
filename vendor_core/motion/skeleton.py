"""Bones, what they are in a body, and their poses.

A character stands at the origin, faces +x and has its left at +y. A pose is an array (frames, bones, 7): each
bone's turn from rest (a quaternion), then its shift, both relative to its parent and in the character's own axes.
So nothing here depends on how a rig rolls its bones.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from . import quaternions as quat

TURN, SHIFT = slice(0, 4), slice(4, 7)


@dataclass(frozen=True, eq=False)
class Skeleton:
    names: tuple[str, ...]
    parents: tuple[int, ...]  # each before its children; bone 0 is the only root, with parent -1
    joints: Floats  # (bones, 3) m, at rest

    def __len__(self) -> int:
        return len(self.names)

    def chain(self, bone: int) -> list[int]:
        """The bones from the root down to `bone`."""
        return [*self.chain(self.parents[bone]), bone] if bone >= 0 else []

    def below(self, bone: int) -> list[int]:
        """`bone` and all that it carries."""
        return [other for other in range(bone, len(self)) if bone in self.chain(other)]

    def fork(self, bones: Iterable[int]) -> int:
        """The last bone that carries all of `bones`."""
        return max(set.intersection(*(set(self.chain(bone)) for bone in bones)))

    def rest(self, frames: int) -> Floats:
        pose = np.zeros((frames, len(self), 7))
        pose[..., 0] = 1
        return pose

    def place(self, pose: Floats, bones: Iterable[int] | None = None) -> tuple[Floats, Floats]:
        """Turns (bones, frames, 4) and joints (bones, frames, 3) in character space, of `bones` and their parents."""
        turns, joints = np.zeros((len(self), len(pose), 4)), np.zeros((len(self), len(pose), 3))
        turns[0], joints[0] = pose[:, 0, TURN], self.joints[0] + pose[:, 0, SHIFT]
        wanted = range(len(self)) if bones is None else sorted({link for bone in bones for link in self.chain(bone)})
        for bone in wanted[1:]:
            parent = self.parents[bone]
            offset = self.joints[bone] - self.joints[parent] + pose[:, bone, SHIFT]
            joints[bone] = joints[parent] + quat.rotate(turns[parent], offset)
            turns[bone] = quat.product(turns[parent], pose[:, bone, TURN])
        return turns, joints

    def pose_from(self, turns: Floats, joints: Floats) -> Floats:
        """The inverse of `place`."""
        parents = list(self.parents[1:])
        undo = quat.inverse(turns[parents])
        pose = np.concatenate([turns, joints - self.joints[:, None]], axis=-1)
        pose[1:, :, TURN] = quat.product(undo, turns[1:])
        offsets = self.joints[1:] - self.joints[parents]
        pose[1:, :, SHIFT] = quat.rotate(undo, joints[1:] - joints[parents]) - offsets[:, None]
        pose[..., TURN] = quat.nearest(pose[..., TURN], quat.IDENTITY)
        return pose.swapaxes(0, 1).copy()


@dataclass(frozen=True, eq=False)
class Leg:
    hip: int
    knee: int
    ankle: int
    toe: int | None
    sole: Floats  # (3, 3) m: the heel, the ball and the tip, on the ground at rest
    bend: float = 1.0  # 1 where the knee points forward, -1 where it points back


@dataclass(frozen=True)
class Arm:
    shoulder: int
    elbow: int
    wrist: int
    spread: float = 0.0  # rad that it must hang further out than a slim person's, to clear the hips


@dataclass(frozen=True, eq=False)
class Body:
    """A skeleton whose parts are known. Legs and arms are in pairs, the left first."""

    skeleton: Skeleton
    legs: tuple[Leg, ...]
    arms: tuple[Arm, ...]
    head: int

    @property
    def humanoid(self) -> bool:
        return len(self.legs) == 2 and len(self.arms) == 2

    @property
    def pelvis(self) -> int:
        return self.skeleton.fork([self.head, *(leg.hip for leg in self.legs)])

    @property
    def chest(self) -> int:
        return self.skeleton.fork([self.head, *([arm.shoulder for arm in self.arms] or [leg.hip for leg in self.legs])])

    @property
    def hips(self) -> list[int]:
        return [leg.hip for leg in self.legs]

    @property
    def hip_height(self) -> float:
        """The measure of a body's size, in m."""
        return float(self.skeleton.joints[self.hips, 2].mean())


def normalised(pose: Floats) -> Floats:
    """Make a weighted sum of poses a pose again, in place."""
    pose[..., TURN] /= quat.length(pose[..., TURN])[..., None]
    return pose


def turn_bone(pose: Floats, bone: int, turn: Floats) -> None:
    pose[:, bone, TURN] = quat.product(turn, pose[:, bone, TURN])


def carry(skeleton: Skeleton, pose: Floats, turn: Floats, shift: Floats) -> Floats:
    """The whole body shifted, and then turned about the origin."""
    moved = pose.copy()
    turn_bone(moved, 0, turn)
    moved[:, 0, SHIFT] = quat.rotate(turn, skeleton.joints[0] + pose[:, 0, SHIFT] + shift) - skeleton.joints[0]
    return moved
