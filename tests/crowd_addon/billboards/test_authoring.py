import bpy
import numpy as np
import pytest
from mathutils import Vector

from passerby.crowd_addon import steps
from passerby.crowd_addon.bake.identity import person_of
from passerby.crowd_addon.scene.crowds import add_crowd, load_tracks, store_tracks
from passerby.crowd_addon.scene.stage import read_set
from passerby.sample_scenes.sample_video import HOMOGRAPHY, MOVIE, TRUTH
from passerby.tools.benchmark_billboards import rendered
from passerby.tools.benchmark_tubes import violations
from passerby.vendor_core.tracks import Track, Tracks
from passerby.vendor_core.tubes import Rules


@pytest.fixture
def settings(shot, plane):
    plane("GROUND", -8, 0, 8, 8)
    plane("ENTRY_EXIT", -8, 0, -7, 8)
    plane("ENTRY_EXIT", 7, 0, 8, 8)
    return shot.passerby.billboards


def tubes_of(scene):
    return load_tracks(scene, scene.passerby.crowds["Tubes"])[0]


def test_a_spray_is_solved_at_once_and_shows_kept_and_rejected_paths(shot, settings, inventory):
    before, settings.spray = inventory(), "50"
    bpy.ops.passerby.spray_tubes(location=(0, 4))
    kept = [tube.kept for tube in settings.tubes]
    assert len(kept) == 50 and 1 < sum(kept) == len(tubes_of(shot)) < 50
    assert {face.material_index for face in settings.paths.data.polygons} == {0, 1} and settings.paths.hide_render
    sprayed = list(map(len, inventory().values()))
    bpy.ops.passerby.solve_tubes()
    assert [tube.kept for tube in settings.tubes] == kept and list(map(len, inventory().values())) == sprayed
    settings.collisions = settings.clones = False
    assert len(tubes_of(shot)) > 2 * sum(kept)
    bpy.ops.passerby.bake()
    cards = shot.passerby.crowds[0].bake.collection.objects
    assert len(cards) >= len(tubes_of(shot)) - 1 and {person_of(card) for card in cards} <= set(tubes_of(shot).ids)
    assert settings.paths.hide_viewport
    bpy.ops.passerby.clear_tubes()
    assert inventory() == before and not shot.passerby.crowds


def test_a_pinned_tube_outlasts_a_fill_and_the_rest_avoid_a_crowd(shot, settings):
    settings.spray, settings.any_clip, settings.clip_name, settings.clip_frame = "1", False, "p0_stands", 5
    bpy.ops.passerby.spray_tubes(location=(2, 6))
    bpy.ops.passerby.pin_tube(index=0)
    crowd = Tracks.from_people([Track("a", np.array([0, 4.0]), np.array([[0, 1], [0, 6.0]]))])
    store_tracks(shot, add_crowd(shot), crowd)
    settings.candidates = 80
    bpy.ops.passerby.fill_tubes()
    first, stage = settings.tubes[0], steps.run(read_set(shot))
    assert (first.clip, first.x, first.frame, first.kept, len(settings.tubes)) == ("p0_stands", 2, 5, True, 81)
    assert any("another crowd" in tube.reason for tube in settings.tubes)
    assert violations(tubes_of(shot), stage, 4, Rules(), [crowd]) == []
    bpy.ops.passerby.remove_tubes(which="UNPINNED")
    assert len(settings.tubes) == 1
    bpy.ops.passerby.remove_tubes(which="CHOSEN")
    assert not settings.tubes and len(shot.passerby.crowds) == 2


def test_a_set_with_no_entry_or_a_bad_library_changes_nothing(shot, plane, inventory, tmp_path):
    plane("GROUND", -8, 0, 8, 8)
    before = inventory()
    with pytest.raises(RuntimeError, match="no entry"):
        bpy.ops.passerby.fill_tubes()
    shot.passerby.billboards.folder = str(tmp_path)
    assert "no usable clip" in shot.passerby.billboards.problem and not shot.passerby.billboards.clips
    with pytest.raises(RuntimeError, match="no usable clip"):
        bpy.ops.passerby.spray_tubes(location=(0, 4))
    assert inventory() == before


def test_own_clips_join_the_list(shot, library, tmp_path):
    shot.passerby.billboards.folder = str(tmp_path / "new")
    bpy.ops.passerby.add_clips(filepath=str(library.folder / "p0_left" / "0001.png"), speed=1.3, height=1.8)
    (item,) = shot.passerby.billboards.clips
    assert item.name == "p0_left" and item.moving and item.about.startswith("1.80 m tall, walks at 1.3")


def test_from_the_sample_video_to_a_composite_in_which_obstacles_hide_people(scene, tmp_path):
    bpy.ops.passerby.open_video(filepath=str(MOVIE))
    video, settings = scene.passerby.video, scene.passerby.billboards
    video.method, video.homography, video.last_frame = "HOMOGRAPHY", str(HOMOGRAPHY), 44
    bpy.ops.passerby.calibrate()
    bpy.ops.passerby.import_tracks(filepath=str(TRUTH))
    bpy.ops.passerby.cut_clips(directory=str(tmp_path / "clips"))
    bpy.ops.passerby.mark_frame_edges()
    bpy.ops.passerby.mark_frame_edges()
    settings.candidates, scene.frame_end = 60, 12
    bpy.ops.passerby.fill_tubes()
    bpy.ops.passerby.composite()
    scene.render.resolution_percentage, scene.cycles.samples = 15, 2
    plate = rendered(scene, tmp_path / "plate.png").astype(int)
    bpy.ops.passerby.bake()
    assert "appear" not in scene.passerby.crowds[0].bake.remark
    assert (np.abs(rendered(scene, tmp_path / "crowd.png") - plate).max(axis=2) > 40).sum() > 30

    bpy.ops.mesh.primitive_cube_add(size=4, location=scene.camera.matrix_world @ Vector((0, 0, -4)))
    bpy.context.object.passerby.role = "OBSTACLE"
    bpy.ops.passerby.composite()
    assert np.abs(rendered(scene, tmp_path / "hidden.png") - plate).max() < 20
