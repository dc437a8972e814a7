"""Tracks to full-body motion."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Bools, Floats, Ints
from ..stage.footprints import Surface
from ..tracks import Track, Tracks
from . import quaternions as quat
from .casting import Part
from .directions import cheers, facings, floors, wishes
from .gaze import look, turn_heads
from .legs import feet_of
from .paths import Path, follow, positions
from .planting import Travel, heights_at, plant
from .repertoire import Repertoire
from .signals import envelope, smooth
from .skeleton import Body, carry, normalised, turn_bone
from .transitions import Score, arrange

MARGIN = 1.5  # s that are acted unseen before and after, so that the first and last steps are whole
LOOKAHEAD = {False: 0.66, True: 2.0}  # s, without foot locking (as in the paper) and with it
ON_CUE = 0.2  # s of it for spectators, who must keep time with a wave
EARSHOT = 2.5  # m


@dataclass(frozen=True, eq=False)
class Shot:
    """What the people of one bake have in common."""

    tracks: Tracks
    companions: list[list[int]]
    start: float  # s, at frame 0
    rate: float  # frames a second
    frames: int
    lock_feet: bool = True
    terrain: Surface = field(default_factory=lambda: Surface(np.zeros((0, 3, 3))))
    pivots: Floats = field(default_factory=lambda: np.zeros((0, 3)))  # m
    focus: Floats | None = None  # (frames, 3) m: what everyone looks at
    cheering: float = 0.0  # the share of people who cheer when they stand

    @cached_property
    def spans(self) -> tuple[Ints, Ints]:
        return seen_spans(self.tracks, self.start, self.rate, self.frames)

    @property
    def margin(self) -> int:
        """`MARGIN` in frames."""
        return max(2, round(MARGIN * self.rate))


@dataclass(frozen=True, eq=False)
class Performance:
    """One person's motion, from the frame before they are seen to the frame after, for motion blur."""

    frames: Ints
    location: Floats  # (frames, 3) m
    heading: Floats  # (frames,) rad
    pose: Floats  # (frames, bones, 7)


@dataclass(frozen=True, eq=False)
class Plan:
    """One person's motion before it is posed, with `MARGIN` at both ends."""

    frames: Ints
    location: Floats
    heading: Floats
    slope: Floats
    score: Score
    gaze: Floats  # (frames, 2) rad
    posture: Floats  # (3,) rad: stoop, bend of the elbows, and tilt of the head


def seen_spans(tracks: Tracks, start: float, rate: float, frames: int) -> tuple[Ints, Ints]:
    """For everyone at once, the first frame of a shot on which they are there, and for how many they are."""
    begins, ends = ((tracks.time[rows] - start) * rate for rows in (tracks.offsets[:-1], tracks.offsets[1:] - 1))
    first = np.maximum(np.ceil(begins - 1e-3), 0).astype(int)
    return first, np.maximum(np.minimum(np.floor(ends + 1e-3).astype(int) + 1, frames) - first, 0)


def plan(shot: Shot, person: int, part: Part, repertoire: Repertoire) -> Plan:
    track, random = shot.tracks[person], np.random.default_rng(part.seed)
    first, count = (each[person] for each in shot.spans)
    frames = np.arange(first - shot.margin, first + count + shot.margin)
    time = shot.start + frames / shot.rate
    xy = positions(track, time)
    row = np.clip(np.searchsorted(track.time, time + 1e-6) - 1, 0, None)
    focus = None if shot.focus is None else shot.focus[np.clip(frames, 0, shot.frames - 1)]
    friends = [_within_earshot(shot.tracks[other], time, xy) for other in shot.companions[person][:8]]
    company, attended = _middle_of(friends, len(time))

    # Where tracks tell facings, someone who has none was not meant to turn to their companions.
    told = facings(track.extra)
    toward = (np.where(attended[:, None] & (told is None), company, np.nan) if focus is None else focus[:, :2]) - xy
    facing = np.arctan2(toward[:, 1], toward[:, 0])
    facing[quat.length(smooth(np.gradient(xy, axis=0), shot.rate)) * shot.rate > 0.1] = np.nan
    if told is not None:
        facing = np.where(np.isfinite(told[row]), told[row], facing)
    path = follow(xy, facing, shot.rate, random.uniform(-np.pi, np.pi))
    wished = wishes(track.extra, row, cheers(part.seed, shot.cheering), attended)

    floor = floors(track.extra)
    height, slope = _climb(shot.terrain, path) if floor is None else (floor[row], np.zeros(len(row)))
    haste = part.haste * (1 + 1.5 * np.minimum(envelope(np.abs(slope), 0.2 * shot.rate), 0.7))
    lookahead = LOOKAHEAD[shot.lock_feet] if floor is None else ON_CUE
    score = arrange(repertoire, path, part.scale, haste, wished, lookahead, random)
    location = np.column_stack([path.xy, height])
    eyes = location + quat.UP * part.scale * repertoire.body.skeleton.joints[repertoire.body.head, 2]
    gaze = look(path, eyes, friends, shot.pivots, focus, random)
    return Plan(
        frames, location, path.heading, slope, score, gaze, random.uniform([-0.03, -0.06, -0.08], [0.06, 0.16, 0.04])
    )


def perform(shot: Shot, people: Sequence[int], parts: Sequence[Part], repertoire: Repertoire) -> list[Performance]:
    """Pose some people who share a repertoire. They are done as one long take, since numpy is quick only in bulk."""
    plans = [plan(shot, person, part, repertoire) for person, part in zip(people, parts, strict=True)]
    uneven = [bool(np.ptp(each.location[:, 2]) > 1e-3) for each in plans]
    poses: dict[int, Floats] = {}
    for sloping in (False, True):
        if chosen := [number for number, kind in enumerate(uneven) if kind == sloping]:
            batch = _posed(shot, [plans[k] for k in chosen], [parts[k].scale for k in chosen], repertoire, sloping)
            poses.update(zip(chosen, batch, strict=True))
    kept = slice(shot.margin - 1, 1 - shot.margin)
    return [
        Performance(each.frames[kept], each.location[kept], each.heading[kept], poses[number][kept])
        for number, each in enumerate(plans)
    ]


def _posed(shot: Shot, plans: list[Plan], scales: list[float], repertoire: Repertoire, sloping: bool) -> list[Floats]:
    body, bank = repertoire.body, repertoire.pose
    counts = [len(each.frames) for each in plans]
    starts = np.cumsum([0, *counts[:-1]])
    mix = sparse.vstack([each.score.mix for each in plans], format="csr")
    pose = normalised((mix @ bank.reshape(len(bank), -1)).reshape(-1, *bank.shape[1:]))
    turn_heads(body, pose, np.concatenate([each.gaze + each.posture[2] * np.array([0, 1]) for each in plans]))
    if body.humanoid:
        _vary_posture(body, pose, np.repeat([each.posture for each in plans], counts, axis=0))
    # No clip fits a slope or a stair, so there the legs are always solved.
    if shot.lock_feet or sloping:
        location, heading = np.concatenate([p.location for p in plans]), np.concatenate([p.heading for p in plans])
        travel = Travel(shot.rate, location, heading, np.repeat(scales, counts), starts)
        # A foot that comes to rest lands where the standing clip will want it.
        weights = 1 + 30 * (1 - np.concatenate([each.score.stepping for each in plans])) ** 4
        down = np.concatenate([each.score.down for each in plans])
        feet = feet_of(body, pose)
        if sloping and len(body.legs) > 2:  # an animal's back lies along the slope
            pitch = -np.arctan(smooth(np.concatenate([each.slope for each in plans]), 0.2 * shot.rate))
            pose = carry(body.skeleton, pose, quat.about(quat.LEFT, pitch), -body.hip_height * quat.UP)
            pose[:, 0, 6] += body.hip_height
        plant(body, pose, down, travel, shot.terrain if sloping else None, weights, feet)
    else:  # a blend of two poses may dip a foot into the floor
        pose[:, 0, 6] -= np.min([np.minimum(foot.clearance, 0) for foot in feet_of(body, pose)], axis=0)
    return np.split(pose, starts[1:])


def _vary_posture(body: Body, pose: Floats, posture: Floats) -> None:
    joints = body.skeleton.joints
    if body.chest != body.pelvis:
        turn_bone(pose, body.chest, quat.about(quat.LEFT, posture[:, 0]))
    for arm in body.arms:
        hinge = quat.unit(np.cross(joints[arm.elbow] - joints[arm.shoulder], quat.FORWARD))
        turn_bone(pose, arm.elbow, quat.about(hinge, posture[:, 1]))


def _within_earshot(friend: Track, time: Floats, xy: Floats) -> Floats:
    """A friend's positions, NaN where they are absent or far off."""
    theirs = friend.at(time)
    there = (time > friend.time[0] - MARGIN) & (time < friend.time[-1] + MARGIN) & (quat.length(theirs - xy) < EARSHOT)
    return np.where(there[:, None], theirs, np.nan)


def _middle_of(friends: list[Floats], frames: int) -> tuple[Floats, Bools]:
    """The mean position of the friends who are there, and whether any is."""
    places = np.reshape(friends, (-1, frames, 2))
    count = np.isfinite(places[..., 0]).sum(axis=0)
    return np.nansum(places, axis=0) / np.maximum(count, 1)[:, None], count > 0


def _climb(terrain: Surface, path: Path) -> tuple[Floats, Floats]:
    """The height of the ground along a path, with stairs made a ramp, and its slope ahead."""
    ahead = np.column_stack([np.cos(path.heading), np.sin(path.heading)])
    aside = ahead[:, ::-1] * [-1, 1]
    along = np.linspace(-0.3, 0.3, 5)[:, None, None] * ahead
    heights = heights_at(terrain, path.xy + np.concatenate([along, [0.12 * aside, -0.12 * aside]]))
    # The median keeps someone who walks beside a drop from sinking into it.
    level = np.clip(heights.mean(axis=0), *(np.median(heights, axis=0) + np.array([[-0.1], [0.1]])))
    return smooth(level, 0.12 * path.rate), smooth((heights[4] - heights[0]) / 0.6, 0.15 * path.rate)
