"""A stage: shapely polygons in metres, each with the name that messages call it by."""

from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from ..errors import PasserbyError

OBSTACLE_KINDS = ("wall", "door", "kerb", "shop-window", "open")  # "open" is a limit with nothing there to see
BODY_RADIUS = 0.2  # m
MAX_SIZE = 10_000.0  # m


@dataclass(frozen=True, eq=False)
class Region:
    name: str
    shape: BaseGeometry
    kind: str = "wall"  # of an obstacle, or of the ground's edge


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

    @cached_property
    def free(self) -> BaseGeometry:
        """The ground without the obstacles."""
        left, bottom, right, top = self.ground.shape.bounds
        if max(right - left, top - bottom) > MAX_SIZE:
            raise PasserbyError(f"{self.ground.name} is over 10 km across: check its scale, or use a smaller part")
        solid = shapely.union_all([obstacle.shape for obstacle in self.obstacles])
        free = areas(self.ground.shape.difference(solid))
        if free.is_empty:
            raise PasserbyError(f"Obstacles cover all of {self.ground.name}: there is nowhere to walk")
        return free


def areas(shape: BaseGeometry) -> shapely.MultiPolygon:
    """A shape without its stray lines and points."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if isinstance(part, shapely.Polygon) and part.area > 1e-8])
