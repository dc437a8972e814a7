"""The crowds of a scene. Each keeps its tracks in the mesh of its preview."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ...vendor_core.tracks import Tracks
from .datablocks import remove_with_orphans
from .keyed import drop_keys
from .preview import add_pawns
from .track_mesh import HEADER, new_track_mesh, read_track_mesh
from .units import SceneUnits

FILLED = "passerby_filled"  # on a preview: the names of the objects that its people were put on
UNEDITED = "passerby_unedited"  # on a preview that shows edits: the mesh of the tracks as they were simulated


def active_crowd(scene: bpy.types.Scene) -> Any:
    settings = scene.passerby
    return settings.crowds[settings.crowd_index] if 0 <= settings.crowd_index < len(settings.crowds) else None


def add_crowd(scene: bpy.types.Scene) -> Any:
    """A new, active crowd, with a name and a seed of its own."""
    crowds = scene.passerby.crowds
    number = next(k for k in range(1, len(crowds) + 2) if f"Crowd {k}" not in crowds)
    crowd = crowds.add()
    crowd.name, crowd.seed = f"Crowd {number}", number - 1
    scene.passerby.crowd_index = len(crowds) - 1
    return crowd


def ensure_crowd(scene: bpy.types.Scene) -> Any:
    return active_crowd(scene) or add_crowd(scene)


@contextmanager
def crowd_on_trial(scene: bpy.types.Scene) -> Iterator[Any]:
    """The active crowd, or a new one, which is taken off the list again if the work on it fails."""
    settings = scene.passerby
    count, index = len(settings.crowds), settings.crowd_index
    try:
        yield ensure_crowd(scene)
    except BaseException:
        if len(settings.crowds) > count:
            settings.crowds.remove(count)
            settings.crowd_index = index
        raise


def remove_crowd(scene: bpy.types.Scene) -> None:
    """Remove the active crowd, with its preview and its bake."""
    from ..bake.crowd import clear_bake

    settings = scene.passerby
    clear_bake(active_crowd(scene))
    _drop_preview(scene, active_crowd(scene))
    drop_keys(scene, settings.crowd_index)
    settings.crowds.remove(settings.crowd_index)
    settings.crowd_index = max(0, settings.crowd_index - 1)


def _drop_preview(scene: bpy.types.Scene, crowd: Any) -> None:
    old, crowd.preview = crowd.preview, None
    if old is None:
        return
    if not any(other.preview == old for each in bpy.data.scenes for other in each.passerby.crowds):
        remove_with_orphans([old])
    elif old.name in scene.collection.objects:  # a copy of the scene still shows it
        scene.collection.objects.unlink(old)


def has_tracks(crowd: Any) -> bool:
    return crowd is not None and crowd.preview is not None and HEADER in crowd.preview.data


def is_seated(tracks: Tracks) -> bool:
    """Whether they were put in their places, standing or seated, each on a floor of their own."""
    return "floor" in tracks.extra and tracks.extra["floor"].dtype.kind == "f"


def store_tracks(scene: bpy.types.Scene, crowd: Any, tracks: Tracks, unedited: Tracks | None = None) -> None:
    """Make `tracks` the crowd's, with time 0 at the scene's first frame, and show them as a preview."""
    from .stage import ground_surface

    units, name = SceneUnits.of(scene), f"{crowd.name} Preview"
    height = tracks.extra["floor"] if is_seated(tracks) else ground_surface(scene).height(tracks.xy)
    preview = bpy.data.objects.new(name, new_track_mesh(name, tracks, height, units))
    if unedited is not None:
        preview[UNEDITED] = new_track_mesh(f"{crowd.name} Unedited", unedited, np.zeros(len(unedited.time)), units)
    if is_seated(tracks) and crowd.preview and FILLED in crowd.preview:
        preview[FILLED] = crowd.preview[FILLED]
    add_pawns(preview, units, list(scene.passerby.crowds).index(crowd))
    scene.collection.objects.link(preview)
    _drop_preview(scene, crowd)
    crowd.preview = preview
    preview.name = preview.data.name = name
    if unedited is not None:
        preview[UNEDITED].name = f"{crowd.name} Unedited"


def as_stored(scene: bpy.types.Scene, tracks: Tracks) -> Tracks:
    """Rounded and ordered as they will be when they are read again."""
    mesh = new_track_mesh("Tracks", tracks, np.zeros(len(tracks.time)), SceneUnits.of(scene))
    tracks = read_track_mesh(scene, mesh, mesh.name)[0]
    bpy.data.meshes.remove(mesh)
    return tracks


def load_tracks(scene: bpy.types.Scene, crowd: Any, edited: bool = True) -> tuple[Tracks, SceneUnits]:
    """The crowd's tracks, and the units that put them on the timeline."""
    if not has_tracks(crowd):
        raise PasserbyError("The crowd has not been simulated yet: click Simulate")
    mesh = (not edited and crowd.preview.get(UNEDITED)) or crowd.preview.data
    tracks, height, units = read_track_mesh(scene, mesh, crowd.name)
    return placed(scene, crowd, tracks, height), units


def shot_tracks(scene: bpy.types.Scene, crowd: Any, edited: bool = True) -> Tracks:
    """With time 0 at the scene's first frame, even if that has changed since they were stored."""
    tracks, units = load_tracks(scene, crowd, edited)
    return replace(tracks, time=tracks.time + SceneUnits.of(scene).seconds(float(units.first_frame)))


def placed(scene: bpy.types.Scene, crowd: Any, tracks: Tracks, height: Floats) -> Tracks:
    """Moved as the crowd's preview has been."""
    matrix, extra = np.array(crowd.preview.matrix_basis), dict(tracks.extra)
    xy = np.column_stack([tracks.xy, height]) @ matrix[:2, :3].T + matrix[:2, 3] * SceneUnits.of(scene).metres
    if "facing" in extra and extra["facing"].dtype.kind == "f":
        extra["facing"] = extra["facing"] + np.arctan2(matrix[1, 0], matrix[0, 0])
    return replace(tracks, xy=xy, extra=extra)
