"""One module a file format.

Each has `NAME`, `LABEL`, `recognise(source) -> bool` and `read(source) -> Samples`. Formats are tried in the
order of their `RANK`: those with a sure sign first, those known only by their shape last.
"""

import importlib
import pkgutil
from functools import cache
from types import ModuleType


@cache
def formats() -> dict[str, ModuleType]:
    modules = [importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)]
    return {module.NAME: module for module in sorted(modules, key=lambda module: module.RANK)}
