"""Files that a release wrote. They are never written again: a new format gets a new file."""

import json

import bpy
import numpy as np
import pytest

import passerby
from passerby.crowd_addon import steps
from passerby.crowd_addon.scene.crowds import load_tracks
from passerby.crowd_addon.scene.empties import read_empties
from passerby.crowd_addon.scene.shot import read_shot
from passerby.crowd_addon.scene.styles import load_style
from passerby.vendor_core.tracks import read_tracks
from passerby.vendor_core.video.pictures import read_picture


def picture(folder, frame):
    bpy.context.scene.frame_set(frame)
    bpy.context.scene.render.filepath = str(folder / "frame.png")
    bpy.ops.render.render(write_still=True)
    return read_picture(folder / "frame.png").astype(int)


def robots(picture):
    """The pixels that have the orange of the linked character's texture."""
    return (picture[..., 2] - picture[..., 0] > 120) & (picture[..., 2] - picture[..., 1] > 60) & (picture[..., 1] > 70)


def test_tracks_of_format_1(root):
    seven, zoe = read_tracks(root / "tests/stored/format-1.npz").tracks
    assert (seven.id, seven.time.tolist(), seven.xy.tolist()) == ("7", [0, 0.4, 0.8], [[0, 0], [0.5, 0.125], [1, 0.25]])
    assert (zoe.id, list(zoe.extra["behaviour"]), list(zoe.extra["facing"])) == ("Zoë", ["walk", "chat"], [3, 3])


def test_every_setting_has_the_value_that_was_saved(shot, stored):
    """The scene "Every Setting" and the object "Every Mark" have each number, switch, menu and text off its default."""
    saved = json.loads((stored / "format-1-shot/values.json").read_text(encoding="utf-8"))
    assert len(saved) > 300
    for path, wanted in saved.items():
        kind, name, inner = path.split('"', 2)
        value = getattr(bpy.data, kind.removesuffix("["))[name].path_resolve(inner.removeprefix("]."))
        assert (list(value) if isinstance(wanted, list) else value) == pytest.approx(wanted, abs=1e-4), path


def test_the_set_the_footage_and_the_crowds_mean_what_they_did(shot):
    shot.passerby.crowd_index = 0
    stage, mix, settings = steps.run(read_shot(shot))
    (booth,), (corner,) = stage.pivots, stage.zones
    assert (booth.kind, booth.appeal, booth.stay, booth.most) == ("counter", 0.25, 4, 3)
    np.testing.assert_allclose(sorted(booth.line), [(0, 0), (2, 2)], atol=1e-5)
    assert (corner.behaviour, corner.style, stage.obstacles[0].kind) == ("hurry", "Tourist", "shop-window")
    np.testing.assert_allclose([stage.real[0].at(0.0), stage.guided[0].at(0.0)], [(3, -5), (-1, -6)], atol=0.01)
    assert [(style.name, share) for style, share in mix[:2]] == [("Street", 1), ("Commuter", 0.5)]
    assert (settings.model, settings.count, settings.seed, settings.parameters) == ("ttc", 3, 4, {"horizon": 3})
    assert settings.advisor.is_file()

    first, learned = read_empties(shot, shot.passerby.footage)[0], load_style(shot, "Street").examples[0]
    assert first.extra["behaviour"][5] == learned.extra["behaviour"][10] == "queue"
    crowds = [load_tracks(shot, crowd)[0] for crowd in shot.passerby.crowds]
    assert [" ".join(tracks.ids) for tracks in crowds] == ["1 2 3 Guide", "1 2 Guide", "1 2 3 4 6"]
    starts = [(1.4488, 2.1145), (-2.0435, -2.8881), (0, -3)]
    np.testing.assert_allclose([tracks.xy[0] for tracks in crowds], starts, atol=1e-4)


def test_the_shot_renders_as_it_did_in_any_order_with_no_add_on(scene, stored):
    passerby.unregister()
    try:
        bpy.ops.wm.open_mainfile(filepath=str(stored / "format-1-shot/shot.blend"))
        then, now = read_picture(stored / "format-1-shot/frame-4.png").astype(int), picture(stored, 4)
        assert robots(then).sum() > 100 and (np.abs(now - then).max(axis=2) > 60).sum() < 15
        bpy.context.scene.render.use_motion_blur = bpy.context.scene.render.use_persistent_data = True
        late, early, again = (picture(stored, frame) for frame in (7, 2, 7))
        assert np.array_equal(late, again) and (np.abs(late - early).max(axis=2) > 60).sum() > 100
    finally:
        passerby.register()


def test_each_step_can_be_done_again(shot, stored):
    settings, ops = shot.passerby, bpy.ops.passerby
    eye = shot.camera.location.copy()
    ops.calibrate()
    assert (shot.camera.location - eye).length < 1e-3
    for settings.crowd_index, again in enumerate((ops.simulate, ops.simulate, ops.solve_tubes)):
        old = settings.crowds[settings.crowd_index].bake.collection.session_uid
        assert again() == ops.bake() == {"FINISHED"}
        assert old not in [collection.session_uid for collection in bpy.data.collections]
    assert settings.billboards.tubes[0].pinned and settings.billboards.tubes[0].kept
    assert robots(picture(stored, 4)).sum() > 50
