"""The 3 × 3 matrix that takes a pixel of the footage to the ground."""

import re
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..files import PathLike, read_text


def read_homography(path: PathLike, *, swap_axes: bool = False) -> Floats:
    """Nine numbers, row by row. `swap_axes` is for a matrix that expects (row, column), not (x, y)."""
    name = Path(path).name
    text = re.sub(r"#.*", "", read_text(path))
    cells = re.findall(r"[^\s,;\[\]\"]+", text)
    if len(cells) != 9:  # perhaps the commas are decimal ones
        decimal = re.findall(r"[^\s;\[\]\"]+", text.replace(",", "."))
        cells = decimal if len(decimal) == 9 else cells
    try:
        matrix = np.array(cells, dtype=float).reshape(3, 3)
    except ValueError:
        raise PasserbyError(f"{name} is not a homography: it must hold three rows of three numbers") from None
    if not np.isfinite(matrix).all() or np.linalg.matrix_rank(matrix) < 3:
        raise PasserbyError(f"The homography in {name} cannot be inverted: calibrate again")
    return matrix[:, [1, 0, 2]] if swap_axes else matrix


def project(homography: Floats, points: Floats) -> Floats:
    """Map points of shape (..., 2). A point on the horizon comes out infinite."""
    mapped = points @ homography[:, :2].T + homography[:, 2]
    with np.errstate(divide="ignore", invalid="ignore"):
        return mapped[..., :2] / mapped[..., 2:]
