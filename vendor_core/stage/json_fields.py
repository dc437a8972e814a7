"""The values of a stage file, each checked, with messages that say which one is wrong."""

import math
from contextlib import suppress
from typing import Any

from ..decoding import legible
from ..errors import PasserbyError
from ..spelling import keyword, number, plain_id
from ..tracks.limits import FARTHEST, MAX_CELL

Fields = dict[str, Any]
SPELLINGS = {"behavior": "behaviour", "curb": "kerb", "shopwindow": "shop-window"}


def fields_of(data: Any, what: str, needed: tuple[str, ...], optional: tuple[str, ...]) -> Fields:
    """An object whose keys may be in any letter case. A key whose value is null counts as left out."""
    if not isinstance(data, dict):
        raise PasserbyError(f'{what} must be an object with the key "{needed[0]}"')
    known, fields = needed + optional, Fields()
    for typed, value in data.items():
        key = typed if typed in known else _word(typed).replace("-", "_")
        if key not in known:
            raise PasserbyError(f'{what} has the unknown key "{legible(typed[:40])}": the keys are {", ".join(known)}')
        if key in fields:
            raise PasserbyError(f'{what} has the key "{key}" twice')
        if value is not None:
            fields[key] = value
    for key in needed:
        if key not in fields:
            raise PasserbyError(f'{what} lacks "{key}"')
    return fields


def items(fields: Fields, key: str) -> list[Any]:
    found = fields.get(key) or []
    if not isinstance(found, list):
        raise PasserbyError(f'"{key}" must be a list')
    return found


def text(data: Any, what: str) -> str:
    """A name, or "" if there is none. It may be typed as a number."""
    if isinstance(data, list | dict) or len(str(data)) > MAX_CELL:
        raise PasserbyError(f"{what} must be text of at most {MAX_CELL} characters")
    if isinstance(data, str):
        return legible(" ".join(data.replace("\0", " ").split()))
    return "" if data is None else plain_id(str(data))


def choice(data: Any, what: str, choices: tuple[str, ...]) -> str:
    """One of `choices`, and the first if none is given."""
    word = _word(text(data, what)) or choices[0]
    if word not in choices:
        raise PasserbyError(f"{what} is {data!r}: choose from {', '.join(choices)}")
    return word


def switch(data: Any, what: str) -> bool:
    return choice(data, what, ("true", "false", "yes", "no", "1", "0")) in ("true", "yes", "1")


def amount(data: Any, what: str, low: float, high: float) -> float:
    value = data if type(data) in (int, float) else math.nan
    if isinstance(data, str) and "," not in data:  # "1,250" could be either of two numbers
        with suppress(ValueError):
            value = number(data)
    if not low <= value <= high:
        shown = "null" if data is None else repr(str(data)[:40])
        raise PasserbyError(f"{what} must be a number from {low:g} to {high:g}, not {shown}")
    return float(value)


def point(data: Any, what: str) -> tuple[float, float]:
    if not isinstance(data, list) or len(data) != 2:
        raise PasserbyError(f"{what} must be [x, y]")
    return amount(data[0], what, -FARTHEST, FARTHEST), amount(data[1], what, -FARTHEST, FARTHEST)


def _word(typed: str) -> str:
    word = keyword(typed)
    return SPELLINGS.get(word, word)
