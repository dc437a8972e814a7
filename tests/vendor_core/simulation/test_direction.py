"""Guide curves, and a keyed rate and pace."""

import numpy as np
import pytest
import shapely

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.learn import learn_style
from passerby.vendor_core.simulation import Settings, simulate
from passerby.vendor_core.stage import GuideCurve
from scenarios import box, closest_approach, stays_clear, street, synthetic_street

X = np.linspace(3, 27, 60)
WAVE = np.column_stack([X, 5 + 3 * np.sin((X - 3) * np.pi / 6)])


@pytest.fixture(scope="module")
def learned():
    return learn_style(synthetic_street(30))


def followers(tracks):
    """Of those who walk all its length, whether each keeps to the wave."""
    whole = [one.xy[(one.xy[:, 0] > 6) & (one.xy[:, 0] < 24)] for one in tracks if np.ptp(one.xy[:, 0]) > 24]
    assert len(whole) > 15
    return np.array(
        [np.percentile(shapely.distance(shapely.LineString(WAVE), shapely.points(xy)), 70) < 1.5 for xy in whole]
    )


@pytest.mark.parametrize("model", ["orca", "examples"])
def test_people_follow_a_guide_curve(model, learned):
    stage = street(curves=(GuideCurve("wave", WAVE, width=1.5),))
    tracks = simulate(stage, learned, Settings(70, count=25, model=model)).tracks
    assert followers(tracks).mean() > 0.9
    assert closest_approach(tracks) >= 0.3


def test_a_share_follows_and_nobody_goes_against_a_one_way_curve():
    def run(*curve):
        return simulate(street(curves=(GuideCurve("wave", *curve),)), None, Settings(80, count=30))

    assert 0.25 < followers(run(WAVE, 1, 0.5).tracks).mean() < 0.75
    against = run(WAVE[::-1], 1, 1, False)
    assert followers(against.tracks).mean() < 0.1
    assert "Nobody's way leads along wave" in against.summary


def test_a_curve_through_an_obstacle_leads_round_it_and_one_off_the_ground_is_named():
    stage = street(box("kiosk", 13, 3, 17, 7), curves=(GuideCurve("wave", WAVE),))
    result = simulate(stage, None, Settings(60, count=20))
    assert stays_clear(result.tracks, stage)
    assert result.arrived > 25
    with pytest.raises(PasserbyError, match="guide curve astray is not over"):
        simulate(street(curves=(GuideCurve("astray", WAVE + 40),)))


@pytest.mark.parametrize("count", [30, None])
def test_a_keyed_rate_changes_how_often_people_come(count):
    keys = [(39.9, 1), (40, 3), (79.9, 3), (80, 0)]
    tracks = simulate(street(), None, Settings(100, count=count, density=4, arrivals=keys)).tracks
    usual, rush, closed = np.histogram(tracks.time[tracks.offsets[:-1]], [0.1, 40, 81, 100])[0]
    assert 2.5 < rush / usual < 3.6
    assert closed == 0


@pytest.mark.parametrize("model", ["orca", "examples", "regression"])
def test_a_keyed_pace_goes_beyond_what_was_filmed(model, learned):
    keys = [(9.5, 1), (10, 0.5), (19.5, 0.5), (20, 2)]
    tracks = simulate(street(), learned, Settings(30, count=15, model=model, pace=keys)).tracks
    usual, slow, fast = (np.percentile(tracks.between(start, start + 7).speeds(), 70) for start in (2, 12, 22))
    assert (slow / usual, fast / usual) == pytest.approx((0.5, 2), rel=0.15)


@pytest.mark.parametrize("keys", [0, -1, np.nan, [], [(2, 1), (1, 1)], [(0, 1, 2)], "fast", [(0, 9)]])
def test_bad_keys_are_refused(keys):
    with pytest.raises(PasserbyError, match="pace"):
        simulate(street(), None, Settings(1, pace=keys))
