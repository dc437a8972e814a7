from dataclasses import replace

import numpy as np
import pytest

from passerby.vendor_core.motion import quaternions as quat
from passerby.vendor_core.motion.company import companions
from passerby.vendor_core.motion.planting import heights_at
from passerby.vendor_core.motion.reduction import needed_keys
from passerby.vendor_core.motion.signals import runs, wrapped
from passerby.vendor_core.motion.spectators import Mood, spectators
from passerby.vendor_core.stage.footprints import Surface
from passerby.vendor_core.tracks import ReadOptions, Track, Tracks, read_tracks


def driven(*keys, start=(0, 0), name="1", **columns):
    """A track through keys of (seconds, m/s, degrees), which faces its heading when it stands."""
    seconds, speeds, degrees = np.array(keys, dtype=float).T
    time = np.arange(0, seconds[-1] + 0.05, 0.1)
    speed, heading = np.interp(time, seconds, speeds), np.radians(np.interp(time, seconds, degrees))
    xy = start + 0.1 * np.cumsum(speed[:, None] * np.column_stack([np.cos(heading), np.sin(heading)]), axis=0)
    extra = {key: np.broadcast_to(value, time.shape) for key, value in columns.items()}
    return Track(name, time, xy, {"facing": np.where(speed == 0, heading, np.nan), **extra})


TOUR = driven(
    (0, 0, 0),
    (2, 0, 0),
    (3, 1.4, 0),
    (5, 1.4, 0),
    (6, 1.2, 90),
    (8, 1.4, 90),
    (9, 0, 90),
    (11, 0, 90),
    (11.1, 0, 220),
    (14, 0, 220),
)


def slowest_foot(body, motion):
    feet = motion.joints[[bone for leg in body.legs for bone in (leg.ankle, leg.toe)], :, :2]
    return quat.length(np.diff(feet, axis=1)).min(axis=0) * 24


def swings(motion, leg):
    return runs(motion.soles[leg, :, :, 2].min(axis=0) > 0.004)


def acceleration(motion):
    return quat.length(np.diff(motion.joints, 2, axis=1)).max() * 24**2


@pytest.mark.parametrize(("lock", "limit"), [(True, 0.01), (False, 0.05)])
def test_feet_stay_put_and_on_the_floor_through_a_start_a_turn_and_a_stop(body, act, lock, limit):
    (motion,) = act(TOUR, lock_feet=lock)
    assert slowest_foot(body, motion).mean() < limit
    assert np.abs(motion.soles[..., 2].min(axis=(0, 1))).max() < 0.005
    assert quat.length(motion.location[1:-1, :2] - TOUR.at(motion.frames[1:-1] / 24)).max() < 0.12


def test_no_transition_jolts_a_joint_much_more_than_walking_does(act):
    (steady,) = act(driven((0, 1.4, 0), (6, 1.4, 0)))
    acts = np.repeat(["idle", "chat", "idle", "cheer", "chat"], 60)[:281]
    for motion in act(TOUR, driven((0, 0, 0), (28, 0, 0), behaviour=acts)):
        assert acceleration(motion) < 1.6 * acceleration(steady)


def test_steps_slow_and_shorten_with_speed_and_then_stop(act):
    (motion,) = act(driven((0, 1.4, 0), (6, 1.4, 0), (7, 0.3, 0), (14, 0.3, 0), (14.5, 0, 0), (19, 0, 0)))
    landings = swings(motion, 0)[:, 1]
    seconds, strides, when = np.diff(landings) / 24, np.diff(motion.location[landings, 0]), landings[1:] / 24
    fast, slow = when < 6, (when > 9) & (when < 14)
    assert 1.3 < strides[fast].mean() < 1.6 and strides[slow].mean() < 0.5
    assert seconds[slow].mean() > 1.2 * seconds[fast].mean()
    assert np.ptp(motion.soles[:, :, 16 * 24 :], axis=2).max() < 0.002


def test_a_runner_leaves_the_ground_and_a_walker_never_does(act):
    walker, runner = act(driven((0, 1.8, 0), (4, 1.8, 0)), driven((0, 3.2, 0), (4, 3.2, 0)))
    assert walker.soles[..., 2].min(axis=(0, 1)).max() < 0.005
    assert runner.soles[..., 2].min(axis=(0, 1)).max() > 0.02


def test_a_walker_leans_into_a_bend(body, act):
    for sign in (1, -1):
        (motion,) = act(driven((0, 1.5, 0), (6, 1.5, sign * 360)))
        left = quat.rotate(quat.about(quat.UP, motion.heading), quat.LEFT)
        assert sign * quat.dot(quat.rotate(motion.turns[body.chest], quat.UP), left).mean() > 0.04


def test_no_spin_across_the_back_of_the_compass_nor_when_standing(act):
    crossing = driven((0, 1.2, 170), (4, 1.2, 190))
    time = np.arange(0, 10, 0.4)
    jittery = Track("2", time, np.random.default_rng(0).normal(0, 0.025, (len(time), 2)) + 20)
    walker, stander = act(crossing, jittery)
    assert np.ptp(walker.heading) < np.radians(25)
    assert np.ptp(stander.heading) < 0.05 and np.ptp(stander.soles, axis=2).max() < 0.01


def test_a_turn_on_the_spot_and_a_nudge_aside_are_made_with_steps(body, act):
    time = np.arange(0, 6, 0.1)
    aside = Track("2", time, np.outer(np.clip(time - 2, 0, 1), [0, 0.3]) + 20, {"facing": np.zeros(len(time))})
    turner, nudged = act(driven((0, 0, 0), (2, 0, 0), (2.1, 0, 150), (6, 0, 150)), aside)
    for motion in (turner, nudged):
        assert len(swings(motion, 0)) and len(swings(motion, 1)) and slowest_foot(body, motion).max() < 0.05
    assert abs(turner.heading[-1] - np.radians(150)) < 0.1
    assert np.abs(nudged.heading).max() < 0.6 and abs(nudged.soles[:, :, -1, 1].mean() - 20.3) < 0.06


def flight(rise, run, steps, ramp):
    """Up from x = 3, along a landing, and down again."""
    edges = np.concatenate([[-20], 3 + run * np.arange(steps), 5 + run * (steps + np.arange(steps)), [40]])
    levels = rise * np.concatenate([np.arange(steps + 1), np.arange(steps)[::-1]])
    ends = np.append(levels[1:], 0) if ramp else levels
    quads = [
        [(a, -9, z), (b, -9, w), (b, 9, w), (a, 9, z)]
        for a, b, z, w in zip(edges, edges[1:], levels, ends, strict=False)
    ]
    return Surface(np.array(quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 3))


@pytest.mark.parametrize("lock", [True, False])
@pytest.mark.parametrize(
    "ground", [flight(0.17, 0.29, 8, False), flight(0.15, 0.4, 5, False), flight(0.1, 0.4, 6, True)]
)
def test_feet_are_on_stairs_and_ramps_and_the_body_is_upright(body, act, ground, lock):
    people = [driven((0, speed, way), (11 / speed, speed, way)) for speed in (0.6, 1.0, 1.4) for way in (0, 25)]
    people.append(driven((0, 0.8, 0), (4.6, 0.8, 0), (5.2, 0, 0), (8, 0, 0)))
    for motion in act(*people, terrain=ground, lock_feet=lock):
        gaps = (motion.soles[..., 2] - heights_at(ground, motion.soles[..., :2])).min(axis=(0, 1))
        assert np.abs(gaps).max() < 0.02
        assert quat.rotate(motion.turns[body.chest], quat.UP)[:, 2].min() > 0.97


def test_people_in_a_real_jam_face_the_way_they_go(body, act, data):
    tracks = read_tracks(data / "tracks/juelich/bottleneck_040_c_56.txt", ReadOptions()).tracks.between(0, 30)
    motions = act(*list(tracks)[::3])
    velocity = np.concatenate([np.gradient(motion.location[:, :2] @ [1, 1j]) * 24 for motion in motions])
    astray = wrapped(np.angle(velocity) - np.concatenate([motion.heading for motion in motions]))
    assert np.abs(astray[np.abs(velocity) > 0.5]).max() < np.radians(35)
    assert np.mean([slowest_foot(body, motion).mean() for motion in motions]) < 0.01


def head_turn(body, motion):
    return wrapped(quat.yaw(motion.turns[body.head]) - motion.heading)


def test_heads_turn_to_companions_pivots_and_a_chosen_object(body, act):
    keys = (0, 1.0, 0), (30, 1.0, 0)
    right, left = act(driven(*keys, group="a"), driven(*keys, start=(0, 0.7), name="2", group="a"))
    assert head_turn(body, right).mean() > 0.15 and head_turn(body, left).mean() < -0.15
    stander = driven((0, 0, 0), (20, 0, 0))
    assert np.median(head_turn(body, act(stander, pivots=np.array([[3.0, -3, 1]]))[0])) < -0.6
    (watcher,) = act(stander, focus=np.tile([3.0, 3, 4], (481, 1)))
    ahead = quat.rotate(watcher.turns[body.head], quat.FORWARD).mean(axis=0)
    assert quat.dot(quat.unit(ahead), quat.unit(np.array([3, 3, 2.4]))) > 0.97


def test_companions_who_stand_face_each_other_and_gesture_and_others_cheer(body, act):
    time = np.array([0.0, 20])
    one, two, alone = (Track(str(x), time, np.array([[x, 0.0]] * 2)) for x in (0, 1, 9))
    motions = act(one, two, alone)
    assert np.cos(motions[0].heading).min() > 0.95 and np.cos(motions[1].heading).max() < -0.95
    hands = [motion.joints[body.arms[1].wrist, :, 2].max() for motion in (*motions, *act(alone, cheering=1.0))]
    assert min(hands[:2]) > 1.05 and hands[2] < 0.95 and hands[3] > 1.7


def test_a_stander_with_no_facing_turns_to_what_everyone_looks_at(act):
    time, focus = np.array([0.0, 4]), np.tile([0.0, -9, 1], (97, 1))
    free, told = (Track(str(x), time, np.array([[x, 0.0]] * 2), {"facing": np.full(2, x)}) for x in (0.0, 1.0))
    free.extra["facing"][:] = np.nan  # as the simulator writes it
    headings = [motion.heading[-1] for motion in act(free, told, focus=focus)]
    assert headings == pytest.approx([-np.pi / 2, 1], abs=0.05)


def test_companions_are_those_of_a_style_unless_the_tracks_name_them():
    walks = [driven((0, 1.2, 0), (8, 1.2, 0), start=(0, y), name=name) for name, y in (("a", 0), ("b", 9), ("c", 0.7))]
    tracks = Tracks.from_people([Track("glimpse", np.zeros(1), np.zeros((1, 2))), *walks])
    assert companions(tracks) == [[], [3], [], [1]]
    assert companions(Tracks.from_people([tracks[0]])) == [[]]
    named = replace(tracks, extra={"group": np.array(["x", "", "x", ""])[tracks.person]})
    assert companions(named) == [[2], [], [0], []]
    row = np.column_stack([np.arange(10) / 2, np.zeros((10, 2))])
    assert not any(companions(spectators(row, np.array([0, 9, 0.0]), 9, True, Mood())))


def test_tracks_of_one_or_two_samples_are_performed(act):
    for motion in act(Track("1", np.array([1.0]), np.ones((1, 2))), Track("2", np.array([0, 0.05]), np.eye(2) / 20)):
        assert np.isfinite(motion.joints).all() and len(motion.frames) >= 3


@pytest.fixture(scope="module")
def parade():
    return Tracks.from_people(
        driven((0, 1.3, 0), (8, 1.3, 0), start=(k // 6, 0.8 * (k % 6)), name=str(k)) for k in range(60)
    )


def test_a_jam_is_not_a_party(parade):
    assert not any(companions(parade))


def test_reduced_keys_stay_within_the_tolerance():
    values = np.sin(np.arange(300) / 9) + np.random.default_rng(0).normal(0, 0.002, 300)
    kept = np.flatnonzero(needed_keys(values, 0.02))
    assert len(kept) < 80 and np.abs(np.interp(np.arange(300), kept, values[kept]) - values).max() <= 0.02
