"""From everyone's wish to their velocity: the steering model, and then the limits that no model may break."""

from dataclasses import fields, replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..stage.model import BODY_RADIUS
from ..stage.walls import Walls
from ..steering.acceleration import eased
from ..steering.orca import Orca
from ..steering.protocol import MOST_ACCELERATION, Crowd, SteeringModel, neighbours_of
from .bodies import Bodies, as_bodies
from .evasion import DODGE, LOOKS, evade, limits_of
from .people import People
from .safety import make_safe
from .wishes import YIELDING

REAL_SERIALS = 1 << 40
CLEARANCE, STRUCK = 0.85, 0.62  # of a radius from a body: that people keep, and below which they have failed to


def velocities(
    people: People,
    crowd: Crowd,
    radius: Floats,
    squeeze: Floats,
    model: SteeringModel,
    walls: Walls,
    bodies: Bodies,
    now: float,
    step: float,
) -> tuple[Floats, Bools]:
    """Everyone's velocity for this step, and whose the safety step altered."""
    position, before, neighbours = crowd.position, crowd.velocity, crowd.neighbours
    mobility = np.where(crowd.courtesy == YIELDING, 20.0, 1.0)
    ahead = bodies.ahead(now + LOOKS, 0.15)
    if len(ahead):
        wish = evade(position, crowd.velocity, crowd.preferred, radius, ahead, LOOKS, 1.0, walls)
        crowd = replace(crowd, preferred=wish, max_speed=np.maximum(crowd.max_speed, np.hypot(*wish.T)))
        crowd = _with_real_people(crowd, *bodies.people(now, step))
    velocity = eased(before, np.ascontiguousarray(_steer(model, crowd, walls, step)), MOST_ACCELERATION * step)
    if not len(ahead):
        return make_safe(position, velocity, radius, walls, step, squeeze, mobility, neighbours)

    soon = int((LOOKS < 0.8).sum())
    velocity = evade(position, velocity, velocity, radius, ahead[:, :soon].copy(), LOOKS[:soon], 0.0, walls)
    next_ = bodies.ahead(np.array([now + step]), step)[:, 0].copy()
    threats = limits_of(position, CLEARANCE * radius, next_, DODGE * step)
    velocity, corrected = make_safe(
        position, velocity, radius, walls, step, squeeze, mobility, neighbours, threats, DODGE
    )
    if now + step > -1e-6:
        people["struck"][limits_of(position + velocity * step, STRUCK * radius, next_, 0.0)[0]] = True
    return velocity, corrected


def _with_real_people(crowd: Crowd, numbers: Ints, position: Floats, velocity: Floats) -> Crowd:
    """They are neighbours like any others, but with no courtesy."""
    real = replace(
        Crowd.of(position.copy(), velocity, velocity, BODY_RADIUS, DODGE),
        serial=REAL_SERIALS + numbers,
        courtesy=np.zeros(len(numbers)),
        exacting=numbers >= 0,
        label=numbers * 0,
        pivot=np.full((len(numbers), 4), np.nan),
    )
    both = {f.name: np.concatenate([getattr(crowd, f.name), getattr(real, f.name)]) for f in fields(Crowd)}
    return Crowd(**both | {"neighbours": neighbours_of(both["position"])})


def _steer(model: SteeringModel, crowd: Crowd, walls: Walls, step: float) -> Floats:
    """The others do not see guided people, who avoid them by ORCA."""
    guided = crowd.courtesy == YIELDING
    if not guided.any():
        return model.steer(crowd, walls, step)
    unseen = np.append(guided, True)[crowd.neighbours]
    neighbours = np.take_along_axis(
        np.where(unseen, -1, crowd.neighbours), np.argsort(unseen, axis=1, kind="stable"), 1
    )
    velocity = model.steer(replace(crowd, neighbours=neighbours), walls, step)
    # ORCA alone would back away from a row of walkers for ever, so first they choose a way round.
    near = np.setdiff1d(crowd.neighbours[guided], [-1, *np.flatnonzero(guided)])
    others = as_bodies(crowd.position[near, None] + crowd.velocity[near, None] * LOOKS[:, None])
    own, wish = (crowd.position[guided], crowd.velocity[guided]), crowd.preferred.copy()
    wish[guided] = evade(*own, wish[guided], crowd.radius[guided], others, LOOKS, 2.0, walls)
    wary = replace(crowd, preferred=wish, radius=crowd.radius + 0.05 * guided)
    velocity[guided] = Orca(horizon=1.0).steer_some(wary, walls, step, np.flatnonzero(guided))
    return velocity
