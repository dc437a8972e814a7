"""Perfect symmetry, which can leave a model with no direction to choose."""

import numpy as np
import pytest

from passerby.vendor_core.learn import learn_style
from passerby.vendor_core.simulation import Settings, simulate
from passerby.vendor_core.stage import Agent
from scenarios import closest_approach, share_arrived, street, synthetic_street


@pytest.fixture(scope="module")
def style():
    return learn_style(synthetic_street(20))


@pytest.mark.parametrize("model", ["regression", "social-force", "t-model", "vision", "pam", "ttc", "auto"])
@pytest.mark.parametrize("start", [(10, 5), (20, 5)], ids=["one spot", "head-on"])
def test_two_people_part_under_every_model(style, model, start):
    stage = street(entries=(), exits=(), agents=(Agent("a", (10, 5), (20, 5)), Agent("b", start, (30 - start[0], 5))))
    tracks = simulate(stage, style, Settings(model=model)).tracks
    assert np.isfinite(tracks.xy).all() and share_arrived(tracks, stage) == 1 and tracks.end < 13
    assert closest_approach(tracks.between(0.5, 99)) >= 0.3
