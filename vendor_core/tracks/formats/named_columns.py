"""CSV, or any table whose header or mapping names an id, a time or frame, x and y."""

import numpy as np

from ...errors import PasserbyError
from ..columns import HOW_TO_MAP, by_mapping, by_title, further, listed, name_and_unit, numbered_from, people
from ..samples import Samples, stated_fps, stated_unit, unit_named
from ..source import Source

NAME, LABEL, RANK = "csv", "CSV, or any table", 5

SECONDS = {"": 1, "s": 1, "sec": 1, "second": 1, "seconds": 1, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60}
SECONDS |= {"h": 3600, "hours": 3600, "d": 86_400, "days": 86_400}
PETRACK = {"id": [0], "frame": [1], "x": [2], "y": [3]}


def recognise(source: Source) -> bool:
    table, found = source.table, by_title(source.table)
    if not table.layout.commented:
        return len(found) >= 2
    return {"x", "y"} <= found.keys() and len(found) > 2 and (found != PETRACK or table.width > 7)


def read(source: Source) -> Samples:
    table, found = source.table, _roles(source)
    titles = table.header or list(numbered_from(table, 0))
    in_seconds = "time" in found
    clock, x, y = found["time" if in_seconds else "frame"], found["x"], found["y"]
    time_unit, x_unit, y_unit = (name_and_unit(titles[column])[1] for column in (clock, x, y))
    if in_seconds and time_unit not in SECONDS:
        raise PasserbyError(f"{table.name}: the column {titles[clock]!r} must be in s, ms, us, ns, min, h or days")
    unit = unit_named(x_unit)
    if unit != unit_named(y_unit):
        raise PasserbyError(
            f"{table.name}: {titles[x]!r} and {titles[y]!r} must share one of the units m, cm, mm or px"
        )
    if x_unit and not unit and not (source.options.scale or source.options.columns):
        raise PasserbyError(f"{table.name}: the unit of {titles[x]!r} is unknown, so give the scale in metres a unit")
    others = {column: title for column, title in enumerate(titles) if title and column not in found.values()}
    return Samples(
        people(source, found.get("id")),
        table.numbers(clock, times=in_seconds) * (SECONDS[time_unit] if in_seconds else 1),
        np.column_stack([table.numbers(x), table.numbers(y)]),
        further(source, ({found["class"]: "class"} if "class" in found else {}) | others),
        in_seconds=in_seconds,
        unit=unit or stated_unit(table.layout.preamble),
        fps=stated_fps(table.layout.preamble),
    )


def _roles(source: Source) -> dict[str, int]:
    """The column of each role, with one clock: those that are mapped, and the others by their titles."""
    table = source.table
    if not table.width:
        raise PasserbyError(f"{table.name} holds no tracks: it has no rows of numbers")
    found, titled = by_mapping(table, source.options.columns), by_title(table)
    for role in ("id", "time", "frame", "x", "y"):
        free = [column for column in titled.get(role, ()) if column not in found.values()]
        if role in found or not free or (role in ("time", "frame") and found.keys() & {"time", "frame"}):
            continue
        found[role] = free[0]
        if len(free) > 1 and table.header[:4] != ["id", "time", "x", "y"]:
            first, second = (f"column {column + 1} ({table.header[column]})" for column in free[:2])
            source.notes.append(f"Took {first} as {role}, not {second}: map the columns if that is wrong")
    needed = {"id": source.person is None, "time": "frame" not in found, "x": True, "y": True}
    if missing := [role for role, wanted in needed.items() if wanted and role not in found]:
        wanted = ", ".join(missing).replace("time", "time or frame")
        advice = f"{HOW_TO_MAP}{'. If each person has such a file, read their folder' * (missing == ['id'])}"
        raise PasserbyError(f"{table.name} has no column called {wanted}. {listed(table)}. {advice}")
    return found
