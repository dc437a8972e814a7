"""Tracks to CSV or NumPy files."""

import csv
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..files import PathLike, atomic_path
from .model import Tracks

NPZ_VERSION = 1
ROWS_AT_ONCE = 100_000

# A spreadsheet runs a cell that starts so. An apostrophe keeps it text, and the reader takes it off again.
FORMULA = re.compile(r"'*(?![+-]?\d+(\.\d+)?$)[=+\-@\t\r]")


def write_tracks(tracks: Tracks, path: PathLike) -> None:
    """Write `.npz` if the name ends so, and else CSV with the columns id, time, x, y and any further ones."""
    with atomic_path(path) as temporary:
        if temporary.suffix.lower() == ".npz":
            _write_npz(tracks, temporary)
        else:
            _write_csv(tracks, temporary)


def _write_npz(tracks: Tracks, path: Path) -> None:
    columns: dict[str, Any] = {f"extra_{name}": values for name, values in tracks.extra.items()}
    with path.open("wb") as file:
        ids = np.array(tracks.ids, dtype=str)[tracks.person]
        np.savez(file, version=NPZ_VERSION, id=ids, time=tracks.time, x=tracks.xy[:, 0], y=tracks.xy[:, 1], **columns)


def _write_csv(tracks: Tracks, path: Path) -> None:
    columns = [np.array(tracks.ids, dtype=str)[tracks.person], tracks.time, *tracks.xy.T, *tracks.extra.values()]
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["id", "time", "x", "y", *map(as_text, tracks.extra)])
        for start in range(0, len(tracks.time), ROWS_AT_ONCE):
            writer.writerows(zip(*(_cells(column[start : start + ROWS_AT_ONCE]) for column in columns), strict=True))


def _cells(values: NDArray[Any]) -> list[Any]:
    if values.dtype.kind == "f":
        with np.errstate(over="ignore"):
            rounded = np.where(np.abs(values) < 1e15, values.round(6) + 0.0, values)
        return ["" if value != value else value for value in rounded.tolist()]
    unique, index = np.unique(values, return_inverse=True)
    return np.array([as_text(str(value)) for value in unique])[index].tolist()


def as_text(cell: str) -> str:
    return f"'{cell}" if FORMULA.match(cell) else cell


def plain_text(cell: str) -> str:
    """A cell of a CSV file, without the apostrophe that writing put before a formula."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell[1:]) else cell
