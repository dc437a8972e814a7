"""One person's walk, told as a pace, visits along the way, and a slow drift about the direct line."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats
from ..motion.signals import runs
from ..tracks import Track
from .smoothing import STEP, blur

STANDING = 0.25  # m/s
SHORTEST_STAY = 1.2  # s
SHUFFLE = 0.8  # m; two stops this near each other are one
CHANGE_OF_MIND = 2.5  # m off the direct line
DRIFT_SMOOTHING = 0.6  # s; what is quicker is left to the steering model


@dataclass(frozen=True, eq=False)
class Walk:
    places: Floats  # the start, each visit, and the end
    stays: Floats  # s at each visit
    pace: float  # NaN for someone who only stands
    distance: float  # m walked
    drifts: tuple[Floats, ...]  # for each leg, the velocity along and across it, less the pace

    @property
    def detours(self) -> Floats:
        """How much each visit adds to the way from the place before it to the end."""
        before, visit, end = self.places[:-2], self.places[1:-1], self.places[-1]
        there, onward, direct = (np.linalg.norm(way, axis=1) for way in (visit - before, end - visit, end - before))
        return there + onward - direct


def describe_walk(track: Track, place: BaseGeometry, idle: Bools) -> Walk:
    """From a smoothed track. A bend that `place` forces is no change of mind, and a stop counts only where `idle`."""
    velocity = _velocity(track.xy)
    speed = np.linalg.norm(velocity, axis=1)
    halts = stops_of(track.xy)
    stops = [(first, last) for first, last in halts if idle[first : last + 1].mean() > 0.5]
    edges = [0, *(edge for stop in stops for edge in stop), len(speed) - 1]
    turns = [(k, k) for a, b in zip(edges[::2], edges[1::2], strict=True) for k in _turns(track.xy, a, b, place)]
    visits = sorted(stops + turns)

    walking = np.ones(len(speed), dtype=bool)
    for first, last in halts:
        walking[first : last + 1] = False
    pace = float(speed[walking].mean()) if walking.sum() * STEP >= 1 else np.nan
    spans, drifts = [(0, 0), *visits, (len(speed) - 1, len(speed) - 1)], []
    for (_, first), (last, _) in pairwise(spans):
        ahead = track.xy[last] - track.xy[first:last]
        distance = np.linalg.norm(ahead, axis=1)
        far = distance > 1.5
        if far.any() and np.isfinite(pace) and place.covers(shapely.LineString(track.xy[[first, last]])):
            (dx, dy), (vx, vy) = (ahead[far] / distance[far, None]).T, velocity[first:last][far].T
            drifts.append(np.column_stack([speed[first:last][far] - pace, dx * vy - dy * vx]))
    places = np.array([track.xy[first : last + 1].mean(axis=0) for first, last in spans])
    stays = np.array([(last - first) * STEP for first, last in visits])
    return Walk(places, stays, pace, float(speed[walking].sum() * STEP), tuple(drifts))


def _velocity(xy: Floats) -> Floats:
    return np.gradient(blur(xy, DRIFT_SMOOTHING), STEP, axis=0)


def stops_of(xy: Floats) -> list[tuple[int, int]]:
    """The first and last sample of each stretch of standing."""
    speed = np.linalg.norm(_velocity(xy), axis=1)
    stops: list[tuple[int, int]] = []
    for first, end in runs(speed < STANDING).tolist():
        if stops and np.linalg.norm(xy[first] - xy[stops[-1][1]]) < SHUFFLE and (first - stops[-1][1]) * STEP < 3:
            first = stops.pop()[0]
        stops.append((first, end - 1))
    return [(first, last) for first, last in stops if (last - first) * STEP >= SHORTEST_STAY]


def _turns(xy: Floats, first: int, last: int, place: BaseGeometry) -> list[int]:
    if last - first < 2:
        return []
    direct = shapely.LineString(xy[[first, last]])
    off = shapely.distance(shapely.points(xy[first:last]), direct)
    if off.max() < CHANGE_OF_MIND or not place.covers(direct):
        return []
    turn = first + int(off.argmax())
    return [*_turns(xy, first, turn, place), turn, *_turns(xy, turn, last, place)]
