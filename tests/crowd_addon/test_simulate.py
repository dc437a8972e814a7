import bpy
import numpy as np
import pytest

from passerby.crowd_addon import steps
from passerby.crowd_addon.scene.crowds import active_crowd, load_tracks
from passerby.crowd_addon.scene.marks import marked, set_role
from passerby.crowd_addon.scene.simulating import simulate_crowd
from passerby.crowd_addon.scene.stage import read_set
from passerby.vendor_core.errors import CancelledError
from passerby.vendor_core.tracks import read_tracks, write_tracks
from scenarios import closest_approach, stays_clear, synthetic_street


@pytest.fixture
def plaza(scene):
    bpy.ops.passerby.open_plaza()
    assert not scene.objects
    bpy.context.scene.frame_end, active_crowd(bpy.context.scene).count = 120, 20
    return bpy.context.scene


@pytest.fixture
def filmed(tmp_path):
    write_tracks(synthetic_street(20), tmp_path / "Street.csv")
    return str(tmp_path / "Street.csv")


def paths(scene, index=0):
    return load_tracks(scene, scene.passerby.crowds[index])[0]


def test_the_main_job_from_real_tracks_to_a_picture(plaza, data, tmp_path):
    crowd = active_crowd(plaza)
    crowd.population, plaza.frame_end = "DENSITY", 24
    bpy.ops.passerby.import_tracks(filepath=str(data / "tracks/zara01/obsmat.txt"))
    bpy.ops.passerby.learn_style()
    bpy.ops.passerby.simulate()
    tracks = paths(plaza)
    assert "examples" in crowd.report
    assert len(tracks) > 20
    assert closest_approach(tracks) >= 0.3
    assert stays_clear(tracks, steps.run(read_set(plaza)))

    def picture():
        plaza.render.filepath = str(tmp_path / "shot.png")
        bpy.ops.render.render(write_still=True)
        return np.array(bpy.data.images.load(plaza.render.filepath).pixels).reshape(-1, 4)

    plaza.render.resolution_percentage, plaza.cycles.samples, plaza.cycles.use_denoising = 12, 4, False
    empty = picture()
    bpy.ops.passerby.bake()
    assert 0.003 < np.mean(np.abs(picture() - empty).max(axis=1) > 0.2) < 0.3


def test_the_preview_shows_each_person_where_they_are(plaza):
    plaza.frame_start, plaza.unit_settings.scale_length = 40, 2
    bpy.ops.passerby.simulate()
    plaza.frame_set(77)
    graph = bpy.context.evaluated_depsgraph_get()
    pawns = [tuple(2 * each.matrix_world.translation.xy) for each in graph.object_instances if each.is_instance]
    now = 37 / 24
    expected = [tuple(track.at(now)) for track in paths(plaza) if track.time[0] <= now < track.time[-1]]
    np.testing.assert_allclose(sorted(pawns), sorted(expected), atol=2e-3)
    assert len(pawns) > 15


def test_a_reopened_shot_holds_its_style_and_simulates_the_same(plaza, filmed, tmp_path):
    bpy.ops.passerby.import_tracks(filepath=filmed)
    bpy.ops.passerby.learn_style()
    bpy.ops.passerby.simulate()
    first = paths(plaza)
    plaza.frame_set(100)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    (tmp_path / "Street.csv").unlink()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
    np.testing.assert_array_equal(paths(bpy.context.scene).xy, first.xy)
    bpy.ops.passerby.simulate()
    np.testing.assert_array_equal(paths(bpy.context.scene).xy, first.xy)


def test_a_shot_of_format_1_still_opens(scene, root):
    bpy.ops.wm.open_mainfile(filepath=str(root / "tests/stored/format-1.blend"))
    scene = bpy.context.scene
    assert (scene.passerby.style, active_crowd(scene).count, len(marked(scene, "EXIT"))) == ("Street", 5, 1)
    assert len(paths(scene)) >= 5
    assert bpy.ops.passerby.simulate() == bpy.ops.passerby.learn_style() == {"FINISHED"}


def test_a_second_crowd_leaves_the_first_alone_and_goes_without_leftovers(plaza, inventory, tmp_path):
    bpy.ops.passerby.simulate()
    first, before = paths(plaza), inventory()
    bpy.ops.passerby.add_crowd()
    bpy.ops.passerby.add_share()
    assert [share.style for share in active_crowd(plaza).mix] == ["Stroller", "Commuter"]
    for _ in range(2):
        bpy.ops.passerby.simulate()
    bpy.ops.passerby.export_tracks(filepath=str(tmp_path / "second.csv"), source="CROWD")
    np.testing.assert_allclose(read_tracks(tmp_path / "second.csv").tracks.xy, paths(plaza, 1).xy, atol=1e-5)
    np.testing.assert_array_equal(paths(plaza).xy, first.xy)
    bpy.ops.passerby.remove_crowd()
    assert inventory() == before


def test_an_empty_set_says_what_to_mark_and_makes_nothing(scene, inventory):
    before = inventory()
    with pytest.raises(RuntimeError, match="no ground"):
        bpy.ops.passerby.simulate()
    assert (inventory(), len(scene.passerby.crowds)) == (before, 0)


def test_a_blocked_exit_or_a_cancel_keeps_the_last_crowd(plaza, inventory):
    bpy.ops.passerby.simulate()
    bpy.ops.mesh.primitive_cube_add(size=5, location=(7, 15, 0))
    first, before = paths(plaza), inventory()

    def cancel(done, what):
        if what.startswith("Simulating"):
            raise CancelledError

    with pytest.raises(CancelledError):
        steps.run(simulate_crowd(plaza), cancel)
    set_role(bpy.context.object, "OBSTACLE")
    with pytest.raises(RuntimeError, match="North-East Street"):
        bpy.ops.passerby.simulate()
    assert inventory() == before
    np.testing.assert_array_equal(paths(plaza).xy, first.xy)


def test_styles_are_relearned_saved_loaded_compared_and_removed(scene, filmed, tmp_path):
    settings = scene.passerby
    bpy.ops.passerby.import_tracks(filepath=filmed)
    for _ in range(2):
        bpy.ops.passerby.learn_style()
    bpy.ops.passerby.save_style(filepath=str(tmp_path / "kept"))
    bpy.ops.passerby.load_style(filepath=str(tmp_path / "kept.style"))
    assert (settings.styles.keys(), settings.style_menu) == (["Street", "Street 2"], "Street 2")
    bpy.ops.passerby.add_crowd()
    active_crowd(scene).place = "FILMED"
    bpy.ops.passerby.simulate()
    for _ in range(2):
        bpy.ops.passerby.compare()
    assert list(bpy.data.images) == [settings.comparison]
    assert np.array(settings.comparison.pixels).std() > 0.1
    bpy.ops.passerby.remove_style()
    settings.style_menu = "Street"
    assert (settings.styles.keys(), settings.style) == (["Street"], "Street")
