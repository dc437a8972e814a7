"""Making up parties: who they are, from a style, and where they go, from the places."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from ..arrays import Floats
from ..learn.distributions import BINS, pick, quantile
from ..learn.style import MAX_VISITS, Manner
from ..stage.routes import route_length
from .formation import ROW
from .people import People, new_people
from .places import Lane, Places, Trip

CLOSEST_COMPANY = 0.5  # m
SLOWEST = 0.3  # m/s


@dataclass(frozen=True, eq=False)
class Party:
    people: People
    routes: tuple[Floats, ...]  # the points of each leg
    habit: int

    @cached_property
    def timetable(self) -> Floats:
        """If nothing is in their way: the seconds that each leg takes, and that they stay after it."""
        first = self.people[0]
        lengths = np.array([route_length(route) for route in self.routes])
        return np.column_stack([lengths / first["pace"], first["stays"][: len(lengths)]])


class Casting:
    def __init__(self, manners: Sequence[Manner], shares: Floats, places: Places, rng: np.random.Generator) -> None:
        self.places, self.rng = places, rng
        self._manners = manners
        self._party_shares = shares / np.array([manner.party_size for manner in manners])
        self._decks: dict[Hashable, list[float]] = {}

    def chance(self, *what: Hashable) -> float:
        """A number from 0 to 1. Each purpose has its own deck of them, so that even a short shot is varied."""
        deck = self._decks.setdefault(what, [])
        if not deck:
            size = 2 * BINS if what[0] in ("habit", "trip") else BINS // 2
            deck += ((self.rng.permutation(size) + self.rng.random(size)) / size).tolist()
        return deck.pop()

    def party(self, most: int | None = None, like: Party | None = None) -> Party:
        """A new party of at most `most` people, or one of the same sort and with the same stays as `like`."""
        style = int(like.people[0]["style"]) if like else pick(self._party_shares, self.chance("style"))
        manner = self._manners[style]
        sort = (
            like.habit
            if like
            else pick(np.array([habit.share for habit in manner.habits]), self.chance("habit", style))
        )
        habit = manner.habits[sort]
        visiting = bool(habit.visits[0] < 1)
        trip = self.places.trip(visiting, self.chance("trip", visiting), self.rng)
        size = pick(habit.sizes, self.chance("size", style, sort))
        people = new_people(min(size, most or size))
        people["style"], people["entry"], people["exit"], people["tolerance"] = style, trip.entry, trip.exit, 0.5
        people["pace"] = max(SLOWEST, self._pace(habit.pace, trip, self.chance("pace", style, sort)))
        people["gap"] = max(CLOSEST_COMPANY, quantile(manner.walking_gap, self.chance("gap", style)))
        people["stagger"] = self.rng.normal(0, manner.stagger, len(people))
        people["berth"] = self.rng.uniform(0.1, 1)
        people["sway_size"], people["sway_time"] = manner.sway, manner.sway_time
        people["sway"] = self.rng.normal(0, manner.sway)

        if like:
            stays = like.people[0]["stays"][: like.people[0]["last_leg"]].tolist()
            stays = sorted(stays, reverse=True)[:MAX_VISITS] if len(stays) > MAX_VISITS else stays
        else:
            rounds = (
                int(np.linalg.norm(trip.goal - trip.start) / manner.trip_length + self.rng.random())
                if trip.exit >= 0
                else 1
            )
            visits = sum(pick(habit.visits, self.chance("visits", style, sort)) for _ in range(rounds))
            stays = [quantile(habit.stay, self.chance("stay", style, sort)) for _ in range(min(visits, MAX_VISITS))]
        stops = [trip.start, *self._add_waypoints(people, trip, self._plan_visits(people, trip, stays)), trip.goal]
        routes = tuple(self.places.router.way(a, b) for a, b in pairwise(stops))
        if trip.lane:
            routes = _along_lane(people, trip, trip.lane, stops[1:], routes)
        people["last_leg"] = len(routes) - 1
        doorways = self.places.doorways
        self.line_up(people, trip.start, routes[0][1] - trip.start, doorways[trip.entry].shape)
        goal_area = doorways[trip.exit].shape if trip.exit >= 0 else self.places.router.islands[trip.island]
        people["targets"][:, len(routes) - 1] = self._abreast(people, trip.goal, trip.goal - routes[-1][-2], goal_area)
        return Party(people, routes, sort)

    def line_up(self, people: People, centre: Floats, way: Floats, within: shapely.Geometry) -> None:
        """Put a party in formation, already walking."""
        people["position"] = self._abreast(people, centre, way, within)
        people["velocity"] = people["wish"] = _unit(way) * people["pace"][:, None]

    @staticmethod
    def _pace(paces: Floats, trip: Trip, chance: float) -> float:
        """A slow entry draws more from the slow end, which leaves the spread of paces as it was filmed."""
        lean = np.clip((trip.pace - 1) * paces.mean() / (paces.std() + 1e-6), -1, 1) if trip.pace != 1 else 0.0
        return quantile(paces, chance + lean * chance * (1 - chance))

    def _abreast(self, people: People, centre: Floats, way: Floats, within: shapely.Geometry) -> Floats:
        if len(people) == 1:
            return centre
        way, rows = _unit(way), -(-len(people) // ROW)
        column, row = np.divmod(np.arange(len(people)), rows)
        aside, behind = ((place - place.mean()) * people["gap"] for place in (column, row))
        return self._kept_within(centre + np.outer(aside, [-way[1], way[0]]) - np.outer(behind, way), within)

    def _kept_within(self, points: Floats, within: shapely.Geometry) -> Floats:
        for row in np.flatnonzero(~shapely.contains_xy(within, points[:, 0], points[:, 1])):
            points[row] = self.places.router.nearest_reachable(points[row], within)
        return points

    def _add_waypoints(self, people: People, trip: Trip, visits: list[Floats]) -> list[Floats]:
        """As visits of no length, all in the order in which the trip passes them."""
        if not len(trip.via):
            return visits
        island, line = self.places.router.islands[trip.island], trip.line
        for leg, point in enumerate(trip.via, len(visits)):
            people["targets"][:, leg] = self._abreast(people, point, trip.goal - trip.start, island)
        stops = [*visits, *trip.via]
        located = [*visits, *trip.lane.points[[0, -1]]] if trip.lane else stops
        order = np.argsort(shapely.line_locate_point(line, shapely.points(located)), kind="stable")
        for name in ("targets", "stays", "looks"):
            people[name][:, : len(stops)] = people[name][:, order]
        return [stops[k] for k in order]

    def _plan_visits(self, people: People, trip: Trip, stays: list[float]) -> list[Floats]:
        """Of some likely spots, each visit takes the one whose detour is most like a filmed one."""
        style, places = int(people[0]["style"]), [trip.start]
        manner, island = self._manners[style], self.places.router.islands[trip.island]
        for stay in stays:
            spots, sights = self.places.spots(trip, stay > 0, self.rng)
            if not len(spots):
                continue
            detours = np.hypot(*(spots - places[-1]).T) + np.hypot(*(trip.goal - spots).T)
            detours -= np.linalg.norm(trip.goal - places[-1])
            best = np.abs(detours - quantile(manner.detour, self.chance("detour", style))).argmin()
            spot, sight, leg = spots[best], sights[best], len(places) - 1
            gap = max(CLOSEST_COMPANY, quantile(manner.standing_gap, self.chance("standing gap", style)))
            if np.isfinite(sight).all() or stay == 0 or len(people) == 1:
                way = sight - spot if np.isfinite(sight).all() else spot - places[-1]
                people["targets"][:, leg], people["looks"][:, leg] = (
                    self._abreast(people, spot, way, island),
                    spot + 5 * _unit(way),
                )
            else:  # in a ring, to talk
                angles = 2 * np.pi * (np.arange(len(people)) / len(people) + self.rng.random())
                ring = np.column_stack([np.cos(angles), np.sin(angles)]) * gap / (2 * np.sin(np.pi / len(people)))
                people["targets"][:, leg], people["looks"][:, leg] = self._kept_within(spot + ring, island), spot
            people["stays"][:, leg] = stay
            places.append(spot)
        return places[1:]


def _along_lane(
    people: People, trip: Trip, lane: Lane, targets: list[Floats], routes: tuple[Floats, ...]
) -> tuple[Floats, ...]:
    """Mark the targets from one end of the lane to the other, and give the routes that follow it between them."""
    join, leave = (next(k for k, target in enumerate(targets) if (target == end).all()) for end in trip.via)
    between = (int(np.hypot(*(lane.points - target).T).argmin()) for target in targets[join + 1 : leave])
    marks = np.maximum.accumulate([0, *between, len(lane.points) - 1])
    people["marks"][:, join : leave + 1], people["aside"] = lane.row + marks, lane.aside
    followed = (
        np.vstack([start, lane.points[first:last:5], goal])
        for (start, goal), (first, last) in zip(pairwise(targets[join:]), pairwise(marks), strict=False)
    )
    return (*routes[: join + 1], *followed, *routes[leave + 1 :])


def _unit(way: Floats) -> Floats:
    length = math.hypot(way[0], way[1])
    return way / length if length > 1e-9 else np.array([1.0, 0.0])
