"""What a file format hands over: its rows as they stand, and what the file says of them."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .model import Columns
from .table import NUMBER, Table

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
PIXELS = "px"

_UNIT_WORDS = {
    "m": "m|met(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "mm": "mm|millimet(?:er|re)s?",
    PIXELS: "px|pixels?",
}


@dataclass(frozen=True)
class Samples:
    ids: NDArray[Any]
    clock: Floats  # frame numbers, or seconds if `in_seconds`
    xy: Floats
    extra: Columns = field(default_factory=dict)
    in_seconds: bool = False
    unit: str | None = None  # a key of METRES, or PIXELS, if the file states one
    fps: float | None = None  # if the file states it
    usual_fps: float | None = None  # of this format; without one it is guessed from the step between samples


def unit_named(word: str) -> str | None:
    return next((unit for unit, words in _UNIT_WORDS.items() if re.fullmatch(words, word, re.IGNORECASE)), None)


def stated_unit(preamble: str) -> str | None:
    """The unit in a header such as "x/cm", "x [m]", "positions in mm" or "unit: m". Only whole words count."""
    leads = (r"\b[xy]\s*[/(\[]\s*(?:in )?", r"\bunits?\s*[:=]\s*", r"\bin\s+")
    words = (word for lead in leads for word in re.findall(lead + r"([a-z]+)\b(?!/)", preamble, re.IGNORECASE))
    return next(filter(None, map(unit_named, words)), None)


def stated_fps(preamble: str) -> float | None:
    number = r"(\d+(?:[.,]\d+)?)"
    found = re.search(rf"(?:frame ?rate|fps)\s*[:=]?\s*{number}|{number}\s*fps", preamble, re.IGNORECASE)
    return (float((found[1] or found[2]).replace(",", ".")) or None) if found else None


def by_position(table: Table, *, person: int, frame: int, x: int, y: int, **extra: int) -> Samples:
    """Samples from a table whose columns are known by their place. Columns beyond its width are passed over."""
    return Samples(
        table.ids(person),
        table.numbers(frame),
        np.column_stack([table.numbers(x), table.numbers(y)]),
        {name: table.numbers_or_text(column) for name, column in extra.items() if column < table.width},
        unit=stated_unit(table.preamble),
        fps=stated_fps(table.preamble),
    )


def starts_with_person(table: Table) -> bool:
    """Whether unnamed columns start "id frame", not "frame id": read the right way, tracks make the smaller jumps."""
    named = re.search(r"\b(id|frame)\b[\s,;]+(id|frame|fr)\b", table.preamble, re.IGNORECASE)
    if named:
        return named[1].lower() == "id"
    for column in (0, 1):
        if not any(NUMBER.fullmatch(row[column]) for row in table.rows[:50]):  # names
            return column == 0
    first, second = table.numbers(0), table.numbers(1)
    xy = np.column_stack([table.numbers(2), table.numbers(3)])

    def jump(person: Floats, frame: Floats) -> float:
        order = np.lexsort((frame, person))
        jumps = np.linalg.norm(np.diff(xy[order], axis=0), axis=1)[np.diff(person[order]) == 0]
        jumps = jumps[np.isfinite(jumps)]
        return float(np.median(jumps)) if len(jumps) else np.inf

    return jump(first, second) < jump(second, first)
