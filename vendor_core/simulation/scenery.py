"""The walls and routes of each moment, as obstacles come to rest, set off, appear and vanish."""

import math
from dataclasses import replace

import numpy as np
import shapely

from ..arrays import Ints
from ..kernels import kernel
from ..stage import Region, Stage
from ..stage.routes import Router
from ..stage.walls import Walls, is_clear
from .bodies import rests
from .people import DETOUR, People

WAITING_GAP = 0.55  # m


class Scenery:
    def __init__(self, stage: Stage, bare: Router, radius: float) -> None:
        """`bare` has the routes of the stage without its movers."""
        self._stage, self._radius = stage, radius
        self.bare = self.router = bare
        self._rests = [
            (start, end, Region(mover.name, shape))
            for mover in stage.movers
            for start, end, shape in rests(mover)
            if not shape.is_empty
        ]
        self._standing: list[Region] = []
        self._solid: shapely.Geometry = shapely.Polygon()

    def update(self, people: People, now: float) -> None:
        """Reroute if the walls have changed. Whoever has no way is `barred`, and goes as far as they can."""
        standing = [region for start, end, region in self._rests if start <= now < end]
        if standing != self._standing:
            stage = replace(self._stage, obstacles=(*self._stage.obstacles, *standing))
            self._standing, self.router = standing, Router(stage, self._radius) if standing else self.bare
            self._solid = shapely.union_all([region.shape for region in standing])
            shapely.prepare(self._solid)
            people["bend_count"], people["barred"] = -1, 0
        if not standing or not len(people):
            return
        for row in np.flatnonzero(shapely.intersects_xy(self._solid, *people["position"].T)):
            people["position"][row] = self.router.nearest_reachable(people["position"][row])
            people["struck"][row] |= now >= 0
        targets = people["targets"][np.arange(len(people)), people["leg"]]
        covered = shapely.dwithin(self._solid, shapely.points(targets), self._radius)
        for row in np.flatnonzero(covered & ((people["exit"] >= 0) | (people["leg"] != people["last_leg"]))):
            targets[row] = people["targets"][row, people["leg"][row]] = self.router.nearest_reachable(targets[row])
        barred = self.router.islands_of(people["position"]) != self.router.islands_of(targets)
        people["leave_at"][barred & (people["leg"] < people["last_leg"]) & (people["leg"] != DETOUR)] = -math.inf
        people["bend_count"][barred != people["barred"]] = -1
        people["barred"] = barred


@kernel
def wait_at_barriers(people: People, neighbours: Ints, walls: Walls) -> None:
    """Those who are barred stop short of the barrier, or of those who wait before them."""
    for me in range(len(people)):
        person = people[me]
        if not person["barred"]:
            continue
        x, y, way_x, way_y = person["position"][0], person["position"][1], person["heading"][0], person["heading"][1]
        room = 1.5
        while room > 0 and not is_clear(
            walls, x + 0.1 * way_x, y + 0.1 * way_y, x + room * way_x, y + room * way_y, 0.02
        ):
            room -= 0.1
        for other in neighbours[me]:
            if other >= 0 and people[other]["barred"]:
                dx, dy = people[other]["position"][0] - x, people[other]["position"][1] - y
                theirs, ahead = people[other]["heading"], dx * way_x + dy * way_y
                if ahead > max(0.0, -(dx * theirs[0] + dy * theirs[1])) and abs(dx * way_y - dy * way_x) < 0.45:
                    room = min(room, ahead + math.hypot(people[other]["velocity"][0], people[other]["velocity"][1]))
        speed = 1.5 * max(0.0, room - WAITING_GAP)
        person["stuck"] = person["blocked"] = 0.0
        if speed < math.hypot(person["wish"][0], person["wish"][1]):
            person["wish"][0], person["wish"][1] = speed * way_x, speed * way_y
            person["facing"] = math.atan2(way_y, way_x)
