"""Of a rig as it comes, with its controls, the bones that deform its mesh, as one skeleton."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import PasserbyError
from . import quaternions as quat
from .anatomy import Skin
from .skeleton import Skeleton


@dataclass(frozen=True, eq=False)
class Rig:
    """Bones at rest, in world space."""

    name: str
    bones: tuple[str, ...]
    parents: Ints  # -1 for none
    heads: Floats  # (bones, 3) m
    tails: Floats
    deforms: Bools  # the bones that may move a mesh
    weighted: Bools  # the bones that do
    skin: Skin


def deform_skeleton(rig: Rig) -> tuple[Skeleton, Ints]:
    """The bones that move the mesh, joined as the body is. Also gives their numbers in the rig."""
    parents = _deform_parents(rig)
    weighted = rig.weighted & rig.deforms if len(rig.skin.points) else rig.deforms
    needed = {link for bone in np.flatnonzero(weighted) for link in _lineage(parents, bone)}
    needed |= {bone for bone, parent in parents.items() if parent >= 0 and weighted[parent]}
    if len(needed) < 7:
        raise PasserbyError(
            f'"{rig.name}" has {len(needed)} bones that deform its mesh, which is too few for a body with legs: '
            "each leg needs a thigh, a shin and a foot"
        )
    parents = {bone: parents[bone] for bone in sorted(needed)}
    _join_loose_parts(parents, rig.heads, weighted)
    order = sorted(parents, key=lambda bone: len(_lineage(parents, bone)))
    numbers = {bone: number for number, bone in enumerate(order)} | {-1: -1}
    names = tuple(rig.bones[bone] for bone in order)
    return Skeleton(names, tuple(numbers[parents[bone]] for bone in order), rig.heads[order]), np.array(order)


def _lineage(parents: dict[int, int], bone: int) -> list[int]:
    return [bone, *_lineage(parents, parents[bone])] if bone >= 0 else []


def _deform_parents(rig: Rig) -> dict[int, int]:
    """Each deforming bone's nearest deforming parent. A control counts as the deforming bone that it lies on."""
    deforming = np.flatnonzero(rig.deforms)
    directions, close = quat.unit(rig.tails - rig.heads), 1e-3 * np.ptp(rig.heads, axis=0).max()
    parents = {int(bone): int(p) if (p := rig.parents[bone]) >= 0 and rig.deforms[p] else -1 for bone in deforming}
    for bone in parents:
        above = rig.parents[bone]
        while parents[bone] < 0 <= above:
            same = quat.length(rig.heads[deforming] - rig.heads[above]) < close
            same &= directions[deforming] @ directions[above] > 0.99
            twins = [above] if rig.deforms[above] else deforming[same]
            parents[bone] = next((int(twin) for twin in twins if bone not in _lineage(parents, twin)), -1)
            above = rig.parents[above]
    return parents


def _join_loose_parts(parents: dict[int, int], heads: Floats, weighted: Bools) -> None:
    """Give all bones one root, and hang on their shins the feet that a game rig has as IK controls."""
    lineages = {bone: _lineage(parents, bone) for bone in parents}
    roots = [lineage[-1] for lineage in lineages.values()]
    root = max(set(roots), key=roots.count)
    points = heads[list(parents)]
    floor, tall = points[:, 2].min(), np.ptp(points[:, 2])
    for bone, parent in parents.items():
        carried = [other for other in parents if bone in lineages[other]]
        foot = weighted[bone] and heads[carried, 2].max() < floor + 0.12 * tall
        foot &= parent < 0 or (parents[parent] < 0 and heads[parent, 2] < floor + 0.12 * tall)
        if bone != root and (foot or parent < 0):
            others = [other for other in parents if bone not in _lineage(parents, other)]
            others = [other for other in others if roots[list(parents).index(other)] == root]
            higher = [other for other in others if weighted[other] and heads[other, 2] > floor + 0.12 * tall]
            parents[bone] = min((foot and higher) or others, key=lambda other: quat.length(heads[other] - heads[bone]))
