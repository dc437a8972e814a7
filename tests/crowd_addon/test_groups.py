import math

import bpy
import numpy as np
import pytest
import shapely

from passerby.crowd_addon import steps
from passerby.crowd_addon.scene.crowds import active_crowd, add_crowd, load_tracks
from passerby.crowd_addon.scene.empties import read_empties
from passerby.crowd_addon.scene.shot import read_shot
from passerby.crowd_addon.scene.styles import load_style
from passerby.vendor_core.tracks import write_tracks
from scenarios import closest_approach, synthetic_street


def block(role, location, size):
    bpy.ops.mesh.primitive_cube_add(size=1, location=location)
    obj = bpy.context.object
    obj.scale, obj.passerby.role = size, role
    return obj


def keyed(obj, path, *keys):
    for frame, value in keys:
        setattr(obj, path, value)
        obj.keyframe_insert(path, frame=frame)
    return obj


@pytest.fixture
def street(scene):
    block("GROUND", (15, 5, -0.05), (30, 10, 0.1))
    for x in (0.5, 29.5):
        block("ENTRY_EXIT", (x, 5, 0), (1, 10, 0.01))
    crowd = add_crowd(scene)
    crowd.population, crowd.count, scene.frame_end = "COUNT", 30, 240
    return scene


@pytest.fixture
def footage(scene, tmp_path):
    write_tracks(synthetic_street(12), tmp_path / "Street.csv")
    bpy.ops.passerby.import_tracks(filepath=str(tmp_path / "Street.csv"))
    return scene.passerby.footage


def simulated(scene):
    bpy.ops.passerby.simulate()
    return load_tracks(scene, active_crowd(scene))[0]


@pytest.mark.parametrize(
    ("sample", "shown"), [("TICKET_QUEUE", {"queue"}), ("EVACUATION", {"gate"}), ("TOWN_SQUARE", {"watch", "chat"})]
)
def test_each_sample_shows_its_behaviour(scene, sample, shown):
    bpy.ops.passerby.open_sample(sample=sample)
    bpy.context.scene.frame_end = 48
    tracks = simulated(bpy.context.scene)
    assert shown <= set(tracks.extra["behaviour"])
    assert len(tracks) >= active_crowd(bpy.context.scene).count - 3
    assert closest_approach(tracks) >= 0.3


def test_a_turned_counter_has_its_queue_along_a_curve_and_a_zone_its_style(street, footage):
    bpy.ops.passerby.learn_style()
    street.passerby.style = "Tourist"
    counter = block("PIVOT", (10, 5, 0.5), (2, 1, 1))
    counter.rotation_euler.z = math.pi / 2
    bpy.ops.curve.primitive_bezier_curve_add(radius=3, location=(14, 5, 0))
    mark = counter.passerby
    mark.pivot_kind, mark.line, mark.directed, mark.appeal = "COUNTER", bpy.context.object, True, 1
    zone = block("ZONE", (25, 5, 0), (6, 10, 0.01)).passerby
    zone.restyled, zone.style_menu = True, "Street"
    tracks = simulated(street)
    queue = tracks.xy[tracks.extra["behaviour"] == "queue"]
    line = shapely.LineString(steps.run(read_shot(street))[0].pivots[0].line)
    assert queue[:, 0].min() == pytest.approx(10.9, abs=0.3)
    assert queue[:, 1].max() > 5.5
    assert np.median(shapely.distance(line, shapely.points(queue))) < 0.2
    street.passerby.style = "Street"
    with pytest.raises(RuntimeError, match='has the style "Street"'):
        bpy.ops.passerby.remove_style()


def test_labels_are_keyed_corrected_and_learned_from(scene, footage):
    before = read_empties(scene, footage)
    bpy.ops.passerby.label_footage()
    person = bpy.data.objects["Person 0"]
    scene.frame_set(24 * 15)
    assert (person.passerby.behaviour, person.empty_display_type) == ("CHAT", "CIRCLE")
    person.select_set(True)
    bpy.ops.passerby.set_label(label="QUEUE", first=24 * 14, last=24 * 16)
    after = read_empties(scene, footage)
    np.testing.assert_allclose(after[0].at(before[0].time), before[0].xy, atol=1e-4)
    bpy.ops.passerby.learn_style()
    learned = load_style(scene, "Street").examples[0]
    assert [learned.extra["behaviour"][5 * second] for second in (2, 15, 17, 25)] == ["walk", "queue", "chat", "walk"]


def test_rescaling_makes_new_footage_and_keeps_the_old(scene, footage):
    bpy.ops.passerby.rescale_footage(size=2, time=3)
    old, new = read_empties(scene, footage), read_empties(scene, scene.passerby.footage)
    assert (new.xy.max(), new.end) == pytest.approx((2 * old.xy.max(), 3 * old.end), rel=1e-4)


def test_a_hero_a_car_a_guide_and_a_vanishing_wall_are_read_as_keyed(street):
    hero = keyed(block("HERO", (0, 0, 0), (0.4, 0.4, 1.8)), "location", (1, (3, 2, 0.9)), (241, (15, 2, 0.9)))
    keyed(block("HERO", (0, 0, 0), (4, 1.8, 1.4)), "location", (1, (-9, 8, 0.7)), (241, (40, 8, 0.7)))
    keyed(block("OBSTACLE", (20, 2, 1), (0.3, 4, 2)), "hide_render", (1, False), (121, True))
    bpy.ops.object.empty_add()
    bpy.ops.passerby.mark(role="GUIDE")
    keyed(bpy.context.object, "location", (1, (25, 5, 0)), (241, (15, 5, 0)))
    street.frame_set(77)
    stage = steps.run(read_shot(street))[0]
    assert (len(stage.real), len(stage.movers), len(stage.guided), street.frame_current) == (1, 2, 1, 77)
    np.testing.assert_allclose(stage.real[0].at(76 / 24), hero.location.xy, atol=0.02)
    tracks = simulated(street)
    assert np.linalg.norm(tracks.xy - stage.real[0].at(tracks.time), axis=1).min() >= 0.3
    assert not shapely.contains_xy(shapely.box(19.8, 0, 20.2, 4), *tracks.between(0, 4.8).xy.T).any()
    assert np.linalg.norm(tracks[tracks.ids.index("Empty")].xy[-1] - [15, 5]) < 1.5  # they may be stepping aside


def test_extras_follow_the_footage_with_nothing_marked(scene, footage):
    crowd = add_crowd(scene)
    crowd.place, crowd.among_filmed, crowd.density = "FLOWS", True, 3
    tracks, real = simulated(scene), read_empties(scene, footage)
    assert len(tracks) > 8
    for one in real:
        during = tracks.between(one.time[0], one.time[-1])
        assert np.linalg.norm(during.xy - one.at(during.time), axis=1).min(initial=1) >= 0.3
