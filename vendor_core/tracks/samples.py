"""What a file format hands over: its rows as they stand, and what the file says of them."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .model import Columns

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
PIXELS = "px"

_UNIT_WORDS = {
    "m": "m|met(?:er|re)s?",
    "cm": "cm|centimet(?:er|re)s?",
    "mm": "mm|millimet(?:er|re)s?",
    PIXELS: "px|pixels?",
    "ft": "ft|feet",
    "in": "inch(?:es)?",
    "km": "km|kilomet(?:er|re)s?",
}


@dataclass(frozen=True)
class Samples:
    ids: NDArray[Any]
    clock: Floats  # frame numbers, or seconds if `in_seconds`
    xy: Floats
    extra: Columns = field(default_factory=dict)
    in_seconds: bool = False
    unit: str | None = None  # if the file states one; those that are not in METRES need a scale
    fps: float | None = None  # if the file states it
    usual_fps: float | None = None  # of this format; without one it is guessed from the step between samples
    y_down: bool = False  # y counts a picture's rows from the top
    even: bool = True  # samples come at a steady rate, so a longer step is a gap


def frame_step(ids: NDArray[Any], frames: Floats) -> float:
    """The usual number of frames between two samples of a person."""
    order = np.lexsort((frames, ids))
    steps = np.diff(frames[order])[ids[order][1:] == ids[order][:-1]]
    steps = steps[np.isfinite(steps) & (steps > 0)]
    return float(np.percentile(steps, 50, method="lower")) if len(steps) else 1.0


def are_whole(values: Floats) -> bool:
    return not (np.abs(values - values.round()) > 1e-3).any()


def unit_named(word: str) -> str | None:
    return next((unit for unit, words in _UNIT_WORDS.items() if re.fullmatch(words, word, re.IGNORECASE)), None)


def stated_unit(preamble: str) -> str | None:
    """The unit in a header such as "x/cm", "x [m]", "positions in mm" or "unit: m". Only whole words count."""
    leads = (r"\b[xy]\s*[/(\[]\s*(?:in )?", r"\bunits?[ \t\"]*[:=,;\t][ \t\"]*", r"\bin\s+")
    words = (word for lead in leads for word in re.findall(lead + r"([a-z]+)\b(?!/)", preamble, re.IGNORECASE))
    return next(filter(None, map(unit_named, words)), None)


def stated_fps(preamble: str) -> float | None:
    number = r"(\d{1,9}(?:[.,]\d{1,20})?)"
    found = re.search(rf"(?:frame[ _]?rate|fps)[ \t:=,;\"]{{0,9}}{number}|{number} ?fps", preamble, re.IGNORECASE)
    return (float((found[1] or found[2]).replace(",", ".")) or None) if found else None
