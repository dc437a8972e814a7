"""Tracking the footage into empties, and correcting them: keys, joins and splits."""

from dataclasses import replace
from typing import TYPE_CHECKING

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
from ...vendor_core.errors import PasserbyError
from ...vendor_core.tracks import Track, Tracks
from ...vendor_core.video import edit
from ...vendor_core.video.camera import Calibration
from ...vendor_core.video.doubts import Doubt
from ..bake.fcurves import curves_of
from ..steps import Steps, background, run
from .datablocks import remove_with_orphans
from .doubts import doubts_of, set_doubts, stored_doubts
from .empties import COLUMNS, read_empties, write_empties
from .matched_camera import calibration_of
from .tracked_people import people_of
from .units import SceneUnits
from .video import footage_of

if TYPE_CHECKING:
    from ...vendor_core.video.footage import Footage
    from ...vendor_core.video.survey import Survey

KEY = "EXTREME"  # the type of the keyframes that are the animator's keys: large and pink in the timeline

_surveys: dict[object, "Survey"] = {}  # the latest, so that a key need not wait for a new plate


def track_video(scene: bpy.types.Scene) -> Steps[str]:
    """Track everyone into a new collection of empties."""
    from ...vendor_core.video.automatic import track_everyone

    footage, calibration = footage_of(scene), calibration_of(scene)
    tracked = yield from background(lambda progress: track_everyone(footage, calibration, progress))
    collection = yield from write_empties(scene, tracked.tracks, footage.path.stem)
    collection["passerby_notes"] = tracked.summary
    for person in collection.objects:
        person.show_name = True
    if grid := scene.passerby.video.grid:  # the empties would be lost among its lines
        grid.hide_viewport = True
    _surveys.clear()
    _surveys[_survey_key(footage, calibration)] = tracked.survey
    set_doubts(scene, tracked.doubts)
    return tracked.summary


def set_key(scene: bpy.types.Scene, person: bpy.types.Object | None, pixel: Floats) -> Steps[bpy.types.Object]:
    """Say where a person's feet are on this frame, and track the two intervals beside it. None starts a new person."""
    from ...vendor_core.video.keyframed import track_between
    from ...vendor_core.video.survey import survey

    footage, calibration = footage_of(scene), calibration_of(scene)
    frame = round(SceneUnits.of(scene).seconds(scene.frame_current) * footage.fps)
    if not footage.first <= frame <= footage.last:
        raise PasserbyError(f"Frame {scene.frame_current} is outside the footage that is in use")
    if not calibration.sees_ground(pixel):
        raise PasserbyError("That spot is above the horizon: click between the person's feet")
    time, xy = frame / footage.fps, calibration.to_ground(pixel)
    if person is None:
        return _new_person(scene, Track(_free_id(scene), np.array([time]), xy[None]), np.array([time]))
    track, key_times = _read(scene, person)
    stretch, doubts = edit.keys_around(track, key_times, time, xy), list[Doubt]()
    if len(stretch.time) > 1:
        known = _survey_key(footage, calibration)
        if known not in _surveys:
            _surveys.clear()
            _surveys[known] = yield from background(lambda progress: survey(footage, calibration, progress))
        keys = stretch
        stretch, doubts = yield from background(lambda progress: track_between(_surveys[known], keys, progress))
    _write(scene, person, edit.spliced(track, stretch), np.union1d(key_times, [time]))
    start, end = stretch.time[[0, -1]] + [-edit.MOMENT, edit.MOMENT]
    set_doubts(scene, [d for d in doubts_of(scene) if d.id != track.id or d.start < start or d.end > end] + doubts)
    return person


def join_people(scene: bpy.types.Scene, person: bpy.types.Object, other: bpy.types.Object) -> None:
    """Make two tracks one, which keeps the first empty."""
    (ours, our_keys), (theirs, their_keys) = _read(scene, person), _read(scene, other)
    _write(scene, person, edit.joined(ours, theirs), np.union1d(our_keys, their_keys))
    remove_with_orphans([other])
    early, late = sorted((ours, theirs), key=lambda track: track.time[0])
    seam = (early.time[-1], late.time[0])
    doubts = (replace(doubt, id=ours.id) if doubt.id == theirs.id else doubt for doubt in stored_doubts(scene))
    set_doubts(scene, (d for d in doubts if d.id != ours.id or not np.isclose(seam, d.start, atol=edit.MOMENT).any()))


def likeliest_join(scene: bpy.types.Scene, person: bpy.types.Object) -> bpy.types.Object | None:
    tracks = read_empties(scene, scene.passerby.footage)
    ours = _read(scene, person)[0]
    found = edit.likeliest_join(ours, [track for track in tracks if track.id != ours.id])
    return people_of(scene).get(found.id) if found else None


def split_person(scene: bpy.types.Scene, person: bpy.types.Object) -> bpy.types.Object:
    """Hand a track, from the current frame on, to a new empty."""
    track, key_times = _read(scene, person)
    early, late = edit.split(track, SceneUnits.of(scene).seconds(scene.frame_current), _free_id(scene))
    new = _new_person(scene, late, key_times)
    new[COLUMNS] = person.get(COLUMNS, {})
    _write(scene, person, early, key_times)
    set_doubts(
        scene, (replace(d, id=late.id) if d.id == early.id and d.start >= late.time[0] else d for d in doubts_of(scene))
    )
    return new


def delete_person(scene: bpy.types.Scene, person: bpy.types.Object) -> None:
    remove_with_orphans([person])
    set_doubts(scene, doubts_of(scene))


def _survey_key(footage: "Footage", calibration: Calibration) -> object:
    return footage, footage.path.stat().st_mtime_ns, calibration.matrix.tobytes()


def _free_id(scene: bpy.types.Scene) -> str:
    return str(1 + max((int(name) for name in people_of(scene) if name.isdecimal()), default=0))


def _read(scene: bpy.types.Scene, person: bpy.types.Object) -> tuple[Track, Floats]:
    """An empty's track, and the times of its keys."""
    if person.parent or person.constraints or any(person.delta_location):
        raise PasserbyError(f'"{person.name}" has a parent, a constraint or a delta transform: bake its motion first')
    if person.animation_data and not person.animation_data.action:
        raise PasserbyError(f'"{person.name}" has no keys of its own: key its location, or bake its motion first')
    alone = bpy.data.collections.new(person.name)
    try:
        alone.objects.link(person)
        track = read_empties(scene, alone)[0]
    finally:
        bpy.data.collections.remove(alone)
    keys = [point.co.x for point in _location_keys(person) if point.type == KEY]
    return track, SceneUnits.of(scene).seconds(np.unique(keys))


def _location_keys(person: bpy.types.Object) -> list[bpy.types.Keyframe]:
    return [point for curve in curves_of(person) if curve.data_path == "location" for point in curve.keyframe_points]


def _new_person(scene: bpy.types.Scene, track: Track, key_times: Floats) -> bpy.types.Object:
    footage = scene.passerby.footage
    made = run(write_empties(scene, Tracks.from_people([track]), "Tracks"))
    person = made.objects[0]
    person.show_name = True
    if footage:
        footage.objects.link(person)
        scene.passerby.footage = footage
        bpy.data.collections.remove(made)
    key_frames = SceneUnits.of(scene).frame(key_times)
    for point in _location_keys(person):
        if np.isclose(key_frames, point.co.x, rtol=0, atol=0.01).any():
            point.type = KEY
    return person


def _write(scene: bpy.types.Scene, person: bpy.types.Object, track: Track, key_times: Floats) -> None:
    """Give an empty the action that a new one with this track would have."""
    old, donor = person.animation_data.action, _new_person(scene, track, key_times)
    person.animation_data.action = donor.animation_data.action
    if hasattr(person.animation_data, "action_slot"):
        person.animation_data.action_slot = donor.animation_data.action_slot
    bpy.data.objects.remove(donor)
    if not old.users:
        bpy.data.actions.remove(old)
    person.animation_data.action.name = person.name
