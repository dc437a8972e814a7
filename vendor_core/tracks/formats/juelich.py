"""Jülich's text files, as PeTrack writes them: id, frame, x, y, z, perhaps under a `#` header."""

from dataclasses import replace

from ...errors import PasserbyError
from ..samples import Samples, by_position, starts_with_person
from ..table import Source

NAME, LABEL, RANK = "juelich", "Jülich text (id frame x y z)", 8


def recognise(source: Source) -> bool:
    return 4 <= source.table.width <= 7 and starts_with_person(source.table)


def read(source: Source) -> Samples:
    if source.table.width < 4:
        raise PasserbyError(f"{source.path.name} needs the columns id, frame, x and y")
    return replace(by_position(source.table, person=0, frame=1, x=2, y=3, z=4, marker=5, column7=6), usual_fps=16.0)
