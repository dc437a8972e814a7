"""UCY's splines: for each person a count, then control points of x, y, frame and gaze, in pixels."""

import re

import numpy as np

from ...errors import PasserbyError
from ..samples import PIXELS, Samples
from ..table import Source

NAME, LABEL, RANK = "vsp", "UCY splines (.vsp)", 1


def recognise(source: Source) -> bool:
    return source.path.suffix.lower() == ".vsp" or "number of splines" in source.text[:200]


def read(source: Source) -> Samples:
    name = source.path.name
    lines = ((number, line) for number, line in enumerate(source.text.splitlines(), 1) if line.strip())

    def numbers(count: int, what: str) -> list[float]:
        number, line = next(lines, (0, ""))
        if not number:
            raise PasserbyError(f"{name} ends where {what} should follow: the file is cut short")
        cells = re.split(r"\s-\s", line)[0].split()
        try:
            values = [float(cell) for cell in cells]
        except ValueError:
            values = []
        if len(values) != count or not np.isfinite(values).all():
            raise PasserbyError(f"{name}, line {number}: expected {what}")
        return values

    rows = []
    for person in range(1, int(numbers(1, "the number of splines")[0]) + 1):
        for _ in range(int(numbers(1, "the number of control points")[0])):
            rows.append([person, *numbers(4, "x, y, frame and gaze")])
    table = np.array(rows).reshape(-1, 5)
    ids = table[:, 0].astype(int).astype(str)
    return Samples(ids, table[:, 3], table[:, 1:3], {"gaze": table[:, 4]}, unit=PIXELS, usual_fps=25.0)
