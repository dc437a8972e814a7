import bpy
import numpy as np
import pytest
import shapely

from passerby.crowd_addon import steps
from passerby.crowd_addon.bake.identity import person_of
from passerby.crowd_addon.scene.crowds import active_crowd, add_crowd, load_tracks
from passerby.crowd_addon.scene.directing import edit_person
from passerby.crowd_addon.scene.marks import marked, set_role
from passerby.crowd_addon.scene.quick_crowd import quick_crowd
from passerby.crowd_addon.scene.stage import read_set
from passerby.vendor_core.errors import CancelledError
from passerby.vendor_core.tracks import Tracks
from scenarios import closest_approach, stays_clear

ops = bpy.ops.passerby


def slab(role, x, y, width, depth):
    bpy.ops.mesh.primitive_plane_add(size=1, location=(x, y, 0))
    obj = bpy.context.object
    obj.scale = (width, depth, 1)
    set_role(obj, role)
    return obj


def curve(*points):
    obj = bpy.data.objects.new("Line", bpy.data.curves.new("Line", "CURVE"))
    spline = obj.data.splines.new("POLY")
    spline.points.add(len(points) - 1)
    for point, xy in zip(spline.points, points, strict=True):
        point.co.xy = xy
    bpy.context.scene.collection.objects.link(obj)
    return obj


@pytest.fixture
def street(scene):
    slab("GROUND", 15, 5, 30, 10), slab("ENTRY_EXIT", 0.5, 5, 1, 10), slab("ENTRY_EXIT", 29.5, 5, 1, 10)
    scene.frame_end = 240
    crowd = add_crowd(scene)
    crowd.population, crowd.count = "COUNT", 40
    return scene


def paths(scene, index=0):
    return {track.id: track for track in load_tracks(scene, scene.passerby.crowds[index])[0]}


def closest(*crowds):
    return closest_approach(Tracks.from_people(track for crowd in crowds for track in crowd.values()))


def walkers(people):
    """Those who walk all through the shot."""
    return [name for name, one in people.items() if np.ptp(one.time) > 9.9 and np.ptp(one.xy[:, 0]) > 9]


def same(one, other):
    return one.xy.shape == other.xy.shape and np.allclose(one.xy, other.xy, atol=1e-4)


def test_removing_and_locking_change_nobody_else_and_reset_brings_all_back(street, inventory):
    ops.simulate()
    before, data = paths(street), inventory()
    ops.remove_person(person="3")
    ops.pick_person(person="5")
    ops.lock_person()
    after = paths(street)
    assert after.keys() == before.keys() - {"3"}
    assert all(same(after[name], before[name]) for name in after)
    ops.reset_person(person="3")
    assert same(paths(street)["3"], before["3"])
    ops.clear_edits()
    assert not active_crowd(street).edits
    assert inventory() == data


def test_edits_survive_simulating_again_another_seed_and_reopening(street, tmp_path):
    ops.simulate()
    before = paths(street)
    moved, late, drawn, gone = walkers(before)[:4]
    street.frame_current = 121
    target = before[moved].at(5) + np.array([0, 2 if before[moved].at(5)[1] < 5 else -2])
    ops.move_person(person=moved, location=target)
    ops.retime_person(person=late, delay=2)
    street.frame_current = 1
    x = before[drawn].xy[0, 0]
    ops.draw_path(person=drawn, curve=curve((x, 5), (x + (2 if x < 15 else -2), 5)).name, stand=True)
    ops.remove_person(person=gone)
    edited = paths(street)
    np.testing.assert_allclose(edited[moved].at(5), target, atol=0.01)
    np.testing.assert_allclose(edited[late].at(8), before[late].at(6), atol=0.5)
    np.testing.assert_allclose(edited[drawn].at([9, 10]), [(x + (2 if x < 15 else -2), 5)] * 2, atol=0.01)
    assert all(edited[name].time[0] == 0 and edited[name].time[-1] >= 10 for name in (moved, late, drawn))
    assert sum(same(edited[name], before[name]) for name in edited) > 0.5 * len(edited)

    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
    street = bpy.context.scene
    ops.simulate()
    again = paths(street)
    assert again.keys() == edited.keys()
    assert all(same(again[name], edited[name]) for name in again)

    active_crowd(street).seed = 9
    ops.simulate()
    other = paths(street)
    assert gone not in other
    assert {name for name in other if name in edited and same(other[name], edited[name])} == {moved, late, drawn}
    for locked in (moved, late, drawn):
        assert (
            closest({name: one for name, one in other.items() if name == locked or name not in (moved, late, drawn)})
            >= 0.3
        )


def test_a_locked_person_follows_the_preview_and_a_longer_or_shifted_shot(street):
    ops.simulate()
    name = walkers(paths(street))[0]
    ops.lock_person(person=name)
    before = paths(street)[name]
    active_crowd(street).preview.location.y = 0.05
    street.frame_start, street.frame_end = 25, 300
    ops.simulate()
    after = paths(street)[name]
    np.testing.assert_allclose(after.at(4), before.at(5) + np.array([0, 0.05]), atol=0.01)
    assert after.time[-1] >= 11.5


def test_a_baked_crowd_follows_each_edit_at_once_and_as_a_new_bake_would(street):
    street.frame_end, active_crowd(street).count = 24, 6
    ops.simulate()
    ops.bake()

    def cast():
        bpy.context.view_layer.update()
        return {person_of(obj): obj for obj in active_crowd(street).bake.collection.objects if obj.type == "ARMATURE"}

    def looks():
        return {name: (round(rig.scale.z, 4), len(rig.children[0].data.vertices)) for name, rig in cast().items()}

    before, faces = {name: rig.session_uid for name, rig in cast().items()}, looks()
    alone = [name for name, track in paths(street).items() if not track.extra["group"][0] and name in before]
    bpy.context.view_layer.objects.active = cast()[alone[0]].children[0]
    bpy.context.object.select_set(True)
    ops.recast_person()
    ops.remove_person(person=alone[1])
    assert {name for name, rig in cast().items() if rig.session_uid != before[name]} == {alone[0]}
    assert active_crowd(street).preview.hide_viewport
    edited = looks()
    assert {name for name in faces if edited.get(name) != faces[name]} == set(alone[:2])
    ops.bake()
    assert looks() == edited
    active_crowd(street).seed = 4
    ops.simulate()
    ops.bake()
    assert looks()[alone[0]] == edited[alone[0]]


def test_a_refused_or_stopped_edit_changes_nothing(street, inventory):
    ops.simulate()
    ops.lock_person(person="1")
    crowd = active_crowd(street)
    before = inventory(), crowd.preview, crowd.edits[0].path, crowd.person
    for operator, arguments, message in (
        (ops.remove_person, {"person": "999"}, "no person 999"),
        (ops.move_person, {"location": (15, 40)}, "cannot get to"),
        (ops.retime_person, {"delay": -600}, "not be in the shot"),
        (ops.draw_path, {"curve": "Plane"}, "no curve"),
        (ops.recast_person, {"character": "Knight"}, "no character"),
        (ops.reset_person, {"person": "2"}, "has no edits"),
    ):
        with pytest.raises(RuntimeError, match=message):
            operator(**arguments)

    def stop(share, what):
        if what == "Making room":
            raise CancelledError

    across = np.array([[2, 5], [28, 5], [2, 4]])
    with pytest.raises(CancelledError):
        change = edit_person(
            street, crowd, "1", lambda edit, track, to: edit.locked_to(to.along(track, 0, across, True))
        )
        steps.run(change, stop)
    assert (inventory(), crowd.preview, crowd.edits[0].path, crowd.person) == before
    crowd.edits[0].path = crowd.edits[0].path.replace('"version": 1', '"version": 2')
    with pytest.raises(RuntimeError, match="newer Passerby"):
        ops.simulate()
    ops.clear_edits()
    ops.simulate()


def test_a_locked_path_through_a_new_obstacle_is_reported(street):
    ops.simulate()
    name = walkers(paths(street))[0]
    ops.lock_person(person=name)
    bpy.ops.mesh.primitive_cube_add(size=1, location=(*paths(street)[name].at(5), 0.5))
    ops.mark(role="OBSTACLE")
    ops.simulate()
    assert f'Person {name} runs into "Cube" on frame 1' in active_crowd(street).remark


def test_two_crowds_keep_apart_whichever_is_simulated_again(street):
    ops.simulate()
    first = paths(street)
    second = add_crowd(street)
    second.population, second.count = "COUNT", 30
    ops.simulate()
    assert closest(first, paths(street, 1)) >= 0.3
    assert len(paths(street, 1)) >= 30
    kept, street.passerby.crowd_index = paths(street, 1), 0
    ops.simulate()
    assert all(same(track, first[name]) for name, track in paths(street).items())
    active_crowd(street).seed = 5
    ops.simulate()
    assert closest(paths(street), kept) >= 0.29
    assert all(same(track, kept[name]) for name, track in paths(street, 1).items())
    active_crowd(street).avoid_others = False
    ops.simulate()
    assert closest(paths(street), kept) < 0.2


def test_keyed_pace_and_arrivals_stay_with_their_crowd(street):
    crowd = add_crowd(street)
    crowd.population, crowd.count, street.frame_end = "COUNT", 40, 480
    street.passerby.crowds[0].keyframe_insert("pace", frame=1)
    for frame, pace, rate in ((1, 0.5, 1), (2, 0.5, 0), (200, 0.5, 0), (240, 1.5, 3)):
        crowd.pace, crowd.arrivals = pace, rate
        crowd.keyframe_insert("pace", frame=frame), crowd.keyframe_insert("arrivals", frame=frame)
    street.passerby.crowd_index = 0
    ops.remove_crowd()
    ops.simulate()
    tracks = load_tracks(street, active_crowd(street))[0]
    early, late = (np.median(tracks.between(*span).speeds()) for span in ((1, 8), (12, 20)))
    assert 2.5 < late / early < 3.5
    starts = tracks.time[tracks.offsets[:-1]]
    assert not ((starts > 0.5) & (starts < 8)).any()
    assert (starts > 8).sum() > 40


def test_a_driver_on_the_pace_counts(street):
    active_crowd(street).driver_add("pace").driver.expression = "0.5 if frame < 120 else 1.5"
    street.frame_current = 7
    ops.simulate()
    tracks = load_tracks(street, active_crowd(street))[0]
    assert np.median(tracks.between(6, 10).speeds()) > 2.3 * np.median(tracks.between(0, 4.5).speeds())
    assert street.frame_current == 7


def test_a_guide_curve_draws_the_flow_of_its_crowd(street):
    line = curve((3, 5), (10, 8.5), (20, 1.5), (27, 5))
    line.data.splines[0].type, line.data.bevel_depth = "NURBS", 0.1
    line.data.splines[0].use_endpoint_u, line.data.splines[0].order_u = True, 3
    bpy.ops.object.select_all(action="DESELECT")
    line.select_set(True)
    ops.mark(role="CURVE")

    def spread():
        ops.simulate()
        xy = load_tracks(street, active_crowd(street))[0].xy
        return np.percentile(xy[np.abs(xy[:, 0] - 20) < 1, 1], [10, 90])

    np.testing.assert_allclose(spread(), [2.3, 3.9], atol=0.8)
    line.passerby.crowd = "Someone Else"
    assert np.ptp(spread()) > 4


def test_nobody_walks_before_the_camera_even_as_it_moves(street):
    bpy.ops.object.camera_add(location=(15, -1, 1.6), rotation=(np.pi / 2, 0, 0))
    street.camera = camera = bpy.context.object
    ops.clear_before_camera(distance=2)
    ops.clear_before_camera(distance=6)
    assert [obj.hide_render for obj in marked(street, "KEEP_CLEAR")] == [True]

    def nearest_in_view(speed):
        ops.simulate()
        tracks = load_tracks(street, active_crowd(street))[0]
        x, y = tracks.xy[:, 0] - 15 - speed * tracks.time, tracks.xy[:, 1] + 1
        assert len(tracks) > 40
        return y[np.abs(x) < 0.36 * y].min()

    assert 6 < nearest_in_view(0) < 7
    camera.driver_add("location", 0).driver.expression = "15 + (frame - 1) / 48"
    assert 6 < nearest_in_view(0.5) < 7


def test_one_click_fills_an_empty_scene(scene):
    scene.frame_end = 12
    ops.quick_crowd()
    assert sum(obj.type == "ARMATURE" for obj in scene.objects) >= 40
    assert {"CAMERA", "LIGHT"} <= {obj.type for obj in scene.objects}
    assert np.median(load_tracks(scene, active_crowd(scene))[0].speeds()) > 1


@pytest.mark.parametrize("unit", [1, 0.01])
def test_one_click_uses_the_selected_ground_and_goes_round_what_stands_on_it(scene, unit):
    scene.frame_end, scene.unit_settings.scale_length = 100, unit
    add_crowd(scene).bake.form = "INSTANCES"
    for location in ((0, 0, 4), (0, 0, 30)):
        bpy.ops.mesh.primitive_cube_add(size=2 / unit, location=np.divide(location, unit))
    bpy.ops.mesh.primitive_circle_add(radius=9 / unit, fill_type="NGON", location=(0, 0, 3 / unit))
    ops.quick_crowd()
    assert [[obj.name for obj in marked(scene, role)] for role in ("GROUND", "OBSTACLE")] == [["Circle"], ["Cube"]]
    stage = steps.run(read_set(scene))
    assert len(stage.entries) == 4
    assert not stage.free.contains(shapely.Point(0, 0))
    assert stays_clear(load_tracks(scene, active_crowd(scene))[0], stage)


def test_one_click_that_fails_or_is_stopped_leaves_the_scene_as_it_was(scene, inventory):
    bpy.ops.mesh.primitive_plane_add()
    plane, before = bpy.context.object, inventory()
    with pytest.raises(RuntimeError, match="scale it up"):
        ops.quick_crowd()

    def stop(share, what):
        if what == "Casting":
            raise CancelledError

    plane.scale, scene.frame_end = (5, 5, 1), 12
    with pytest.raises(CancelledError):
        steps.run(quick_crowd(scene, [plane]), stop)
    assert (inventory(), plane.passerby.role, tuple(plane.color)) == (before, "NONE", (1, 1, 1, 1))
    assert not scene.passerby.crowds
