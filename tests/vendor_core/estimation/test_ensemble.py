import numpy as np

from passerby.vendor_core.estimation.ensemble import Ensemble, Transition, open_ground, pulled_towards
from passerby.vendor_core.steering.orca import Orca
from passerby.vendor_core.steering.protocol import Crowd


def test_each_member_is_a_crowd_of_its_own():
    rng = np.random.default_rng(0)
    states = rng.uniform(-1, 1, (6, 1, 6)) * [1.5, 1.5, 1, 1, 1, 1] + rng.normal(0, 0.01, (6, 5, 6))
    ensemble = Ensemble(np.array([0, 2, 3, 7, 8, 9]), states)
    moved = Transition(Orca(), 0.2)(ensemble, 0.2)
    assert np.abs(moved[..., 2:4] - states[..., 4:]).max() > 0.1
    for member in range(5):
        position, velocity, preferred = (states[:, member, k : k + 2].copy() for k in (0, 2, 4))
        alone = Orca().steer(Crowd.of(position, velocity, preferred, 0.2, 2.5), open_ground(), 0.2)
        assert np.allclose(moved[:, member], np.hstack([position + 0.2 * alone, alone, preferred]))


def test_a_large_ensemble_is_corrected_as_by_kalmans_equations():
    rng, prior, noise = np.random.default_rng(0), np.array([[2, 0.5, 1], [0.5, 1, 0], [1, 0, 3]]), 0.5 * np.eye(2)
    states = rng.multivariate_normal(np.zeros(3), prior, (2, 20_000))
    seen = np.array([[[1, -1]], [[np.nan, np.nan]]]) + rng.multivariate_normal(np.zeros(2), noise, (2, 20_000))
    after = pulled_towards(seen, states, states[..., :2], noise)
    gain = prior[:, :2] @ np.linalg.inv(prior[:2, :2] + noise)
    assert np.allclose(after[0].mean(axis=0), gain @ [1, -1], atol=0.03)
    assert np.allclose(np.cov(after[0].T), prior - gain @ prior[:2], atol=0.08)
    assert (after[1] == states[1]).all()
