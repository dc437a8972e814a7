"""MOTChallenge: frame (from 1), id, a box in pixels, a confidence, and then x, y, z or a class and a visibility."""

from configparser import ConfigParser, Error
from pathlib import Path

import numpy as np

from ...errors import PasserbyError
from ...files import read_text
from ..samples import PIXELS, Samples
from ..table import NUMBER, Source

NAME, LABEL, RANK = "mot", "MOTChallenge", 6
PEOPLE = (-1, 1, 2, 7)  # the classes that are people: unstated, pedestrian, on a vehicle, and standing still


def recognise(source: Source) -> bool:
    table = source.table
    return table.width in (9, 10) and "," in source.text[:500] and all(map(NUMBER.fullmatch, table.rows[0]))


def read(source: Source) -> Samples:
    """Positions on the ground if the file has them, and else the middle of each box's lower edge."""
    table, name = source.table, source.path.name
    if table.width < 6:
        raise PasserbyError(f"{name} needs the MOTChallenge columns frame, id, left, top, width and height")
    ids, keep = table.ids(1), np.ones(len(table.rows), bool)
    if (ids == "-1").all():
        raise PasserbyError(f"{name} holds detections without identities: import the tracker's output instead")
    frame, left, top, width, height = (table.numbers(column) for column in (0, 2, 3, 4, 5))
    xy, unit = np.column_stack([left + width / 2, top + height]), PIXELS
    if table.width == 9:
        keep = np.isin(table.numbers(7), PEOPLE)
    elif table.width == 10 and np.ptp(table.numbers(7)) > 0 and np.ptp(table.numbers(8)) > 0:
        xy, unit = np.column_stack([table.numbers(7), table.numbers(8)]), "m"
    return Samples(ids[keep], frame[keep] - 1, xy[keep], unit=unit, fps=_sequence_fps(source.path))


def _sequence_fps(path: Path) -> float | None:
    """The rate in the `seqinfo.ini` that the benchmark keeps beside or above its files."""
    for folder in path.absolute().parents[:2]:
        if (folder / "seqinfo.ini").is_file():
            info = ConfigParser()
            try:
                info.read_string(read_text(folder / "seqinfo.ini"))
                return info.getfloat("Sequence", "frameRate")
            except (Error, ValueError):
                return None
    return None
