"""A library's folder: `library.json`, the plate, and a folder of PNG frames for each clip."""

import json
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..files import PathLike, atomic_path, read_text
from ..json_text import parse_json
from ..video.camera import Camera
from .model import Cell, Clip, Library, Light

FORMAT, VERSION = "passerby-clips", 1
INDEX = "library.json"
PENDING = ".pending"  # a whole change, which only has to be moved into place
NAME = re.compile(r"\w[\w .-]*")  # of a file in the folder, and so never a way out of it
TEXT_OR_NUMBERS = re.compile(r'("(?:\\.|[^"\\])*")|\[[-\d.e,\s\[\]]*\]')
MAX_BYTES = 128 * 2**20  # of the index
LARGEST = 1e9  # of any number; a map's coordinates reach 1e7


def read_library(folder: PathLike) -> Library:
    folder = Path(folder).absolute()
    if not folder.is_dir():
        raise PasserbyError(f"There is no folder of clips {folder}")
    _settle(folder)
    if not (folder / INDEX).exists():
        raise PasserbyError(
            f"There is no usable clip in {folder}, which has no {INDEX}: cut clips from footage "
            "(passerby track --clips), or add your own (passerby clips --add)"
        )
    try:
        data = parse_json(read_text(folder / INDEX, MAX_BYTES), str(folder / INDEX))
        if data["format"] != FORMAT:
            raise ValueError
        if data["version"] > VERSION:
            raise PasserbyError(f"{folder / INDEX} was written by a newer Passerby: update to open it")
        return _library(folder, data)
    except (KeyError, ValueError, TypeError, OverflowError):
        raise PasserbyError(f"{folder / INDEX} is damaged, or is not a list of clips: cut the clips again") from None


def check_frames(library: Library, clip: Clip) -> None:
    for frame in range(len(clip.track)):
        if not (path := library.frame_path(clip, frame)).is_file():
            raise PasserbyError(f'Frame {frame + 1} of the clip "{clip.name}" is missing: restore {path}')


def _numbers(data: Any, *shape: int) -> Floats:
    values = np.array(data, dtype=float).reshape(shape)
    if not (np.abs(values) < LARGEST).all():
        raise ValueError
    return values


def _library(folder: Path, data: dict[str, Any]) -> Library:
    camera, light, plate = data["camera"], data["light"], data["plate"] or ""
    if camera is not None:
        (width, height), focal = map(int, _numbers(camera["size"], 2)), float(_numbers(camera["focal"]))
        pose = _numbers(camera["rotation"], 3, 3), _numbers(camera["position"], 3)
        camera = Camera((width, height), focal, _numbers(camera["centre"], 2), *pose)
        if min(width, height, focal) < 1 or not np.allclose(pose[0] @ pose[0].T, np.eye(3), atol=0.01):
            raise ValueError
    if plate and not NAME.fullmatch(plate):
        raise ValueError
    fall = None if light["fall"] is None else tuple(_numbers(light["fall"], 2).tolist())
    light = Light(tuple(_numbers(light["shade"], 3).tolist()), fall)
    screens = tuple(_numbers(outline, -1, 3) for outline in data["screens"])
    return Library(folder, tuple(map(_clip, data["clips"])), camera, plate, light, bool(data["flipped"]), screens)


def _clip(data: dict[str, Any]) -> Clip:
    track, (start, end), cell = _numbers(data["track"], -1, 2), map(int, data["loop"]), data["cell"]
    keys = ("fps", "height", "view", "elevation", "jump", "detail")
    fps, height, view, elevation, jump, detail = _numbers([data[key] for key in keys], len(keys)).tolist()
    cell = Cell(int(cell["width"]), int(cell["height"]), *_numbers([cell["scale"], cell["ground"]], 2).tolist())
    if not NAME.fullmatch(data["name"]) or min(fps, height, detail, cell.scale, *cell.size) <= 0:
        raise ValueError
    if fps > 1000 or jump > 100 or cell.scale > 10_000:  # far beyond any clip, and they would size arrays and filters
        raise ValueError
    if not 0 <= start < end < len(track):
        raise PasserbyError(f'The loop of the clip "{data["name"]}" in {INDEX} must lie within 0 to {len(track) - 1}')
    return Clip(
        data["name"], str(data["person"]), fps, cell, height, track, _numbers(data["stance"], len(track)),
        (start, end), view, elevation, jump, detail, str(data["source"]), int(data["first_frame"]), bool(data["cut"]),
    )  # fmt: skip


def write_library(library: Library) -> None:
    data = {"format": FORMAT, "version": VERSION, **asdict(library)}
    del data["folder"]
    for entry, clip in zip(data["clips"], library.clips, strict=True):  # for other tools: these follow from the track
        entry.update(moving=clip.moving, speed=round(clip.speed, 3), direction=round(clip.direction, 4))
    text = json.dumps(data, indent=1, default=lambda values: values.round(6).tolist())
    text = TEXT_OR_NUMBERS.sub(lambda found: found[1] or "".join(found[0].split()), text)  # a line for each array
    with atomic_path(library.folder / INDEX) as temporary:
        temporary.write_text(text + "\n", encoding="utf-8")


def open_library(folder: PathLike) -> Library:
    """The library in a folder, or an empty one that will go there."""
    folder = Path(folder).absolute()
    if folder.exists() and not folder.is_dir():
        raise PasserbyError(f"{folder} is a file: choose a folder for the clips")
    _settle(folder)
    return read_library(folder) if (folder / INDEX).exists() else Library(folder)


@contextmanager
def staging(library: Library) -> Iterator[Path]:
    """A hidden folder in which new clips wait, so that failed work leaves the library as it was."""
    existed, waiting = library.folder.exists(), None
    try:
        library.folder.mkdir(parents=True, exist_ok=True)
        waiting = Path(tempfile.mkdtemp(prefix=".", dir=library.folder))
        yield waiting
    except OSError as error:
        raise PasserbyError(f"Cannot write in {library.folder}: {error.strerror}") from error
    finally:
        if waiting:
            shutil.rmtree(waiting, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                library.folder.rmdir()


def admit(library: Library, waiting: Path, new: list[Clip], old: list[Clip]) -> Library:
    """Move clips from the staging folder into the library, in place of some old ones, and its plate if it has one.

    One rename decides the change. Killed before it, the library is as it was; after it, the next reader finishes.
    """
    (ready := waiting / PENDING).mkdir()
    clips, freed = [clip for clip in library.clips if clip not in old], {clip.name for clip in old}
    for clip in new:
        taken = {other.name for other in clips}
        name = clip.name if clip.name in freed - taken else free_name(library.folder, clip.name, taken)
        (waiting / clip.name).rename(ready / name)
        clips.append(replace(clip, name=name))
    if library.plate and (waiting / library.plate).is_file():
        (waiting / library.plate).rename(ready / library.plate)
    library = replace(library, clips=tuple(clips))
    write_library(replace(library, folder=ready))
    ready.rename(library.folder / PENDING)
    _settle(library.folder)
    for name in freed - {clip.name for clip in clips}:
        shutil.rmtree(library.folder / name, ignore_errors=True)
    return library


def _settle(folder: Path) -> None:
    """Move a decided change into place. It can be stopped anywhere, and begun again."""
    pending = folder / PENDING
    try:
        if pending.is_dir() and not pending.is_symlink():
            for path in list(pending.iterdir()):
                shutil.rmtree(folder / path.name, ignore_errors=True)
                path.replace(folder / path.name)
            pending.rmdir()
    except OSError as error:
        raise PasserbyError(f"Cannot finish the last change to the clips in {folder}: {error.strerror}") from error


def plain_name(text: str) -> str:
    """A name that suits a folder, and that a table will not take for a number."""
    name = re.sub(r"[^\w-]+", "_", text)[:40].strip("_-")
    with suppress(ValueError):
        float(name or "0")
        return f"clip_{name}".rstrip("_")
    return name


def free_name(folder: Path, stem: str, taken: set[str], suffix: str = "") -> str:
    name, number = stem + suffix, 1
    while name in taken or (folder / name).exists():
        number += 1
        name = f"{stem}-{number}{suffix}"
    return name
