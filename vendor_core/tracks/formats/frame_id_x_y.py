"""The four columns of the prediction benchmarks: frame, id, x, y."""

from ...errors import PasserbyError
from ..samples import Samples, by_position
from ..table import Source

NAME, LABEL, RANK = "frame-id-x-y", "Frame, id, x, y", 9


def recognise(source: Source) -> bool:
    return source.table.width in (4, 5)


def read(source: Source) -> Samples:
    if source.table.width < 4:
        raise PasserbyError(f"{source.path.name} needs the columns frame, id, x and y")
    further = {f"column{column + 1}": column for column in range(4, source.table.width)}
    return by_position(source.table, frame=0, person=1, x=2, y=3, **further)
