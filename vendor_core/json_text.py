"""JSON as people type it: with comments and trailing commas, but no key twice and no endless nesting."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from .errors import PasserbyError

MAX_DEPTH = 32
MAX_CONTAINERS = 4_000_000  # lists and objects
_STRING = r'"(?:[^"\\\n]|\\.)*+"?'  # one that is not closed ends with its line
_COMMENT = r"//[^\n]*|/\*(?s:.*?)(?:\*/|\Z)"


def parse_json(text: str, name: str, first_line: int = 1) -> Any:
    _check_nesting(text, name)
    try:
        try:
            return json.loads(text, object_pairs_hook=_object)
        except json.JSONDecodeError:
            return json.loads(_strict(text), object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise PasserbyError(f"{name}, line {first_line - 1 + error.lineno}: not valid JSON ({error.msg})") from None
    except ValueError:
        raise PasserbyError(f"{name} has a number with thousands of digits") from None
    except KeyError as error:
        raise PasserbyError(f'{name} has the key "{error.args[0]}" twice in one object: merge the two') from None


def _check_nesting(text: str, name: str) -> None:
    if text.count("[") + text.count("{") > MAX_CONTAINERS:
        raise PasserbyError(f"{name} has more than {MAX_CONTAINERS:,} lists and objects")
    bare = re.sub(f"{_STRING}|{_COMMENT}", "", text).encode(errors="replace")
    brackets = np.frombuffer(bare.translate(None, bytes(set(range(256)) - set(b"[]{}"))), np.uint8)
    opening = np.isin(brackets[: 2 * MAX_CONTAINERS], list(b"[{"))
    if np.cumsum(np.where(opening, 1, -1)).max(initial=0) > MAX_DEPTH:
        raise PasserbyError(f"{name} is nested too deeply: the limit is {MAX_DEPTH} levels")


def _strict(text: str) -> str:
    """Without comments and trailing commas, and with every line where it was."""
    text = re.sub(f"({_STRING})|{_COMMENT}", lambda found: found[1] or "\n" * found[0].count("\n"), text)
    return re.sub(rf"({_STRING})|,(?=\s*+[\]}}])", r"\1", text)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise KeyError(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return found
