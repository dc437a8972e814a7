import shutil

import bpy
import numpy as np
import pytest

import passerby
from passerby.crowd_addon.scene.crowds import add_crowd, store_tracks
from passerby.tools.benchmark_billboards import card_error, rendered
from passerby.tools.synthetic_clips import FLAG
from passerby.vendor_core.tracks import Track, Tracks


def walker(name, start, end, times=(0, 4), **columns):
    return Track(
        name, np.array(times, float), np.array([start, end], float), {k: np.array(v) for k, v in columns.items()}
    )


def bake(scene, *people):
    crowd = add_crowd(scene)
    store_tracks(scene, crowd, Tracks.from_people(people))
    crowd.bake.form = "BILLBOARDS"
    bpy.ops.passerby.bake()
    return crowd


def picture(frame, folder):
    bpy.context.scene.frame_set(frame)
    return rendered(bpy.context.scene, folder / "frame.png").astype(int)


def test_an_unlit_card_reproduces_its_clip_at_both_ends_of_the_loop(library, tmp_path):
    clip = library.clips[0]
    for frame in (clip.loop[0], clip.loop[1] - 3):
        errors = card_error(library, clip, frame, tmp_path)
        assert len(errors) > 400 and errors.max() <= 1


@pytest.mark.parametrize("scale", [1, 0.01])
def test_a_card_is_upright_life_size_and_mirrored_with_its_feet_on_the_ground(shot, plane, tmp_path, scale):
    shot.unit_settings.scale_length, shot.camera.data.clip_end = scale, 100 / scale
    shot.camera.location = np.array([0, -10, 3]) / scale
    ground = plane("GROUND", -9, -9, 9, 9)
    ground.location.z, ground.hide_render = 2 / scale, True
    (card,) = bake(shot, walker("1", (-2.6, 0), (2.6, 0))).bake.collection.objects
    seen = picture(25, tmp_path)  # 20 px for a metre, with the camera's axis a metre above the ground
    rows = np.flatnonzero((seen[..., 3] > 200).any(axis=1))
    assert [rows[0], rows[-1]] == pytest.approx([36 - 0.72 * 20, 55], abs=1.5)
    assert np.argwhere((np.abs(seen[..., :3] - FLAG).max(axis=2) < 20) & (seen[..., 3] > 200))[:, 1].max() < 36
    shot.camera.location.x = 10 / scale
    bpy.context.view_layer.update()
    assert tuple(card.matrix_world.to_euler()) == pytest.approx((0, 0, np.pi / 4), abs=1e-4)


def test_twenty_cards_in_a_line_share_one_texture_and_clones_are_dyed(shot, tmp_path):
    same = {"clip": ["p0_left"] * 2, "clip_frame": [3.0, 3.0]}
    crowd = bake(shot, *(walker(str(k), (0, k / 2), (0, k / 2), **same) for k in range(20)))
    assert len({card.data for card in crowd.bake.collection.objects}) == 1 and len(bpy.data.images) == 2
    line = picture(1, tmp_path)
    assert tuple(line[33, 36, :3]) == (40, 45, 150)  # the nearest, which keeps its colours
    crowd.bake.collection.objects[0].location.x = 9
    crowd.bake.collection.objects[0].animation_data_clear()
    dyed = picture(1, tmp_path)
    assert np.abs(dyed[33, 36, :3] - line[33, 36, :3]).max() > 20 and (dyed[24, 36] == line[24, 36]).all()


def test_a_moved_shot_renders_any_frame_alone_with_the_add_on_off_and_no_streak(shot, library, tmp_path):
    shot.passerby.billboards.folder = str(shutil.copytree(library.folder, tmp_path / "clips"))
    bake(shot, walker("1", (1.3, 0), (-1.3, 0), (1, 3)))
    pictures = {frame: picture(frame, tmp_path) for frame in (12, 13, 20, 31, 38)}
    assert [bool(each[..., 3].any()) for each in pictures.values()] == [False, True, True, True, False]
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"), copy=True)
    shutil.rmtree(tmp_path / "clips")
    (tmp_path / "élsewhere").mkdir()
    passerby.unregister()
    try:
        bpy.ops.wm.open_mainfile(filepath=str((tmp_path / "shot.blend").rename(tmp_path / "élsewhere" / "a b.blend")))
        bpy.context.scene.render.use_persistent_data = True
        for frame in (31, 13, 38, 20):
            assert np.array_equal(picture(frame, tmp_path), pictures[frame])
        bpy.context.scene.render.use_motion_blur = True
        for frame in (12, 13, 31):
            assert picture(frame, tmp_path)[..., 3].sum() == pytest.approx(pictures[frame][..., 3].sum(), rel=0.05)
    finally:
        passerby.register()


def test_the_ground_is_darker_under_a_card(shot, plane, tmp_path):
    shot.camera.location.z, shot.camera.rotation_euler.x = 4, np.pi / 2 - np.arctan(0.4)
    plane("GROUND", -9, -9, 9, 9)
    bake(shot, walker("1", (0, 0), (0, 0)))
    shot.objects["Ground"].hide_render = True
    shade = picture(1, tmp_path)[37]
    assert (shade[[32, 40], 3] > 20).all() and not shade[[32, 40], :3].any() and not shade[[15, 57], 3].any()


def test_baking_again_and_clearing_leave_nothing_and_a_missing_frame_changes_nothing(
    shot, library, tmp_path, inventory
):
    shot.passerby.billboards.folder = str(shutil.copytree(library.folder, tmp_path / "clips"))
    crowd = bake(shot, walker("1", (2, 0), (-2, 0)), walker("2", (0, 0), (0, 5)))
    baked = inventory()
    bpy.ops.passerby.bake()
    assert inventory() == baked
    for file in (tmp_path / "clips").glob("*_away/0006.png"):
        file.unlink()
    with pytest.raises(RuntimeError, match=r'Frame 6 of the clip "p._away" is missing'):
        bpy.ops.passerby.bake()
    for item in shot.passerby.billboards.clips:
        item.use = False
    with pytest.raises(RuntimeError, match="no usable clip"):
        bpy.ops.passerby.bake()
    assert inventory() == baked and len(crowd.bake.collection.objects) == 2
    bpy.ops.passerby.clear_bake()
    assert not (bpy.data.images or bpy.data.materials or bpy.data.actions)
