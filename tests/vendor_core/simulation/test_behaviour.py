import json
from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import affinity

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.learn import built_in_style, learn_style, read_style, rescale_tracks, write_style
from passerby.vendor_core.simulation import Settings, simulate
from passerby.vendor_core.stage import Pivot, Zone, read_stage
from passerby.vendor_core.tracks import Track, Tracks
from scenarios import box, closest_approach, stays_clear, street, synthetic_street

BOOTH = shapely.box(8, 8.5, 10, 10)


def doing(tracks, *labels):
    return tracks.where(np.isin(tracks.extra["behaviour"], labels))


def at(tracks, time):
    return tracks.where(np.abs(tracks.time - time) < 1e-6)


def facing_error(tracks, point):
    known = np.isfinite(tracks.extra["facing"])
    return np.abs(np.angle(((point - tracks.xy) @ [1, 1j]) * np.exp(-1j * tracks.extra["facing"])))[known]


@pytest.mark.parametrize("model", ["orca", "examples", "regression"])
def test_a_queue_is_joined_at_its_tail_left_at_its_head_and_bends_round_a_wall(model):
    counter = Pivot("booth", BOOTH, "counter", appeal=1, stay=4, most=9)
    stage = street(box("planter", 7, 4, 11, 5.5), pivots=(counter,))
    style = learn_style(synthetic_street(20))
    tracks = simulate(stage, style, Settings(70, model=model, count=20, pre_roll=False)).tracks
    queuers = sorted(doing(tracks, "queue"), key=lambda one: one.time[0])
    served = [one for one in queuers if one.time[-1] < tracks.end]
    assert len(served) >= 6
    assert [one.id for one in sorted(served, key=lambda one: one.time[-1])] == [
        one.id for one in queuers[: len(served)]
    ]
    assert all(BOOTH.distance(shapely.Point(one.xy[-1])) < 0.8 for one in served)
    line = np.array([one.at(60) for one in queuers if one.time[0] <= 60 <= one.time[-1]])
    gaps = np.linalg.norm(np.diff(line, axis=0), axis=1)
    assert len(line) >= 5
    assert 0.6 < np.median(gaps) < 0.95
    assert np.ptp(line[:, 0]) > 1.5
    assert closest_approach(tracks) >= 0.3
    assert stays_clear(tracks, stage)


def test_a_queue_follows_its_line_from_either_end():
    line = shapely.LineString([(16, 6), (9, 6), (9, 8)])
    counter = Pivot("booth", BOOTH, "counter", appeal=1, most=10, line=tuple(line.coords))
    queuers = doing(simulate(street(pivots=(counter,)), settings=Settings(20, count=30)).tracks, "queue")
    assert queuers.xy[:, 0].max() > 12
    assert np.percentile(shapely.distance(line, shapely.points(queuers.xy)), 95) < 0.35


def test_an_audience_gathers_faces_the_stage_cheers_and_leaves():
    show = Pivot("show", shapely.box(13, 8, 17, 10), "stage", appeal=1, stay=25, most=25)
    tracks = simulate(street(pivots=(show,)), settings=Settings(60, count=40, pre_roll=False)).tracks
    audience = doing(tracks, "watch", "cheer")
    assert not len(at(audience, 1))
    assert 12 <= len(at(audience, 55)) <= 25
    assert any(one.time[-1] < 55 for one in audience)
    assert np.percentile(facing_error(audience, np.array([15, 9])), 90) < 0.2
    assert np.percentile(shapely.distance(show.shape, shapely.points(audience.xy)), 5) > 1.1
    assert 0.05 < np.mean(audience.extra["behaviour"] == "cheer") < 0.5


def test_chat_groups_form_take_members_and_dissolve_within_their_zone():
    zone = Zone("corner", shapely.box(10, 0, 20, 10), behaviour="chat", appeal=0.8)
    style = built_in_style("Commuter")
    style = replace(
        style, conduct=replace(style.conduct, chat=replace(style.conduct.chat, size=4, stay=np.full(20, 15)))
    )
    tracks = simulate(street(zones=(zone,)), style, Settings(70, count=16, pre_roll=False)).tracks
    chatting = doing(tracks, "chat")
    assert np.mean(np.abs(chatting.xy[:, 0] - 15) < 6) > 0.9
    sizes, mixed, errors = [], [], []
    for moment in (at(chatting, second) for second in range(25, 70, 3)):
        near = np.linalg.norm(moment.xy[:, None] - moment.xy, axis=2) < 2.1
        party = np.where(moment.extra["group"] == "", moment.ids, moment.extra["group"])
        sizes += list(near.sum(axis=1))
        mixed += list((near & (party[:, None] != party)).any(axis=1))
        errors += list(facing_error(moment, near @ moment.xy / near.sum(axis=1)[:, None]))
    assert np.mean(mixed) > 0.5
    assert 2 < np.mean(sizes) < 6
    assert np.median(errors) < 0.3
    assert sum(one.time[-1] < 65 for one in chatting) >= 4


def test_zones_set_the_pace_and_forbid_stops():
    zones = (Zone("west", shapely.box(0, 0, 15, 10), style="commuter", behaviour="walk"),)
    tracks = simulate(street(zones=zones), built_in_style("Tourist"), Settings(60, count=15)).tracks
    walking = doing(tracks, "walk")
    west, east = (np.median(walking.where(side).speeds()) for side in (walking.xy[:, 0] < 13, walking.xy[:, 0] > 17))
    assert west > 1.35 * east
    assert doing(tracks, "stand", "chat").xy[:, 0].min(initial=30) > 14
    with pytest.raises(PasserbyError, match="west has the style 'Ants': choose from Commuter"):
        simulate(street(zones=(replace(zones[0], style="Ants"),)))


def test_what_was_learned_at_a_counter_replays_at_a_moved_and_turned_one(tmp_path):
    usual = built_in_style()
    wide = replace(usual.conduct.counter, gap=1.1, bearing=0.6, stay=np.full(20, 6.0), size=5, share=0.8)
    filmed = street(pivots=(Pivot("booth", BOOTH, "counter"),))
    footage = simulate(
        filmed, replace(usual, conduct=replace(usual.conduct, counter=wide)), Settings(150, count=10)
    ).tracks
    write_style(learn_style(replace(footage, extra={}), stage=filmed), tmp_path / "booth.style")
    style = read_style(tmp_path / "booth.style")
    assert style.conduct.counter.stay.mean() == pytest.approx(7.5, abs=1.5)  # with the step up

    moved = affinity.rotate(affinity.translate(BOOTH, 10, -4), 90)
    stage = street(pivots=(Pivot("kiosk", moved, "counter", facing=np.pi),))
    queuers = doing(simulate(stage, style, Settings(40, model="regression", count=25)).tracks, "queue")
    line = max((at(queuers, second).xy for second in range(40)), key=len)
    line = line[np.argsort(-line[:, 0])]
    assert np.median(np.linalg.norm(np.diff(line, axis=0), axis=1)) == pytest.approx(1.1, rel=0.2)
    assert np.angle(-(line[-1] - line[0]) @ [1, 1j]) == pytest.approx(0.6, abs=0.3)


def test_rules_label_the_footage_and_given_labels_overrule_them():
    footage = synthetic_street(16)
    labels = {one.id: set(one.extra["behaviour"]) for one in learn_style(footage).examples}
    assert [labels[name] for name in ("0", "2", "7")] == [{"walk", "chat"}, {"walk"}, {"walk", "stand"}]
    given = np.where(footage.person == 7, "Watch", "")
    corrected = learn_style(replace(footage, extra={"behaviour": given})).examples
    assert set(corrected[7].extra["behaviour"]) == {"watch"}
    assert set(corrected[0].extra["behaviour"]) == {"walk", "chat"}


def test_ants_are_brought_to_the_size_and_pace_of_people():
    people = synthetic_street(20)
    scaled = rescale_tracks(replace(people, xy=people.xy / 150, time=people.time / 4))
    assert np.ptp(scaled.xy[:, 0]) == pytest.approx(28, rel=0.3)
    assert learn_style(scaled).manner.pace == pytest.approx(1.3, abs=0.15)
    assert rescale_tracks(people, 2, 3).end == 3 * people.end
    with pytest.raises(PasserbyError, match="give the factor on size"):
        rescale_tracks(Tracks.from_people([Track("ant", np.arange(9.0), np.ones((9, 2)))]))


def test_a_stage_file_gives_pivots_and_zones(tmp_path):
    square = [[0, 0], [2, 0], [2, 2], [0, 2]]
    data = {"walkable": square, "zones": [{"polygon": square, "behaviour": "chat", "style": "Tourist"}]}
    data["pivots"] = [square, {"polygon": square, "kind": "door"}, {"polygon": square, "kind": "gate", "facing": 90}]
    (tmp_path / "stage.json").write_text(json.dumps(data))
    stage = read_stage(tmp_path / "stage.json")
    assert [(one.kind, one.facing) for one in stage.pivots] == [("sight", None), ("sight", None), ("gate", np.pi / 2)]
    assert (stage.zones[0].behaviour, stage.zones[0].style) == ("chat", "Tourist")
    (tmp_path / "stage.json").write_text(json.dumps(data).replace("chat", "dance"))
    with pytest.raises(PasserbyError, match="the behaviour of zone 1 is 'dance'"):
        read_stage(tmp_path / "stage.json")


def test_a_pivot_with_no_ground_before_it_is_named():
    stage = street(pivots=(Pivot("the far stage", shapely.box(100, 100, 104, 102), "stage"),))
    with pytest.raises(PasserbyError, match="no ground to stand on before the far stage"):
        simulate(stage, settings=Settings(1))
