"""What must hold of any crowd on any stage."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as some

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.learn import built_in_style
from passerby.vendor_core.simulation import Settings, simulate
from passerby.vendor_core.styles import BUILT_IN
from scenarios import closest_approach, random_stage, stays_clear

seeds = some.integers(0, 2**31)
keys = some.lists(some.floats(0.3, 2), min_size=1, max_size=3).map(lambda values: list(enumerate(values, 1)))


@settings(max_examples=20)
@given(
    layout=seeds,
    style=some.sampled_from(BUILT_IN),
    asked=some.builds(
        Settings,
        seconds=some.floats(1, 8),
        step=some.sampled_from([0.04, 0.1, 0.25]),
        model=some.sampled_from(["orca", "social-force", "ttc"]),
        count=some.integers(1, 40),
        pre_roll=some.booleans(),
        seed=seeds,
        arrivals=some.just(1.0) | keys,
        pace=some.just(1.0) | keys,
    ),
)
def test_people_are_apart_on_the_ground_on_the_clock_and_the_same_each_time(layout, style, asked):
    stage, style = random_stage(layout), built_in_style(style)
    try:
        tracks = simulate(stage, style, asked).tracks
    except PasserbyError as error:
        assert any(cause in str(error) for cause in ("reached", "blocked", "Nobody comes", "no room", "not over"))
        return
    assert np.isfinite(tracks.xy).all()
    assert len(set(tracks.ids)) == len(tracks)
    np.testing.assert_allclose(np.diff(tracks.time)[np.diff(tracks.person) == 0], asked.step, atol=1e-6)
    assert 0 <= tracks.start <= tracks.end < asked.seconds + asked.step
    assert closest_approach(tracks) >= 0.3
    assert stays_clear(tracks, stage, margin=0.05)
    assert tracks.speeds().max(initial=0) < 4 * max(
        1, np.max(asked.pace if asked.pace == 1 else np.array(asked.pace)[:, 1])
    )
    np.testing.assert_array_equal(simulate(stage, style, asked).tracks.xy, tracks.xy)
