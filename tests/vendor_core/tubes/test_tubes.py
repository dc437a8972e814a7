import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from passerby.tools.benchmark_tubes import all_pairs, candidates, optimum, square, violations
from passerby.tools.synthetic_clips import drawn_library
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.stage import Mover, Region, Stage
from passerby.vendor_core.tracks import Track, Tracks
from passerby.vendor_core.tubes import Anchor, Rules, Variety, course, fill, solve, spray
from passerby.vendor_core.tubes.conflicts import conflict_graph
from passerby.vendor_core.tubes.solve import choose, graph_of

LIBRARY = drawn_library(Path(), 6, pictures=False)
LEFT = LIBRARY.clips[0]
WEST = np.pi - LEFT.direction  # the turn that sends it along -x


def box(name, *bounds):
    return Region(name, shapely.box(*bounds))


def street(**changes):
    return replace(
        Stage(box("Street", 0, 0, 20, 10), (), (box("E", 19, 0, 22, 10),), (box("W", 0, 0, 1, 10),)), **changes
    )


def westward(y=5.0, time=10.0, **more):
    return Anchor(LEFT.name, 10, y, time, 5, **{"turn": WEST, **more})


def dense(graph):
    edges = np.zeros((graph.size, graph.size), bool)
    for node in range(graph.size):
        edges[node, graph.neighbours(node)] = True
    return edges


def test_a_tube_shows_its_frame_at_its_anchor_and_is_trimmed_to_the_ground():
    (track,) = solve(street(), LIBRARY, 30, [westward(rate=1.1)]).tracks
    assert track.at(10) == pytest.approx([10, 5]) and track.extra["clip_frame"][np.isclose(track.time, 10)] == 5
    assert 19.8 < track.xy[0, 0] <= 20 and 0 <= track.xy[-1, 0] < 0.2
    steps = np.linalg.norm(np.diff(track.xy, axis=0), axis=1) / 0.1
    assert steps == pytest.approx(1.1 * LEFT.speed, rel=0.04)  # also where the loop joins


def test_a_mirror_reverses_left_and_right_but_not_depth():
    plain, mirrored = (Anchor(LEFT.name, 0, 0, 0, 3, mirrored=each).at(LEFT, np.array([4.0])) for each in (False, True))
    assert mirrored == pytest.approx(plain * [-1, 1])


@pytest.mark.parametrize(
    ("stage", "anchor", "fault"),
    [
        (street(), westward(mirrored=True, turn=-WEST), course.NO_WAY_THROUGH),
        (street(), westward(turn=WEST + 1), course.NO_WAY_THROUGH),
        (street(exits=(box("W", 0, 0, 1, 10), box("Middle", 5, 0, 6, 10))), westward(), course.NO_WAY_THROUGH),
        (street(obstacles=(box("Fence", 5, 0, 5.01, 4.9),)), westward(), course.OBSTRUCTED),
        (
            street(ground=Region("U", shapely.box(0, 0, 20, 10) - shapely.box(4, 3, 5, 10))),
            westward(),
            course.OFF_GROUND,
        ),
        (street(), westward(y=12), course.OFF_GROUND),
        (street(), westward(time=90), course.OUT_OF_SHOT),
        (street(), Anchor("p0_stands", 0.5, 5, 0, 3), course.IN_DOORWAY),
    ],
)
def test_the_set_rejects_a_tube_unless_it_is_pinned(stage, anchor, fault):
    layout = solve(stage, LIBRARY, 30, [anchor])
    assert layout.reasons == [fault] and not layout.kept.any() and not len(layout.tracks)
    pinned = solve(stage, LIBRARY, 30, [replace(anchor, pinned=True)])
    assert pinned.kept.all() and f"1 pinned: {fault}" in pinned.summary


def test_a_moving_obstacle_rejects_only_the_tube_that_it_meets():
    gate = shapely.box(9, 0, 11, 10)
    closing = Mover("Gate", np.array([0, 14, 14.1]), (shapely.Polygon(), shapely.Polygon(), gate))
    layout = solve(street(movers=(closing,)), LIBRARY, 30, [westward(time=10), westward(time=20)])
    assert layout.reasons == ["", course.OBSTRUCTED]


def test_someone_standing_is_there_all_along():
    (track,) = solve(street(), LIBRARY, 7.25, [Anchor("p0_stands", 8, 5, 2, 3)]).tracks
    assert track.time[[0, -1]] == pytest.approx([0, 7.25]) and np.abs(track.xy - [8, 5]).max() < 0.05


@pytest.mark.parametrize(("gap", "clones", "kept"), [(0.6, 4, 1), (0.6, 0, 2), (0, 0, 3), (0, 1, 2)])
def test_each_binary_constraint_can_be_switched_off(gap, clones, kept):
    assert solve(street(), LIBRARY, 20, [westward(y) for y in (5, 5.3, 7)], Rules(gap, clones)).kept.sum() == kept


def test_pinned_tubes_stay_though_more_would_fit_without_them():
    anchors, rules = [westward(4.5), westward(5), westward(5.5)], Rules(clone_distance=0)
    assert solve(street(), LIBRARY, 20, anchors, rules).kept.tolist() == [True, False, True]
    anchors[1] = westward(5, pinned=True)
    assert solve(street(), LIBRARY, 20, anchors, rules).kept.tolist() == [False, True, False]
    anchors[0] = westward(4.5, pinned=True)
    assert "2 pinned: conflicts" in solve(street(), LIBRARY, 20, anchors, rules).summary


@pytest.mark.parametrize("search", ["tabu", "luby"])
def test_an_independent_check_finds_nothing_broken(search):
    time, rules = np.arange(-1.03, 14, 0.37), Rules(search=search, seed=2)
    crowd = Tracks.from_people(Track(str(y), time, np.column_stack([5 + time, y + np.sin(time)])) for y in (3, 11))
    anchors = fill(square(), LIBRARY, 12.34, 150, seed=2)
    layout = solve(square(), LIBRARY, 12.34, anchors, rules, [crowd])
    assert len(anchors) == 150 and not any(tube.fault for tube in layout.tubes) and layout.kept.sum() > 25
    assert violations(layout.tracks, square(), 12.34, rules, [crowd]) == []
    assert violations(layout.tracks_of(np.arange(150) < 60), square(), 12.34, rules)  # the check can fail


def test_the_graph_is_exact_and_the_search_finds_the_optimum():
    tubes = candidates(LIBRARY, 120, 4)
    edges = all_pairs(tubes, Rules(0.6001, 4.0001), between=True)
    assert (dense(graph_of(tubes, Rules())) == edges).all()
    tabu, luby = (choose(tubes, Rules(search=search))[0] for search in ("tabu", "luby"))
    assert not edges[np.ix_(luby, luby)].any() and edges[~luby][:, luby].any(axis=1).all()  # independent, and maximal
    assert luby.sum() < tabu.sum() == optimum(edges)[0]


def test_the_graph_is_exact_for_crooked_paths_on_any_number_of_threads(monkeypatch):
    random = np.random.default_rng(0)
    paths = list(random.uniform(0, 40, (600, 1, 2)) + np.cumsum(random.normal(0, 0.3, (600, 20, 2)), axis=1))
    tubes = [course.Tube(None, LEFT, int(random.integers(30)), path) for path in paths]
    for threads in "13":
        monkeypatch.setenv("PASSERBY_THREADS", threads)
        graph = conflict_graph([tube.first for tube in tubes], paths, range(600), 1.0, 0)
        assert (dense(graph) == all_pairs(tubes, Rules(1.0, 0), between=True)).all()


def test_a_spray_gathers_round_its_click():
    anchors = spray(square(), LIBRARY, 20, (8, 4), 6, 50, clip=LEFT.name, frame=7, time_spread=1)
    x, y, time, rate = np.array([(a.x, a.y, a.time, a.rate) for a in anchors]).T
    assert {(a.clip, a.frame) for a in anchors} == {(LEFT.name, 7)} and len(anchors) == 50
    assert [x.mean(), y.mean(), time.mean(), time.std()] == pytest.approx([8, 4, 6, 1], abs=0.7)
    assert 0.9 <= rate.min() < 0.95 and 1.05 < rate.max() <= 1.1
    (one,) = spray(square(), LIBRARY, 20, (8, 4), 6, 1)
    assert (one.x, one.y, one.time) == (8, 4, 6) and solve(square(), LIBRARY, 20, [one]).kept.all()


def test_a_clip_is_turned_to_be_seen_as_it_was_filmed():
    (anchor,) = spray(street(), LIBRARY, 20, (10, 5), 6, 1, clip=LEFT.name, variety=Variety(0, 0, False, (-10, 5)))
    x, y = LEFT.stride @ anchor.axes(LEFT)
    assert np.arctan2(y, x) == pytest.approx(LEFT.heading)


@pytest.mark.parametrize(
    ("stage", "count", "message"),
    [
        (street(entries=()), 9, "no entry"),
        (street(entries=(box("Gate", 30, 0, 31, 9),)), 9, "Gate does not lie on Street"),
        (
            street(obstacles=(box("Wall", 9, 0, 10, 10),)),
            9,
            "No clip fits this set: the likeliest path meets an obstacle",
        ),
        (street(), 0, "candidates"),
    ],
)
def test_a_hopeless_set_says_why(stage, count, message, monkeypatch):
    monkeypatch.setattr("passerby.vendor_core.tubes.seeding.BATCH", 100)
    with pytest.raises(PasserbyError, match=message):
        fill(stage, LIBRARY, 10, count)


@pytest.mark.parametrize("time", [3e38, np.nan])
def test_an_anchor_that_is_out_of_all_range_is_refused(time):
    with pytest.raises(PasserbyError, match="out of range"):
        solve(street(), LIBRARY, 30, [westward(time=time)])


def test_more_tubes_than_memory_holds_are_refused(monkeypatch):
    monkeypatch.setattr(sys.modules[solve.__module__], "MOST_SAMPLES", 1000)
    with pytest.raises(PasserbyError, match="20 tubes over 30 s are too many"):
        solve(street(), LIBRARY, 30, [westward()] * 20)
