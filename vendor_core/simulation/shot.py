"""What a simulation starts from: its styles, its ground and routes, and who is to come."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..learn import Style, built_in_style
from ..progress import Progress, silent
from ..stage import Stage
from ..stage.model import BODY_RADIUS
from ..stage.routes import Router
from ..styles import BUILT_IN
from .casting import Casting
from .lanes import GuidedPlaces
from .places import FilmedPlaces, Places, SetPlaces
from .population import Population
from .settings import MAX_PEOPLE, Settings

USUAL_SECONDS = 60.0
FULL = 2.5  # people / m²

Mix = Sequence[tuple[Style, float]]


@dataclass(frozen=True, eq=False)
class Shot:
    stage: Stage
    styles: list[Style]  # those that have a share, and after them those that only zones use
    shares: Floats
    radius: float  # of the widest person
    router: Router
    places: Places | None
    population: Population | None
    seconds: float  # unless the settings say otherwise
    rng: np.random.Generator


def set_up(stage: Stage | None, style: Style | Mix | None, settings: Settings, progress: Progress = silent) -> Shot:
    arrivals, pace = settings.factors
    styles, shares = _mix(style, stage)
    stage, traffic = stage or styles[0].place, styles[0].traffic
    filmed = stage.ground is styles[0].place.ground
    peopled = bool(filmed or stage.entries or stage.flows)
    if not (peopled or stage.agents or stage.guided):
        raise PasserbyError("The set has no entry, so nobody can come in: mark one, and an exit")
    progress(0.0, "Finding routes")
    radius = max([agent.radius for agent in stage.agents] + [BODY_RADIUS] * bool(peopled or stage.guided))
    router, rng = Router(stage, radius), np.random.default_rng(settings.seed)
    if not peopled:
        return Shot(stage, styles, shares, radius, router, None, None, USUAL_SECONDS, rng)

    places: Places
    if stage.flows:
        from .flow_places import FlowPlaces  # slow to import

        places = flowing = FlowPlaces(stage.flows, settings.entries, stage, router, progress)
        party_size = 1 / float(shares @ [1 / one.manner.party_size for one in styles])
        usual, headway, seconds = flowing.people, flowing.headway(party_size), max(stage.flows.end, settings.step)
    elif filmed:
        places = FilmedPlaces(traffic, stage, router)
        usual, headway, seconds = traffic.people, traffic.headway, traffic.duration
    else:
        places = SetPlaces(stage, router)
        usual, headway, seconds = (
            places.area * float(shares @ [one.manner.density for one in styles]),
            None,
            USUAL_SECONDS,
        )
    if stage.curves:
        places = GuidedPlaces(places, stage)
    people = math.ceil(usual * settings.density - 1e-9) if settings.count is None else settings.count
    most = min(MAX_PEOPLE, int(max(FULL * places.area, usual)))
    if people > most:
        room = f"its {places.area:,.0f} m² hold {most:,}"
        raise PasserbyError(f"{people:,} people do not fit on {stage.ground.name}: {room}")
    population = None
    if people:
        headway = None if headway is None or settings.count is not None else headway / settings.density
        casting = Casting([one.manner for one in styles], shares, places, rng)
        population = Population(casting, people, headway, arrivals, pace, most)
    return Shot(stage, styles, shares, radius, router, places, population, seconds, rng)


def _mix(style: Style | Mix | None, stage: Stage | None) -> tuple[list[Style], Floats]:
    mix = [(style or built_in_style(), 1.0)] if style is None or isinstance(style, Style) else style
    if not all(0 <= share < math.inf for _, share in mix) or not any(share for _, share in mix):
        raise PasserbyError("The styles' shares must be 0 or more, and not all 0")
    used = [(one, share) for one, share in mix if share]
    for zone in stage.zones if stage else ():
        if zone.style is not None and all(one.name.casefold() != zone.style.casefold() for one, _ in used):
            given = [one for one, _ in mix if one.name.casefold() == zone.style.casefold()]
            if not given and zone.style.title() not in BUILT_IN:
                names = ", ".join(dict.fromkeys([*(one.name for one, _ in mix), *BUILT_IN]))
                raise PasserbyError(f"{zone.name} has the style {zone.style!r}: choose from {names}")
            used.append((given[0] if given else built_in_style(zone.style), 0.0))
    shares = np.array([share for _, share in used], dtype=float)
    return [one for one, _ in used], shares / shares.sum()
