"""Everyone's state: walking, or standing, chatting, queueing, watching or passing a gate."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...arrays import Bools
from ...behaviours import CHAT, GATE, STAND, WALK
from ...errors import PasserbyError
from ...kernels import in_parallel, kernel, norm
from ...learn import Style
from ...stage import Stage
from ...stage.pivots import front_of, narrow_ways
from ...stage.routes import Router
from ..factors import Factor
from ..people import DETOUR, People
from .audiences import Audience
from .chats import Chats
from .detours import at_leisure, parties_among
from .gates import Gate
from .queues import Queue
from .zones import Zones

THINKING = 0.2  # s between two rounds of decisions
IN_A_RING = 2.0  # m to the point that someone faces


class Behaviour:
    def __init__(
        self, stage: Stage, styles: Sequence[Style], lead: int, router: Router, rng: np.random.Generator, pace: Factor
    ) -> None:
        """Pivots take the figures of the style `lead`, unless they stand in a zone with another."""
        self._router, self._rng, self._next, self.pace = router, rng, -np.inf, pace
        self._gatherings: list[Queue | Audience] = []
        self._gates: list[Gate] = []
        if styles[lead].place.pivots_of("gate") and not stage.pivots_of("gate"):  # what it learned is still of use
            stage = replace(stage, pivots=(*stage.pivots, *narrow_ways(stage.free)))
        taken = shapely.union_all([region.shape for region in (*stage.entries, *stage.exits, *stage.pivots_of("gate"))])
        for kind in ("gate", "counter", "stage", "shop-window"):
            for pivot in stage.pivots_of(kind):
                conduct = _style_at(pivot.shape.centroid, stage, styles, lead).conduct
                if kind == "gate":
                    self._gates.append(Gate(len(self._gates), pivot, stage, router, conduct.gate))
                    continue
                front, activity = front_of(pivot, stage.free), getattr(conduct, kind.replace("-", "_"))
                gathering = (
                    Queue(pivot, front, activity, router, taken, rng)
                    if kind == "counter"
                    else Audience(pivot, front, activity, stage, router, taken, rng)
                )
                if not len(gathering.spots) or shapely.distance(shapely.multipoints(gathering.spots), pivot.shape) > (
                    activity.distance + 5
                ):
                    raise PasserbyError(f"There is no ground to stand on before {pivot.name}: move or turn it")
                self._gatherings.append(gathering)
                taken = taken.union(shapely.multipoints(gathering.spots).buffer(0.2, quad_segs=2))
        self._islands = [router.islands[router.island_of(one.spots[0])] for one in self._gatherings]
        shapely.prepare([taken, *self._islands])
        self._noticed: list[set[int]] = [set() for _ in self._gatherings]
        self._chats = Chats([style.conduct.chat for style in styles], router, taken, rng)
        self._zones = Zones(stage.zones, styles, router, self._chats, rng) if stage.zones else None

    @property
    def can_delay(self) -> bool:
        return bool(self._gatherings or self._zones)

    def begin_busy(self, people: People, passing: float, now: float) -> None:
        """Fill queues, audiences and zones from those who are about, as if `passing` a second had long gone by."""
        for gathering, island, noticed in zip(self._gatherings, self._islands, self._noticed, strict=True):
            wanted = gathering.usual_number(passing / max(1, len(self._gatherings) / 3), len(people))
            parties = parties_among(people, self._free(people, island) & (people["entry"] >= 0))
            for number in self._rng.permutation(len(parties)):
                rows = parties[number]
                if len(rows) <= wanted and gathering.take(people, rows, now, at_once=True):
                    wanted -= len(rows)
                    noticed.add(int(people["party"][rows[0]]))
        if self._zones:
            self._zones.update(people, now, at_once=True)

    def update(self, people: People, now: float) -> None:
        if now < self._next - 1e-6:
            return
        self._next = now + THINKING
        stopping = np.empty(len(people), dtype=bool)
        in_parallel(_refresh, len(people), people, stopping, grain=8192)
        if not self.pace.is_one:
            people["pace"] *= self.pace(now)
        if self._zones:
            self._zones.update(people, now)
        for gathering, island, noticed in zip(self._gatherings, self._islands, self._noticed, strict=True):
            near = (
                np.hypot(*(people["position"] - gathering.spots[0]).T)
                < gathering.notice + gathering.pivot.shape.length / 4
            )
            near &= ~np.isin(people["party"], list(noticed))
            if near.any():
                chosen = np.isin(people["party"], people["party"][near]) & self._free(people, island)
                for rows in parties_among(people, chosen):
                    noticed.add(int(people["party"][rows[0]]))
                    if self._rng.random() < gathering.activity.share:
                        gathering.take(people, rows, now)
            gathering.update(people, now)
        self._chats.meet(people, stopping, now)
        self._chats.update(people, now)
        for gate in self._gates:
            gate.update(people, THINKING)

    @staticmethod
    def _free(people: People, island: shapely.Geometry) -> Bools:
        return at_leisure(people) & shapely.contains_xy(island, *people["position"].T)


@kernel
def _refresh(start: int, stop: int, people: People, stopping: Bools) -> None:
    """Undo the last round's changes of pace, label the stops of people's own plans, and mark who has one to come."""
    for me in range(start, stop):
        person, leg = people[me], people[me]["leg"]
        person["pace"], stopping[me] = person["own_pace"], False
        if leg != DETOUR and person["standing"]:
            look, here = person["looks"][leg], person["position"]
            person["label"] = CHAT if norm(look[0] - here[0], look[1] - here[1]) < IN_A_RING else STAND
            person["pivot"][0] = person["pivot"][2] = np.nan
        elif leg != DETOUR and person["label"] != GATE:
            person["label"] = WALK
        person["admitted"] *= person["label"] == GATE
        for later in range(leg, person["last_leg"]):
            stopping[me] |= person["stays"][later] > 0


def _style_at(point: shapely.Point, stage: Stage, styles: Sequence[Style], otherwise: int) -> Style:
    around = sorted((zone for zone in stage.zones if zone.shape.intersects(point)), key=lambda zone: zone.shape.area)
    name = (around[0].style or "").casefold() if around else ""
    return next((style for style in styles if name and style.name.casefold() == name), styles[otherwise])
