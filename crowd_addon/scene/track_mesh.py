"""Tracks as a mesh, with a vertex for each sample."""

import json
from dataclasses import replace

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ...vendor_core.tracks import Tracks
from ...vendor_core.tracks.model import id_order
from ..bake.instanced.tables import write_columns
from .units import SceneUnits

FORMAT_VERSION = 1
HEADER = "passerby_tracks"
EXTRA = "extra:"


def new_track_mesh(name: str, tracks: Tracks, height: Floats, units: SceneUnits) -> bpy.types.Mesh:
    mesh = bpy.data.meshes.new(name)
    mesh.vertices.add(len(tracks.time))
    mesh.vertices.foreach_set("co", (np.column_stack([tracks.xy, height]) / units.metres).astype(np.float32).ravel())
    words, columns = {}, {"person": tracks.person, "time": tracks.time}
    for column, values in tracks.extra.items():
        if values.dtype.kind != "f":
            unique, values = np.unique(values, return_inverse=True)
            words[column] = unique.tolist()
        columns[EXTRA + column] = values
    write_columns(mesh, **columns)
    header = {"version": FORMAT_VERSION, "ids": tracks.ids, "words": words, "first_frame": units.first_frame}
    mesh[HEADER] = json.dumps(header)
    return mesh


def read_track_mesh(scene: bpy.types.Scene, mesh: bpy.types.Mesh, name: str) -> tuple[Tracks, Floats, SceneUnits]:
    """The tracks, the height of each sample, and the units that put them on the timeline."""
    header = json.loads(mesh[HEADER])
    if header["version"] > FORMAT_VERSION:
        raise PasserbyError(f'"{name}" was simulated by a newer Passerby: update, or simulate again')
    changed = PasserbyError(f'The preview mesh of "{name}" was changed: leave Edit Mode, or simulate again')

    def column(name: str) -> np.ndarray:
        attribute = mesh.attributes.get(name)
        if attribute is None or len(attribute.data) != len(mesh.vertices):
            raise changed
        values = np.empty(len(mesh.vertices), np.float32 if attribute.data_type == "FLOAT" else np.int32)
        attribute.data.foreach_get("value", values)
        return values.astype(float) if attribute.data_type == "FLOAT" else values

    units, points = SceneUnits.of(scene, header["first_frame"]), np.empty((len(mesh.vertices), 3), np.float32)
    mesh.vertices.foreach_get("co", points.ravel())
    person, names = column("person"), sorted(mesh.attributes.keys())
    extra = {name.removeprefix(EXTRA): column(name) for name in names if name.startswith(EXTRA)}
    if not (np.isfinite(points).all() and ((person >= 0) & (person < len(header["ids"]))).all()):
        raise changed
    for key, words in header["words"].items():
        if key in extra:
            extra[key] = np.array(words, dtype=str)[extra[key]]
    # By rank, which sorts much faster than the ids themselves.
    ids = np.array(header["ids"], dtype=str)
    order = np.array(sorted(range(len(ids)), key=lambda k: id_order(header["ids"][k])), dtype=np.int64)
    xyz = points.astype(float) * units.metres
    tracks = Tracks.from_rows(np.argsort(order)[person], column("time").round(4), xyz[:, :2], extra | {"": xyz[:, 2]})
    extra = dict(tracks.extra)
    height = extra.pop("")
    return (
        replace(tracks, ids=tuple(ids[order[np.array(tracks.ids, dtype=np.int64)]].tolist()), extra=extra),
        height,
        units,
    )
