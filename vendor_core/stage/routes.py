"""Shortest routes round obstacles: A* over the corners that can see each other."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats, Ints
from ..errors import PasserbyError
from ..kernels import kernel
from .model import Stage, areas
from .walls import Walls, is_clear, wall_distance, walls_of

MAX_CORNERS = 20_000
WIDEST_BERTH = 3.0  # m


class RouteMap(NamedTuple):
    """The corners that a route can bend at, a body's radius out from the walls."""

    corners: Floats  # (corners, 5): x, y, the direction away from the wall, and the room that way
    first: Ints  # corner k sees links[first[k]:first[k + 1]]
    links: Ints
    margin: float  # that a route keeps from walls


class Router:
    """The part of a stage that the centre of a body can reach, and the routes through it."""

    def __init__(self, stage: Stage, radius: float) -> None:
        self.walls = walls_of(stage)
        self.reach = shapely.orient_polygons(areas(stage.free.buffer(-radius, join_style="mitre", mitre_limit=1.2)))
        if self.reach.is_empty:
            raise PasserbyError(f"No part of {stage.ground.name} is wide enough for a person: check its scale")
        self.islands = shapely.get_parts(self.reach)
        self._tree = shapely.STRtree(self.islands)
        shapely.prepare([self.reach, *self.islands])
        before, corner, after = _outer_corners(self.reach.simplify(radius * 0.1))
        if len(corner) > MAX_CORNERS:
            raise PasserbyError(f"The obstacles have over {MAX_CORNERS:,} corners: mark simpler stand-ins for them")
        away = -(before + after) / np.linalg.norm(before + after, axis=1, keepdims=True)
        corners = np.column_stack([corner, away, np.zeros(len(corner))])
        _measure_room(self.walls, corners, radius)
        margin = 0.8 * radius
        pairs = _sight_lines(self.walls, corners, before, after, margin)
        pairs = np.vstack([pairs, pairs[:, ::-1]])
        pairs = pairs[np.argsort(pairs[:, 0], kind="stable")]
        first = np.searchsorted(pairs[:, 0], np.arange(len(corners) + 1)).astype(np.int64)
        self.map = RouteMap(corners, first, np.ascontiguousarray(pairs[:, 1]), margin)

    def island_of(self, point: Floats) -> int:
        return int(self._tree.nearest(shapely.Point(point))) if len(self.islands) > 1 else 0

    def islands_of(self, points: Floats) -> Ints:
        return self._tree.nearest(shapely.points(points))

    def nearest_reachable(self, point: Floats, within: BaseGeometry | None = None) -> Floats:
        within = self.reach if within is None else within
        if shapely.contains_xy(within, *point):
            return np.asarray(point, dtype=float)
        return shapely.get_coordinates(shapely.shortest_line(within, shapely.Point(point)))[0]

    def sees(self, start: Floats, goal: Floats, margin: float) -> bool:
        return _sees(self.walls, start[0], start[1], goal[0], goal[1], margin)

    def room(self, point: Floats) -> float:
        return _room(self.walls, point[0], point[1])

    def measure(self, start: Floats, goal: Floats) -> tuple[float, Floats]:
        """The length of the shortest way, which is infinite if there is none, and its point after `start`."""
        if self.sees(start, goal, self.map.margin):
            return math.dist(start, goal), goal
        route = self.route(start, goal)
        return (math.inf, goal) if route is None else (route_length(route), route[1])

    def route(self, start: Floats, goal: Floats) -> Floats | None:
        """The points of the shortest way, with both ends, or None if there is none."""
        bends = np.empty(len(self.map.corners), dtype=np.int64)
        count = find_route(self.walls, self.map, start[0], start[1], goal[0], goal[1], bends)
        return None if count < 0 else np.vstack([start, self.map.corners[bends[:count], :2], goal])

    def way(self, start: Floats, goal: Floats) -> Floats:
        """The route, or else the straight line."""
        route = self.route(start, goal)
        return np.array([start, goal]) if route is None else route


def route_length(route: Floats) -> float:
    return sum(math.dist(one, other) for one, other in pairwise(route.tolist()))


def _outer_corners(shape: BaseGeometry) -> tuple[Floats, Floats, Floats]:
    """The corners that jut into a shape, between the unit vectors to the corners before and after them."""
    found = []
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        points = shapely.get_coordinates(shapely.remove_repeated_points(ring))[:-1]
        before, after = (np.roll(points, shift, axis=0) - points for shift in (1, -1))
        before, after = (way / np.linalg.norm(way, axis=1, keepdims=True) for way in (before, after))
        juts = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0] > 1e-6
        found.append(np.hstack([before, points, after])[juts])
    before, points, after = (np.ascontiguousarray(part) for part in np.hsplit(np.vstack(found), 3))
    return before, points, after


_sees, _room = kernel(is_clear), kernel(wall_distance)


@kernel
def _measure_room(walls: Walls, corners: Floats, radius: float) -> None:
    """How far out from each corner one can pass before another wall is the nearer one."""
    for k in range(len(corners)):
        x, y, away_x, away_y = corners[k, 0], corners[k, 1], corners[k, 2], corners[k, 3]
        room = 0.0
        while room < WIDEST_BERTH:
            trial = room + 0.05
            if wall_distance(walls, x + away_x * trial, y + away_y * trial) < 0.9 * radius + 0.7 * trial:
                break
            room = trial
        corners[k, 4] = room


@kernel
def _sight_lines(walls: Walls, corners: Floats, before: Floats, after: Floats, margin: float) -> Ints:
    """Pairs of corners that see each other along a line that grazes both; no shortest route uses another."""
    pairs, count = np.empty((64, 2), dtype=np.int64), 0
    for a in range(len(corners)):
        for b in range(a):
            dx, dy = corners[b, 0] - corners[a, 0], corners[b, 1] - corners[a, 1]
            slack = 1e-6 * (dx * dx + dy * dy)
            if (dx * before[a, 1] - dy * before[a, 0]) * (dx * after[a, 1] - dy * after[a, 0]) < -slack:
                continue
            if (dx * before[b, 1] - dy * before[b, 0]) * (dx * after[b, 1] - dy * after[b, 0]) < -slack:
                continue
            if is_clear(walls, corners[a, 0], corners[a, 1], corners[b, 0], corners[b, 1], margin):
                if count == len(pairs):
                    pairs = np.concatenate((pairs, pairs))
                pairs[count, 0], pairs[count, 1] = a, b
                count += 1
    return pairs[:count]


@kernel
def find_route(walls: Walls, routes: RouteMap, x: float, y: float, goal_x: float, goal_y: float, bends: Ints) -> int:
    """Fill `bends` with the first corners of the shortest route. Returns how many, or -1 if there is no route."""
    # Someone who is nearer to a wall than the margin must still be able to leave, or to arrive.
    leaving = min(routes.margin, 0.9 * wall_distance(walls, x, y))
    arriving = min(routes.margin, 0.9 * wall_distance(walls, goal_x, goal_y))
    if is_clear(walls, x, y, goal_x, goal_y, min(leaving, arriving)):
        return 0
    corners, count = routes.corners, len(routes.corners)
    direct, rest, cost = np.empty(count), np.empty(count), np.full(count, np.inf)
    parent, done = np.full(count, -1), np.full(count, False)
    for k in range(count):
        direct[k] = math.hypot(corners[k, 0] - x, corners[k, 1] - y)
        rest[k] = math.hypot(corners[k, 0] - goal_x, corners[k, 1] - goal_y)
    while True:
        best, least = -1, np.inf
        for k in range(count):
            if not done[k] and min(direct[k], cost[k]) + rest[k] < least:
                best, least = k, min(direct[k], cost[k]) + rest[k]
        if best < 0:
            return -1
        corner_x, corner_y = corners[best, 0], corners[best, 1]
        if direct[best] <= cost[best]:  # the way from the start is only tested once it would be the best
            if not is_clear(walls, x, y, corner_x, corner_y, leaving):
                direct[best] = np.inf
                continue
            cost[best], parent[best] = direct[best], -1
        done[best] = True
        if is_clear(walls, corner_x, corner_y, goal_x, goal_y, arriving):
            break
        for link in range(routes.first[best], routes.first[best + 1]):
            other = routes.links[link]
            through = cost[best] + math.hypot(corners[other, 0] - corner_x, corners[other, 1] - corner_y)
            if not done[other] and through < cost[other]:
                cost[other], parent[other] = through, best
    length, corner = 0, best
    while corner >= 0:
        length, corner = length + 1, parent[corner]
    for place in range(length - 1, -1, -1):
        if place < len(bends):
            bends[place] = best
        best = parent[best]
    return min(length, len(bends))
