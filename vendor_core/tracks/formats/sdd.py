"""The Stanford Drone Dataset: id, a box in pixels, frame, the flags lost, occluded and generated, and a label."""

import numpy as np

from ...errors import PasserbyError
from ..columns import further, people
from ..remarks import left_out
from ..samples import PIXELS, Samples
from ..source import Source
from ..table import Table

NAME, LABEL, RANK = "sdd", "Stanford Drone", 3
LOST, OCCLUDED, GENERATED, CLASS = range(6, 10)


def recognise(source: Source) -> bool:
    table = source.table
    if table.width < 10 or table.is_numeric(CLASS) or (table.headed and "min" not in table.header[1].lower()):
        return False
    return all(_is_flag(table, column) for column in (LOST, OCCLUDED, GENERATED))


def _is_flag(table: Table, column: int) -> bool:
    return bool(np.isin(table.numbers(column, strict=False), (0, 1)).mean() > 0.9)


def read(source: Source) -> Samples:
    """The middle of each box, as the drone looks straight down. Who is only hidden, under a tree say, is kept."""
    table = source.table
    if table.width < 10:
        raise PasserbyError(f"{source.name} has {table.width} columns, but a Stanford Drone file has 10")
    left, top, right, bottom, frame = (table.numbers(column) for column in range(1, 6))
    seen = table.numbers(LOST) != 1
    source.notes.extend(left_out(int(np.sum(~seen)), "marked as lost, which is out of the picture"))
    extra = further(source, {CLASS: "class", OCCLUDED: "occluded", GENERATED: "generated"})
    return Samples(
        people(source, 0)[seen],
        frame[seen],
        np.column_stack([left + right, top + bottom])[seen] / 2,
        {title: values[seen] for title, values in extra.items()},
        unit=PIXELS,
        usual_fps=30.0,
        y_down=True,
    )
