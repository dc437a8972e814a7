"""Who plays each person, and how each differs from those around them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..arrays import Floats, Ints
from ..tracks import Tracks
from .company import closeness

OUTFITS = 12
HASTES = np.linspace(0.88, 1.16, 6)


@dataclass(frozen=True)
class Part:
    """One person's part in the shot."""

    look: int  # the index of the weight that was drawn
    outfit: int  # below OUTFITS
    scale: float
    haste: float  # above 1 for quicker, shorter steps
    seed: int


def cast(tracks: Tracks, weights: Sequence[float], height_spread: float, seed: int) -> list[Part]:
    """Share out looks in proportion to `weights`, so that neighbours differ in look, outfit and cadence."""
    random = np.random.default_rng(seed)
    near = closeness(tracks)
    looks = _spread(near, np.array(weights, dtype=float), np.eye(len(weights)), random, exact=True)
    # Two people with the same look need different clothes most of all.
    pairs = near.tocoo()
    twins = sparse.csr_array(
        (pairs.data * (1 + 9 * (looks[pairs.row] == looks[pairs.col])), (pairs.row, pairs.col)), near.shape
    )
    outfits = _spread(twins, np.ones(OUTFITS), np.eye(OUTFITS), random)
    alike = np.exp(-np.abs(np.subtract.outer(HASTES, HASTES)) / 0.07)
    hastes = HASTES[_spread(near, np.ones(len(HASTES)), alike, random)] + random.uniform(-0.01, 0.01, len(tracks))
    scales = 1 + height_spread * np.clip(random.normal(size=len(tracks)), -2, 2)
    seeds = random.integers(2**31, size=len(tracks))
    return [
        Part(int(look), int(outfit), float(scale), float(haste), int(own))
        for look, outfit, scale, haste, own in zip(looks, outfits, scales, hastes, seeds, strict=True)
    ]


def _spread(
    near: sparse.csr_array, weights: Floats, likeness: Floats, random: np.random.Generator, exact: bool = False
) -> Ints:
    """Greedy graph colouring: each person takes the choice least like those of their neighbours.

    The choices are taken in proportion to `weights`: roughly, or to the nearest person if `exact`.
    """
    people = near.shape[0]
    quota = np.diff(np.floor(np.cumsum([0, *weights]) / weights.sum() * people + random.uniform(0.01, 0.99)))
    left, chosen = quota.copy(), np.full(people, -1)
    for person in np.argsort(-near.sum(axis=1), kind="stable"):
        row = slice(near.indptr[person], near.indptr[person + 1])
        theirs = chosen[near.indices[row]]
        clash = near.data[row][theirs >= 0] @ likeness[theirs[theirs >= 0]]
        cost = clash - 0.05 * (left / np.maximum(quota, 1) + 0.2 * random.random(len(left)))
        chosen[person] = np.where((left > 0) | (not exact), cost, np.inf).argmin()
        left[chosen[person]] -= 1
    return chosen
