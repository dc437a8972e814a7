"""TrajNet++: a JSON object a line, for a scene or for one sample of a track."""

import json
import math
import re
from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...arrays import Floats
from ...decoding import legible
from ...errors import PasserbyError
from ...json_text import parse_json
from ...spelling import number, plain_id
from ..limits import MAX_CELL
from ..lines import numbered_lines
from ..model import USUAL_STEP
from ..remarks import left_out
from ..samples import Samples, frame_step
from ..source import Source

NAME, LABEL, RANK = "trajnet", "TrajNet++ (.ndjson)", 2
EXAMPLE = '{"track": {"f": 10, "p": 1, "x": 2.5, "y": 3.1}}'


def recognise(source: Source) -> bool:
    return bool(re.search(r'\{\s*"(scene|track)"\s*:\s*\{', source.text[:2000], re.IGNORECASE))


def read(source: Source) -> Samples:
    """Scenes are overlapping windows on one recording, so they give only the rate."""
    people: dict[str, int] = {}
    numbers, rates = array("d"), set[float]()
    for place, record in _records(source):
        try:
            ((kind, fields),) = record.items()
            fields = {key.lower(): value for key, value in fields.items()}
            if kind.lower() == "scene":
                rates.add(_value(fields.get("fps")))
            else:
                name = "" if fields["p"] is None else str(fields["p"]).strip()
                prediction = _value(fields.get("prediction_number", fields.get("pred_number")))
                numbers.extend(
                    [people.setdefault(name, len(people)), *(_value(fields[key]) for key in "fxy"), prediction]
                )
        except (AttributeError, KeyError, ValueError, OverflowError):
            raise PasserbyError(f"{source.name}, {place}: expected a scene, or a track such as {EXAMPLE}") from None
    if max(map(len, people), default=0) > MAX_CELL:
        raise PasserbyError(f"{source.name} has an id of over {MAX_CELL} characters")
    rows = _one_future(np.array(numbers).reshape(-1, 5), source.notes)
    ids = np.array([plain_id(legible(name)) for name in people], dtype=str)[rows[:, 0].astype(int)]
    # A scene's "fps" counts samples, while the frames are the video's.
    step, stated = frame_step(ids, rows[:, 1]), sorted(rate for rate in rates if not math.isnan(rate))
    if len(stated) > 1 and not source.options.fps:
        raise PasserbyError(f"{source.name} has scenes at {stated[0]:g} and {stated[-1]:g} fps: give the frame rate")
    fps = stated[0] * step if len(stated) == 1 else None
    return Samples(ids, rows[:, 1], rows[:, 2:4], unit="m", fps=fps, usual_fps=step / USUAL_STEP)


def _records(source: Source) -> Iterator[tuple[str, Any]]:
    """Each object and its place. They may also have been saved as one list."""
    if re.match(r"\s*\[", source.text):
        yield from ((f"item {k}", item) for k, item in enumerate(parse_json(source.text, source.name), 1))
        return
    for line, text in numbered_lines(source.name, source.text, source.progress):
        if not text.lstrip().startswith(("//", "#")):
            try:
                record = json.loads(text)
            except (ValueError, RecursionError):
                record = parse_json(text.rstrip(", "), source.name, line)  # slower, but lenient, and it names the fault
            yield f"line {line}", record


def _value(value: Any) -> float:
    return float(value) if type(value) in (int, float) else number(str(value))


def _one_future(rows: Floats, notes: list[str]) -> Floats:
    """What was observed, or in a file of predictions alone, the first of them."""
    observed = np.isnan(rows[:, 4])
    if observed.any() or not len(rows):
        notes += left_out(int(np.sum(~observed)), "of predictions")
        return rows[observed]
    first = rows[:, 4].min()
    notes.append(f"All rows are predictions: read number {first:g} of {len(np.unique(rows[:, 4]))}")
    return rows[rows[:, 4] == first]
