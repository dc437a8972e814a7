import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.motion import choreography
from passerby.vendor_core.motion import quaternions as quat
from passerby.vendor_core.motion.casting import Part
from passerby.vendor_core.motion.figure.rig import built_in_body
from passerby.vendor_core.motion.flipbook import make_flipbook
from passerby.vendor_core.motion.performance import Shot, perform
from passerby.vendor_core.motion.repertoire import build_repertoire
from passerby.vendor_core.motion.skeleton import normalised
from passerby.vendor_core.motion.spectators import Mood, scattered, spectators
from passerby.vendor_core.stage.footprints import Surface
from passerby.vendor_core.tracks import Track, Tracks

RATE, PART = 24, Part(0, 0, 1.0, 1.0, 0)
TIME = np.arange(0, 10.01, 0.1)


@pytest.fixture(scope="module")
def book():
    return make_flipbook(build_repertoire("Man", built_in_body(False), []))


def danced(book, *people, **settings):
    shot = Shot(Tracks.from_people(people), [], 0.0, RATE, 10 * RATE, **settings)
    return choreography.choreograph(shot, [PART] * len(people), [book])


def joints(book, moves, *names):
    """In the world, shape (rows, names, 3), of a single person."""
    skeleton, nearest = book.repertoire.body.skeleton, np.round(moves.pose).astype(int)
    pose = normalised(book.pose[nearest] + (moves.pose - nearest)[:, None, None] * book.change[nearest])
    own = skeleton.place(pose)[1][[skeleton.names.index(name) for name in names]]
    return (quat.rotate(quat.about(quat.UP, moves.heading.astype(float)), own) + moves.location).swapaxes(0, 1)


def eastward(speeds, **columns):
    xy = np.outer(np.cumsum(np.broadcast_to(speeds, TIME.shape)) * 0.1, [1, 0])
    return Track("1", TIME, xy, {name: np.broadcast_to(values, TIME.shape) for name, values in columns.items()})


@pytest.mark.parametrize("speed", [0.4, 0.9, 1.3, 1.8])
def test_a_planted_foot_keeps_still(book, speed):
    toes = joints(book, danced(book, eastward(speed)), "toe.L", "toe.R")
    assert np.median(quat.length(np.diff(toes[..., :2], axis=0)).min(axis=1)) * RATE < 0.06 * speed


def test_a_walker_stops_turns_cheers_and_walks_on_without_a_jump(book):
    stands = (TIME > 2.5) & (TIME < 7.5)
    moves = danced(book, eastward(~stands * 1.2, facing=np.where(stands, 1.5, np.nan), behaviour="cheer"))
    points = joints(book, moves, "head", "hand.L", "toe.L", "toe.R")
    assert moves.heading[[12, 120, 230]] == pytest.approx([0, 1.5, 0], abs=0.05)
    assert points[120, 1, 2] > 1.05 > points[12, 1, 2]
    assert np.ptp(points[110:140, 2:], axis=0).max() < 0.01
    assert quat.length(np.diff(points[:, 2:], axis=0)).max() < 0.25
    assert quat.length(np.diff(points[:, 0], 2, axis=0)).max() < 0.03


def test_heading_does_not_spin_past_west(book):
    xy = np.column_stack([-1.3 * TIME, 0.1 * np.sin(TIME)])
    assert np.ptp(danced(book, Track("1", TIME, xy)).heading) < 0.3


def test_people_in_one_take_do_not_disturb_each_other(book, monkeypatch):
    people = [
        Track("early", np.array([-3.0, 2]), np.array([[0.0, 0], [6, 0]])),
        Track("once", np.array([1.0]), np.array([[500.0, 9]])),
        Track("late", np.array([4.0, 30]), np.array([[-900.0, 0], [-900, 30]])),
    ]
    ramp = Surface(np.array([[[-10.0, -10, -1], [30, -10, 3], [-10, 30, -1]]]))
    together = danced(book, *people, terrain=ramp)
    assert together.first.tolist() == [0, 24, 96] and np.diff(together.offsets).tolist() == [51, 3, 146]
    assert together.location[1] == pytest.approx([3.6, 0, 0.36], abs=0.01)
    assert together.nearest(np.tile([6.0, 1, 0.6], (240, 1)))[0] == pytest.approx(1, abs=0.01)
    monkeypatch.setattr(choreography, "BATCH", 1)
    assert danced(book, *people, terrain=ramp).location == pytest.approx(together.location, abs=1e-3)


def test_a_person_acts_the_same_whoever_else_is_there(book):
    stroller, other = eastward(((TIME < 2) | (TIME > 7)) * 1.2), eastward(TIME > 5)
    alone, second = danced(book, stroller, cheering=0.5), danced(book, other, stroller, cheering=0.5)
    assert second.pose[second.offsets[1] :] == pytest.approx(alone.pose, abs=1e-3)


def test_the_seated_rise_to_cheer_on_their_own_floor_as_instances_and_as_rigs(book):
    seat = np.array([[0.0, 8, 3.44]])
    tracks = spectators(seat, np.zeros(3), 10, True, Mood("together", 20, 1))
    points = joints(book, danced(book, *tracks), "thigh.L", "thigh.R", "toe.L")
    assert points[-1, :2].mean(axis=0) == pytest.approx(seat[0] + [0, 0, 0.08], abs=0.06)
    assert points[:, 0, 2].max() > 3.85 and np.ptp(points[:, 2], axis=0).max() < 0.06
    (rig,) = perform(Shot(tracks, [[]], 0.0, RATE, 10 * RATE), [0], [PART], book.repertoire)
    hips = book.repertoire.body.skeleton.place(rig.pose)[1][0, :, 2] + rig.location[:, 2]
    assert hips[-1] == pytest.approx(3.57, abs=0.06) and hips.max() > 3.9


def test_a_wave_runs_clockwise_at_its_speed():
    angles = np.linspace(2, 0.5, 60)
    spots = 30 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    tracks = spectators(np.vstack([spots, spots]), np.zeros(3), 9, False, Mood("round", 30, 1))
    rises = [track.time[track.extra["behaviour"] == "cheer"][0] for track in tracks]
    assert 1 / np.polyfit(-30 * angles, rises, 1)[0] == pytest.approx(12, rel=0.1)
    assert np.cos(tracks.extra["facing"][tracks.offsets[:-1]] - angles).max() < -0.85
    assert set(spectators(spots, np.zeros(3), 9, True, Mood("none")).extra["behaviour"]) == {"sit"}


def test_an_area_is_filled_to_its_density_with_room_for_each():
    area, random = shapely.box(0, 0, 20, 20).difference(shapely.box(5, 5, 15, 15)), np.random.default_rng(0)
    spots = scattered(area, 2, random)
    assert len(spots) == pytest.approx(600, rel=0.05) and pdist(spots).min() > 0.4
    with pytest.raises(PasserbyError, match="lower the density"):
        scattered(shapely.box(0, 0, 1e4, 1e4), 2, random)
