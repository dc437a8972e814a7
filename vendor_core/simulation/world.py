"""The people on a stage, and one step of their time."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..arrays import Bools, Floats, Ints
from ..kernels import in_parallel, kernel
from ..learn.style import CLOSEST, Conduct
from ..steering.protocol import SteeringModel, neighbours_of
from .behaviour.machine import Behaviour
from .bodies import Bodies
from .evasion import LOOKS, limits_of
from .guided import Guides
from .lanes import keep_to_lanes
from .models import at_pace
from .navigation import is_at_goal, navigate
from .people import People, joined, merged, without
from .places import Area
from .population import ELBOW_ROOM
from .queueing import wait_in_line
from .recording import Sample
from .scenery import Scenery, wait_at_barriers
from .step import velocities
from .wishes import wishing_crowd


@dataclass(eq=False)
class World:
    scenery: Scenery
    doorways: list[Area]
    bodies: Bodies
    guides: Guides | None
    lanes: Floats | None  # the points of the guide curves
    behaviour: Behaviour
    model: SteeringModel
    conducts: list[Conduct]  # for each style
    rng: np.random.Generator

    def __post_init__(self) -> None:
        self.people, self.waiting = joined([]), joined([])
        self._habits = np.array([(one.closest / CLOSEST, one.side) for one in self.conducts])
        self.parties: list[int] = []  # for each serial
        self.struck: set[int] = set()  # serials of those who came by an entry, and could not keep clear of a body

    def enrol(self, party: People, strangers: bool = False) -> People:
        """Give serials to the members of a party, or to strangers."""
        party["serial"] = len(self.parties) + np.arange(len(party))
        party["party"] = party["serial"] if strangers else len(self.parties)
        party["own_style"], party["own_pace"] = party["style"], party["pace"]
        party["squeeze"], party["side"] = self._habits[party["style"]].T
        self.parties += party["party"].tolist()
        return party

    def put(self, groups: list[People]) -> None:
        """Add people just where they are."""
        if groups:
            self.people = merged(self.people, joined(groups))

    def let_in(self, groups: list[People], now: float) -> None:
        """Add people at their entries, each as soon as there is room."""
        if groups:
            self.waiting = joined([self.waiting, *groups])
        if not len(self.waiting):
            return
        starts = np.ascontiguousarray(self.waiting["position"])
        room = _have_room(starts, self._column("position"), self._column("velocity"))
        if len(self.bodies):
            for bodies in self.bodies.ahead(now + np.append(0, LOOKS[LOOKS < 1.2]), 0.2).swapaxes(0, 1):
                room[limits_of(starts, np.full(len(starts), ELBOW_ROOM), bodies.copy(), 0.0)[0]] = False
        if self.scenery.router is not self.scenery.bare:
            room &= shapely.dwithin(self.scenery.router.reach, shapely.points(starts), 0.01)
        self.put([self.waiting.compress(room)] if room.any() else [])
        self.waiting = self.waiting.compress(~room)
        nudged = starts[~room] + self.rng.normal(0, 0.1, (len(self.waiting), 2))  # in case someone stays there
        inside = self._inside(self.waiting["entry"], nudged)
        self.waiting["position"][inside] = nudged[inside]

    def look(self, now: float) -> tuple[Sample, Bools]:
        """Everyone as they are recorded, and who is at their goal or in their exit."""
        count = len(self.people)
        sample = Sample(np.empty(count, np.int64), np.empty((count, 2)), np.empty(count), np.empty(count, np.int8))
        exits, arrived = np.empty(count, np.int64), np.empty(count, bool)
        in_parallel(_look, count, self.people, *sample, exits, arrived, grain=2048)
        arrived |= self._inside(exits, sample.position)
        return sample, arrived | self.guides.finished(self.people, now) if self.guides else arrived

    def see_off(self, arrived: Bools) -> int:
        if arrived.any():
            self.people = without(self.people, arrived)
        return int(np.count_nonzero(arrived))

    def move(self, now: float, step: float) -> int:
        """Steer and move everyone. Returns how many the safety step had to correct."""
        people, count, bare = self.people, len(self.people), self.scenery.bare
        self.scenery.update(people, now)
        if not count:
            return 0
        router = self.scenery.router
        self.behaviour.update(people, now)
        if self.guides:
            self.guides.aim(people, router, now)
        noise = self.rng.standard_normal((count if self.doorways else 0, 2))
        position, in_line, queueing = np.empty((count, 2)), np.empty(count, dtype=bool), np.full(count, np.inf)
        maps = (router.walls, router.map, bare.walls, bare.map)
        in_parallel(navigate, count, people, *maps, now, step, noise, position, in_line)
        if self.lanes is not None:
            keep_to_lanes(people, self.lanes, router.walls)
        neighbours = neighbours_of(position)
        if in_line.any():
            wait_in_line(people, in_line, neighbours, router.map, now, step, queueing)
        crowd, radius, squeeze = wishing_crowd(people, position, neighbours, queueing, router.walls, now, step)
        if self.guides:
            self.guides.wish(people)
        if router is not bare:
            wait_at_barriers(people, neighbours, router.walls)
        if self.guides or router is not bare:
            crowd.preferred[:] = people["wish"]
        model = at_pace(self.model, self.behaviour.pace(now))
        velocity, corrected = velocities(people, crowd, radius, squeeze, model, router.walls, self.bodies, now, step)
        in_parallel(_advance, count, people, velocity, step, grain=8192)
        if len(self.bodies) or router is not bare:
            self.struck.update(people["serial"][people["struck"] & (people["entry"] >= 0)].tolist())
        return int(np.count_nonzero(corrected))

    def _column(self, name: str) -> np.ndarray:
        return self.people[name].copy()

    def _inside(self, doorway: np.ndarray, points: Floats) -> Bools:
        inside = np.zeros(len(points), dtype=bool)
        for index in np.unique(doorway[doorway >= 0]):
            rows = doorway == index
            inside[rows] = shapely.intersects_xy(self.doorways[index].shape, points[rows, 0], points[rows, 1])
        return inside


@kernel
def _look(
    start: int, stop: int, people: People, serial: Ints, position: Floats, facing: Floats, label: Ints, exits: Ints,
    arrived: Bools,
) -> None:  # fmt: skip
    for me in range(start, stop):
        person = people[me]
        serial[me], facing[me], label[me] = person["serial"], person["facing"], person["label"]
        position[me, 0], position[me, 1] = person["position"][0], person["position"][1]
        exits[me] = person["exit"] if person["leg"] == person["last_leg"] else -1
        arrived[me] = person["at_goal"] == 1 or is_at_goal(person)  # or has been, since the last sample


@kernel
def _advance(start: int, stop: int, people: People, velocity: Floats, step: float) -> None:
    for me in range(start, stop):
        for axis in range(2):
            people[me]["velocity"][axis] = velocity[me, axis]
            people[me]["position"][axis] += velocity[me, axis] * step


def _have_room(starts: Floats, position: Floats, velocity: Floats) -> Bools:
    """Whether each start is clear of everyone, of where they are about to be, and of the starts before it."""
    others = np.vstack([position, position + 0.4 * velocity])
    near = cKDTree(starts).query(others, distance_upper_bound=ELBOW_ROOM)[0] < ELBOW_ROOM
    room = cKDTree(others[near]).query(starts)[0] >= ELBOW_ROOM
    for one, other in sorted(cKDTree(starts).query_pairs(ELBOW_ROOM)):
        room[other] &= not room[one]
    return room
