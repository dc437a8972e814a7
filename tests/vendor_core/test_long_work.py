"""Work on tracks refuses what would take all the memory, and can be stopped within its long loops."""

import numpy as np
import pytest

from passerby.vendor_core.crowd_space import infer_scenario
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.estimation import clean_tracks
from passerby.vendor_core.evaluation import compare
from passerby.vendor_core.flows.dynamics import learn_dynamics
from passerby.vendor_core.learn import learn_style
from passerby.vendor_core.learn.smoothing import nearest_others
from passerby.vendor_core.motion.company import companions
from passerby.vendor_core.tracks import Track, Tracks

TIME = np.arange(0, 4, 0.4)


def walkers(count):
    return Tracks.from_people(
        Track(str(k), TIME + k, np.column_stack([1.2 * TIME, 0 * TIME + k])) for k in range(count)
    )


@pytest.mark.parametrize("work", [learn_style, infer_scenario, companions, lambda tracks: compare(tracks, tracks)])
def test_a_stray_time_is_refused_before_memory_is_taken(work):
    stray = Track("stray", np.array([0, 0.4, 1.7e12]), np.eye(3, 2))
    with pytest.raises(PasserbyError, match="hours: check the frame rate"):
        work(Tracks.from_people([*walkers(3), stray]))


@pytest.mark.parametrize(
    ("work", "label"),
    [
        (learn_style, "Smoothing"),
        (infer_scenario, "Finding goals"),
        (lambda tracks, progress: compare(tracks, tracks, progress), "Smoothing"),
        (clean_tracks, "Bridging gaps"),
        (learn_dynamics, "Finding entries"),
    ],
)
def test_progress_is_reported_for_each_person(work, label):
    reports = []
    work(walkers(6), progress=lambda done, what: reports.append((done, what)))
    shares = [done for done, what in reports if what == label]
    assert len(set(shares)) >= 5 and shares == sorted(shares) and 0 <= shares[0] < shares[-1] <= 1


def test_two_on_one_spot_are_each_others_neighbours():
    distance, near = nearest_others(np.array([[0.0, 0], [0, 0], [9, 0]]), np.arange(3), 2, 5.0)
    assert near.tolist() == [[1, -1], [0, -1], [-1, -1]] and distance[:, 0].tolist() == [0, 0, np.inf]
