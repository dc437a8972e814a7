"""ETH's obsmat: frame, id, x, z, y, and three velocities, which follow from the positions."""

from ...errors import PasserbyError
from ..samples import Samples, by_position
from ..table import Source

NAME, LABEL, RANK = "obsmat", "ETH and UCY obsmat", 7


def recognise(source: Source) -> bool:
    return source.table.width == 8


def read(source: Source) -> Samples:
    if source.table.width != 8:
        raise PasserbyError(f"{source.path.name} has {source.table.width} columns, but an obsmat file has 8")
    return by_position(source.table, frame=0, person=1, x=2, y=4)
