"""A character's few gait cycles, made into an even table of them by speed and by turn."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats
from . import quaternions as quat
from .clips import PHASES, WORST_SEAM, Cycle
from .legs import feet_of, reach
from .planting import Travel, plant
from .skeleton import TURN, Body, carry, normalised

# For a hip height of 0.92 m. Other bodies move alike at speeds that go with the root of their size.
HUMAN_HIP = 0.92
WALK_SPEEDS = (0.0, 0.25, 0.5, 0.8, 1.1, 1.4, 1.7, 2.1)  # m/s
RUN_SPEEDS = (2.4, 3.2, 4.5)  # m/s
SLOWEST_CADENCE = {0.0: 0.72, 2.1: 0.95, 2.4: 1.2}  # cycles a second, by speed
TURNS = np.array([-1.2, 0.0, 1.2])  # rad in one cycle
STRIDE_GROWTH = 0.55  # the stride goes with this power of the speed, and the cadence with the rest


@dataclass(frozen=True, eq=False)
class Gaits:
    """Cycles in phase with each other, whose planted feet keep still at their own speed and turn."""

    speeds: Floats  # (speeds,) m/s, from 0
    strides: Floats  # (speeds,) m
    pose: Floats  # (speeds, turns, PHASES, bones, 7)
    down: Bools  # (speeds, turns, PHASES, legs)

    def cadence(self, speed: Floats) -> Floats:
        """Cycles a second at which the blend for `speed` does not slide."""
        moving = np.maximum(speed, self.speeds[1])
        return moving / np.interp(moving, self.speeds, self.strides)


def pace_of(body: Body) -> float:
    """How much faster than a person this body goes at the same gait."""
    return float(np.sqrt(body.hip_height / HUMAN_HIP))


def build_gaits(body: Body, walks: list[Cycle], runs: list[Cycle], turns: list[Cycle]) -> Gaits:
    pace = pace_of(body)
    turns = [cycle for cycle in turns if cycle.seam < WORST_SEAM and abs(cycle.drift) < 0.3 < abs(cycle.turn)]
    nodes = [(speed * pace, walks or runs, turns, bool(walks)) for speed in WALK_SPEEDS]
    nodes += [(speed * pace, runs, [], False) for speed in RUN_SPEEDS if runs]
    cycles = []
    for speed, straight, turning, walking in nodes:
        example = _mix(straight, speed, pace)
        stride = _stride(body, example, speed, walking)
        plain = _warped(body, example, stride, walking)
        for turn in TURNS:
            suited = [cycle for cycle in turning if cycle.turn * turn > 0 and abs(cycle.speed - speed) < 0.5 * pace]
            cycle = plain
            if suited:
                cycle = _warped(body, _mix([example, _mix(suited, speed, pace)], None, pace), stride, walking)
            cycles.append(replace(cycle, turn=turn, period=stride / speed if speed else 1.0))
    pose, down = _planted(body, cycles)
    shape = (len(nodes), len(TURNS), PHASES)
    return Gaits(
        np.array([node[0] for node in nodes]),
        np.array([cycle.stride for cycle in cycles[:: len(TURNS)]]),
        pose.reshape(*shape, -1, 7),
        down.reshape(*shape, -1),
    )


def _mix(cycles: list[Cycle], speed: float | None, pace: float) -> Cycle:
    """A blend of cycles, with most of those that are near `speed` and loop well."""
    weights = np.array(
        [1 if speed is None else (abs(cycle.speed - speed) / pace + cycle.seam + 0.1) ** -4 for cycle in cycles]
    )

    def mean(values: list) -> Floats:
        return np.average(values, axis=0, weights=weights)

    period, stride, turn = mean([(cycle.period, cycle.stride, cycle.turn) for cycle in cycles])
    pose = normalised(mean([cycle.pose for cycle in cycles]))
    return Cycle(pose, mean([cycle.down for cycle in cycles]), period, stride, turn)


def _stride(body: Body, example: Cycle, speed: float, walking: bool) -> float:
    natural = example.stride * (speed / example.speed) ** STRIDE_GROWTH
    longest = min(1.6 * example.stride, 1.85 * body.hip_height)  # any more and a walker must crouch
    if not (walking and body.humanoid):
        longest = max(longest, 1.25 * example.stride)
    pace = pace_of(body)
    slowest = float(np.interp(speed / pace, list(SLOWEST_CADENCE), list(SLOWEST_CADENCE.values()))) / pace
    return min(natural, longest, speed / slowest)


def _warped(body: Body, cycle: Cycle, stride: float, walking: bool) -> Cycle:
    """The cycle with another stride. Swing, bounce, lift and the roll of the feet go with it."""
    ratio = min(stride / max(cycle.stride, 1e-6), 2.0)
    less = min(ratio, 1.0)
    average = cycle.pose.mean(axis=0)
    pose = normalised(average + (cycle.pose - average) * np.clip(ratio, 0.15, 1.15))
    if walking and body.humanoid:
        # Short steps are taken on straighter legs.
        now, was = (
            body.skeleton.place(each, body.hips)[1][body.hips, :, 2].mean(axis=0) for each in (pose, cycle.pose)
        )
        standing = max(0.992 * body.hip_height, was.max())
        pose[:, 0, 6] += standing - (standing - was) * less**1.5 - now

    down = cycle.down > 0.45
    if walking:
        down = _always_supported(down)
    feet = []
    for foot, planted in zip(feet_of(body, cycle.pose), down.T, strict=True):
        roll = 0.15 + 0.85 * less
        flat = quat.about(quat.UP, foot.yaw)
        eased = replace(foot, turn=quat.blend(flat, foot.turn, roll), toe=quat.blend(quat.IDENTITY, foot.toe, roll))
        home = foot.leg.sole[1]
        middle = foot.base[planted].mean(axis=0) if planted.any() else home
        target = foot.base + (middle - home) * (less - 1) * [1, 0.6, 0]
        # A longer stride is gained behind, where the heel can rise. Reaching further ahead would make a crouch.
        target[:, 0] += (foot.base[:, 0] - (middle[0] if ratio < 1 else 0.8 * foot.base[:, 0].max())) * (ratio - 1)
        lift = foot.clearance * max(less**0.5, 0.55)
        arch = _arch(planted)
        lift = np.maximum(lift * np.minimum(2.5 * arch, 1), 0.035 * body.hip_height * arch)
        feet.append(eased.shifted(target - eased.base + np.outer(lift - eased.clearance, quat.UP)))

    reach(body, pose, feet)
    pose[..., TURN] = quat.nearest(pose[..., TURN], average[..., TURN])
    return replace(cycle, pose=pose, down=down, stride=stride)


def _always_supported(down: Bools) -> Bools:
    """A walker lifts one foot only after another has landed."""
    down = down.copy()
    for _ in range(PHASES // 4):
        unheld = ~(down & np.roll(down, 1, axis=0)).any(axis=1, keepdims=True)
        down |= (np.roll(down, 1, axis=0) & unheld) | np.roll(down & unheld, -1, axis=0)
    return down


def _arch(planted: Bools) -> Floats:
    """0 while a foot is down, rising to 1 in the middle of its swing."""
    lifts = int((np.roll(planted, 1) & ~planted).argmax())
    swing = ((np.arange(PHASES) - lifts) % PHASES + 1) / (np.count_nonzero(~planted) + 1)
    return np.sin(np.pi * np.minimum(swing, 1)) * ~planted


def _planted(body: Body, cycles: list[Cycle]) -> tuple[Floats, Bools]:
    """Walk each cycle three times along its own arc with locked feet, and keep the middle one."""
    time = np.arange(3 * PHASES) / PHASES
    heading = np.outer([cycle.turn for cycle in cycles], time)
    steps = np.exp(1j * (heading + heading[:, 1:2] / 2)) * np.array([[cycle.stride / PHASES] for cycle in cycles])
    path = (np.cumsum(steps, axis=1) - steps).ravel()
    location = np.column_stack([path.real, path.imag, np.zeros(len(path))])
    travel = Travel(PHASES, location, heading.ravel(), np.ones(len(path)), np.arange(len(cycles)) * len(time))
    pose = np.concatenate([cycle.pose for cycle in cycles for _ in range(3)])
    down = np.concatenate([cycle.down for cycle in cycles for _ in range(3)])
    # The body leans into a bend, by half of what would balance it.
    leans = np.clip([cycle.speed * cycle.turn / cycle.period / 9.81 / 2 for cycle in cycles], -0.15, 0.15)
    feet = feet_of(body, pose)
    pose = carry(body.skeleton, pose, quat.about(quat.FORWARD, -np.repeat(leans, len(time))), np.zeros(3))
    plant(body, pose, down, travel, feet=feet)
    middle = np.tile((time >= 1) & (time < 2), len(cycles))
    return pose[middle], down[middle]
