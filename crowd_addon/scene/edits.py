"""A crowd's edits, as they are kept in the `.blend`."""

import json
from typing import Any

import bpy
import numpy as np

from ...vendor_core.directing.edits import Edit
from ...vendor_core.directing.reshaping import Reshaper
from ...vendor_core.errors import PasserbyError
from ...vendor_core.tracks import Track, Tracks
from .crowds import has_tracks, placed
from .units import SceneUnits, shot_seconds

FORMAT_VERSION = 1


def read_edits(scene: bpy.types.Scene, crowd: Any, reshaper: Reshaper) -> dict[str, Edit]:
    """By person, on the scene's clock, and moved along with the preview."""
    edits = {}
    for item in crowd.edits:
        track = _track(scene, crowd, item, reshaper) if item.path else None
        edits[item.name] = Edit(item.name, item.removed, track, item.look, item.character, item.seed)
    return edits


def write_edits(scene: bpy.types.Scene, crowd: Any, edits: dict[str, Edit]) -> None:
    units, chosen = SceneUnits.of(scene), crowd.person
    crowd.edits.clear()
    for edit in edits.values():
        item = crowd.edits.add()
        item.name, item.removed, item.look, item.character = edit.person, edit.removed, edit.look, edit.character
        item.seed = edit.seed
        if edit.track:
            columns = {name: values.tolist() for name, values in edit.track.extra.items()}
            path = {"time": edit.track.time.tolist(), "xy": edit.track.xy.tolist(), "columns": columns}
            shot = {"first_frame": units.first_frame, "seconds": shot_seconds(scene)}
            item.path = json.dumps({"version": FORMAT_VERSION, **shot, **path})
    crowd.person = chosen


def _track(scene: bpy.types.Scene, crowd: Any, item: Any, reshaper: Reshaper) -> Track:
    try:
        stored = json.loads(item.path)
        if stored["version"] > FORMAT_VERSION:
            raise PasserbyError(f'The edits of "{crowd.name}" were made by a newer Passerby: update, or clear them')
        start = SceneUnits.of(scene).seconds(float(stored["first_frame"]))
        columns = {name: np.array(values) for name, values in stored["columns"].items()}
        track = Track(item.name, np.array(stored["time"], float) + start, np.array(stored["xy"], float), columns)
        end = start + stored["seconds"]
    except (ValueError, TypeError, KeyError):
        raise PasserbyError(f'The edit to person {item.name} of "{crowd.name}" is damaged: clear the edits') from None
    if has_tracks(crowd):
        track = placed(scene, crowd, Tracks.from_people([track]), np.zeros(len(track.time)))[0]
    return reshaper.carried_over(track, start, end)
