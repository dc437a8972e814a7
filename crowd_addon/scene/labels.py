"""What filmed people are doing, as keys on their empties that the animator can see and correct."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import bpy
import numpy as np

from ...vendor_core.arrays import Floats, Ints
from ...vendor_core.behaviours import LABELS
from ...vendor_core.errors import PasserbyError
from ...vendor_core.learn.labels import label_samples
from ...vendor_core.learn.place import filmed_place
from ...vendor_core.learn.smoothing import smoothed
from ...vendor_core.tracks import Tracks
from ..bake.fcurves import curves_of
from ..steps import Steps, background
from .empties import LABEL, key_labels, tracks_by_object
from .stage import read_set
from .units import SceneUnits


def label_footage(scene: bpy.types.Scene) -> Steps[str]:
    """Key what the rules find on the footage's empties, in place of any labels that they have."""
    settings, units = scene.passerby, SceneUnits.of(scene)
    people = tracks_by_object(scene, (obj for obj in settings.footage.all_objects if obj.type == "EMPTY"))
    tracks = yield from background(partial(smoothed, replace(Tracks.from_people(people.values()), extra={})))
    if not len(tracks):
        raise PasserbyError(f'"{settings.footage.name}" holds no empties that move for a second or more')
    stage = (yield from read_set(scene)) if settings.filmed_in_set else None
    labels = yield from background(lambda progress: label_samples(tracks, filmed_place(tracks, stage)).label)
    owners = {track.id: obj for obj, track in people.items()}
    for track, found in zip(tracks, np.split(labels, tracks.offsets[1:-1]), strict=True):
        key_labels(owners[track.id], np.round(units.frame(track.time)), found)
    shares = np.bincount(labels, minlength=len(LABELS)) / len(labels)
    return ", ".join(f"{name} {share:.0%}" for name, share in zip(LABELS, shares, strict=True) if share).capitalize()


def set_label(objects: Iterable[bpy.types.Object], label: int, first: int, last: int) -> None:
    """From frame `first` to frame `last`, leaving the rest as it is. The label -1 leaves it to the rules."""
    if last < first:
        raise PasserbyError(f"The last frame, {last}, comes before the first, {first}")
    for obj in objects:
        frames, labels = _keys(obj)
        before, after = labels[np.maximum(np.searchsorted(frames, [first - 1, last + 1], "right") - 1, 0)]
        kept = (frames < first - 1) | (frames > last + 1)
        frames, labels = (
            np.append(frames[kept], [first - 1, first, last + 1]),
            np.append(labels[kept], [before, label, after]),
        )
        key_labels(obj, np.sort(frames), labels[np.argsort(frames)])


def _keys(obj: bpy.types.Object) -> tuple[Floats, Ints]:
    curve = next((curve for curve in curves_of(obj) if curve.data_path == LABEL), None)
    keys = np.array([point.co for point in curve.keyframe_points] if curve else []).reshape(-1, 2)
    return (keys[:, 0], keys[:, 1].round().astype(np.int64) - 1) if len(keys) else (np.array([-1e6]), np.array([-1]))
