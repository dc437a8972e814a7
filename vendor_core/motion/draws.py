"""Random draws that belong to a person: they depend on a seed and on the person's id, and on nobody else."""

import hashlib
import zlib

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..tracks import Tracks

PACK = 12  # successive ids that are dealt from one pack
RECAST = 5  # cards that a recast moves on by. It shares no factor with PACK, so recasting visits them all


def chance(trait: str, *keys: ArrayLike) -> Floats:
    """Numbers from 0 to 1 that look random, and are the same for the same trait and keys, which are whole numbers."""
    state = np.array([zlib.crc32(trait.encode())], np.uint64)
    for key in keys:  # SplitMix64, by Steele, Lea and Flood
        state = state + np.asarray(key).astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            state = (state ^ (state >> np.uint64(shift))) * np.uint64(factor)
    return (state >> np.uint64(11)) / 2.0**53


class Draws:
    """For each person of some tracks, whose first sample may change them.

    A whole number other than 0 in the column `look` gives them other draws, and one from 0 up in the column `cast_seed`
    takes the place of `seed`.
    """

    def __init__(self, tracks: Tracks, seed: int) -> None:
        self._number = np.array([_number(name) for name in tracks.ids], np.int64)
        self.recasts, own = _whole_numbers(tracks, "look", 0), _whole_numbers(tracks, "cast_seed", -1)
        self._seed = np.where(own < 0, seed, own)

    def seeds(self) -> Ints:
        """For all else that is random about each person."""
        return (self._own("seed") * 2**31).astype(np.int64)

    def dealt(self, trait: str) -> Floats:
        """From 0 to 1, dealt like cards: each dozen of ids has one in each twelfth of that range.

        So even a small crowd has its shares right, and companions, whose ids follow each other, seldom match.
        """
        pack, seat = np.divmod(self._number, PACK)
        shuffled = chance(trait, self._seed[:, None], pack[:, None], np.arange(PACK))
        card = (shuffled < shuffled[np.arange(len(seat)), seat, None]).sum(axis=1)
        return ((card + RECAST * self.recasts) % PACK + self._own(f"{trait} within")) / PACK

    def _own(self, trait: str) -> Floats:
        return chance(trait, self._seed, self._number, self.recasts)


def _whole_numbers(tracks: Tracks, column: str, otherwise: int) -> Ints:
    """A user's file may have a column of that name which means something else."""
    if column not in tracks.extra or tracks.extra[column].dtype.kind not in "fiu":
        return np.full(len(tracks), otherwise, np.int64)
    values = tracks.extra[column][tracks.offsets[:-1]]
    return np.where((np.abs(values) < 2**53) & (values == np.round(values)), values, otherwise).astype(np.int64)


def _number(name: str) -> int:
    """Ids usually count from 1, which is the first seat of a pack."""
    if name.isdecimal() and len(name) < 18:
        return int(name) - 1
    return int.from_bytes(hashlib.blake2s(name.encode(errors="replace"), digest_size=7).digest(), "big")
