"""Puts followed pieces together into whole people, by their clothes and their motion."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from ..arrays import Floats
from .colours import likeness, shares
from .follow import GAIN, TIME, WEIGHT, XY, Piece
from .silhouettes import Figure

STRANGERS = 0.72  # likeness under which two stretches show different people
ENOUGH = 0.3  # s of clear view, from which clothes can be judged
LONGEST_GAP = 5.0  # s
LONGEST_OVERLAP = 1.5  # s for which one person may have been followed twice
MOST_COST = 5.0  # of a link, as a negative log likelihood
EVEN_LIKENESS = 0.85  # speaks neither for a link nor against it
FASTEST = 3.5  # m/s


@dataclass(frozen=True, eq=False)
class Chain:
    """Pieces that are taken for one person, in order of time."""

    pieces: tuple[Piece, ...]

    @cached_property
    def sightings(self) -> Floats:
        """Those in which the person was found. Where pieces overlap in time, the later piece counts."""
        rows = np.concatenate([piece.sightings for piece in self.pieces])
        rows = rows[rows[:, WEIGHT][:, 0] > 0]
        earliest_later = np.minimum.accumulate(rows[::-1, TIME])[::-1]
        return rows[rows[:, TIME] < np.append(earliest_later[1:], np.inf)]

    @cached_property
    def counts(self) -> Floats:
        return np.sum([piece.counts for piece in self.pieces], axis=0)

    @cached_property
    def clothes(self) -> Floats:
        return shares(self.counts)

    def end(self, which: int) -> tuple[float, Floats, Floats]:
        """The time, position and velocity at the first (0) or last (-1) sighting."""
        time = self.sightings[which, TIME]
        near = self.sightings[np.abs(self.sightings[:, TIME] - time) < 1.5]
        weights = np.minimum(near[:, GAIN], 1.5)
        since, xy = near[:, TIME] - time, near[:, XY]
        middle, centre = np.average(since, weights=weights), np.average(xy, axis=0, weights=weights)
        velocity = (weights * (since - middle)) @ (xy - centre) / (weights @ (since - middle) ** 2 + 0.1)
        return time, centre - velocity * middle, velocity


def link(pieces: list[Piece], figure: Figure) -> list[Chain]:
    followed: dict[Piece, list[Piece]] = {}
    for piece in pieces:  # in order of their ends
        followed[piece] = [*(followed.pop(piece.before) if piece.before else ()), piece]
    chains = [part for chain in followed.values() for part in _cut_at_changes(chain)]
    chains = sorted((chain for chain in chains if len(chain.sightings) > 2), key=lambda chain: chain.end(0)[0])
    following = _match(chains, figure)
    people = []
    for first in sorted(set(range(len(chains))) - set(following.values())):
        order = [first]
        while order[-1] in following:
            order.append(following[order[-1]])
        people.append(Chain(tuple(piece for k in order for piece in chains[k].pieces)))
    return people


def _cut_at_changes(pieces: list[Piece]) -> list[Chain]:
    """Cut where the clothes change: the follower went off with someone else."""
    before = np.cumsum([piece.counts for piece in pieces], axis=0)
    before, after = before[:-1], np.maximum(before[-1] - before[:-1], 0)
    judged = np.minimum(before.sum(axis=(1, 2)), after.sum(axis=(1, 2))) > ENOUGH
    alike = np.where(judged, likeness(shares(before), shares(after)), 1)
    if alike.min(initial=1) > STRANGERS:
        return [Chain(tuple(pieces))]
    cut = int(alike.argmin()) + 1
    return _cut_at_changes(pieces[:cut]) + _cut_at_changes(pieces[cut:])


def _match(chains: list[Chain], figure: Figure) -> dict[int, int]:
    """For each chain that goes on, the chain that it goes on as: the cheapest choice overall."""
    count, starts = len(chains), [chain.end(0) for chain in chains]
    if not count:
        return {}
    start_times = [start[0] for start in starts]
    costs = {(k, count + k): MOST_COST for k in range(count)}  # or it ends
    for k, chain in enumerate(chains):
        time, xy, velocity = chain.end(-1)
        to_ground = np.linalg.inv(figure.calibration.jacobian(xy))
        to_ground *= 1 / np.linalg.svd(to_ground, compute_uv=False)[1]
        leaves = figure.margin((xy + velocity / 2)[None])[0] < 0  # whoever comes back is a new track
        low, high = np.searchsorted(start_times, [time - LONGEST_OVERLAP, time + (0 if leaves else LONGEST_GAP)])
        for other in range(max(low, k + 1), high):
            then, there, onward = starts[other]
            gap = then - time
            if chains[other].sightings[-1, TIME] <= time or np.linalg.norm(there - xy) > FASTEST * abs(gap) + 2.5:
                continue
            miss = there - xy - gap * (velocity + onward) / 2
            spread = (0.3**2 + (0.4 * gap) ** 2) * np.eye(2) + 0.12**2 * to_ground @ to_ground.T
            motion = miss @ np.linalg.solve(spread, miss) / 2 + np.log1p(abs(gap))
            motion += np.square(onward - velocity).sum() / (2 + 2 * abs(gap))
            evidence = min(chain.counts.sum(), chains[other].counts.sum())
            clothes = (
                evidence / (evidence + ENOUGH) * 25 * (EVEN_LIKENESS - likeness(chain.clothes, chains[other].clothes))
            )
            costs[k, other] = motion + clothes + 1
    ends, goes_on = np.array(list(costs), np.int32).T
    values = np.array(list(costs.values()))
    matrix = csr_matrix((values - values.min() + 1, (ends, goes_on)), (count, 2 * count))
    return {
        int(k): int(other)
        for k, other in zip(*min_weight_full_bipartite_matching(matrix), strict=True)
        if other < count
    }
