"""The crowds of a scene. Each keeps its tracks in the mesh of its preview, with a vertex for each sample."""

import json
from typing import Any

import bpy
import numpy as np

from ...vendor_core.errors import PasserbyError
from ...vendor_core.tracks import Tracks
from .datablocks import remove_with_orphans
from .preview import add_pawns
from .units import SceneUnits

FORMAT_VERSION = 1
HEADER = "passerby_tracks"
EXTRA = "extra:"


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


def remove_crowd(scene: bpy.types.Scene) -> None:
    """Remove the active crowd, with its preview and its bake."""
    from ..bake.crowd import clear_bake

    settings = scene.passerby
    clear_bake(active_crowd(scene))
    _drop_preview(scene, active_crowd(scene))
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


def store_tracks(scene: bpy.types.Scene, crowd: Any, tracks: Tracks) -> None:
    """Make `tracks` the crowd's, with time 0 at the scene's first frame, and show them as a preview."""
    from .stage import ground_surface

    units = SceneUnits.of(scene)
    points = np.column_stack([tracks.xy, ground_surface(scene).height(tracks.xy)]) / units.metres
    mesh = bpy.data.meshes.new(f"{crowd.name} Preview")
    mesh.vertices.add(len(points))
    mesh.vertices.foreach_set("co", points.astype(np.float32).ravel())
    words = {}
    columns = {"person": tracks.person, "time": tracks.time}
    for name, values in tracks.extra.items():
        if values.dtype.kind != "f":
            unique, values = np.unique(values, return_inverse=True)
            words[name] = unique.tolist()
        columns[EXTRA + name] = values
    for name, values in columns.items():
        kind, dtype = ("FLOAT", np.float32) if values.dtype.kind == "f" else ("INT", np.int32)
        mesh.attributes.new(name, kind, "POINT").data.foreach_set("value", values.astype(dtype))
    mesh[HEADER] = json.dumps(
        {"version": FORMAT_VERSION, "ids": tracks.ids, "words": words, "first_frame": units.first_frame}
    )

    preview = bpy.data.objects.new(mesh.name, mesh)
    add_pawns(preview, units)
    scene.collection.objects.link(preview)
    _drop_preview(scene, crowd)
    crowd.preview = preview
    preview.name = mesh.name = f"{crowd.name} Preview"


def load_tracks(scene: bpy.types.Scene, crowd: Any) -> tuple[Tracks, SceneUnits]:
    """The crowd's tracks, and the units that put them on the timeline."""
    if not has_tracks(crowd):
        raise PasserbyError("The crowd has not been simulated yet: click Simulate")
    mesh = crowd.preview.data
    header = json.loads(mesh[HEADER])
    if header["version"] > FORMAT_VERSION:
        raise PasserbyError(f'"{crowd.name}" was simulated by a newer Passerby: update, or simulate again')

    def column(name: str) -> np.ndarray:
        attribute = mesh.attributes.get(name)
        if attribute is None or len(attribute.data) != len(mesh.vertices):
            raise PasserbyError(f'The mesh of "{crowd.preview.name}" was changed: leave Edit Mode, or simulate again')
        values = np.empty(len(mesh.vertices), np.float32 if attribute.data_type == "FLOAT" else np.int32)
        attribute.data.foreach_get("value", values)
        return values.astype(float) if attribute.data_type == "FLOAT" else values

    units = SceneUnits.of(scene, header["first_frame"])
    points = np.empty((len(mesh.vertices), 3), np.float32)
    mesh.vertices.foreach_get("co", points.ravel())
    matrix = np.array(crowd.preview.matrix_basis)
    xy = (points @ matrix[:3, :3].T + matrix[:3, 3])[:, :2] * units.metres
    extra = {
        name.removeprefix(EXTRA): column(name) for name in sorted(mesh.attributes.keys()) if name.startswith(EXTRA)
    }
    for name, words in header["words"].items():
        extra[name] = np.array(words, dtype=str)[extra[name]]
    if "facing" in extra:
        extra["facing"] += np.arctan2(matrix[1, 0], matrix[0, 0])
    ids = np.array(header["ids"], dtype=str)[column("person")]
    return Tracks.from_rows(ids, column("time").round(4), xy, extra), units
