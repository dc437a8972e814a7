"""The people on a stage, and one step of their time."""

import numpy as np
import shapely

from ..arrays import Bools, Floats
from ..kernels import kernel
from ..stage.routes import Router
from ..steering.protocol import Crowd, SteeringModel, neighbours_of
from .navigation import at_goals, navigate
from .people import People, joined
from .places import Area
from .population import ELBOW_ROOM
from .safety import SQUEEZE, make_safe

HURRY = 1.25  # the top speed, times the pace
MOST_ACCELERATION = 3.0  # m/s²; ORCA would turn a body round in one step
STANDERS_COURTESY = 0.15  # walkers go round those who stand


class World:
    def __init__(self, router: Router, doorways: list[Area], model: SteeringModel, rng: np.random.Generator) -> None:
        self._router, self._doorways, self._model, self._rng = router, doorways, model, rng
        self.people, self.waiting = joined([]), joined([])
        self.parties: list[int] = []  # for each serial

    def enrol(self, party: People) -> People:
        """Give serials to the members of a party."""
        party["party"], party["serial"] = len(self.parties), len(self.parties) + np.arange(len(party))
        self.parties += [len(self.parties)] * len(party)
        return party

    def put(self, groups: list[People]) -> None:
        """Add people just where they are."""
        if groups:
            self.people = joined([self.people, *groups])

    def let_in(self, groups: list[People]) -> None:
        """Add people at their entries, each as soon as there is room."""
        if groups:
            self.waiting = joined([self.waiting, *groups])
        if not len(self.waiting):
            return
        starts = np.ascontiguousarray(self.waiting["position"])
        room = _have_room(starts, self._column("position"), self._column("velocity"))
        self.put([self.waiting.compress(room)] if room.any() else [])
        self.waiting = self.waiting.compress(~room)
        nudged = starts[~room] + self._rng.normal(0, 0.1, (len(self.waiting), 2))  # in case someone stays there
        inside = self._inside(self.waiting["entry"], nudged)
        self.waiting["position"][inside] = nudged[inside]

    def see_off(self) -> int:
        """Remove those who are at their goal or in their exit. Returns how many."""
        people = self.people
        exits = np.where(people["leg"] == people["last_leg"], people["exit"], -1)
        arrived = at_goals(people) | self._inside(exits, people["position"])
        if arrived.any():
            self.people = people.compress(~arrived)
        return int(arrived.sum())

    def move(self, now: float, step: float) -> int:
        """Steer and move everyone. Returns how many the safety step had to correct."""
        people, walls = self.people, self._router.walls
        if not len(people):
            return 0
        position, radius = self._column("position"), self._column("radius")
        neighbours = neighbours_of(position)
        navigate(people, neighbours, walls, self._router.map, now, step, self._rng.standard_normal((len(people), 2)))
        wish = self._column("wish")
        crowd = Crowd(
            self._column("serial"),
            position,
            self._column("velocity"),
            wish,
            radius * np.clip(1 - 0.1 * people["stuck"], SQUEEZE + 0.05, 1),  # those who are stuck turn their shoulders
            np.maximum(HURRY * people["pace"] + 0.1, np.hypot(*wish.T)),
            np.where(people["standing"], STANDERS_COURTESY, 1.0),
            np.clip(1 - people["stuck"], 0.2, 1),
            self._column("style"),
            self._column("exacting"),
            neighbours,
        )
        change = self._model.steer(crowd, walls, step) - crowd.velocity
        change /= np.maximum(1, np.hypot(*change.T) / (MOST_ACCELERATION * step))[:, None]
        velocity, corrected = make_safe(position, crowd.velocity + change, radius, walls, step)
        people["velocity"], people["position"] = velocity, position + velocity * step
        return int(corrected.sum())

    def _column(self, name: str) -> np.ndarray:
        return self.people[name].copy()

    def _inside(self, doorway: np.ndarray, points: Floats) -> Bools:
        inside = np.zeros(len(points), dtype=bool)
        for index in np.unique(doorway[doorway >= 0]):
            rows = doorway == index
            inside[rows] = shapely.intersects_xy(self._doorways[index].shape, points[rows, 0], points[rows, 1])
        return inside


@kernel
def _have_room(starts: Floats, position: Floats, velocity: Floats) -> Bools:
    """Whether each start is clear of everyone, of where they are about to be, and of the starts before it."""
    room = np.full(len(starts), True)
    for k in range(len(starts)):
        for other in range(len(position)):
            for ahead in (0.0, 0.4):
                dx = position[other, 0] + ahead * velocity[other, 0] - starts[k, 0]
                dy = position[other, 1] + ahead * velocity[other, 1] - starts[k, 1]
                if dx * dx + dy * dy < ELBOW_ROOM**2:
                    room[k] = False
        for other in range(k):
            if (
                room[other]
                and (starts[other, 0] - starts[k, 0]) ** 2 + (starts[other, 1] - starts[k, 1]) ** 2 < ELBOW_ROOM**2
            ):
                room[k] = False
    return room
