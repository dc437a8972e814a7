"""The four columns of the prediction benchmarks: frame, id, x, y."""

from ...errors import PasserbyError
from ..columns import by_position, could_be_ids, numbered_from
from ..samples import Samples
from ..source import Source

NAME, LABEL, RANK = "frame-id-x-y", "Frame, id, x, y", 9


def recognise(source: Source) -> bool:
    table = source.table
    return table.width in (4, 5) and not table.headed and table.is_numeric(0) and could_be_ids(table, 1)


def read(source: Source) -> Samples:
    if source.table.width < 4:
        raise PasserbyError(f"{source.name} needs the columns frame, id, x and y")
    return by_position(source, frame=0, person=1, x=2, y=3, **numbered_from(source.table, 4))
