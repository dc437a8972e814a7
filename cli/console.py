"""What the subcommands share: a progress bar, and Blender."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from ..vendor_core.errors import PasserbyError
from ..vendor_core.files import PathLike, atomic_path
from ..vendor_core.progress import Progress


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on the terminal. It shows nothing where the output goes to a file."""
    from tqdm import tqdm

    with tqdm(total=1.0, disable=None, leave=False, bar_format="{desc}{percentage:3.0f}% |{bar}| {elapsed}") as bar:

        def report(done: float, what: str) -> None:
            bar.set_description(what, refresh=False)
            bar.update(done - bar.n)

        yield report


def start_blender() -> Any:
    """Start Blender on an empty file with the add-on registered, and return its scene."""
    try:
        import bpy
    except ModuleNotFoundError as error:
        raise PasserbyError('This command needs Blender: install with pip install ".[blender]"') from error
    except ImportError as error:
        raise PasserbyError(f"Blender did not start ({error}): install that system library") from error
    from .. import register

    bpy.ops.wm.read_factory_settings(use_empty=True)
    if not hasattr(bpy.types.Scene, "passerby"):
        register()
    return bpy.context.scene


def save_blend(path: PathLike) -> None:
    import bpy

    with atomic_path(path) as temporary:
        try:
            bpy.ops.wm.save_as_mainfile(filepath=str(temporary), compress=True, copy=True)
        except RuntimeError as error:
            raise PasserbyError(f"Cannot write {path}: {error}") from error


def leave(status: int) -> NoReturn:
    """End the process. Blender as a module can hang or crash while Python shuts down, so that is skipped."""
    if "bpy" not in sys.modules:
        sys.exit(status)
    scratch = Path(sys.modules["bpy"].app.tempdir)
    if scratch.name.startswith("blender_"):  # this process's own, not the shared folder that Blender falls back on
        shutil.rmtree(scratch, ignore_errors=True)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
