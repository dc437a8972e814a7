"""Tracks as animated empties, and any animated empties as tracks."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...vendor_core.arrays import Floats, Ints
from ...vendor_core.behaviours import LABELS, given_labels
from ...vendor_core.errors import PasserbyError
from ...vendor_core.tracks import Track, Tracks
from ..bake.fcurves import INTERPOLATION, curves_of, new_action, replace_curve, write_curve, write_presence
from ..steps import Steps
from .datablocks import evaluated, new_collection
from .units import SceneUnits

ID = "passerby_id"
COLUMNS = "passerby_columns"  # the further columns that are the same all along a track
LABEL = "passerby.behaviour"
SHAPES = (
    "SPHERE",
    "CUBE",
    "CIRCLE",
    "CONE",
    "SINGLE_ARROW",
    "ARROWS",
    "SPHERE",
)  # how an empty is drawn for each label, and last for none
MAX_FRAME = 1_048_574  # Blender's own limit
SIZE = 0.25  # m
FAR = 100_000.0  # m from the origin, beyond which Blender rounds a location by about a centimetre or more


def near_origin(tracks: Tracks) -> tuple[Tracks, Floats]:
    """Tracks in map coordinates, moved by a round number of metres to where Blender can hold them, and that shift."""
    middle = np.median(tracks.xy, axis=0)
    shift = 0.0 - middle.round(-1) if np.abs(middle).max() > FAR else np.zeros(2)
    return replace(tracks, xy=tracks.xy + shift), shift


def write_empties(scene: bpy.types.Scene, tracks: Tracks, name: str) -> Steps[bpy.types.Collection]:
    """A new collection with an empty for each person, which becomes the scene's footage."""
    units = SceneUnits.of(scene)
    if max(abs(units.frame(tracks.start)), abs(units.frame(tracks.end))) > MAX_FRAME:  # times of day, or dates
        units = SceneUnits.of(scene, first_frame=scene.frame_start - tracks.start * units.fps)
    if units.frame(tracks.end) > MAX_FRAME:
        raise PasserbyError(f"{name} lasts longer than Blender's timeline: check its frame rate, or split it")
    collection = new_collection(scene, name)
    for number, track in enumerate(tracks):
        yield number / len(tracks), "Making empties"
        empty = bpy.data.objects.new(f"Person {track.id}", None)
        empty.empty_display_type, empty.empty_display_size = "SPHERE", SIZE / units.metres
        empty[ID], empty[COLUMNS] = track.id, _constant_columns(track)
        frames, curves = units.frame(track.time), new_action(empty, empty.name)
        for axis in (0, 1):
            write_curve(curves, "location", axis, frames, track.xy[:, axis] / units.metres)
        write_presence(curves, round(frames[0]), round(frames[-1]))
        if np.ptp(labels := given_labels(track.extra, len(frames))):
            key_labels(empty, np.round(frames), labels)
        collection.objects.link(empty)
    scene.passerby.footage = collection
    return collection


def key_labels(obj: bpy.types.Object, frames: Floats, labels: Ints) -> None:
    """Key where the label changes, and with it the shape that the empty is drawn in."""
    changes = np.append(True, np.diff(labels) != 0)
    frames, labels = frames[changes], labels[changes]
    shapes = obj.bl_rna.properties["empty_display_type"].enum_items
    replace_curve(obj, LABEL, frames, labels + 1)
    replace_curve(obj, "empty_display_type", frames, [shapes[SHAPES[label]].value for label in labels])


def _keyed_labels(obj: bpy.types.Object, frames: Floats, otherwise: np.ndarray | None) -> np.ndarray:
    curves = _curves(obj, LABEL)
    if not curves and obj.passerby.behaviour == "AUTO":
        return np.full(len(frames), "") if otherwise is None else otherwise
    if not curves:
        return np.full(len(frames), obj.passerby.behaviour.lower())
    return np.array(["", *LABELS]).take([round(curves[0].evaluate(round(frame))) for frame in frames], mode="clip")


def _constant_columns(track: Track) -> dict[str, Any]:
    return {name[:60]: values[0].item() for name, values in track.extra.items() if (values == values[0]).all()}


def read_empties(scene: bpy.types.Scene, collection: bpy.types.Collection | None) -> Tracks:
    """Each moving empty as a track in world space: from its first key to its last, where it is visible."""
    if collection is None:
        raise PasserbyError("There are no tracks yet: import some in the Footage panel")
    people = tracks_by_object(scene, (obj for obj in collection.all_objects if obj.type == "EMPTY"))
    if not people:
        raise PasserbyError(f'"{collection.name}" holds no animated empties: key their location, or import tracks')
    return Tracks.from_people(people.values())


def tracks_by_object(scene: bpy.types.Scene, objects: Iterable[bpy.types.Object]) -> dict[bpy.types.Object, Track]:
    """The track of each object that moves, but for those that only carry others about. No two have the same id."""
    units = SceneUnits.of(scene)
    empties = [obj for obj in objects if _moves(obj)]
    riggers = {obj.parent for obj in empties}
    frames = {obj: _frames(scene, obj) for obj in empties if ID in obj or obj not in riggers}
    frames = {obj: found for obj, found in frames.items() if len(found)}
    positions = _by_playing(scene, {obj: found for obj, found in frames.items() if not follows_its_keys(obj)})
    titles = {title: type(value) for obj in frames for title, value in obj.get(COLUMNS, {}).items()}
    labelled = any(_curves(obj, LABEL) or obj.passerby.behaviour != "AUTO" for obj in frames)
    people: dict[str, Track] = {}
    for obj, found in frames.items():
        xy = positions[obj] if obj in positions else _from_keys(obj, found)
        name = str(obj.get(ID, obj.name))
        while name in people:  # a duplicated empty carries its original's id
            name = obj.name if name != obj.name else f"{name}+"
        own = obj.get(COLUMNS, {})
        extra = {k: np.full(len(found), own.get(k, "" if kind is str else np.nan)) for k, kind in titles.items()}
        if labelled:
            extra["behaviour"] = _keyed_labels(obj, found, extra.get("behaviour"))
        people[name] = Track(name, units.seconds(found), xy * units.metres, extra)
    return dict(zip(frames, people.values(), strict=True))


def _curves(obj: bpy.types.Object, path: str) -> list[bpy.types.FCurve]:
    return [curve for curve in curves_of(obj) if curve.data_path == path and curve.keyframe_points and not curve.mute]


def _moves(obj: bpy.types.Object) -> bool:
    return bool(_curves(obj, "location")) or not follows_its_keys(obj)


def follows_its_keys(obj: bpy.types.Object) -> bool:
    """Whether the location curves tell all, so that the scene need not be played."""
    animation = obj.animation_data
    if obj.constraints or (animation and (animation.drivers or animation.nla_tracks)):
        return False
    if _curves(obj, "delta_location") or (obj.parent and (obj.parent_type != "OBJECT" or obj.parent.type == "CURVE")):
        return False
    return obj.parent is None or (not curves_of(obj.parent) and follows_its_keys(obj.parent))


def _frames(scene: bpy.types.Scene, obj: bpy.types.Object) -> Floats:
    """The frames to read: the keys if straight lines join them, and else every frame too."""
    curves = _curves(obj, "location")
    keys, straight = [], follows_its_keys(obj)
    for curve in curves:
        points, kinds = np.empty((len(curve.keyframe_points), 2), np.float32), np.empty(len(curve.keyframe_points), "i")
        curve.keyframe_points.foreach_get("co", points.ravel())
        curve.keyframe_points.foreach_get("interpolation", kinds)
        keys.append(points[:, 0].astype(float))
        straight &= bool((kinds == INTERPOLATION["LINEAR"]).all()) and not curve.modifiers
    frames = np.unique(np.concatenate(keys)) if keys else np.zeros(0)
    if ID not in obj and len(frames) < 2 and not straight:
        frames = np.array([scene.frame_start, scene.frame_end], dtype=float)
    if not straight and len(frames):
        frames = np.union1d(frames[[0, -1]], np.arange(np.ceil(frames[0]), frames[-1]))
    changes = [point.co.x for curve in _curves(obj, LABEL) for point in curve.keyframe_points]
    if changes and len(frames):  # a label may change between two keys of the path
        frames = np.union1d(
            frames, [at for at in changes if frames[0] < at < frames[-1] and np.abs(frames - at).min() > 0.5]
        )
    hidden = _curves(obj, "hide_viewport")
    if hidden:
        shown = np.array([hidden[0].evaluate(round(frame)) < 0.5 for frame in frames])
        # The keys of an imported person were made to fit the path. If the path was lengthened since, it counts.
        if ID not in obj or not shown.any() or len(hidden[0].keyframe_points) != 3:
            frames = frames[shown]
    return frames


def _from_keys(obj: bpy.types.Object, frames: Floats) -> Floats:
    local = np.tile(np.array(obj.location, dtype=float), (len(frames), 1))
    for curve in _curves(obj, "location"):
        local[:, curve.array_index] = [curve.evaluate(frame) for frame in frames]
    matrix = parent_matrix(obj)
    return ((local + np.array(obj.delta_location)) @ matrix[:3, :3].T + matrix[:3, 3])[:, :2]


def parent_matrix(obj: bpy.types.Object) -> Floats:
    """From the space of an object's location to the world, where its parents stand still."""
    matrix = np.eye(4)
    child = obj
    while child.parent:  # not matrix_world, which is stale while an object is hidden
        matrix = np.array(child.parent.matrix_basis @ child.matrix_parent_inverse) @ matrix
        child = child.parent
    return matrix


def _by_playing(scene: bpy.types.Scene, frames: dict[bpy.types.Object, Floats]) -> dict[bpy.types.Object, Floats]:
    if not frames:
        return {}
    positions: dict[bpy.types.Object, list[Any]] = {obj: [] for obj in frames}
    due: dict[float, list[bpy.types.Object]] = {}
    for obj, found in frames.items():
        for frame in found:
            due.setdefault(float(frame), []).append(obj)
    with playing(scene, list(frames)):
        for frame in sorted(due):
            scene.frame_set(int(frame // 1), subframe=frame % 1)
            for obj in due[frame]:
                positions[obj].append(obj.matrix_world.translation[:2])
    return {obj: np.array(rows) for obj, rows in positions.items()}


@contextmanager
def playing(scene: bpy.types.Scene, objects: list[bpy.types.Object]) -> Iterator[None]:
    """While the frame is changed, `objects` are evaluated even if they are hidden. Afterwards all is as it was."""
    muted = [curve for obj in objects for curve in _curves(obj, "hide_viewport")]
    current, subframe = scene.frame_current, scene.frame_subframe
    try:
        for curve in muted:
            curve.mute = True
        with evaluated(scene, objects):
            yield
    finally:
        for curve in muted:
            curve.mute = False
        scene.frame_set(current, subframe=subframe)
