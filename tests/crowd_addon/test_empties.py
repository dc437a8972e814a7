import bpy
import numpy as np
import pytest

from passerby.crowd_addon.bake.fcurves import curves_of
from passerby.crowd_addon.scene.empties import read_empties
from passerby.vendor_core.tracks import read_tracks


@pytest.fixture
def walk(tmp_path):
    """A file at 29.476 fps: one person walks for 10 s from second 2."""
    frames = np.linspace(2, 12, 26) * 29.476
    rows = [f"ann,{frame},{(frame / 29.476 - 2) * 1.3},4,Walker" for frame in frames]
    (tmp_path / "à pied.csv").write_text("\n".join(["id,frame,x,y,class", *rows]))
    return {"filepath": str(tmp_path / "à pied.csv"), "fps": 29.476}


def footage(scene):
    return read_empties(scene, scene.passerby.footage)


@pytest.mark.parametrize(("base", "scale"), [(1.0, 1.0), (1.001, 0.01)])
def test_a_walk_keeps_its_length_in_time_and_space_and_shows_only_while_present(scene, walk, base, scale):
    scene.render.fps, scene.render.fps_base, scene.unit_settings.scale_length = 24, base, scale
    bpy.ops.passerby.import_tracks(**walk)
    (empty,) = scene.passerby.footage.objects
    shown = []
    for frame in range(1, 320):
        scene.frame_set(frame)
        shown.append(empty.visible_get())
    assert sum(shown) == pytest.approx(10 * 24 / base + 1, abs=1)
    scene.frame_set(1 + 24 * 7)
    assert empty.matrix_world.translation.x * scale == pytest.approx(6.5, abs=0.02)
    (track,) = footage(scene)
    assert (track.id, track.extra["class"][0]) == ("ann", "Walker")
    assert (track.time[-1] - track.time[0], track.xy[-1, 0]) == pytest.approx((10, 13), abs=1e-3)


def test_edits_duplicates_and_a_moved_parent_read_back(scene, walk):
    bpy.ops.passerby.import_tracks(**walk)
    collection = scene.passerby.footage
    (empty,) = collection.objects
    curves_of(empty)[1].keyframe_points[-1].co.y = 9
    twin, handle = empty.copy(), bpy.data.objects.new("Handle", None)
    handle.location.x, twin.parent = 100, handle
    for obj in (twin, handle):
        collection.objects.link(obj)
    tracks = footage(scene)
    assert len(set(tracks.ids)) == 2
    assert [tuple(track.xy[-1].round(3)) for track in tracks] == [(13, 9), (113, 9)]


@pytest.mark.parametrize("carried", [False, True])
def test_empties_keyed_by_hand_read_as_they_play(scene, carried):
    scene.passerby.footage = collection = bpy.data.collections.new("Mine")
    scene.collection.children.link(collection)
    empty, cart = bpy.data.objects.new("Hero", None), bpy.data.objects.new("Cart", None)
    for obj in (empty, cart)[: 1 + carried]:
        collection.objects.link(obj)
        for frame, place in ((1, (0, 0, 0)), (30, (1, 2, 0)), (73, (4, 0, 0))):
            obj.location = place
            obj.keyframe_insert("location", frame=frame)
    empty.parent = cart if carried else None
    scene.frame_set(15)
    (track,) = footage(scene)
    assert (scene.frame_current, track.id, track.time[-1]) == (15, "Hero", 3)
    assert track.at(14 / 24) == pytest.approx(empty.matrix_world.translation.xy, abs=1e-5)


def test_export_gives_back_the_file_and_importing_twice_keeps_both(scene, data, tmp_path):
    source = data / "tracks/zara01/obsmat.txt"
    for _ in range(2):
        bpy.ops.passerby.import_tracks(filepath=str(source))
    assert [len(collection.objects) for collection in bpy.data.collections] == [148, 148]
    bpy.ops.passerby.export_tracks(filepath=str(tmp_path / "out"))
    expected, tracks = read_tracks(source).tracks, read_tracks(tmp_path / "out.csv").tracks
    assert tracks.ids == expected.ids
    np.testing.assert_allclose(
        np.column_stack([tracks.time, tracks.xy]), np.column_stack([expected.time, expected.xy]), atol=1e-3
    )


def test_splines_find_their_homography_beside_them(scene, data):
    bpy.ops.passerby.import_tracks(filepath=str(data / "tracks/zara01/annotation.vsp"), homography="H.txt")
    assert len(footage(scene)) == 148


def test_a_wrong_file_leaves_the_scene_as_it_was(scene, tmp_path, inventory):
    (tmp_path / "notes.txt").write_text("Shopping: eggs")
    before = inventory()
    with pytest.raises(RuntimeError, match=r"notes\.txt holds no tracks"):
        bpy.ops.passerby.import_tracks(filepath=str(tmp_path / "notes.txt"))
    assert (inventory(), scene.passerby.footage) == (before, None)


@pytest.mark.parametrize(("chosen", "whole"), [("", False), ("ann.csv", True)])
def test_a_folder_is_imported_with_mapped_columns_and_a_scale(scene, tmp_path, chosen, whole):
    (folder := tmp_path / "take 1.2").mkdir()
    for name, north in (("ann", 0), ("bo", 300)):
        (folder / f"{name}.csv").write_text(f"east,north,when\n0,{north},0\n120,{north},1\n")
    columns = {"column_x": "East", "column_y": "2", "column_time": "when"}
    bpy.ops.passerby.import_tracks(filepath=f"{folder}/{chosen}", folder=whole, scale=0.01, **columns)
    tracks = footage(scene)
    assert (scene.passerby.footage.name, tracks.ids) == ("take 1.2", ("ann", "bo"))
    assert tracks.xy[-1] == pytest.approx([1.2, 3])


def test_map_coordinates_keep_their_centimetres(scene, tmp_path):
    (tmp_path / "utm.csv").write_text("id,time,x,y\n1,0,691000.01,5334000.02\n1,1,691001.24,5334000.05\n")
    bpy.ops.passerby.import_tracks(filepath=str(tmp_path / "utm.csv"))
    np.testing.assert_allclose(footage(scene).xy, [[0.01, 0.02], [1.24, 0.05]], atol=1e-5)
    assert "Moved by -691000 m in x and -5334000 m in y" in scene.passerby.footage["passerby_notes"]
