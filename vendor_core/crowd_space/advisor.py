"""The crowd space, and the two voters that say which models suit a place in it. It holds no tracks."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..errors import PasserbyError
from .network import chances

VOTERS = ("neighbours", "network")


@dataclass(frozen=True, eq=False)
class Advisor:
    models: tuple[str, ...]
    scenes: tuple[str, ...]  # that it was fitted to
    credit: str
    mean: Floats  # (60,)
    axes: Floats  # (60, 6)
    centres: Floats  # (clusters, 6); each stands for many filmed moments
    suits: Floats  # (clusters, models): the share of those moments for which a model was best, or nearly
    sources: Ints  # (clusters,) the scene that gave most of them
    neighbours: int  # k
    layers: list[Floats]  # of the network
    thresholds: Floats  # for each voter, the share of votes that makes a model suitable

    def place(self, descriptors: Floats) -> Floats:
        return (descriptors - self.mean) @ self.axes

    def nearest(self, places: Floats, count: int) -> Ints:
        """For each place, the nearest clusters, in no order."""
        centres, count = self.centres.astype(np.float32), min(count, len(self.centres))
        found = [
            np.argpartition((centres**2).sum(axis=1) - 2 * some @ centres.T, count - 1, axis=1)[:, :count].copy()
            for some in np.array_split(places.astype(np.float32), 1 + len(places) // 4096)
        ]
        return np.concatenate(found)

    def votes(self, descriptors: Floats, voter: str = VOTERS[0]) -> Floats:
        """(people, models): the chance that a model suits a person."""
        if voter == "neighbours":  # section 7.1
            return self.suits[self.nearest(self.place(descriptors), self.neighbours)].mean(axis=1)
        if voter != "network":
            raise PasserbyError(f"There is no voter called {voter!r}: choose from {', '.join(VOTERS)}")
        return chances(self.layers, descriptors)  # section 7.3
