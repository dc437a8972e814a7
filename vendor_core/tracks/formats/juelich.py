"""Jülich's text files, as PeTrack writes them: id, frame, x, y, z, perhaps under a `#` header."""

from dataclasses import replace

from ...errors import PasserbyError
from ..columns import by_position, could_be_ids, starts_with_person
from ..samples import Samples
from ..source import Source

NAME, LABEL, RANK = "juelich", "Jülich text (id frame x y z)", 8


def recognise(source: Source) -> bool:
    table = source.table
    return 4 <= table.width <= 7 and not table.headed and could_be_ids(table, 0) and starts_with_person(source)


def read(source: Source) -> Samples:
    if source.table.width < 4:
        raise PasserbyError(f"{source.name} needs the columns id, frame, x and y")
    return replace(by_position(source, person=0, frame=1, x=2, y=3, z=4, marker=5, column7=6), usual_fps=16.0)
