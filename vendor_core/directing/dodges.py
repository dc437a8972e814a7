"""The smooth changes that take a path out of someone's way. Points are complex numbers, one every `STEP`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..stage.polylines import fade
from .reshaping import STEP

BEARINGS = np.exp(2j * np.pi * np.arange(12) / 12)
DELAYS = np.array([0.3, 0.6, 1.0, 1.5, 2.2, 3.2, 4.5, -0.3, -0.6, -1.0, -1.5])  # s


class Encounter(NamedTuple):
    """From the sample `first` to `stop`, a path is `apart` from another and should be `need` from it."""

    first: int
    stop: int
    apart: np.ndarray
    need: Floats


@dataclass(frozen=True, eq=False)
class Ways:
    """Paths that could take the place of one."""

    paths: np.ndarray
    sources: Ints  # for each sample, the old one that it stands for
    sizes: Floats  # how large each change is, as metres of a sidestep

    @classmethod
    def unchanged(cls, path: np.ndarray) -> "Ways":
        return cls(path[None], np.arange(len(path))[None], np.zeros(1))

    @classmethod
    def joined(cls, several: list["Ways"]) -> "Ways":
        return cls(*(np.concatenate([getattr(one, name) for one in several]) for name in ("paths", "sources", "sizes")))

    def __getitem__(self, way: int) -> "Ways":
        return Ways(self.paths[way, None], self.sources[way, None], self.sizes[way, None])

    def __iter__(self) -> Iterator["Ways"]:
        return (self[way] for way in range(len(self.sizes)))


def sidesteps(one: Ways, encounter: Encounter) -> Ways:
    """In each direction: all the way clear, and half of it, for the other may do the rest."""
    ahead = (BEARINGS.conj()[:, None] * encounter.apart).real
    steps = np.sqrt(np.maximum(ahead**2 + encounter.need**2 - np.abs(encounter.apart) ** 2, 0)) - ahead
    steps = np.outer([1, 0.5], steps.max(axis=1).clip(0.02)).ravel()
    fading = _fading(one, encounter, 1.2 + 2 * steps, 1.5 + 2.5 * steps)
    paths = one.paths + (steps * np.tile(BEARINGS, 2))[:, None] * fading
    return Ways(paths, np.tile(one.sources, (len(steps), 1)), one.sizes + steps)


def delays(one: Ways, encounter: Encounter) -> Ways:
    """Along the same path, later or earlier. Time is lost quickly, and made up slowly."""
    slowing, hurrying, ticks = 1 + 1.7 * np.abs(DELAYS), 1 + 5 * np.abs(DELAYS), np.arange(one.paths.shape[1])
    fading = _fading(one, encounter, np.where(DELAYS > 0, slowing, hurrying), np.where(DELAYS > 0, hurrying, slowing))
    moments = np.clip(ticks - DELAYS[:, None] / STEP * fading, 0, ticks[-1])
    sources = one.sources[0][moments.round().astype(np.int64)]
    return Ways(np.interp(moments, ticks, one.paths[0]), sources, one.sizes + 0.2 + 0.8 * np.abs(DELAYS))


def haste(paths: np.ndarray, old: np.ndarray) -> Floats:
    """A cost for being faster, or more abrupt, than the old path ever is."""
    cost = np.zeros(len(paths))
    for order, allowed, weight in ((1, 0.25, 2.0), (2, 1.0, 0.3)):
        now, before = (np.abs(np.diff(each, order)).max(axis=-1, initial=0) / STEP**order for each in (paths, old))
        cost += weight * np.maximum(now - before - allowed, 0)
    return cost


def _fading(one: Ways, encounter: Encounter, before: Floats, after: Floats) -> Floats:
    """1 during the encounter, and 0 some seconds `before` and `after` it."""
    ticks = np.arange(one.paths.shape[1])
    outside = np.maximum((encounter.first - ticks) / before[:, None], (ticks - encounter.stop) / after[:, None])
    return fade(outside * STEP)
