"""ETH's obsmat: frame, id, x, z, y, and three velocities, which follow from the positions."""

from ...errors import PasserbyError
from ..columns import by_position, could_be_ids, numbered_from
from ..samples import Samples
from ..source import Source

NAME, LABEL, RANK = "obsmat", "ETH and UCY obsmat", 7


def recognise(source: Source) -> bool:
    table = source.table
    if table.width < 8 or table.headed or not could_be_ids(table, 1):
        return False
    if table.width > 8:  # only the zeros of z and its velocity tell
        return not any(table.numbers(column, strict=False).any() for column in (3, 6))
    z, y = (len(set(table.sample(column))) for column in (3, 4))
    return y > 1 or z == 1  # or else it is x, y, z


def read(source: Source) -> Samples:
    if source.table.width < 8:
        raise PasserbyError(f"{source.name} has {source.table.width} columns, but an obsmat file has 8")
    return by_position(source, frame=0, person=1, x=2, y=4, **numbered_from(source.table, 8))
