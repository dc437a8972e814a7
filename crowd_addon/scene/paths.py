"""Keeping the paths in a shot true when it is saved elsewhere, and when its folder is moved.

Blender does this for the relative paths of its own datablocks, but not for an add-on's text properties.
"""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import bpy

from .datablocks import absolute

_before_saving: list[tuple[Any, str, str]] = []


def portable(path: Path) -> str:
    """What to store for a path: a relative one, if it lies within the folder of the saved file."""
    folder = Path(bpy.data.filepath).parent
    return _relative(path, folder) if bpy.data.filepath and _within(path, folder) else str(path)


def make_portable(blocks: Iterable[bpy.types.ID]) -> None:
    """The same for the movies, pictures and libraries among datablocks that were just loaded."""
    for block in blocks:
        external = isinstance(block, bpy.types.MovieClip | bpy.types.Image | bpy.types.Library)
        if external and not block.library and Path(block.filepath).is_absolute() and block.filepath[:2] != "//":
            # Setting an image's `filepath` would load it again.
            name = "filepath_raw" if isinstance(block, bpy.types.Image) else "filepath"
            setattr(block, name, portable(Path(block.filepath)))


def external_files() -> list[str]:
    """The files that the open one needs. Blender also lists where each appended datablock once came from."""
    kinds = [kind.identifier for kind in bpy.data.bl_rna.properties if kind.type == "COLLECTION"]
    blocks = {block for kind in kinds for block in getattr(bpy.data, kind)}
    origins = [absolute(origin.filepath) for block in blocks if (origin := block.library_weak_reference)]
    listed = Counter(os.path.normpath(file) for file in bpy.utils.blend_paths(absolute=True, packed=False) if file)
    return list(listed - Counter(map(os.path.normpath, origins)))


def _within(path: Path, folder: Path) -> bool:
    return Path(os.path.normpath(path)).is_relative_to(os.path.normpath(folder))


def _relative(path: Path, folder: Path) -> str:
    try:
        return "//" + Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return str(path)


def _stored_paths() -> Iterator[tuple[Any, str, str]]:
    """Each path in the settings, with the group of stored values that holds it, and its key there."""
    for scene in bpy.data.scenes:
        settings = scene.passerby
        owners = {"homography": settings.video, "folder": settings.billboards, "advisor": settings.models}
        for name, owner in owners.items():
            if not scene.library and (path := getattr(owner, name)):
                # Past the property, whose update would look for the file from where the shot no longer is.
                yield (owner.bl_system_properties_get() if bpy.app.version >= (5, 0) else owner), name, path


@bpy.app.handlers.persistent
def _rebase(target: str, *_: Any) -> None:
    _before_saving[:] = _stored_paths() if target else ()  # the start-up file has no name
    folder = Path(target).absolute().parent
    for values, name, path in _before_saving:
        relative, file = path.startswith("//"), absolute(path)
        if relative and not (bpy.data.filepath and os.path.exists(file)):  # noqa: PTH110, as it never raises
            continue  # it may be meant for the new folder
        if relative or _within(file, folder):
            values[name] = _relative(file, folder)


@bpy.app.handlers.persistent
def _put_back(*_: Any) -> None:
    while _before_saving:
        values, name, path = _before_saving.pop()
        values[name] = path


@bpy.app.handlers.persistent
def _saved(target: str, *_: Any) -> None:
    if target == bpy.data.filepath:
        _before_saving.clear()
    else:  # it was a copy, and the open file is still where it was
        _put_back()


_HANDLERS = {"save_pre": _rebase, "save_post": _saved, "save_post_fail": _put_back}


def register() -> None:
    for event, handler in _HANDLERS.items():
        getattr(bpy.app.handlers, event).append(handler)


def unregister() -> None:
    for event, handler in _HANDLERS.items():
        if handler in (handlers := getattr(bpy.app.handlers, event)):
            handlers.remove(handler)
