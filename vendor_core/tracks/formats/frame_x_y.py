"""One person's file in a folder: frame, x and y in a row, or as Grand Central has it, x, y and frame a line each."""

import numpy as np

from ...errors import PasserbyError
from ...spelling import NUMBER, number
from ..columns import by_position
from ..lines import numbered_lines
from ..samples import PIXELS, Samples
from ..source import Source

NAME, LABEL, RANK = "frame-x-y", "Frame, x, y (a file for each person)", 6


def recognise(source: Source) -> bool:
    return source.person is not None and source.table.width in (0, 3) and not source.table.headed


def read(source: Source) -> Samples:
    if source.person is None:
        raise PasserbyError(f"{source.name} would hold one person: read the folder that has a file for each")
    if not source.table.width:
        return _a_number_a_line(source)
    if source.table.width < 3:
        raise PasserbyError(f"{source.name} needs the columns frame, x and y")
    samples = by_position(source, person=None, frame=0, x=1, y=2, z=3)
    steps = np.diff(np.sort(samples.clock))
    if np.sum(steps == 0) > len(steps) / 2:
        raise PasserbyError(f"The first column of {source.name} is no frame, as it repeats: map the columns")
    return samples


def _a_number_a_line(source: Source) -> Samples:
    values = []
    for line, text in numbered_lines(source.name, source.text):
        if not NUMBER.fullmatch(text.strip()):
            raise PasserbyError(f"{source.name}, line {line}: expected frame, x and y, or one number")
        values.append(number(text))
    if len(values) % 3:
        raise PasserbyError(f"{source.name} is cut short: its numbers must come in threes of x, y and frame")
    rows = np.reshape(values, (-1, 3))
    ids = np.full(len(rows), source.person)
    return Samples(ids, rows[:, 2], rows[:, :2], unit=PIXELS, usual_fps=25.0, y_down=True)
