"""What the columns of tracks tell people to do, the same for rigs and for instances."""

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..tracks.model import Columns
from .clips import STANDING, Role
from .draws import chance

IDLE, CHAT, CHEER = map(STANDING.index, (Role.IDLE, Role.CHAT, Role.CHEER))
ASKED = {role.value: number for number, role in enumerate(STANDING)}


def facings(columns: Columns) -> Floats | None:
    """The angles in the column `facing`, which may have NaN."""
    facing = columns.get("facing")
    return facing if facing is not None and facing.dtype.kind == "f" else None


def floors(columns: Columns) -> Floats | None:
    """The heights in the column `floor`, which take the place of the ground's."""
    floor = columns.get("floor")
    return floor if floor is not None and floor.dtype.kind == "f" and np.isfinite(floor).all() else None


def cheers(seeds: Ints | int, share: float) -> Bools:
    """Who is among the share of people that cheer whenever they stand."""
    return chance("cheers", seeds) < share


def wishes(columns: Columns, sample: Ints, cheering: Bools, attended: Bools | bool = False) -> Ints:
    """For frames that show each `sample`, the index in `STANDING` of what to do if standing.

    The column `behaviour` decides if it can. Else people cheer, chat with a companion who `attended`, or idle.
    """
    words, index = np.unique(columns.get("behaviour", np.full(sample.max() + 1, "")).astype(str), return_inverse=True)
    words, index = np.char.upper(words), index[sample]
    asked = np.array([ASKED.get(word, -1) for word in words.tolist()])[index]
    chatting = attended & (words != "WATCH")[index]
    return np.select([asked >= 0, cheering, chatting], [asked, CHEER, CHAT], IDLE)
