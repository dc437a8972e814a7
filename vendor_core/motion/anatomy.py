"""Finds the legs, arms and head of a skeleton from its shape. Names play no part."""

from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from ..arrays import Floats, Ints
from ..errors import PasserbyError
from . import quaternions as quat
from .skeleton import Arm, Body, Leg, Skeleton

LOW = 0.15  # of the highest joint: a limb that comes this low stands on the ground


@dataclass(frozen=True, eq=False)
class Skin:
    points: Floats  # (points, 3) m, at rest
    owners: Ints  # the bone that moves each point most

    @classmethod
    def none(cls) -> "Skin":
        return cls(np.zeros((0, 3)), np.zeros(0, dtype=int))

    def of(self, bones: list[int]) -> Floats:
        return self.points[np.isin(self.owners, bones)]


def find_legs(name: str, skeleton: Skeleton, skin: Skin) -> list[list[int]]:
    """The hip, knee, ankle and, if there is one, toe of each chain of bones that comes down to the ground."""
    joints = skeleton.joints
    floor = skin.points[:, 2].min() if len(skin.points) else joints[1:, 2].min()
    heights = joints[:, 2] - floor
    low = heights < LOW * heights.max()
    # A limb is named by its first low joint, and ends at the joint that is furthest from there.
    limbs = []
    for bone in np.flatnonzero(low):
        chain = skeleton.chain(bone)
        if bone and not low[chain[-2]]:
            end = max(skeleton.below(bone), key=lambda other: float(quat.length(joints[other] - joints[bone])))
            limbs.append(skeleton.chain(end))
    # Twist and helper bones may come down beside a leg. Of limbs that part below the hips, the longest is the leg.
    chains: list[list[int]] = []
    for limb in sorted(limbs, key=lambda limb: (-len(limb), heights[limb[-1]])):
        if not any(_same_leg(skeleton, limb, other, heights) for other in chains):
            chains.append(limb)
    legs = []
    for chain in chains:
        shared = max(
            (skeleton.fork([chain[-1], other[-1]]) for other in chains if other is not chain), default=chain[-1]
        )
        if leg := _leg_joints([bone for bone in chain if bone > shared], joints, heights):
            legs.append(leg)
    hips = joints[[leg[0] for leg in legs]]
    if len(legs) > 2 and np.ptp(hips[:, :2], axis=0).max() < 0.5 * (hips[:, 2].mean() - floor):
        # All hang from one waist, so the others are the chains of a long skirt or coat.
        legs = sorted(legs, key=lambda leg: heights[leg[-1]])[:2]
    if len(legs) % 2:  # a tail that trails on the ground is the one furthest from the rest
        feet = joints[[leg[2] for leg in legs]]
        del legs[int(np.sort(quat.length(feet - feet[:, None]), axis=1)[:, :2].sum(axis=1).argmax())]
    if not legs:
        raise PasserbyError(
            f'No pair of legs was found in "{name}": at rest it must stand upright, '
            "with a thigh, a shin and a foot bone in each leg"
        )
    return legs


def _same_leg(skeleton: Skeleton, one: list[int], other: list[int], heights: Floats) -> bool:
    ends = [
        max(bone for bone in limb if heights[skeleton.parents[bone]] >= LOW * heights.max()) for limb in (one, other)
    ]
    apart = quat.length((skeleton.joints[ends[0]] - skeleton.joints[ends[1]])[:2])
    return bool(apart < 0.025 * heights.max() or skeleton.parents[ends[0]] == skeleton.parents[ends[1]])


def _leg_joints(chain: list[int], joints: Floats, heights: Floats) -> list[int] | None:
    # Links of the pelvis and the shoulder girdle are short, or lie across the body.
    while len(chain) > 3:
        link = joints[chain[1]] - joints[chain[0]]
        if -link[2] > max(0.75 * quat.length(link), 0.15 * heights[chain[0]]):
            break
        chain = chain[1:]
    if len(chain) < 3 or heights[chain[0]] < 0.2 * heights.max():
        return None
    hip = chain[0]
    ankle = chain[-1]
    for bone, below in pairwise(chain[2:]):
        twists = quat.unit(joints[bone] - joints[below])[2] > 0.9 and heights[below] > 0.06 * heights[hip]
        if heights[bone] < 0.25 * heights[hip] and not twists:  # a twist bone has the shin go on below it
            ankle = bone
            break
    middle = (joints[hip] + joints[ankle]) / 2
    knee = min(chain[1 : chain.index(ankle)], key=lambda bone: abs(joints[bone, 2] - middle[2]))
    toes = [
        bone
        for bone in chain[chain.index(ankle) + 1 :][:1]
        if quat.length(joints[bone] - joints[ankle]) > 0.04 * heights[hip]
    ]
    return [hip, knee, ankle, *toes]


def find_body(skeleton: Skeleton, skin: Skin, legs: list[list[int]]) -> Body:
    """The body of a skeleton that is in character space, and whose legs `find_legs` gave."""
    joints = skeleton.joints
    leftward = sorted(legs, key=lambda leg: joints[leg[2], 1])
    halves = leftward[len(legs) // 2 :], leftward[: len(legs) // 2]
    lefts, rights = (sorted(half, key=lambda leg: joints[leg[0], 0]) for half in halves)
    paired = [_leg(skeleton, skin, leg, len(legs) == 2) for pair in zip(lefts, rights, strict=True) for leg in pair]
    taken = {bone for leg in legs for bone in skeleton.below(leg[0])}
    arms = _arms(skeleton, skin, paired, taken) if len(legs) == 2 else ()
    taken |= {bone for arm in arms for bone in skeleton.below(arm.shoulder)}
    return Body(skeleton, tuple(paired), arms, _head(skeleton, skin, arms, taken, len(legs) == 2))


def _leg(skeleton: Skeleton, skin: Skin, bones: list[int], biped: bool) -> Leg:
    hip, knee, ankle, *toes = bones
    joints, size = skeleton.joints, skeleton.joints[hip, 2]
    foot = skin.of(skeleton.below(ankle))
    if len(foot) and foot[:, 2].min() < 0.05 * size:
        floor = foot[:, 2].min()
        sole = foot[foot[:, 2] < floor + 0.04 * size]
        heel, tip = min(sole[:, 0].min(), joints[ankle, 0]), sole[:, 0].max()
    else:
        floor, heel = 0.0, joints[ankle, 0] - 0.06 * size
        tip = joints[toes[0], 0] + 0.07 * size if toes else heel + 0.27 * size
    # A bone that only marks the end of the foot is no hinge.
    toe = toes[0] if toes and joints[toes[0], 0] < tip else None
    ball = joints[toe, 0] if toe else heel + 0.95 * (tip - heel)
    aside = joints[[ankle, toe or ankle, toe or ankle], 1]
    backward = np.cross(joints[knee] - joints[hip], joints[ankle] - joints[knee])[1] < 0
    sole = np.column_stack([[heel, ball, tip], aside, np.full(3, floor)])
    return Leg(hip, knee, ankle, toe, sole, -1.0 if backward and not biped else 1.0)


def _arms(skeleton: Skeleton, skin: Skin, legs: list[Leg], taken: set[int]) -> tuple[Arm, ...]:
    """On each side, the three joints in a row that are most like a shoulder, an elbow and a wrist."""
    joints = skeleton.joints
    hip = joints[legs[0].hip]
    children = np.bincount(skeleton.parents[1:], minlength=len(skeleton))
    arms = []
    for sign in (1, -1):
        aside = sign * joints[:, 1]
        best, found = 2.5, None
        for wrist in set(np.flatnonzero(aside > 0.5 * abs(hip[1])).tolist()) - taken:
            chain = [bone for bone in skeleton.chain(wrist)[:-1] if aside[bone] > 0.5 * abs(hip[1])]
            for shoulder, elbow in combinations(chain, 2):
                trunk = joints[shoulder, 2] - hip[2]
                upper, lower = quat.length(joints[[elbow, wrist]] - joints[[shoulder, elbow]])
                if min(trunk, upper, lower) > 0.1 * hip[2]:
                    ratios = np.array(
                        [lower / upper / 0.92, (upper + lower) / trunk / 1.05, aside[shoulder] / trunk / 0.36]
                    )
                    cost = np.abs(np.log(ratios)) @ [1.5, 1, 0.7] - 0.6 * (children[wrist] > 2)
                    cost += 0.12 * (len(chain) - chain.index(shoulder) - 2)  # for each joint that is passed over
                    if cost < best:
                        best, found = cost, (shoulder, elbow, wrist, upper + lower)
        if found is None:
            return ()
        shoulder, elbow, wrist, span = found
        hanging = joints[shoulder, 2] - span
        flank = skin.points[
            ~np.isin(skin.owners, skeleton.below(shoulder)) & (np.abs(skin.points[:, 2] - hanging) < 0.2 * span)
        ]
        flank = flank[np.abs(flank[:, 1]) < 0.35 * hip[2], 1]
        width = np.quantile(sign * flank, 0.99) if len(flank) else 0.0
        arms.append(Arm(shoulder, elbow, wrist, float(np.clip((width - aside[shoulder]) / span + 0.02, 0, 0.35))))
    return tuple(arms)


def _head(skeleton: Skeleton, skin: Skin, arms: tuple[Arm, ...], taken: set[int], biped: bool) -> int:
    """Of the bones that lead to the crown, or to an animal's muzzle, the one that carries most."""
    outward = quat.UP if biped else quat.UP + quat.FORWARD
    chest = skeleton.fork(arm.shoulder for arm in arms) if arms else 0
    free = [bone for bone in skeleton.below(chest) if bone not in taken]
    crown = max(free, key=lambda bone: (skin.of([bone]) @ outward).max(initial=skeleton.joints[bone] @ outward))
    central = np.abs(skeleton.joints[:, 1] - skeleton.joints[chest, 1]) < 0.01 * skeleton.joints[:, 2].max()
    neck = [bone for bone in skeleton.chain(crown) if bone > chest and central[bone]][-3 if arms else -2 :]
    sizes = {bone: np.ptp(points, axis=0).sum() if len(points := skin.of([bone])) else 0 for bone in neck or [crown]}
    return max(sizes, key=lambda bone: (sizes[bone], bone))
