"""One module a file format.

Each has `NAME`, `LABEL`, `recognise(source) -> bool` and `read(source) -> Samples`. Formats are tried in the
order of their `RANK`: those with a sure sign first, those known only by their shape last.
"""

import importlib
import pkgutil
from functools import cache
from types import ModuleType

from ...errors import PasserbyError
from ..columns import HOW_TO_MAP, listed
from ..samples import Samples
from ..source import Source


@cache
def formats() -> dict[str, ModuleType]:
    modules = [importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)]
    return {module.NAME: module for module in sorted(modules, key=lambda module: module.RANK)}


def read_samples(source: Source) -> tuple[str, Samples]:
    """A file's format, as named or found, and its rows."""
    known = formats()
    name = "csv" if source.options.columns else source.options.format
    name = name or next((name for name, module in known.items() if module.recognise(source)), None)
    if name is None:
        table = source.table
        if not table.width:
            raise PasserbyError(f"{source.name} holds no tracks: it has no rows of numbers, such as id,time,x,y")
        raise PasserbyError(f"{source.name} is a table that Passerby does not know. {listed(table)}. {HOW_TO_MAP}")
    if name not in known:
        raise PasserbyError(f"There is no format called {name!r}: choose from {', '.join(known)}")
    return name, known[name].read(source)
