"""A directed crowd that Blender 4.5 saved. The file is never written again."""

import json

import bpy
import numpy as np
import pytest
import shapely

import passerby
from passerby.crowd_addon import steps
from passerby.crowd_addon.scene.crowds import active_crowd, load_tracks
from passerby.crowd_addon.scene.shot import read_shot

PUDDLE = shapely.box(8, 0, 12, 4)


@pytest.fixture
def directed(scene, stored):
    """Of 31 people, 2 is removed, 3 recast, 4 locked, and 6 moved to be at (6, 8) after 2 s."""
    bpy.ops.wm.open_mainfile(filepath=str(stored / "format-1-directed.blend"))
    assert bpy.data.version[:2] == (4, 5)
    return bpy.context.scene


def paths(scene, edited=True):
    return {track.id: track for track in load_tracks(scene, active_crowd(scene), edited)[0]}


def assert_as_saved(scene):
    crowd, people = active_crowd(scene), paths(scene)
    edits = [(edit.name, edit.removed, bool(edit.path), edit.look, edit.seed) for edit in crowd.edits]
    assert edits == [("2", 1, 0, 0, 3), ("3", 0, 0, 1, 3), ("4", 0, 1, 0, 3), ("6", 0, 1, 0, 3)]
    assert (crowd.person, crowd.avoid_others, len(people)) == ("6", False, 30)
    assert paths(scene, edited=False).keys() - people.keys() == {"2"}
    assert_edited(people)

    stage, _, settings = steps.run(read_shot(scene))
    (lane,), (puddle,) = stage.curves, stage.obstacles
    assert (lane.points.tolist(), lane.width, lane.share) == ([[3, 5], [10, 8], [17, 5]], 1.5, 0.75)
    assert (lane.both_ways, scene.objects["Lane"].passerby.crowd) == (False, crowd.name)
    assert (puddle.shape ^ PUDDLE).area < 0.1
    assert (settings.arrivals[:49:48], settings.pace[:49:48]) == ([(0, 2), (2, 0.5)], [(0, 0.75), (2, 1.25)])


def assert_edited(people):
    assert "2" not in people and people["3"].extra["look"][0] == 1
    np.testing.assert_allclose(people["4"].at([0, 4]), [(14.87, 5.23), (18.87, 1.93)], atol=0.01)
    np.testing.assert_allclose(people["6"].at(2), (6, 8), atol=0.01)


def test_it_holds_its_edits_curve_clear_area_and_keys(directed):
    assert_as_saved(directed)


def test_it_simulates_again_with_its_edits_which_can_still_be_taken_back(directed):
    active_crowd(directed).seed = 4
    bpy.ops.passerby.simulate()
    people = paths(directed)
    assert_edited(people)
    assert len(people) > 10 and not any(shapely.contains_xy(PUDDLE, one.xy).any() for one in people.values())
    bpy.ops.passerby.clear_edits()
    assert "2" in paths(directed)


def test_playing_and_saving_it_while_the_add_on_is_off_loses_nothing(directed):
    for save in (False, True):
        bpy.context.scene.frame_set(1)
        passerby.unregister()
        try:
            bpy.context.scene.frame_set(20)
            for _ in range(2 * save):
                bpy.ops.wm.save_mainfile()
                bpy.ops.wm.revert_mainfile()
        finally:
            passerby.register()
        bpy.context.scene.frame_set(49)
        assert active_crowd(bpy.context.scene).pace == 1.25
        assert_as_saved(bpy.context.scene)


def test_an_edit_of_a_newer_format_is_refused_by_the_crowds_name_and_kept(directed, inventory):
    edit, before = active_crowd(directed).edits["4"], inventory()
    edit.path = later = json.dumps({"version": 99})
    for operator in (bpy.ops.passerby.simulate, bpy.ops.passerby.remove_person):
        with pytest.raises(RuntimeError, match=r'"Directed" .* newer Passerby'):
            operator()
    assert (inventory(), active_crowd(directed).edits["4"].path) == (before, later)
