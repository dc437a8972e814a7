"""Swapping one of the instances for a keyframed rig."""

import json
from dataclasses import fields
from typing import Any

import bpy
import numpy as np

from ....vendor_core.errors import PasserbyError
from ....vendor_core.motion.casting import Part
from ....vendor_core.tracks import Track
from ...scene.datablocks import Snapshot
from ...scene.modes import need_object_mode
from ...scene.units import SceneUnits
from ...steps import Steps
from ..cast import gather_looks
from ..rigged import add_rigs
from ..shots import shot_of, tracks_to_bake
from .characters import FORMAT_VERSION, HEADER, look_names
from .tables import parts_of


def promote(scene: bpy.types.Scene, crowd: Any, person: str = "") -> Steps[bpy.types.Object]:
    """Give a rig to the person of this id, or else to whoever is nearest the 3D cursor on the current frame."""
    need_object_mode("Promoting")
    objects = crowd.bake.collection.objects if crowd.bake.collection else ()
    obj = next((obj for obj in objects if obj.type == "MESH" and HEADER in obj.data), None)
    if obj is None:
        raise PasserbyError(f'"{crowd.name}" has no instances: bake it as Instances first')
    header, columns = json.loads(obj.data[HEADER]), obj.data.attributes
    if header["version"] > FORMAT_VERSION:
        raise PasserbyError(f'"{obj.name}" was baked by a newer Passerby: update, or bake again')
    if len(obj.data.vertices) != len(header["ids"]) or not parts_of(obj):
        raise PasserbyError(f'The mesh of "{obj.name}" was changed: bake again')
    if person and person not in header["ids"]:
        raise PasserbyError(f'Nobody in "{crowd.name}" has the id "{person}"')
    number = header["ids"].index(person) if person else _nearest_cursor(scene, obj)
    person = header["ids"][number]
    if not columns["shown"].data[number].value:
        raise PasserbyError(f"Person {person} has a rig already")
    part = Part(*(columns[field.name].data[number].value for field in fields(Part)))

    before, (tracks, units) = Snapshot(), tracks_to_bake(scene, crowd)
    looks = yield from gather_looks(scene, crowd.bake, tracks)
    moved = person not in tracks.ids or _has_moved(obj, number, tracks[tracks.ids.index(person)], units)
    if moved or look_names(looks) != header["looks"]:
        raise PasserbyError("The crowd or its characters have changed since the bake: bake again")
    shot, chosen = shot_of(scene, crowd, tracks, units), {tracks.ids.index(person): part}
    (rig,) = yield from add_rigs(scene, crowd, shot, looks, chosen, crowd.bake.collection)
    bpy.data.batch_remove([block for block in before.added() if not block.users])
    obj.data.attributes["shown"].data[number].value = 0
    obj.data.update()
    return rig


def _has_moved(obj: bpy.types.Object, number: int, track: Track, units: SceneUnits) -> bool:
    """Whether a track no longer ends where its instance does."""
    last, row = (obj.data.attributes[name].data[number].value for name in ("last", "row"))
    baked = np.array(parts_of(obj)[0].data.vertices[row + last].co.xy) * units.metres
    return bool(np.linalg.norm(track.at(units.seconds(float(last))) - baked) > 0.5)


def _nearest_cursor(scene: bpy.types.Scene, obj: bpy.types.Object) -> int:
    first, last, row, shown = columns = np.empty((4, len(obj.data.vertices)), np.int32)
    for name, values in zip(("first", "last", "row", "shown"), columns, strict=True):
        obj.data.attributes[name].data.foreach_get("value", values)
    frame, points = scene.frame_current, parts_of(obj)[0].data.vertices
    there = np.flatnonzero((first <= frame) & (frame <= last) & (shown > 0))
    if not len(there):
        raise PasserbyError(f"None of the instances is there on frame {frame}: go to another")
    feet = np.array([points[k].co for k in (row[there] + frame).tolist()])
    away = np.array(obj.matrix_world.inverted_safe() @ scene.cursor.location) - feet
    away[:, 2] -= np.clip(away[:, 2], 0, 1.8 / scene.unit_settings.scale_length)  # anywhere from feet to head
    return int(there[np.linalg.norm(away, axis=1).argmin()])
