"""How many people there are: who is already in the set, and when the next party comes."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np
import shapely

from ..arrays import Floats
from ..errors import PasserbyError
from ..learn.distributions import quantile
from ..progress import Progress
from .casting import Casting, Party
from .factors import Factor
from .people import People

ELBOW_ROOM = 0.48  # m that someone needs round them to be put down
PILOT = 40  # parties that are made only to see how long a party stays
TRIES = 60


class Population:
    """Keeps `people` in the set, or, given the `headway` between parties, lets them arrive as they were filmed.

    A `rate` other than 1 is a factor on how often they come. The set then fills or drains, but holds at `most`.
    """

    def __init__(
        self, casting: Casting, people: int, headway: Floats | None, rate: Factor, pace: Factor, most: int
    ) -> None:
        self._casting, self._people, self._headway = casting, people, headway
        self._rate, self._pace, self._most = rate, pace, most
        pilot = [casting.party() for _ in range(PILOT)]
        self._lifetime = max(1.0, float(np.mean([party.timetable.sum() for party in pilot])))
        self._next, self._wait = casting.party(people), 0.0
        self._taken: defaultdict[tuple[int, int], list[Floats]] = defaultdict(list)

    @property
    def passing(self) -> float:
        """People a second who come in, if nothing delays them."""
        return self._people / self._lifetime

    def arrivals(self, present: int, now: float, step: float) -> Iterator[People]:
        """The parties that come in the next `step` seconds."""
        tide = self._casting.places.advance(now)
        counted = self._headway is None and self._rate.is_one
        self._wait -= step * (
            self._pace(now) if counted else self._rate(now) * (1.0 if self._headway is None else tide)
        )
        while self._wait < 0:
            people = self._next.people
            if present >= self._most and not self._rate.is_one:
                self._wait = 0.0
                return
            if self._headway is not None:
                self._wait += quantile(self._headway, self._casting.chance("headway"))
            elif not counted:
                self._wait += len(people) / self.passing * (0.5 + self._casting.chance("headway"))
            elif present + len(people) <= self._people:
                # A little faster than people leave, so that an empty set fills with a stream, not in one wave.
                self._wait += len(people) * self._lifetime / self._people / 2
            else:
                self._wait = max(self._wait, -self._lifetime / 10)
                return
            present += len(people)
            self._next = self._casting.party(None if self._headway is not None else self._people)
            yield people

    def under_way(self, now: float, progress: Progress) -> Iterator[People]:
        """Parties that came in before `now`, each as far along as its age has taken it.

        Those who stay long are likelier to be there: lifetimes are laid end to end, and cut at even spaces.
        """
        casting, total = self._casting, self._people
        if self._headway is not None or not self._rate.is_one:  # those who walk slowly are there for longer
            total = min(round(total * self._rate(now) / self._pace(now)), max(self._most, total))
        left = total
        self._taken.clear()
        cut = casting.rng.uniform(0, self._lifetime)
        while left > 0:
            progress(1 - left / total, "Filling the set")
            model = casting.party()
            hits = math.ceil((model.timetable.sum() - cut) / self._lifetime)
            cut += hits * self._lifetime - model.timetable.sum()
            for hit in range(hits):
                if left > 0:
                    people = self._put_down(model if not hit and len(model.people) <= left else None, model, left, now)
                    left -= len(people)
                    yield people

    def in_the_entries(self, progress: Progress) -> Iterator[People]:
        casting, left = self._casting, self._people
        while left > 0:
            progress(1 - left / self._people, "Filling the entries")
            for attempt in range(4 * TRIES):
                people = casting.party(left if attempt < TRIES else 1).people
                if self._claim(people["position"]):
                    break
            else:
                names = sorted({casting.places.doorways[casting.party().people["entry"][0]].name for _ in range(PILOT)})
                room = f"only {self._people - left} of {self._people} people"
                raise PasserbyError(
                    f"There is room for {room} in {', '.join(names)}: make it larger, or lower the count"
                )
            people["velocity"] = people["wish"] = 0
            left -= len(people)
            yield people

    def _put_down(self, party: Party | None, like: Party, most: int, now: float) -> People:
        casting, router = self._casting, self._casting.places.router
        for attempt in range(TRIES):
            party = party or casting.party(most if attempt < TRIES / 3 else 1, like)
            people, ends = party.people, np.cumsum(party.timetable)
            age = casting.rng.uniform(0, ends[-1])
            phase = int(np.searchsorted(ends, age))
            leg, standing = divmod(phase, 2)
            people["leg"] = leg
            if standing:
                people["position"], people["velocity"], people["wish"] = people["targets"][:, leg], 0, 0
                people["standing"], people["leave_at"] = 1, now + ends[phase] - age
            else:
                line = shapely.LineString(party.routes[leg])
                walked = line.length - (ends[phase] - age) * people["pace"][0]
                here, ahead = shapely.get_coordinates(shapely.line_interpolate_point(line, [walked, walked + 0.5]))
                island = router.islands[router.island_of(here)]
                spread = casting.rng.normal(0, 0.3 + 0.2 * attempt, 2)  # a crowded route overflows
                casting.line_up(people, router.nearest_reachable(here + spread, island), ahead - here, island)
            if self._claim(people["position"]):
                return people
            party = None
        raise PasserbyError(f"There is no room for {self._people} people along the routes: lower the count or density")

    def _claim(self, points: Floats) -> bool:
        """Take the ground under some points, if all of it is free."""
        cells = [(math.floor(x / ELBOW_ROOM), math.floor(y / ELBOW_ROOM)) for x, y in points]
        for k, (column, row) in enumerate(cells):
            around = product(range(column - 1, column + 2), range(row - 1, row + 2))
            others = [*points[:k], *(point for cell in around for point in self._taken.get(cell, ()))]
            if any(math.dist(points[k], other) < ELBOW_ROOM for other in others):
                return False
        for cell, point in zip(cells, points.copy(), strict=True):
            self._taken[cell].append(point)
        return True
