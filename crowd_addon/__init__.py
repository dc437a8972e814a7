"""All that touches Blender: properties, operators, panels, and the data that they make."""

import atexit
import importlib
import pkgutil
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from types import ModuleType

import bpy

from ..vendor_core.cache import use_cache_folder
from ..vendor_core.pools import end_pools
from . import operators, panels, properties
from .format_version import guard
from .scene import paths

PACKAGE = __name__.rpartition(".")[0]

_registered = ExitStack()  # takes back each thing that was registered, the last first


@cache
def _modules() -> list[ModuleType]:
    """The properties, then every operator and panel module. Each may have `CLASSES`, `register` and `unregister`."""
    found = [
        importlib.import_module(f"{package.__name__}.{module.name}")
        for package in (operators, panels)
        for module in pkgutil.iter_modules(package.__path__)
    ]
    for cls in (cls for module in found for cls in getattr(module, "CLASSES", ())):
        if issubclass(cls, bpy.types.Operator):
            guard(cls)
    return [properties, paths, *found]


def register() -> None:
    """If it fails half-way, nothing stays registered."""
    if PACKAGE.startswith("bl_ext."):
        use_cache_folder(Path(bpy.utils.extension_path_user(PACKAGE, path="cache")))
    elif not bpy.app.binary_path:
        # Registered by a script, in Blender as a Python module: 4.5 never exits while the classes are still there.
        atexit.register(unregister)
    with ExitStack() as undo:
        for module in _modules():
            for cls in getattr(module, "CLASSES", ()):
                bpy.utils.register_class(cls)
                undo.callback(bpy.utils.unregister_class, cls)
            if hasattr(module, "register"):
                module.register()
            if hasattr(module, "unregister"):
                undo.callback(module.unregister)
        _registered.push(undo.pop_all())


def unregister() -> None:
    atexit.unregister(unregister)
    _registered.close()
    end_pools()
