"""The limit on how fast a velocity changes, whatever a model asks for."""

import numpy as np

from ..arrays import Floats
from ..kernels import kernel, norm


@kernel
def eased(before: Floats, wanted: Floats, most: float) -> Floats:
    """The velocities nearest to those `wanted` that are within `most` of those `before`."""
    velocity = np.empty((len(before), 2))
    for me in range(len(before)):
        dx, dy = wanted[me, 0] - before[me, 0], wanted[me, 1] - before[me, 1]
        share = most / max(most, norm(dx, dy))
        velocity[me, 0], velocity[me, 1] = before[me, 0] + share * dx, before[me, 1] + share * dy
    return velocity
