"""Where people come in, make their visits and leave: in a marked set, or in the place that was filmed."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..errors import PasserbyError
from ..learn.distributions import pick
from ..learn.style import Traffic
from ..stage import Region, Stage
from ..stage.model import PIVOT_KINDS, areas
from ..stage.routes import Router

CANDIDATES = 24
STANDING_ROOM = 1.1  # m from walls, so that nobody stops in a doorway
CLEAR_OF_PIVOTS = 3.0  # m from a gate, counter or stage
VIEWING = (0.5, 1.8)  # m from a pivot or a shop window


class Area:
    """A shape that points can be drawn from, all of it equally likely."""

    def __init__(self, shape: BaseGeometry, name: str = "") -> None:
        self.shape, self.name = shape, name
        shapely.prepare(shape)
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shape))
        self._corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        self._edges = np.cumsum(shapely.area(triangles))

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        triangle = np.searchsorted(self._edges, rng.random(count) * self._edges[-1])
        weights = rng.standard_exponential((count, 1, 3))
        return (weights @ self._corners[triangle])[:, 0] / weights.sum(axis=2)


@dataclass(frozen=True, eq=False)
class Lane:
    """The stretch of a guide curve that a party follows."""

    row: int  # of its first point, among those of all curves
    points: Floats
    aside: float  # m to the left of it

    @property
    def ends(self) -> Floats:
        ways = self.points[[1, -1]] - self.points[[0, -2]]
        return self.points[[0, -1]] + self.aside * ways[:, ::-1] * [-1, 1] / np.hypot(*ways.T)[:, None]


@dataclass(frozen=True)
class Trip:
    start: Floats
    goal: Floats
    entry: int  # index into `Places.doorways`
    exit: int  # the same, or -1 to leave at the goal
    island: int
    pace: float = 1.0  # a factor
    via: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    lane: Lane | None = None  # which leads from the first point of `via` to the last

    @property
    def line(self) -> shapely.LineString:
        return shapely.LineString([self.start, *(self.lane.points if self.lane else self.via), self.goal])


class Places(Protocol):
    router: Router
    doorways: list[Area]
    area: float  # m² that people can get to

    def advance(self, now: float) -> float:
        """Make trips for this time from here on. Returns how busy it is, as a factor on the rate of arrivals."""
        return 1.0

    def trip(self, visiting: bool, chance: float, rng: np.random.Generator) -> Trip: ...

    def spots(self, trip: Trip, stopping: bool, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Candidates for a visit, and the point to face from each (NaN if there is none)."""
        ...


class FilmedPlaces(Places):
    def __init__(self, traffic: Traffic, stage: Stage, router: Router) -> None:
        self.router, self._traffic, self.area = router, traffic, stage.free.area
        self.doorways = [Area(island, stage.ground.name) for island in router.islands]

    def trip(self, visiting: bool, chance: float, rng: np.random.Generator) -> Trip:
        traffic, router = self._traffic, self.router
        entry, exit_ = divmod(pick(traffic.flows[int(visiting)].ravel(), chance), traffic.flows.shape[2])
        start = router.nearest_reachable(traffic.entries.sample(entry, rng))
        island = router.island_of(start)
        goal = router.nearest_reachable(traffic.exits.sample(exit_, rng), router.islands[island])
        return Trip(start, goal, island, -1, island, traffic.entry_pace[entry])

    def spots(self, trip: Trip, stopping: bool, rng: np.random.Generator) -> tuple[Floats, Floats]:
        haunts = self._traffic.haunts
        spots = np.array([haunts.sample(pick(haunts.weights, chance), rng) for chance in rng.random(CANDIDATES)])
        spots = spots[shapely.contains_xy(self.router.islands[trip.island], *spots.T)]
        return spots, np.full_like(spots, np.nan)


class SetPlaces(Places):
    """Wide entries and exits are used more than narrow ones, and nobody leaves by the way they came."""

    def __init__(self, stage: Stage, router: Router) -> None:
        self.router, self.doorways = router, list[Area]()
        entries, exits = (
            [self._doorway(region, stage) for region in regions]
            for regions in (stage.entries, stage.exits or stage.entries)
        )
        self._trips, weights = [], []
        for entry in entries:
            ways = [
                (start, goal, island)
                for island, start in entry.items()
                for goal in (exit_.get(island) for exit_ in exits)
                if goal is not None and not self._same_place(start, goal)
            ]
            widths = np.array([self._width(start) * self._width(goal) for start, goal, _ in ways])
            self._trips += ways
            weights += list(widths / (widths.sum() or 1) * max(map(self._width, entry.values())))
        self._check_all_are_used(stage, entries, exits)
        self._weights = np.array(weights)
        used = sorted({island for _, _, island in self._trips})
        self.area = sum(router.islands[island].buffer(router.map.margin).area for island in used)
        busy = stage.pivots_of(*PIVOT_KINDS[1:])  # these draw people by themselves
        windows = [region for region in stage.obstacles if region.kind == "shop-window"]
        self._sights = shapely.union_all([region.shape for region in (*stage.pivots, *windows) if region not in busy])
        self._busy = shapely.union_all([pivot.shape for pivot in busy]).buffer(CLEAR_OF_PIVOTS)
        self._lingering = {island: self._places_to_linger(stage, island) for island in used}

    def trip(self, visiting: bool, chance: float, rng: np.random.Generator) -> Trip:
        entry, exit_, island = self._trips[pick(self._weights, chance)]
        return Trip(
            self.doorways[entry].sample(rng, 1)[0], self.doorways[exit_].sample(rng, 1)[0], entry, exit_, island
        )

    def spots(self, trip: Trip, stopping: bool, rng: np.random.Generator) -> tuple[Floats, Floats]:
        anywhere, by_sights = self._lingering[trip.island]
        if stopping and by_sights and rng.random() < 0.6:
            spots = by_sights.sample(rng, CANDIDATES)
            lines = shapely.shortest_line(shapely.points(spots), self._sights)
            return spots, shapely.get_coordinates(lines)[1::2]
        spots = anywhere.sample(rng, CANDIDATES) if anywhere else np.zeros((0, 2))
        return spots, np.full_like(spots, np.nan)

    def _doorway(self, region: Region, stage: Stage) -> dict[int, int]:
        """For each island that a region lies on, the index of that part of it."""
        # A thin mark, such as an upright plane or one flush with a wall, takes in the ground beside it.
        for growth in (0.0, 0.3, 0.6):
            parts = shapely.intersection(self.router.islands, region.shape.buffer(growth, join_style="mitre"))
            roomy = np.flatnonzero(~shapely.is_empty(shapely.buffer(parts, -0.1 if growth < 0.6 else -0.01)))
            if len(roomy):
                self.doorways += [Area(areas(parts[island]), region.name) for island in roomy]
                return {int(island): len(self.doorways) - len(roomy) + k for k, island in enumerate(roomy)}
        over = [obstacle.name for obstacle in stage.obstacles if obstacle.shape.intersects(region.shape)]
        cause = f"is blocked by {', '.join(over[:3])}" if over else f"is not on {stage.ground.name}"
        raise PasserbyError(f"{_capital(region.name)} {cause}: move it to where people can stand")

    def _same_place(self, one: int, other: int) -> bool:
        a, b = self.doorways[one].shape, self.doorways[other].shape
        return a.intersection(b).area > 0.5 * a.area

    def _width(self, doorway: int) -> float:
        return self.doorways[doorway].shape.length

    def _check_all_are_used(self, stage: Stage, entries: list[dict[int, int]], exits: list[dict[int, int]]) -> None:
        starts = {start for start, _, _ in self._trips}
        advice = "open a way at least 0.5 m wide"
        for region, exit_ in zip(stage.exits, exits, strict=False):
            if not any(island in entry for entry in entries for island in exit_):
                raise PasserbyError(f"{_capital(region.name)} cannot be reached from any entry: {advice}")
        for region, entry in zip(stage.entries, entries, strict=True):
            if starts.isdisjoint(entry.values()):
                if len(exits) == 1 and entry.keys() & exits[0].keys():
                    raise PasserbyError(f"People from {region.name} have nowhere to go: mark an exit somewhere else")
                raise PasserbyError(f"No exit can be reached from {region.name}: {advice}")

    def _places_to_linger(self, stage: Stage, island: int) -> tuple[Area | None, Area | None]:
        doorways = shapely.union_all([doorway.shape for doorway in self.doorways]).buffer(1.5)
        ground = self.router.islands[island].difference(doorways).difference(self._busy)
        roomy = stage.free.buffer(-STANDING_ROOM)
        near, far = (self._sights.buffer(distance) for distance in VIEWING)
        beside = roomy.buffer(STANDING_ROOM - VIEWING[0]).intersection(far.difference(near))
        anywhere, by_sights = (areas(ground.intersection(shape)) for shape in (roomy.difference(near), beside))
        return None if anywhere.is_empty else Area(anywhere), None if by_sights.is_empty else Area(by_sights)


def _capital(name: str) -> str:
    return name[:1].upper() + name[1:]
