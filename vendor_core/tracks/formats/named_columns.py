"""CSV, or any table whose header names an id, a time or frame, x and y."""

import re

import numpy as np

from ...errors import PasserbyError
from ..samples import Samples, stated_fps, stated_unit, unit_named
from ..table import Source, Table
from ..write import plain_text

NAME, LABEL, RANK = "csv", "CSV with a header", 2

SPELLINGS = {
    "id": r"id|(person|pedestrian|ped|track|agent|object)(id)?",
    "time": r"t|time|timestamp|seconds",
    "frame": r"frame(id|no|number|num|index)?|fr",
    "x": r"(pos|position)?x|xpos",
    "y": r"(pos|position)?y|ypos",
}
SECONDS = {"": 1.0, "s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 0.001}
TEXT_COLUMNS = {"group", "class", "label"}


def recognise(source: Source) -> bool:
    return len(_columns(source.table)) >= 2


def read(source: Source) -> Samples:
    table = source.table
    found = _columns(table)
    clock = "time" if "time" in found else "frame"
    missing = [name for name in ("id", clock, "x", "y") if name not in found]
    if missing:
        wanted = ", ".join(missing).replace("frame", "time or frame")
        raise PasserbyError(f"{table.name} has no column called {wanted}: its first line should read id,time,x,y")
    (person, _), (time, time_unit), (x, x_unit), (y, y_unit) = (found[name] for name in ("id", clock, "x", "y"))
    if clock == "time" and time_unit not in SECONDS:
        raise PasserbyError(f"{table.name}: the column {table.header[time]!r} must be in s or ms")
    if unit_named(x_unit) != unit_named(y_unit) or (x_unit and not unit_named(x_unit)):
        raise PasserbyError(f"{table.name}: x and y must share one of the units m, cm, mm or px")
    extra = {}
    for column, title in enumerate(table.header):
        if title and column not in (person, time, x, y):
            is_text = title.lower() in TEXT_COLUMNS
            values = table.ids(column) if is_text else table.numbers_or_text(column)
            name = title.lower() if is_text or title.lower() == "facing" else title
            extra[name] = values if values.dtype.kind == "f" else plain_text(values)
    return Samples(
        plain_text(table.ids(person)),
        table.numbers(time) * (SECONDS[time_unit] if clock == "time" else 1),
        np.column_stack([table.numbers(x), table.numbers(y)]),
        extra,
        in_seconds=clock == "time",
        unit=unit_named(x_unit) or stated_unit(table.preamble),
        fps=stated_fps(table.preamble),
    )


def _columns(table: Table) -> dict[str, tuple[int, str]]:
    """For each column that we know, its place and the unit in its name, as in "x (cm)", "x/m" or "time_s"."""
    found: dict[str, tuple[int, str]] = {}
    for column, title in enumerate(table.header):
        parts = re.fullmatch(r"(.*?)(?:\s*[(\[/]\s*(?:in )?(\w+)[)\]]?|[_ ](m|cm|mm|px|s|ms))?", title.lower())
        assert parts  # every part of the pattern is optional
        for name, spelling in SPELLINGS.items():
            if re.fullmatch(spelling, re.sub(r"[\s_.-]", "", parts[1])):
                found.setdefault(name, (column, parts[2] or parts[3] or ""))
    return found
