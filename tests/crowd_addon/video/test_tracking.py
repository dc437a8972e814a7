import bpy
import numpy as np
import pytest

from passerby.crowd_addon.bake.fcurves import curves_of
from passerby.crowd_addon.scene.empties import ID, read_empties, write_empties
from passerby.crowd_addon.scene.tracked_people import activate, people_of
from passerby.crowd_addon.steps import run
from passerby.sample_scenes.sample_video import TRUTH
from passerby.tools.benchmark_tracking import scores
from passerby.vendor_core.tracks import Tracks, read_tracks
from passerby.vendor_core.video.pictures import read_picture


def tracks_of(scene):
    return read_empties(scene, scene.passerby.footage)


def keyed_frames(person):
    return [round(point.co.x) for point in curves_of(person)[0].keyframe_points if point.type == "EXTREME"]


@pytest.fixture
def walker():
    """Someone who is in view for all of the first 4 s."""
    people = read_tracks(TRUTH).tracks.between(0, 3.8)
    return max(people, key=lambda person: (len(person.time), -np.abs(person.xy - [0, -2]).max()))


def test_keys_track_a_person_and_a_new_key_changes_only_its_intervals(scene, calibrate, shown, walker, inventory):
    def key(frame, offset=0.0, **options):
        scene.frame_set(frame)
        bpy.ops.passerby.set_track_key(pixel=shown(*walker.at((frame - 1) / 12) + offset), **options)

    calibrate()
    key(1, new_person=True)
    key(25)
    key(46)
    (before,), made = tracks_of(scene), inventory()
    assert np.linalg.norm(before.at(walker.time) - walker.xy, axis=1).max() < 0.5
    key(37, offset=0.2)
    (after,) = tracks_of(scene)
    assert after.xy[:25] == pytest.approx(before.xy[:25]) and after.at(3) == pytest.approx(walker.at(3) + 0.2, abs=0.01)
    assert keyed_frames(people_of(scene)["1"]) == [1, 25, 37, 46] and inventory() == made
    with pytest.raises(RuntimeError, match="outside the footage"):
        key(100)


def test_split_join_and_delete_keep_the_doubts_in_step(scene, video, walker, inventory):
    empty = inventory()
    video.doubted = run(write_empties(scene, Tracks.from_people([walker]), "Tracks"))
    doubt, whole = video.doubts.add(), inventory()
    doubt.person, doubt.start, doubt.end = walker.id, 2.5, 3.5
    video.doubt_index = 0
    first = bpy.context.view_layer.objects.active
    assert scene.frame_current == 37 and first == people_of(scene)[walker.id]

    scene.frame_set(19)
    bpy.ops.passerby.split_track()
    early, late = tracks_of(scene)
    assert early.time[-1] < late.time[0] == 1.5 and video.doubts[0].person == late.id

    activate(bpy.context.view_layer, first)  # who is not there on this frame
    bpy.ops.passerby.join_tracks(other=people_of(scene)[late.id].name)
    assert tracks_of(scene).xy == pytest.approx(walker.xy, abs=1e-4)
    assert inventory() == whole and video.doubts[0].person == walker.id

    bpy.ops.passerby.delete_track()
    assert not video.doubts and (inventory()["objects"], inventory()["actions"]) == (empty["objects"], [])


def test_from_the_sample_to_a_new_crowd_over_its_plate(scene, tmp_path):
    bpy.ops.passerby.open_sample_video()
    assert not scene.objects
    scene = bpy.context.scene
    scene.passerby.video.last_frame = 85
    bpy.ops.passerby.track_video()
    assert min(scores(tracks_of(scene), read_tracks(TRUTH).tracks.between(0, 7), 12)) > 0.8

    bpy.ops.passerby.learn_style()
    bpy.ops.passerby.add_crowd()
    scene.passerby.crowds[0].place, scene.frame_end = "FILMED", 3
    bpy.ops.passerby.simulate()
    bpy.ops.passerby.bake()
    bpy.ops.passerby.render_over_plate()
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.filter_width = 1, False, 0.01
    scene.render.filepath = str(tmp_path / "shot.png")
    bpy.ops.render.render(write_still=True)

    plate = np.array(scene.passerby.video.plate.pixels[:]).reshape(360, 640, 4)[::-1, :, 2::-1] * 255
    changed = np.abs(read_picture(tmp_path / "shot.png") - plate).max(axis=2) > 6
    assert 0.003 < changed.mean() < 0.15


def test_an_empty_that_moves_by_a_strip_is_not_rewritten(scene, video, walker):
    (person,) = run(write_empties(scene, Tracks.from_people([walker]), "Tracks")).objects
    animation = person.animation_data
    animation.nla_tracks.new().strips.new("Walk", 1, animation.action)
    animation.action = None
    del person[ID]
    scene.frame_set(19)
    activate(bpy.context.view_layer, person)
    with pytest.raises(RuntimeError, match=r"^Error: .* bake its motion first"):
        bpy.ops.passerby.split_track()
