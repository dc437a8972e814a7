"""Tracks from a file or a folder, in metres and seconds, with what was assumed or left out."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..arrays import Bools, Floats
from ..errors import PasserbyError
from ..files import PathLike, reading
from ..progress import Progress, part, silent
from ..spelling import keyword
from .folder import read_folder
from .formats import read_samples
from .limits import FARTHEST, check_people, check_time
from .model import Tracks
from .options import ReadOptions, check_options
from .remarks import class_column, gaps, left_out, oddities, some
from .samples import Samples
from .source import Source
from .units import check_speed, median_speed, to_metres, to_seconds


@dataclass(frozen=True)
class Reading:
    tracks: Tracks
    format: str
    notes: tuple[str, ...]  # what was assumed or left out

    @property
    def summary(self) -> str:
        tracks = self.tracks
        found = f"{len(tracks)} {'person' if len(tracks) == 1 else 'people'} over {tracks.end - tracks.start:.1f} s"
        return ". ".join([f"{found}, median speed {median_speed(tracks):.2f} m/s", *self.notes])


@np.errstate(all="ignore")  # a file may hold any number, and those that overflow are left out below
def read_tracks(path: PathLike, options: ReadOptions | None = None, progress: Progress = silent) -> Reading:
    """Read a file, or a folder with a file for each person."""
    options, path, notes = options or ReadOptions(), Path(path).absolute(), list[str]()
    check_options(options)
    with reading(path):
        read = read_folder if path.is_dir() else read_samples
    form, samples = read(Source(path, options, part(progress, 0, 0.7), notes=notes))
    progress(0.8, f"Sorting {path.name}")
    seconds, xy = to_seconds(path.name, samples, options.fps, notes), to_metres(path.name, samples, options, notes)
    tracks = _tracks(path.name, samples, seconds, xy, options.classes, notes)
    check_people(path.name, len(tracks))
    check_time(path.name, tracks)
    notes.extend([*(gaps(tracks) if samples.even else ()), *oddities(tracks)])
    check_speed(path.name, tracks, samples, options, notes)
    return Reading(tracks, form, tuple(notes))


def _tracks(
    name: str, samples: Samples, time: Floats, xy: Floats, classes: tuple[str, ...], notes: list[str]
) -> Tracks:
    """The rows that are whole, wanted and no repeats."""
    whole = np.isfinite(time) & np.isfinite(xy).all(axis=1) & (samples.ids != "")
    keep = whole & (np.abs(xy) <= FARTHEST).all(axis=1)
    notes += left_out(int(np.sum(~whole)), "with a missing value")
    notes += left_out(int(np.sum(whole & ~keep)), f"over {FARTHEST / 1000:,.0f} km from the origin")
    if classes:
        keep &= _of_classes(name, samples, classes)
    if not keep.any():
        raise PasserbyError(". ".join([f"{name} holds no positions", *(n for n in notes if n.startswith("Left"))]))
    ids, time, xy = samples.ids[keep], time[keep], xy[keep]
    tracks = Tracks.from_rows(ids, time, xy, {title: values[keep] for title, values in samples.extra.items()})
    if repeats := len(time) - len(tracks.time):
        order = np.lexsort((*xy.T, time, ids))
        ids, time, xy = ids[order], time[order], xy[order]
        elsewhere = np.sum((ids[1:] == ids[:-1]) & (np.diff(time) == 0) & np.diff(xy, axis=0).any(axis=1))
        which = f", {elsewhere} at another place than the first row, which counts" if elsewhere else ""
        notes += left_out(repeats, f"repeating a person's moment{which}")
    return tracks


def _of_classes(name: str, samples: Samples, classes: tuple[str, ...]) -> Bools:
    column = class_column(samples.extra)
    if column is None:
        raise PasserbyError(f"{name} has no column called class or label to filter by: map one to class")
    present, index = np.unique(column, return_inverse=True)
    wanted = np.isin([keyword(word) for word in present], [keyword(word) for word in classes])
    if not wanted.any():
        raise PasserbyError(f"{name} has nobody of the class {', '.join(classes)}: it has {some(present.tolist())}")
    return wanted[index]
