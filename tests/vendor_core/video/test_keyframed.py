import numpy as np
import pytest

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.tracks import Track
from passerby.vendor_core.video import edit
from passerby.vendor_core.video.keyframed import track_between


def keys_of(person, rows):
    return Track(person.id, person.time[rows], person.xy[rows])


@pytest.fixture
def wanderer(filmed):
    """The person whom a straight line suits least."""
    return max(filmed[1], key=lambda person: np.abs(keys_of(person, [0, -1]).at(person.time) - person.xy).mean())


def test_two_keys_follow_someone_who_strays_from_the_straight_line(tracked, wanderer):
    keys = keys_of(wanderer, [0, -1])
    track, _ = track_between(tracked.survey, keys)
    assert track.xy[[0, -1]] == pytest.approx(keys.xy)
    near, straight = (np.linalg.norm(each.at(wanderer.time) - wanderer.xy, axis=1) < 0.5 for each in (track, keys))
    assert near.mean() > 0.9 and straight.mean() < 0.5


def test_an_interval_depends_on_its_own_keys_alone(tracked, wanderer):
    both, _ = track_between(tracked.survey, keys_of(wanderer, [0, 10, 20]))
    last, _ = track_between(tracked.survey, keys_of(wanderer, [10, 20]))
    assert both.xy[10:] == pytest.approx(last.xy)


def test_keys_on_bare_ground_are_doubted(tracked):
    keys = Track("1", np.array([1.0, 3]), np.array([[-2.0, -4.5], [1, -4.5]]))
    track, doubts = track_between(tracked.survey, keys)
    assert np.isfinite(track.xy).all() and doubts


@pytest.mark.parametrize(("times", "message"), [([1.0], "two or more"), ([1, 1.01], "its own"), ([1, 99], "outside")])
def test_bad_keys_are_refused(tracked, times, message):
    with pytest.raises(PasserbyError, match=message):
        track_between(tracked.survey, Track("1", np.array(times), np.zeros((len(times), 2))))


def line(name, start, end, y=0.0):
    time = np.arange(start, end + 1.0)
    return Track(name, time, np.column_stack([time, np.full(len(time), y)]))


@pytest.mark.parametrize(
    ("key_times", "time", "expected"),
    [
        ([0, 10, 30], 18, [10, 18, 30]),
        ([0, 10, 30], 10, [0, 10, 30]),
        ([0, 30], 40, [30, 40]),
        ([], 18, [14, 18, 22]),
        ([17], 18, [17, 18, 22]),
        ([], 1, [0, 1, 5]),
        ([], -9, [-9, 0]),
    ],
)
def test_a_key_reaches_to_its_neighbours(key_times, time, expected):
    keys = edit.keys_around(line("1", 0, 30), np.array(key_times, float), time, np.array([time, 0]))
    assert keys.time.tolist() == keys.xy[:, 0].tolist() == expected


def test_a_join_undoes_a_split_and_fades_across_an_overlap():
    whole = line("1", 0, 10)
    early, late = edit.split(whole, 4, "2")
    assert edit.likeliest_join(early, [line("3", 4, 9, y=3), late]) is late
    assert edit.joined(late, early).xy == pytest.approx(whole.xy)
    assert edit.joined(line("1", 0, 6), line("2", 2, 9, y=1)).at([2, 4, 6])[:, 1] == pytest.approx(
        [0, 0.5, 1], abs=0.01
    )
    with pytest.raises(PasserbyError, match="only there while"):
        edit.joined(whole, line("2", 3, 5))
    with pytest.raises(PasserbyError, match="cannot be split"):
        edit.split(whole, 10, "2")
