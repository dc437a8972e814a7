"""A folder with a file for each person."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..decoding import legible
from ..errors import PasserbyError
from ..files import check_size, reading
from .formats import read_samples
from .limits import check_people, check_rows
from .remarks import some
from .samples import Samples
from .source import Source

SUFFIXES = {".csv", ".tsv", ".txt", ".dat"}
NOBODY = re.compile(r"(h|homography|read_?me|licen[cs]e)(\b|_).*", re.IGNORECASE)


def read_folder(folder: Source) -> tuple[str, Samples]:
    """People are named by their files, unless each file has an id of its own."""
    files, passed = _files(folder)
    parts: dict[Path, Samples] = {}
    notes: dict[str, list[str]] = {}
    form, rows = "", 0
    for number, path in enumerate(files):
        folder.progress(number / len(files), f"Reading {folder.name}")
        source = Source(path, folder.options, person=legible(path.stem))
        if not source.table.width and not re.search(r"(?m)^[-\d]", source.text):
            passed.append(path.name)
            continue
        form, parts[path] = read_samples(source)
        check_rows(folder.name, rows := rows + len(parts[path].ids))
        for note in source.notes:
            notes.setdefault(note, []).append(path.name)
    if not parts:
        raise PasserbyError(f"{folder.name} holds no tracks: a folder needs a .csv or .txt file for each person")
    folder.notes.extend(f"{note} (in {some(names)})" for note, names in list(notes.items())[:5])
    if len(notes) > 5:
        folder.notes.append(f"{len(notes) - 5} more such remarks on single files")
    if passed:
        folder.notes.append(f"Passed over {some(sorted(passed))}")
    return form, _joined(folder, parts)


def _files(folder: Source) -> tuple[list[Path], list[str]]:
    """People's files, and the names of the other text files."""
    homography = folder.options.homography and Path(folder.options.homography).absolute()
    with reading(folder.path):
        found = sorted(path for path in folder.path.iterdir() if path.suffix.lower() in SUFFIXES)
        check_people(folder.name, len(found))
        found = [path for path in found if not path.name.startswith((".", "~$")) and path.is_file()]
        check_size(folder.name, sum(path.stat().st_size for path in found))
    # Among a.csv, b.csv and so on, h.csv is a person.
    lettered = sum(len(path.stem) == 1 and path.stem.isalpha() for path in found) > 1
    others = {path for path in found if NOBODY.fullmatch(path.name) and not (lettered and len(path.stem) == 1)}
    people = [path for path in found if path not in others and path != homography]
    return people, [path.name for path in others if path != homography]


def _joined(folder: Source, parts: dict[Path, Samples]) -> Samples:
    (model_path, model), names = next(iter(parts.items())), []
    for path, part in parts.items():
        for what, mine, theirs in (
            ("unit", part.unit, model.unit),
            ("frame rate", folder.options.fps or part.fps, folder.options.fps or model.fps),
            ("clock", *("seconds" if each.in_seconds else "frames" for each in (part, model))),
        ):
            if mine != theirs:
                raise PasserbyError(
                    f"The {what} is {theirs or 'not stated'} in {model_path.name}, but {mine or 'not stated'} in "
                    f"{path.name}: the files of a folder must agree"
                )
        ids = set(part.ids.tolist()) - {""}
        if len(ids) > 1:
            raise PasserbyError(
                f"{path.name} holds {len(ids)} people, but a folder needs a file for each person: "
                "read that file alone, or map its columns without an id"
            )
        names.append(ids.pop() if ids else "")
    if len(set(names) - {""}) < len(names):
        names = [legible(path.stem) for path in parts]
    if len(set(names)) < len(names):
        names = [legible(path.name) for path in parts]
    shared = [title for title in model.extra if all(title in part.extra for part in parts.values())]
    if dropped := sorted({title for part in parts.values() for title in part.extra} - set(shared)):
        folder.notes.append(f"Left out the columns that only some files have: {some(dropped)}")
    return replace(
        model,
        ids=np.repeat(names, [len(part.ids) for part in parts.values()]),
        clock=np.concatenate([part.clock for part in parts.values()]),
        xy=np.concatenate([part.xy for part in parts.values()]),
        extra={title: np.concatenate([part.extra[title] for part in parts.values()]) for title in shared},
    )
