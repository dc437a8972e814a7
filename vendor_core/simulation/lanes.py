"""Guide curves: whose trips they suit, and keeping those people on them."""

import math
from dataclasses import replace

import numpy as np
import shapely

from ..arrays import Floats
from ..errors import PasserbyError
from ..kernels import kernel, norm
from ..stage import GuideCurve, Stage
from ..stage.polylines import SPACING, walkable
from ..stage.walls import Walls, is_clear, wall_distance
from .people import DETOUR, People
from .places import Lane, Places, Trip

LOOK_AHEAD = round(1.8 / SPACING)  # points
MERGING = 0.8  # m that a slanting approach skips of the curve, for each metre that it is away
BESIDE = 2.5  # m beyond a curve's width at which its people may stop


class GuidedPlaces(Places):
    """Other places, with the trips that a guide curve suits led along it."""

    def __init__(self, places: Places, stage: Stage) -> None:
        self._places, self._curves, self._taken = places, stage.curves, set[GuideCurve]()
        self.router, self.doorways, self.area = places.router, places.doorways, places.area
        self._lanes: list[tuple[GuideCurve, int, int, Floats]] = []  # with the island, the first row, and the points
        rows = 0
        for curve in stage.curves:
            line = shapely.LineString(curve.points)
            parts = shapely.intersection(line, self.router.islands)
            islands = np.flatnonzero(shapely.length(parts) > 0.5).tolist()
            if not islands:
                raise PasserbyError(f"The guide curve {curve.name} is not over the open part of {stage.ground.name}")
            dense = shapely.get_coordinates(line.segmentize(SPACING))
            for island in islands:
                shape = self.router.islands[island]
                points = walkable(dense[shapely.intersects_xy(shape, *dense.T)], self.router, shape)
                for way in (points, points[::-1])[: 1 + curve.both_ways]:
                    self._lanes.append((curve, island, rows, way))
                    rows += len(way)
        self.points = np.vstack([way for *_, way in self._lanes])

    @property
    def unused(self) -> list[str]:
        return [curve.name for curve in self._curves if curve.share and curve not in self._taken]

    def advance(self, now: float) -> float:
        return self._places.advance(now)

    def trip(self, visiting: bool, chance: float, rng: np.random.Generator) -> Trip:
        trip, offers = self._places.trip(visiting, chance, rng), []
        for curve, island, row, points in self._lanes:
            before, after = (np.hypot(*(points - end).T) for end in (trip.start, trip.goal))
            first, last, aside = int(before.argmin()), int(after.argmin()), before.min() + after.min()
            if (
                island == trip.island
                and last - first > LOOK_AHEAD
                and _suits(trip, points[last] - points[first], aside)
            ):
                most = (last - first) // 3
                first += min(round(MERGING * before.min() / SPACING), first, most)
                last -= min(round(MERGING * after.min() / SPACING), len(points) - 1 - last, most)
                offers.append((aside + rng.uniform(0, curve.width), curve, row + first, points[first : last + 1]))
        for _, curve, row, points in sorted(offers, key=lambda offer: offer[0]):
            if rng.random() < curve.share:
                self._taken.add(curve)
                lane = Lane(row, points, curve.width * rng.uniform(-0.5, 0.5))
                ends = [self.router.nearest_reachable(end, self.router.islands[trip.island]) for end in lane.ends]
                return replace(trip, via=np.array(ends), lane=lane)
        return trip

    def spots(self, trip: Trip, stopping: bool, rng: np.random.Generator) -> tuple[Floats, Floats]:
        spots, sights = self._places.spots(trip, stopping, rng)
        if trip.lane is None:
            return spots, sights
        near = shapely.dwithin(trip.line, shapely.points(spots), BESIDE + abs(trip.lane.aside)) & stopping
        return spots[near], sights[near]


def _suits(trip: Trip, chord: Floats, aside: float) -> bool:
    """Whether a stretch of curve is most of a trip, or leads its way. `aside` is the way to it and from it."""
    way = trip.goal - trip.start
    length = math.hypot(*way)
    return aside < length * (1.0 if chord @ way > 0.6 * length * math.hypot(*chord) else 0.5)


@kernel
def keep_to_lanes(people: People, points: Floats, walls: Walls) -> None:
    """Turn the heading of those who are between two `marks` towards a point a little further along."""
    for me in range(len(people)):
        person, leg = people[me], people[me]["leg"]
        first, last = person["marks"][max(leg - 1, 0)], person["marks"][leg]
        if leg == 0 or leg == DETOUR or min(first, last) < 0 or person["standing"] or person["barred"]:
            person["along"] = -1
            continue
        x, y, least = person["position"][0], person["position"][1], math.inf
        start, stop = first, last
        if first <= person["along"] <= last:  # a curve may come by the same place again
            start, stop = person["along"], min(last, person["along"] + 2 * LOOK_AHEAD)
        for row in range(start, stop + 1):
            distance = norm(points[row, 0] - x, points[row, 1] - y)
            if distance < least:
                least, person["along"] = distance, row
        ahead = person["along"] + LOOK_AHEAD
        if ahead >= last:
            continue
        way_x, way_y = points[ahead + 1, 0] - points[ahead - 3, 0], points[ahead + 1, 1] - points[ahead - 3, 1]
        aside = person["aside"] / max(norm(way_x, way_y), 1e-9)
        margin = min(0.8 * person["radius"], 0.9 * wall_distance(walls, x, y))
        for attempt in range(6):  # nearer to the middle, and then less far ahead
            share, row = max(1 - attempt / 3, 0.0), ahead - max(attempt - 3, 0) * (LOOK_AHEAD // 3)
            dx, dy = points[row, 0] - share * aside * way_y - x, points[row, 1] + share * aside * way_x - y
            if is_clear(walls, x, y, x + dx, y + dy, margin):
                length = max(norm(dx, dy), 1e-9)
                person["heading"][0], person["heading"][1] = dx / length, dy / length
                break
        else:
            person["along"] = -1
