"""All that touches Blender: properties, operators, panels, and the data that they make."""

import atexit
import importlib
import pkgutil
from functools import cache
from pathlib import Path
from types import ModuleType

import bpy

from ..vendor_core.cache import use_cache_folder
from . import operators, panels, properties


@cache
def _modules() -> list[ModuleType]:
    """The properties, then every operator and panel module. Each may have `CLASSES`, `register` and `unregister`."""
    found = [
        importlib.import_module(f"{package.__name__}.{module.name}")
        for package in (operators, panels)
        for module in pkgutil.iter_modules(package.__path__)
    ]
    return [properties, *found]


def register() -> None:
    extension = __name__.rpartition(".")[0]
    if extension.startswith("bl_ext."):
        use_cache_folder(Path(bpy.utils.extension_path_user(extension, path="cache")))
    elif not bpy.app.binary_path:
        # Registered by a script, in Blender as a Python module: 4.5 never exits while the classes are still there.
        atexit.register(unregister)
    for module in _modules():
        for cls in getattr(module, "CLASSES", ()):
            bpy.utils.register_class(cls)
        if hasattr(module, "register"):
            module.register()


def unregister() -> None:
    atexit.unregister(unregister)
    for module in reversed(_modules()):
        if hasattr(module, "unregister"):
            module.unregister()
        for cls in reversed(getattr(module, "CLASSES", ())):
            bpy.utils.unregister_class(cls)
