"""UCY's splines: for each person a count, then control points of x, y, frame and gaze, in pixels."""

import re
from itertools import dropwhile

import numpy as np

from ...errors import PasserbyError
from ...spelling import number
from ..lines import numbered_lines
from ..samples import PIXELS, Samples
from ..source import Source

NAME, LABEL, RANK = "vsp", "UCY splines (.vsp)", 1


def recognise(source: Source) -> bool:
    return source.path.suffix.lower() == ".vsp" or "number of splines" in source.text[:200].lower()


def read(source: Source) -> Samples:
    name = source.name
    lines = numbered_lines(name, source.text, source.progress)

    def numbers(count: int, what: str) -> list[float]:
        line, text = next(lines, (0, ""))
        if not line:
            raise PasserbyError(f"{name} ends where {what} should follow: the file is cut short")
        cells = re.split(r"\s[-–—](?:\s|$)", text)[0].split()
        try:
            values = [number(cell) for cell in cells]
        except ValueError:
            values = []
        if len(values) != count or not np.isfinite(values).all():
            raise PasserbyError(f"{name}, line {line}: expected {what}")
        return values

    lines = dropwhile(lambda line: not re.match(r"\s*\d+\s*([-–—]\s|$)", line[1]), lines)  # titles
    rows = []
    for person in range(1, int(numbers(1, "the number of splines")[0]) + 1):
        for _ in range(int(numbers(1, "the number of control points")[0])):
            rows.append([person, *numbers(4, "x, y, frame and gaze")])
    table = np.array(rows).reshape(-1, 5)
    ids = table[:, 0].astype(int).astype(str)
    return Samples(ids, table[:, 3], table[:, 1:3], {"gaze": table[:, 4]}, unit=PIXELS, usual_fps=25.0, even=False)
