from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as some

from passerby.vendor_core.directing.edits import Edit, direct
from passerby.vendor_core.directing.reshaping import Reshaper
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.learn import built_in_style
from passerby.vendor_core.simulation import Settings, simulate
from passerby.vendor_core.stage import Mover
from passerby.vendor_core.tracks import Track, Tracks
from scenarios import box, closest_approach, door, random_stage, stays_clear, street

TIME = np.arange(101) / 10


def walker(name, start, end):
    return Track(name, TIME, np.linspace(start, end, len(TIME)))


def most_acceleration(track):
    return np.hypot(*np.diff(track.xy, 2, axis=0).T).max(initial=0) * 100


def test_someone_met_head_on_steps_aside_smoothly_and_ends_where_they_did():
    crowd = Tracks.from_people([walker("1", (3, 5), (15, 5)), walker("2", (3, 9), (15, 9))])
    result = direct(crowd, [Edit("3", track=walker("3", (15, 5), (3, 5)))], street(), 10)
    assert (result.yielded, result.tracks.ids) == (1, ("1", "2", "3"))
    assert closest_approach(result.tracks.resampled(0.02)) >= 0.4
    np.testing.assert_allclose(result.tracks[0].xy[[0, -1]], crowd[0].xy[[0, -1]], atol=1e-6)
    assert most_acceleration(result.tracks[0]) < 1


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("moving", [False, True])
def test_they_step_away_from_a_wall_or_a_mover(side, moving):
    wall = box("wall", 0, 5 + 0.3 * side, 30, 5 + 2 * side)
    stage = street(movers=(Mover("bus", TIME[:1], (wall.shape,)),)) if moving else street(wall)
    crowd = Tracks.from_people([walker("1", (3, 5), (15, 5))])
    tracks = direct(crowd, [Edit("2", track=walker("2", (15, 5), (3, 5)))], stage, 10).tracks
    assert side * (tracks[0].at(5)[1] - 5) < -0.35


def test_they_wait_where_there_is_no_room_to_pass_and_are_left_out_if_that_is_no_use():
    stage = replace(door(width=0.5), agents=())
    crowd = Tracks.from_people([walker("1", (4, 5), (16, 5))])
    result = direct(crowd, [Edit("2", track=walker("2", (16, 5), (4, 5)))], stage, 10)
    assert len(result.tracks) == 2
    assert closest_approach(result.tracks.resampled(0.02)) >= 0.3
    assert stays_clear(result.tracks, stage)
    blocked = direct(crowd, [Edit("2", track=walker("2", (10, 5), (10, 5)))], stage, 10)
    assert (blocked.left_out, blocked.tracks.ids) == (("1",), ("2",))


def test_two_locked_people_who_collide_are_reported():
    edits = [Edit("1", track=walker("1", (3, 5), (15, 5))), Edit("2", track=walker("2", (15, 5), (3, 5)))]
    ((person, other, time),) = direct(Tracks.from_people([walker("1", (3, 9), (15, 9))]), edits, street(), 10).clashes
    assert (person, other, time) == ("1", "person 2", pytest.approx(4.9, abs=0.2))


def test_moving_someone_who_stands_moves_their_whole_stop_and_keeps_their_pace():
    time = np.arange(251) / 10
    x = np.interp(time, [0, 10, 15, 25], [3, 15, 15, 27])
    moved = Reshaper(street(), 25).moved(Track("1", time, np.column_stack([x, 0 * x + 5])), 12, np.array([15, 7.0]))
    np.testing.assert_allclose(moved.at([11, 14]), [(15, 7)] * 2, atol=0.02)
    speeds = Tracks.from_people([moved]).speeds()
    assert np.median(speeds[speeds > 0.3]) == pytest.approx(1.2, abs=0.02)
    assert speeds.max() < 1.25


@settings(max_examples=15)
@given(layout=some.integers(0, 2**31), kind=some.sampled_from(["moved", "retimed", "along"]))
def test_after_any_edit_people_are_apart_on_the_ground_and_never_pop(layout, kind):
    stage, rng = random_stage(layout), np.random.default_rng(layout)
    try:
        crowd = simulate(stage, built_in_style("stroller"), Settings(10, count=25)).tracks
        track, now, shaper = crowd[rng.integers(len(crowd))], rng.uniform(0, 10), Reshaper(stage, 10)
        points = track.at(now) + rng.normal(0, 2.5, (3, 2)).cumsum(axis=0)
        asked = {
            "moved": (points[0],),
            "retimed": (rng.uniform(-3, 3), rng.uniform(0.7, 1.3)),
            "along": (points, now < 5),
        }
        new = getattr(shaper, kind)(track, now, *asked[kind])
    except PasserbyError:
        assume(False)
    result = direct(crowd, [Edit(track.id, track=new)], stage, 10)
    edited = result.tracks[result.tracks.ids.index(track.id)]
    assert closest_approach(result.tracks) >= 0.3
    assert stays_clear(result.tracks, stage, margin=0.05)
    assert not result.clashes
    assert edited.time[0] == 0 or track.time[0] > 0
    assert edited.time[-1] == 10 or track.time[-1] < 9.95
    assert result.tracks.speeds().max() < 1.4 * crowd.speeds().max() + 0.5
    assert most_acceleration(edited) < 2 * most_acceleration(track) + 8
