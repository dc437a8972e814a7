"""Samples from a table's columns, which are known by their titles, by a mapping, or by their place."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import PasserbyError
from ..spelling import keyword, plain_id
from .limits import MAX_CELL
from .samples import Samples, are_whole, stated_fps, stated_unit
from .source import Source
from .table import Table
from .write import plain_text

SPELLINGS = {
    "id": r"id|(person|pers|pedestrian|ped|track|agent|object)(id)?",
    "time": r"t|time|timestamp|seconds",
    "frame": r"frame(id|no|number|num|index)?|fr",
    "x": r"(pos|position)?x|xpos(ition)?",
    "y": r"(pos|position)?y|ypos(ition)?",
}
TEXT_COLUMNS = {"group", "class", "label", "behaviour", "character"}
MEANINGFUL = {*TEXT_COLUMNS, "facing", "floor", "look", "height", "z"}  # in any letter case
HOW_TO_MAP = "Map them by title or number, as in --columns id=1,time=2,x=3,y=4, or under Columns in Blender"


def name_and_unit(title: str) -> tuple[str, str]:
    """The parts of "x (cm)", "x/m" or "time_s". The name is in lower case and without separators."""
    pattern = r"(.*?)(?: ?[(\[/] ?(?:in )?(\w+)[)\]]?|[_ ](?:in )?(m|cm|mm|px|ft|s|ms|us|ns|min))?"
    parts = re.fullmatch(pattern, " ".join(title[:MAX_CELL].lower().split()))
    assert parts  # every part of the pattern is optional
    return re.sub(r"^[#%]|[\s_.-]", "", parts[1]), parts[2] or parts[3] or ""


def by_title(table: Table) -> dict[str, list[int]]:
    """For each role, the columns whose titles name it."""
    found: dict[str, list[int]] = {}
    for column, title in enumerate(table.header):
        for role, spelling in SPELLINGS.items():
            if re.fullmatch(spelling, name_and_unit(title)[0]):
                found.setdefault(role, []).append(column)
    return found


def by_mapping(table: Table, mapping: Mapping[str, str | int]) -> dict[str, int]:
    found: dict[str, int] = {}
    for role, wanted in mapping.items():
        word = keyword(str(wanted))
        places = [place for place, title in enumerate(table.header) if keyword(title) == word] or [
            place for place, title in enumerate(table.header) if name_and_unit(title)[0] == word.replace("-", "")
        ]
        if (isinstance(wanted, int) or not places) and re.fullmatch(r"[0-9]{1,9}", word):
            places = [int(word) - 1] if 1 <= int(word) <= table.width else []
        if len(places) != 1:
            which = f"{len(places)} columns" if places else "no column"
            raise PasserbyError(f"{table.name} has {which} {wanted!r} to take as {role}. {listed(table)}")
        if twice := [other for other, place in found.items() if place == places[0]]:
            raise PasserbyError(f"Column {places[0] + 1} of {table.name} cannot be both {twice[0]} and {role}")
        found[role] = places[0]
    return found


def listed(table: Table) -> str:
    """The columns, for a message: each with its title, or else its first value."""
    shown = range(min(table.width, 24))
    cells = [table.header[k] if table.header else table.sample(k)[0] for k in shown]
    columns = ", ".join(f"{k + 1} {cells[k][:30]!r}" for k in shown) + ", …" * (table.width > len(shown))
    return f"Its columns {'are' if table.header else 'start with'} {columns}"


def further(source: Source, titles: Mapping[int, str]) -> dict[str, NDArray[Any]]:
    """Columns to keep beside the positions, as numbers where they are all numbers."""
    table, extra = source.table, dict[str, NDArray[Any]]()
    for column, title in titles.items():
        word = keyword(title).replace("behavior", "behaviour")
        name = word if word in MEANINGFUL else plain_text(title)
        name = f"{name} {column + 1}" if name in extra else name
        if name not in TEXT_COLUMNS:
            with suppress(PasserbyError):
                extra[name] = table.numbers(column)
                continue
        try:
            extra[name] = table.text(column, _cleaner(name))
        except PasserbyError:
            source.notes.append(f"Left out the column {name}, whose text is over {MAX_CELL} characters long")
    return extra


def _cleaner(name: str) -> Callable[[str], str]:
    """What makes one value of a column's different spellings of it."""
    if name == "behaviour":
        return keyword
    if name not in ("class", "label"):
        return (lambda cell: plain_text(plain_id(cell))) if name == "group" else plain_text
    first: dict[str, str] = {}
    return lambda cell: first.setdefault(keyword(plain_id(cell)), plain_text(plain_id(cell)))


def by_position(source: Source, *, person: int | None, frame: int, x: int, y: int, **extra: int) -> Samples:
    """Samples from columns that are known by their place. Further ones beyond the table's width are passed over."""
    table = source.table
    return Samples(
        people(source, person),
        table.numbers(frame),
        np.column_stack([table.numbers(x), table.numbers(y)]),
        further(source, {column: name for name, column in extra.items() if column < table.width}),
        unit=stated_unit(table.layout.preamble),
        fps=stated_fps(table.layout.preamble),
    )


def numbered_from(table: Table, first: int) -> dict[str, int]:
    """Titles for columns that have none."""
    return {f"column{column + 1}": column for column in range(first, table.width)}


def people(source: Source, column: int | None) -> NDArray[np.str_]:
    """Whose each row is. Without a column, all are the person's whose file it is."""
    return np.full(len(source.table.lines), source.person) if column is None else source.table.ids(column, plain_text)


def could_be_ids(table: Table, column: int) -> bool:
    return are_whole(table.numbers(column, strict=False))


def starts_with_person(source: Source) -> bool:
    """Whether unnamed columns start "id frame", not "frame id": read the right way, tracks make the smaller jumps."""
    table = source.table
    named = re.search(r"\b(id|frame)\b[\s,;]+(id|frame|fr)\b", table.layout.preamble, re.IGNORECASE)
    if named:
        return named[1].lower() == "id"
    for column in (0, 1):
        if not table.is_numeric(column):  # names
            return column == 0
    xy = np.column_stack([table.numbers(column, strict=False) for column in (2, 3)])

    def jump(ids: int, frames: int) -> float:
        person, frame = table.codes(ids)[1], table.numbers(frames, strict=False)
        order = np.lexsort((frame, person))
        jumps: Floats = np.linalg.norm(np.diff(xy[order], axis=0), axis=1)[np.diff(person[order]) == 0]
        jumps = jumps[np.isfinite(jumps)]
        return float(np.median(jumps)) if len(jumps) else np.inf

    first, second = jump(0, 1), jump(1, 0)
    order = "id, frame" if first < second else "frame, id"
    doubt = f"Took the first columns as {order}, though either order is likely: map the columns if that is wrong"
    if 0 < max(first, second) < 1.5 * min(first, second) and doubt not in source.notes:
        source.notes.append(doubt)
    return first < second
