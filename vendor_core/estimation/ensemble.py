"""The two halves of an ensemble Kalman filter (Evensen 2003), for a whole crowd at once."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..stage.walls import Walls, index_walls
from ..steering.protocol import Crowd, SteeringModel, neighbours_of

POSITION, VELOCITY, PREFERRED = slice(0, 2), slice(2, 4), slice(4, 6)  # of a state; eq. 1
TOP_SPEED = 2.5  # m/s
HEADROOM = 1.3  # someone who wishes to go faster than that may go this many times their wish


@cache
def open_ground() -> Walls:
    return index_walls(np.zeros((0, 4)), np.zeros(0, dtype=np.int64))


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Guesses at the state of everyone present. Member `m` of all people together is one possible crowd."""

    serial: Ints  # (people,), increasing
    states: Floats  # (people, members, 6)


@dataclass(frozen=True, eq=False)
class Transition:
    """f of eq. 4, without its noise. A model that remembers people must serve only one run of steps."""

    model: SteeringModel
    radius: float  # m, of everyone

    def __call__(self, ensemble: Ensemble, step: float) -> Floats:
        """The states `step` seconds on. The preferred velocities stay as they are."""
        if not len(ensemble.serial):
            return ensemble.states
        crowd = self._crowd(ensemble)
        velocity = self.model.steer(crowd, open_ground(), step)
        return np.hstack([crowd.position + step * velocity, velocity, crowd.preferred]).reshape(ensemble.states.shape)

    def _crowd(self, ensemble: Ensemble) -> Crowd:
        """All members as the rows of one crowd, in which each sees only the same member of other people."""
        members = ensemble.states.shape[1]
        member, rows = np.arange(members), ensemble.states.reshape(-1, 6)
        position, velocity, preferred = (np.ascontiguousarray(rows[:, k]) for k in (POSITION, VELOCITY, PREFERRED))
        near = neighbours_of(ensemble.states[..., POSITION].mean(axis=1))[:, None]
        neighbours = np.where(near < 0, -1, near * members + member[:, None]).reshape(len(rows), -1)
        top = np.maximum(TOP_SPEED, HEADROOM * np.hypot(*preferred.T))
        crowd = Crowd.of(position, velocity, preferred, self.radius, top, neighbours)
        return replace(crowd, serial=(ensemble.serial[:, None] * members + member).ravel())


def pulled_towards(perturbed: Floats, states: Floats, foreseen: Floats, noise: ArrayLike) -> Floats:
    """The Kalman update of each person, with perturbed observations.

    `foreseen` (people, members, 2) is where each member expects the person, `perturbed` each member's observation,
    or NaN, and `noise` the sensor's covariance (eq. 3). `states` is (people, members, any number): put earlier
    states beside the present one, and this is the ensemble Kalman smoother.
    """
    spread = foreseen - foreseen.mean(axis=1, keepdims=True)
    across = spread.transpose(0, 2, 1) / (foreseen.shape[1] - 1)
    gain = np.linalg.inv(across @ spread + noise) @ (across @ states)
    return states + np.where(np.isnan(perturbed), 0.0, perturbed - foreseen) @ gain
