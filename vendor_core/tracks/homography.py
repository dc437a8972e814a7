"""The 3 × 3 matrix that takes a pixel of the footage to the ground."""

import re
from contextlib import suppress
from pathlib import Path
from unicodedata import normalize

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..files import PathLike, read_text
from ..spelling import NUMBER, number, thousands_mark

MAX_BYTES = 2**20


def read_homography(path: PathLike, *, swap_axes: bool = False) -> Floats:
    """Nine numbers, row by row. `swap_axes` is for a matrix that expects (row, column), not (x, y)."""
    name = Path(path).name
    matrix = _matrix(name, read_text(path, MAX_BYTES))
    if not (np.abs(matrix) < 1e100).all() or np.linalg.matrix_rank(matrix) < 3:
        raise PasserbyError(f"The homography in {name} cannot be inverted: calibrate again")
    return matrix[:, [1, 0, 2]] if swap_axes else matrix


def _matrix(name: str, text: str) -> Floats:
    """The numbers on the lines that hold no words, such as titles do."""
    text = re.sub(r"(#|//).*", "", normalize("NFKC", text))
    if stored := re.search(r"\bdata: *\[([^\]]*)|<data>([^<]*)", text):  # OpenCV's YAML and XML
        text = stored[1] or stored[2] or ""
    text = re.sub(r"(?m)^[^\n=]*=|(np\.)?array\(|^[^\n\d\[]*\[|\]\)|[\[\]{}]", " ", text)  # as in H = np.array([[…]])
    damaged: list[str] = []
    for gap in (r'[\s;|",]+', r',?[\s;|"]+,?'):  # commas part the numbers, or else they are decimal ones
        cells: list[str] = []
        for line, words in enumerate(text.split("\n"), 1):
            row = [cell for cell in re.split(gap, words.strip().rstrip(",")) if cell]
            wrong = [cell for cell in row if not NUMBER.fullmatch(cell)]
            if not wrong or wrong == row[3:]:  # a remark may follow a row
                cells += row[: len(row) - len(wrong)]
            elif len(wrong) == 1 and len(row) > 2:
                damaged.append(f". On line {line}, {wrong[0][:40]!r} is not a number")
        if len(cells) == 9:
            thousands, _ = thousands_mark(["\0".join(["", *cells, ""])], regional=False)
            with suppress(ValueError):
                return np.array([number(cell, thousands) for cell in cells]).reshape(3, 3)
    raise PasserbyError(f"{name} is not a homography: it must hold three rows of three numbers{''.join(damaged[:1])}")


def project(homography: Floats, points: Floats) -> Floats:
    """Map points of shape (..., 2). A point on the horizon comes out infinite."""
    mapped = points @ homography[:, :2].T + homography[:, 2]
    with np.errstate(divide="ignore", invalid="ignore"):
        return mapped[..., :2] / mapped[..., 2:]
