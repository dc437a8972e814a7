"""The smooth walk that best fits uneven and gappy sightings."""

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicSpline
from scipy.sparse.linalg import spsolve

from ..arrays import Floats

AGILITY = 0.3  # m²/s³, as the variance that a walker's velocity gains in a second
OUTLIER = 2.0  # standard deviations beyond which a sighting counts for less


def smooth_walk(time: Floats, xy: Floats, weights: Floats, at: Floats) -> Floats:
    """Positions at the times `at`, from three or more sightings with (2, 2) inverse covariances."""
    steps, count = np.diff(time), len(time)
    velocity = sparse.diags([-1 / steps, 1 / steps], [0, 1], (count - 1, count))
    scale = 1 / np.sqrt(AGILITY * (steps[:-1] + steps[1:]) / 2)
    change = sparse.diags([-scale, scale], [0, 1], (count - 2, count - 1)) @ velocity
    stiffness, trust = sparse.kron(change.T @ change, sparse.identity(2)), np.ones(count)
    for _ in range(5):
        pull = sparse.bsr_matrix((weights * trust[:, None, None], np.arange(count), np.arange(count + 1)))
        walk = spsolve((stiffness + pull).tocsc(), pull @ xy.ravel()).reshape(-1, 2)
        trust = 1 / (1 + np.einsum("ki,kij,kj->k", walk - xy, weights, walk - xy) / OUTLIER**2)
    return CubicSpline(time, walk, bc_type="natural")(at)
