"""Faults that users of other crowd tools have met, which cut across the steps and the forms of a bake."""

import math
import shutil

import bpy
import numpy as np
import pytest
import shapely

from passerby.crowd_addon import steps
from passerby.crowd_addon.bake import billboards
from passerby.crowd_addon.bake.fcurves import curves_of
from passerby.crowd_addon.scene.crowds import add_crowd, load_tracks, store_tracks
from passerby.crowd_addon.scene.datablocks import KINDS, Snapshot
from passerby.crowd_addon.scene.stage import read_set
from passerby.tools.synthetic_clips import FPS, drawn_library
from passerby.vendor_core.clips.pictures import read_matted
from passerby.vendor_core.tracks import Track, Tracks, read_tracks, write_tracks

FORMS = ["KEYFRAMES", "INSTANCES", "BILLBOARDS"]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    return drawn_library(tmp_path_factory.mktemp("clips"), 1)


@pytest.fixture
def shot(scene, library):
    """A small, quick render from a camera that looks along +y. People are a light character of boxes."""
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.location, scene.camera.rotation_euler = (0, -6, 1), (np.pi / 2, 0, 0)
    scene.render.engine, scene.render.film_transparent, scene.render.fps, scene.frame_end = "CYCLES", True, FPS, 6
    scene.render.resolution_x, scene.render.resolution_y, scene.render.image_settings.color_mode = 64, 36, "RGBA"
    scene.cycles.samples, scene.cycles.use_denoising = 4, False
    scene.passerby.billboards.folder = str(library.folder)
    return scene


@pytest.fixture
def crowd_of(shot, root):
    def make(form, *people):
        crowd = add_crowd(shot)
        store_tracks(shot, crowd, Tracks.from_people(people))
        if form != "BILLBOARDS":
            bpy.ops.passerby.load_characters(filepath=str(root / "tests/stored/format-1-shot/robot.blend"))
        crowd.bake.form = form
        return crowd

    return make


def walker(name="1", start=(0.3, 0), end=(-0.3, 0), times=(0, 0.5), **columns):
    return Track(name, np.array(times, float), np.array([start, end], float), columns)


def picture(frame, folder):
    bpy.context.scene.frame_set(frame)
    bpy.context.scene.render.filepath = str(folder / "frame.png")
    bpy.ops.render.render(write_still=True)
    return read_matted(folder / "frame.png").astype(int)


def contents(blocks):
    def keys(obj):
        return [key.co[:] for curve in curves_of(obj) for key in curve.keyframe_points]

    return [(block.name, isinstance(block, bpy.types.Object) and (block.data, keys(block))) for block in blocks]


def bodies(scene, frames):
    """The vertices of the one baked person on each frame, as Blender deforms and places them."""
    found = []
    for frame in frames:
        scene.frame_set(frame)
        meshes = [
            np.array([vertex.co for vertex in each.object.data.vertices]) @ np.array(each.matrix_world)[:3, :3].T
            + each.matrix_world.translation
            for each in bpy.context.evaluated_depsgraph_get().object_instances
            if each.object.type == "MESH" and each.object.data.polygons and not each.object.original.hide_render
        ]
        found.append(np.concatenate(meshes))
    return np.array(found)


def test_a_shot_with_keys_that_is_saved_at_frame_100_simulates_the_same(scene, root, tmp_path):
    """On that frame the rate, the pace, the van and the clear area are all other than on the first."""

    def simulated():
        bpy.ops.passerby.simulate()
        return load_tracks(bpy.context.scene, bpy.context.scene.passerby.crowds[0])[0].xy

    bpy.ops.wm.open_mainfile(filepath=str(root / "tests/stored/format-1-directed.blend"))
    scene = bpy.context.scene
    scene.frame_end = 120
    bpy.ops.mesh.primitive_cube_add(location=(4, 1, 1))
    bpy.ops.passerby.mark(role="OBSTACLE")
    for obj in (bpy.context.object, scene.objects["Puddle"]):
        obj.keyframe_insert("location", frame=1)
        obj.location.x += 2
        obj.keyframe_insert("location", frame=100)
    scene.frame_set(1)
    first = simulated()
    scene.frame_set(100)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
    np.testing.assert_array_equal(simulated(), first)
    assert bpy.context.scene.frame_current == 100


@pytest.mark.parametrize("form", FORMS)
def test_baking_a_second_crowd_twice_leaves_the_first_alone_and_nothing_over(crowd_of, inventory, form):
    start = Snapshot()
    crowd_of(form, walker())
    bpy.ops.passerby.bake()
    first = start.added()
    held = contents(first)
    crowd_of(form, walker(start=(0, 1), end=(0.6, 1)))
    unbaked = inventory()
    bpy.ops.passerby.bake()
    once = len(start.added())
    bpy.ops.passerby.bake()
    assert len(start.added()) == once and inventory() != unbaked and contents(first) == held
    bpy.ops.passerby.clear_bake()
    assert inventory() == unbaked and contents(first) == held


def test_a_turned_and_mirrored_instance_under_a_parent_blocks_in_metres(scene):
    scene.unit_settings.scale_length = 0.01
    bpy.ops.mesh.primitive_plane_add(size=2000)
    bpy.ops.passerby.mark(role="GROUND")
    bpy.ops.mesh.primitive_cube_add(size=100, location=(200, 0, 50))
    post, kit = bpy.context.object, bpy.data.collections.new("Kit")
    post.modifiers.new("Twice", "ARRAY").relative_offset_displace = (2, 0, 0)
    scene.collection.objects.unlink(post)
    kit.objects.link(post)
    bpy.ops.object.empty_add(location=(500, 0, 0))
    parent = bpy.context.object
    bpy.ops.object.collection_instance_add(collection="Kit", rotation=(0, 0, math.pi / 2))
    bpy.context.object.parent, bpy.context.object.scale.x = parent, -1
    bpy.ops.passerby.mark(role="OBSTACLE")
    (obstacle,) = steps.run(read_set(scene)).obstacles
    posts = shapely.box(4.5, -2.5, 5.5, -1.5) | shapely.box(4.5, -4.5, 5.5, -3.5)
    assert (obstacle.shape ^ posts).area < 0.1


@pytest.mark.parametrize("form", FORMS[:2])
def test_baked_steps_slow_and_shorten_with_the_speed_and_a_stander_does_not_turn(shot, crowd_of, form):
    shot.frame_end, time = 17 * FPS, np.arange(0, 17.1, 0.25)
    x = np.interp(time, [0, 4, 12], [0, 5.6, 8])  # 1.4 m/s, 0.3 m/s, and then only a tracker's jitter
    jitter = np.random.default_rng(0).normal(0, 0.01, (len(time), 2)) * (time > 12)[:, None]
    crowd_of(form, Track("1", time, np.column_stack([x, 0 * x]) + jitter))
    bpy.ops.passerby.bake()
    points = bodies(shot, range(1, shot.frame_end + 1))
    soles = points[:, points[-1, :, 2] < 0.03]
    left = soles[-1, :, 1] > soles[-1, :, 1].mean()
    lead = soles[:, left, 0].mean(axis=1) - soles[:, ~left, 0].mean(axis=1)
    fast, slow = lead[: 4 * FPS], lead[6 * FPS : 11 * FPS]
    quick, lazy = (np.diff(np.flatnonzero(np.diff(part > 0))).mean() for part in (fast, slow))  # frames a step
    assert lazy > 1.1 * quick and np.ptp(slow) < 0.5 * np.ptp(fast)
    assert np.ptp(soles[14 * FPS :], axis=0).max() < 0.05


@pytest.mark.parametrize("form", FORMS[:2])
def test_nobody_spins_between_frames_as_their_heading_passes_west(shot, crowd_of, form):
    shot.frame_end, time = 13, np.linspace(0, 1, 13)
    crowd_of(form, Track("1", time, np.column_stack([-1.3 * time, 0.1 * np.sin(np.pi * time)])))
    bpy.ops.passerby.bake()
    turns = []
    for frame in np.arange(1, 13, 0.25):
        shot.frame_set(int(frame), subframe=frame % 1)
        for each in bpy.context.evaluated_depsgraph_get().object_instances:
            if each.object.type == "ARMATURE":
                turns.append((each.matrix_world @ each.object.pose.bones[0].matrix).to_quaternion())
            elif each.is_instance and each.object.type == "MESH":
                turns.append(each.matrix_world.to_quaternion())
    angles = 2 * np.arccos(np.minimum(1, np.abs(np.array(turns) @ turns[0])))
    assert len(angles) == 48 and 0.02 < angles.max() < 0.8


def test_blur_leaves_no_streak_where_a_rigged_person_appears_or_leaves(shot, crowd_of, tmp_path):
    crowd_of("KEYFRAMES", walker(start=(1.5, 0), end=(1.3, 0), times=(2 / FPS, 4 / FPS)))
    bpy.ops.passerby.bake()
    shot.render.use_motion_blur, shot.render.motion_blur_shutter = True, 1
    for frame, there in ((6, False), (3, True), (2, False), (5, True)):
        columns = np.flatnonzero(picture(frame, tmp_path)[..., 3].any(axis=0))
        assert bool(len(columns)) == there and np.abs(columns - 53).max(initial=0) < 10


@pytest.mark.parametrize("most_objects", [20, 1], ids=["objects", "instances"])
def test_twenty_cards_in_a_line_cover_no_more_than_their_people(
    shot, crowd_of, library, tmp_path, monkeypatch, most_objects
):
    monkeypatch.setattr(billboards, "MOST_OBJECTS", most_objects)
    assert shot.cycles.transparent_max_bounces == 8
    shot.camera.data.type, shot.camera.data.ortho_scale = "ORTHO", 4
    same = {"clip": np.full(2, library.clips[0].name), "clip_frame": np.full(2, 3.0)}

    def covered():
        return (picture(1, tmp_path)[..., 3] > 127).sum()

    crowd = crowd_of("BILLBOARDS", *(walker(str(k), (0, k / 2), (0, k / 2), **same) for k in range(20)))
    bpy.ops.passerby.bake()
    line, shot.cycles.transparent_max_bounces = covered(), 8
    black = covered()
    store_tracks(shot, crowd, Tracks.from_people([walker("0", (0, 0), (0, 0), **same)]))
    bpy.ops.passerby.bake()
    one = covered()
    assert 0 < one <= line < 1.5 * one and black > 2 * one


def test_a_card_shows_the_right_frames_on_both_sides_of_its_loops_wrap(shot, crowd_of, library, tmp_path):
    clip, (start, end) = library.clips[0].name, library.clips[0].loop
    shot.frame_end = 4

    def playing(first):
        columns = {"clip": np.full(2, clip), "clip_frame": np.array([first, first + 3.0])}
        crowd_of("BILLBOARDS", walker(start=(0, -2), end=(0, -2), times=(0, 3 / FPS), **columns))
        bpy.ops.passerby.bake()
        alphas = [picture(frame, tmp_path)[..., 3] for frame in range(1, 5)]
        bpy.ops.passerby.remove_crowd()
        return alphas

    before, across, after = playing(end - 4), playing(end - 2), playing(start)
    assert np.array_equal(across, before[2:] + after[:2])
    assert not np.array_equal(across[1], across[2])


def namesakes(blocks):
    """A function that makes an animator's own datablock by each of their names, and gives each with that name."""
    names = [(kind, block.name) for kind in KINDS for block in getattr(bpy.data, kind) if block in blocks]
    more = {"objects": [None], "images": [1, 1], "node_groups": ["GeometryNodeTree"]}
    assert names
    return lambda: {getattr(bpy.data, kind).new(name, *more.get(kind, ())): name for kind, name in names}


@pytest.mark.parametrize("form", FORMS)
def test_a_bake_takes_nothing_of_the_animators_that_has_one_of_its_names(shot, crowd_of, form):
    crowd_of(form, walker())
    start = Snapshot()
    bpy.ops.passerby.bake()
    make = namesakes(start.added())
    bpy.ops.passerby.clear_bake()
    own = make()
    for _ in range(2):
        bpy.ops.passerby.bake()
    bpy.ops.passerby.clear_bake()
    assert [block.name for block in own] == list(own.values())


def test_nor_do_importing_simulating_and_directing(scene, tmp_path):
    def work():
        bpy.ops.passerby.import_tracks(filepath=str(tmp_path / "à pied.csv"))
        bpy.ops.passerby.simulate()
        bpy.ops.passerby.lock_person(person="1")

    write_tracks(Tracks.from_people([walker()]), tmp_path / "à pied.csv")
    crowd, scene.frame_end = add_crowd(scene), 12
    crowd.place, start = "FILMED", Snapshot()
    work()
    make = namesakes(start.added())
    start.restore()
    own = make()
    for _ in range(2):
        work()
    bpy.ops.passerby.remove_crowd()
    assert [block.name for block in own] == list(own.values())


def test_relative_paths_are_from_where_a_script_now_is_in_a_file_never_saved(shot, root, tmp_path, monkeypatch):
    """Blender's own functions would look in $PWD, which changing folder leaves as it was."""
    folder, ops = shutil.copytree(root / "tests/stored", tmp_path / "café shots"), bpy.ops.passerby
    write_tracks(Tracks.from_people([walker()]), folder / "in.csv")
    (tmp_path / "before").mkdir()
    monkeypatch.setenv("PWD", str(tmp_path / "before"))
    monkeypatch.chdir(folder)
    ops.export_job(filepath="job.json")
    ops.import_tracks(filepath="in.csv")
    ops.export_tracks(filepath="out.csv")
    ops.load_style(filepath="format-2.style")
    ops.save_style(filepath="out.style")
    ops.load_characters(filepath="format-1-shot/robot.blend", link=True)
    ops.open_video(filepath="format-1-shot/plaza.mp4")
    video, billboards = shot.passerby.video, shot.passerby.billboards
    video.method, video.homography, billboards.folder = "HOMOGRAPHY", "format-1-shot/homography.txt", "format-1-clips"
    ops.calibrate()
    assert read_tracks(folder / "out.csv").tracks.xy[0] == pytest.approx([0.3, 0])
    assert (folder / "out.style").exists() and (folder / "job.farm.blend").exists()
    assert (tuple(video.clip.size), billboards.clips.keys()) == ((160, 90), ["walker"])
    assert not list((tmp_path / "before").iterdir())
