"""A stage: shapely polygons in metres, each with the name that messages call it by."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats
from ..errors import PasserbyError
from ..tracks import Tracks

OBSTACLE_KINDS = ("wall", "door", "kerb", "shop-window", "open")  # "open" is a limit with nothing there to see
PIVOT_KINDS = ("sight", "gate", "counter", "stage", "shop-window")
SOLID_PIVOTS = ("counter", "stage")
ZONE_BEHAVIOURS = ("any", "walk", "hurry", "stand", "chat")
BODY_RADIUS = 0.2  # m
MAX_SIZE = 10_000.0  # m


@dataclass(frozen=True, eq=False)
class Region:
    name: str
    shape: BaseGeometry
    kind: str = "wall"  # of an obstacle, or of the ground's edge


@dataclass(frozen=True, eq=False)
class Pivot(Region):
    """Something that people act towards. What is None is taken from the style."""

    kind: str = "sight"
    facing: float | None = None  # rad from +x, the way that its front looks; by default its most open side
    appeal: float | None = None  # the share of passers-by who come to it
    stay: float | None = None  # s for which they watch, or are served, on average
    most: int | None = None  # people at it at once
    line: tuple[tuple[float, float], ...] = ()  # that a counter's queue follows

    def __post_init__(self) -> None:
        _check_choice(self.name, "kind", self.kind, PIVOT_KINDS)


@dataclass(frozen=True, eq=False)
class Zone(Region):
    """Ground on which people take another style or behaviour. Of zones that overlap, the smallest counts."""

    style: str | None = None  # the name of one of the crowd's styles, or of a built-in one
    behaviour: str = "any"
    appeal: float = 0.5  # the share of those who enter that stop, to stand or chat

    def __post_init__(self) -> None:
        _check_choice(self.name, "behaviour", self.behaviour, ZONE_BEHAVIOURS)


@dataclass(frozen=True, eq=False)
class Mover:
    """An obstacle that moves, appears or vanishes. Its first shape also holds before that time, and its last after."""

    name: str
    time: Floats  # s, increasing
    shapes: tuple[BaseGeometry, ...]  # for each time; empty while it is not there

    def at(self, times: Floats) -> np.ndarray:
        return np.array(self.shapes, dtype=object)[np.maximum(np.searchsorted(self.time, times, "right") - 1, 0)]


@dataclass(frozen=True, eq=False)
class GuideCurve:
    """A line that people follow, if it leads their way."""

    name: str
    points: Floats  # (points, 2)
    width: float = 2.0  # m over which they spread
    share: float = 1.0  # of those whose way it leads
    both_ways: bool = True

    def __post_init__(self) -> None:
        if len(self.points) < 2 or not 1 <= shapely.LineString(self.points).length <= 10 * MAX_SIZE:
            raise PasserbyError(f"The guide curve {self.name} must be from 1 m to 100 km long")
        if not (0 <= self.width <= 100 and 0 <= self.share <= 1):
            raise PasserbyError(f"The guide curve {self.name} needs a width from 0 to 100 m, and a share from 0 to 1")


def _check_choice(name: str, what: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise PasserbyError(f"{name} has the {what} {value!r}: choose from {', '.join(choices)}")


@dataclass(frozen=True)
class Agent:
    """A listed person, who starts as given and leaves at the goal."""

    id: str
    start: tuple[float, float]
    goal: tuple[float, float]
    time: float = 0.0
    speed: float = 1.3
    radius: float = BODY_RADIUS


@dataclass(frozen=True, eq=False)
class Stage:
    ground: Region
    obstacles: tuple[Region, ...] = ()
    entries: tuple[Region, ...] = ()
    exits: tuple[Region, ...] = ()
    pivots: tuple[Region, ...] = ()
    agents: tuple[Agent, ...] = ()
    zones: tuple[Zone, ...] = ()
    movers: tuple[Mover, ...] = ()
    real: Tracks | None = None  # people who move exactly so, and whom the crowd avoids
    guided: Tracks | None = None  # people who follow these paths as well as they can, and yield to everyone
    flows: Tracks | None = None  # people come and go as these did, rather than by the entries and exits
    curves: tuple[GuideCurve, ...] = ()

    def pivots_of(self, *kinds: str) -> list[Pivot]:
        return [pivot for pivot in self.pivots if isinstance(pivot, Pivot) and pivot.kind in kinds]

    @property
    def solids(self) -> tuple[Region, ...]:
        return (*self.obstacles, *self.pivots_of(*SOLID_PIVOTS))

    @cached_property
    def free(self) -> BaseGeometry:
        """The ground without the obstacles."""
        left, bottom, right, top = self.ground.shape.bounds
        if max(right - left, top - bottom) > MAX_SIZE:
            raise PasserbyError(f"{self.ground.name} is over 10 km across: check its scale, or use a smaller part")
        solid = shapely.union_all([region.shape for region in self.solids])
        free = areas(self.ground.shape.difference(solid))
        if free.is_empty:
            raise PasserbyError(f"Obstacles cover all of {self.ground.name}: there is nowhere to walk")
        return free


def areas(shape: BaseGeometry) -> shapely.MultiPolygon:
    """A shape without its stray lines and points."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if isinstance(part, shapely.Polygon) and part.area > 1e-8])
