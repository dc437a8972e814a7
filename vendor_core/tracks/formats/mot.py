"""MOTChallenge: frame (from 1), id, a box in pixels, a confidence, and then x, y, z or a class and a visibility."""

from configparser import ConfigParser, Error
from pathlib import Path

import numpy as np

from ...arrays import Floats
from ...errors import PasserbyError
from ...files import read_text
from ..columns import could_be_ids, people, starts_with_person
from ..remarks import left_out
from ..samples import PIXELS, Samples
from ..source import Source

NAME, LABEL, RANK = "mot", "MOTChallenge", 4
PEOPLE = (-1, 1, 2, 7)  # the classes that are people: unstated, pedestrian, on a vehicle, and standing still


def recognise(source: Source) -> bool:
    table = source.table
    if table.width not in (9, 10) or not all(map(table.is_numeric, (0, 2, 3, 4, 5, 6))):
        return False
    if table.header:
        return "left" in table.header[2].lower()
    top, kind = (table.numbers(column, strict=False) for column in (3, 7))
    if not top.any() or (table.width == 9 and np.mean(kind == 0) > 0.5):  # obsmat's z, or Stanford Drone's flags
        return False
    return could_be_ids(table, 1) and (table.layout.delimiter == "," or not starts_with_person(source))


def read(source: Source) -> Samples:
    """Positions on the ground if the file has them, and else the middle of each box's lower edge."""
    table, name = source.table, source.name
    if table.width < 6:
        raise PasserbyError(f"{name} needs the MOTChallenge columns frame, id, left, top, width and height")
    ids, keep = people(source, 1), np.ones(len(table.lines), bool)
    if (ids == "-1").all():
        raise PasserbyError(f"{name} holds detections without identities: import the tracker's output instead")
    frame, left, top, width, height = (table.numbers(column) for column in (0, 2, 3, 4, 5))
    xy, unit = np.column_stack([left + width / 2, top + height]), PIXELS
    if table.width == 9:
        keep = np.isin(table.numbers(7), PEOPLE)
        source.notes.extend(left_out(int(np.sum(~keep)), "of classes that are not people"))
    elif table.width == 10 and _varies(table.numbers(7)) and _varies(table.numbers(8)):
        xy, unit = np.column_stack([table.numbers(7), table.numbers(8)]), "m"
    return Samples(
        ids[keep], frame[keep] - 1, xy[keep], unit=unit, fps=_sequence_fps(source.path), y_down=unit == PIXELS
    )


def _varies(values: Floats) -> bool:
    return len(np.unique(values[np.isfinite(values)])) > 1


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
