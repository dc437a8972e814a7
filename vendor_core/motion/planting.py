"""Foot locking: each foot stays on its footprint, and the correction fades smoothly through its swing."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..stage.footprints import Surface
from . import quaternions as quat
from .legs import Foot, feet_of, longest, reach
from .signals import ease, envelope, neighbours_in_time
from .skeleton import SHIFT, Body

NUDGES = np.array([0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6]) * 0.03  # m along the foot, to find a whole tread
PROBES = np.linspace(-0.12, 1.12, 7)  # from heel to tip, with room to spare at both ends
DEEPEST_CROUCH = 0.35  # of the hip height
HIGHEST_TIPTOE = 0.6  # rad


@dataclass(frozen=True, eq=False)
class Travel:
    """Where a body is on each frame. Several takes may follow one another."""

    rate: float  # frames a second
    location: Floats  # (frames, 3) m
    heading: Floats  # (frames,) rad, without jumps within a take
    scale: Floats  # (frames,)
    starts: Ints  # the first frame of each take

    def to_world(self, points: Floats) -> Floats:
        return self.location + quat.rotate(quat.about(quat.UP, self.heading), points) * self.scale[:, None]

    def to_body(self, vectors: Floats) -> Floats:
        return quat.rotate(quat.about(quat.UP, -self.heading), vectors) / self.scale[:, None]


class _Stances:
    """The stretches of time for which one foot is down."""

    def __init__(self, down: Bools, starts: Ints, weights: Floats) -> None:
        # A take begins and ends with the foot down, so that no swing joins it to the next.
        self.down = down.copy()
        self.down[starts] = self.down[starts - 1] = True
        lands = self.down & ~np.roll(self.down, 1)
        lands[starts] = True
        self.first = np.flatnonzero(lands)
        self.number = np.cumsum(lands) - 1
        self._weights = weights * self.down
        self.before, self.after = neighbours_in_time(self.down)
        self.swing = (np.arange(len(down)) - self.before) / np.maximum(self.after - self.before, 1)
        self.airborne = ease(4 * np.minimum(self.swing, 1 - self.swing))

    def mean(self, values: Floats) -> Floats:
        """For each stance, the mean of `values` (frames, columns)."""
        totals = np.add.reduceat(values * self._weights[:, None], self.first)
        return totals / np.add.reduceat(self._weights, self.first)[:, None]

    def bridged(self, values: Floats, swing: Floats | None = None) -> Floats:
        """`values` (frames, columns) where the foot is down, and a smooth passage where it is not."""
        share = ease(self.swing if swing is None else swing)[:, None]
        return values[self.before] * (1 - share) + values[self.after] * share


def heights_at(terrain: Surface, xy: Floats) -> Floats:
    return terrain.height(xy.reshape(-1, 2)).reshape(xy.shape[:-1])


def plant(
    body: Body,
    pose: Floats,
    down: Bools,
    travel: Travel,
    terrain: Surface | None = None,
    weights: Floats | None = None,
    feet: list[Foot] | None = None,
) -> None:
    """Change `pose`, in place, so that feet stay put on the frames that `down` (frames, legs) marks.

    A footprint is the mean place of the foot while it is down, by the `weights` of the frames. The `feet` are
    those of the pose, unless others are given.
    """
    locked, airborne = [], []
    for number, foot in enumerate(feet or feet_of(body, pose)):
        stances = _Stances(down[:, number], travel.starts, np.ones(len(pose)) if weights is None else weights)
        locked.append(_locked(foot, stances, travel, terrain))
        airborne.append(stances.airborne)
    if len(locked) == 2 and terrain is None:
        locked = _apart(locked, airborne, body.hip_height)
    reach(body, pose, _within_reach(body, pose, locked, travel.rate, 0.07 if terrain is None else 0.1))


def _locked(foot: Foot, stances: _Stances, travel: Travel, terrain: Surface | None) -> Foot:
    placed = np.column_stack([travel.to_world(foot.base)[:, :2], travel.heading + foot.yaw])
    prints = stances.mean(placed)
    if terrain is not None:
        prints, lie = _on_treads(foot, prints, travel.scale[stances.first], terrain)
    error = stances.bridged(np.column_stack([prints[stances.number] - placed, -foot.clearance]))
    shift = travel.to_body(error[:, :3] * [1, 1, 0])
    shift[:, 2] = np.maximum(error[:, 3], -foot.clearance)
    base = foot.base + shift * [1, 1, 0]
    foot = foot.turned(quat.about(quat.UP, error[:, 2]), foot.base).shifted(shift)
    return foot if terrain is None else _over_ground(foot, base, lie[stances.number], stances, travel, terrain)


def _on_treads(foot: Foot, prints: Floats, scale: Floats, terrain: Surface) -> tuple[Floats, Floats]:
    """Footprints moved off the edges of steps, and for each its height and its slopes ahead and to the left."""
    heel, ball, tip = foot.leg.sole[:, 0]
    ahead = np.column_stack([np.cos(prints[:, 2]), np.sin(prints[:, 2])])
    along = (heel - ball + PROBES * max(tip - heel, 0.05)) * scale[:, None]  # (prints, probes)
    offsets = NUDGES[:, None, None] + along
    heights = heights_at(terrain, prints[:, None, :2] + offsets[..., None] * ahead[:, None])
    rises = np.diff(heights, axis=-1) / np.diff(along, axis=-1)
    slope = np.median(rises, axis=-1)
    levelled = heights - slope[..., None] * along
    # The foot rests on the highest point. A heel may hang over an edge, but the ball should bear.
    gaps = levelled.max(axis=-1, keepdims=True) - levelled
    cost = gaps @ np.array([0.3, 0.5, 1, 2, 2, 1, 0.5]) + 0.15 * np.abs(NUDGES)[:, None]
    best = (cost.argmin(axis=0), np.arange(len(prints)))
    xy = prints[:, :2] + NUDGES[best[0], None] * ahead

    aside = 0.04 * ahead[:, ::-1] * [-1, 1]
    left, middle, right = heights_at(terrain, np.stack([xy + aside, xy, xy - aside]))
    even = np.abs(left + right - 2 * middle) < 0.01
    lie = [levelled[best][:, 1:-1].max(axis=1), slope[best], np.where(even, (left - right) / 0.08, 0)]
    return np.column_stack([xy, prints[:, 2]]), np.column_stack(lie)


def _over_ground(foot: Foot, base: Floats, lie: Floats, stances: _Stances, travel: Travel, terrain: Surface) -> Foot:
    """A foot that moves on a level floor, laid on its footprints and lifted over what is between them."""
    # A foot rises early to a higher step, and comes down late to a lower one.
    climb = np.clip((lie[stances.after, 0] - lie[stances.before, 0]) / 0.1, -1, 1)
    level, ahead, aside = stances.bridged(lie, stances.swing * (1 + 0.4 * np.abs(climb)) + 0.4 * np.minimum(climb, 0)).T
    normal = quat.rotate(quat.about(quat.UP, foot.yaw), np.column_stack([-ahead, -aside, np.ones(len(level))]))
    foot = foot.turned(quat.between(quat.UP, normal), base)
    foot = foot.shifted(np.outer((level - travel.location[:, 2]) / travel.scale, quat.UP))

    heel, ball, tip = foot.sole
    sole = travel.to_world(np.array([heel, (heel + ball) / 2, ball, tip, heel + 0.25 * (heel - tip)]))
    sunk = np.maximum(heights_at(terrain, sole[..., :2]) - sole[..., 2], 0) * ~stances.down
    # The last point leaves room behind the heel, but only in mid-swing: a footprint may be close to a riser.
    lift = np.maximum(sunk[:-1].max(axis=0), envelope(sunk.max(axis=0), 0.1 * travel.rate) * stances.airborne)
    return foot.shifted(np.outer(lift / travel.scale, quat.UP))


def _apart(feet: list[Foot], airborne: list[Floats], size: float) -> list[Foot]:
    """In a turn or a side step, the foot that swings goes round the other."""
    ahead, aside, _ = (feet[0].ankle - feet[1].ankle).T / size
    overlap = np.clip(0.1 - aside, 0, 0.1) * (1 - ease(np.abs(ahead) / 0.45)) * size
    sides = (quat.LEFT, -quat.LEFT)
    return [foot.shifted(np.outer(overlap * up, side)) for foot, up, side in zip(feet, airborne, sides, strict=True)]


def _within_reach(body: Body, pose: Floats, feet: list[Foot], rate: float, seconds: float) -> list[Foot]:
    """Raise the heel of a foot that is behind or below, and lower the body over `seconds`, until the legs reach."""
    _, joints = body.skeleton.place(pose, [leg.ankle for leg in body.legs])
    reachable, drop = [], np.zeros(len(pose))
    for foot in feet:
        hip, knee, ankle = joints[[foot.leg.hip, foot.leg.knee, foot.leg.ankle]]
        span = longest(knee - hip, ankle - knee)
        if foot.leg.toe and body.humanoid:
            free = ease((hip - foot.ankle)[:, 0] / (0.2 * body.hip_height))
            free = np.maximum(free, ease(-foot.clearance / 0.05))  # a lower step is met with the toes
            short = np.maximum(quat.length(hip - foot.ankle) - span, 0) * free
            angle = np.minimum(short / quat.length(foot.hinge - foot.ankle), HIGHEST_TIPTOE)
            foot = foot.on_tiptoe(envelope(angle, 0.05 * rate) * free)
        gap = hip - foot.ankle
        drop = np.maximum(drop, gap[:, 2] - np.sqrt(np.maximum(span**2 - quat.dot(gap[:, :2], gap[:, :2]), 0)))
        reachable.append(foot)
    pose[:, 0, SHIFT][:, 2] -= envelope(np.minimum(drop, DEEPEST_CROUCH * body.hip_height), seconds * rate)
    return reachable
