"""A crowd as billboards: for each person and frame of a shot, a spot and a frame of a clip."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import PasserbyError
from ..progress import Progress, silent
from ..tracks import Track, Tracks
from .casting import cast_paths
from .model import Library
from .playing import Played, as_written, frames_there, nearest


@dataclass(frozen=True, eq=False)
class Billboards:
    """Person `k` owns the rows `offsets[k]:offsets[k + 1]`, one for each frame on which they are there."""

    ids: tuple[str, ...]
    offsets: Ints
    clone: Ints  # for each person, 0 if they are the first to show their filmed person, and else their dye, from 1
    frame: Ints  # of the shot, from 0
    xy: Floats
    clip: Ints  # index in the library
    clip_frame: Ints  # within that clip's loop
    mirrored: Bools

    def rows(self, person: int) -> slice:
        return slice(self.offsets[person], self.offsets[person + 1])

    @property
    def switches(self) -> int:
        changed = np.diff(2 * self.clip + self.mirrored) != 0
        return int(changed.sum() - changed[self.offsets[1:-1] - 1].sum())


def cast_billboards(
    tracks: Tracks,
    library: Library,
    time: Floats,
    eye: Floats,
    *,
    mirror: bool = True,
    seed: int = 0,
    unedited: Tracks | None = None,
    progress: Progress = silent,
) -> Billboards:
    """Billboards for a shot whose frames are at evenly spaced times, seen from `eye`: one point, or one for each frame.

    Tracks with the columns of tubes play their own clips. Others get those that suit their paths, and keep the looks
    that they would have in the `unedited` crowd.
    """
    tracks, eye = _in_shot(tracks, time), np.broadcast_to(eye, (len(time), 3))
    if not len(tracks):
        raise PasserbyError("Nobody is there during the shot: change its frame range")
    if "clip" in tracks.extra:
        cast = _cast_tubes(tracks, library, time, progress)
    else:
        unedited = tracks if unedited is None else _in_shot(unedited, time)
        cast = cast_paths(tracks, unedited, library, time, eye, mirror, seed, progress)
    there, (played, clones) = [frames_there(track, time) for track in tracks], zip(*cast, strict=True)
    return Billboards(
        tracks.ids,
        np.cumsum([0, *map(len, there)]),
        np.array(clones),
        np.concatenate(there),
        np.concatenate([track.at(time[frames]) for track, frames in zip(tracks, there, strict=True)]),
        *(np.concatenate(column) for column in zip(*played, strict=True)),
    )


def _in_shot(tracks: Tracks, time: Floats) -> Tracks:
    there = np.array([len(frames_there(track, time)) > 0 for track in tracks], bool)
    return tracks if there.all() else tracks.where(there[tracks.person])


def _cast_tubes(tracks: Tracks, library: Library, time: Floats, progress: Progress) -> list[tuple[Played, int]]:
    cast, showings = list[tuple[Played, int]](), Counter[str]()
    for track in tracks:
        progress(len(cast) / len(tracks), "Reading tubes")
        played = _tube(track, library, time[frames_there(track, time)])
        person = library.clips[played[0][0]].person
        cast.append((played, showings[person]))
        showings[person] += 1
    return cast


def _tube(track: Track, library: Library, time: Floats) -> Played:
    frames, mirrored = (track.extra.get(name, np.zeros(len(track.time))) for name in ("clip_frame", "mirrored"))
    numbers = all(values.dtype.kind == "f" and np.isfinite(values).all() for values in (frames, mirrored))
    if not numbers or "clip_frame" not in track.extra or len(set(track.extra["clip"].tolist())) > 1:
        raise PasserbyError(f"Tube {track.id} must have one clip, and numbers in the columns clip_frame and mirrored")
    number = library.index(str(track.extra["clip"][0]))
    clip = library.clips[number]
    shown = nearest(clip, as_written(clip, track.time, frames, time))
    return np.full(len(time), number), shown, np.full(len(time), mirrored[0] > 0.5)
