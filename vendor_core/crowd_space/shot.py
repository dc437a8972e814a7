"""A shot before it is simulated: everyone on their route at their own pace, as if nobody were in the way."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..learn import Style
from ..progress import Progress, part
from ..simulation import Settings
from ..simulation.agents import listed_people
from ..simulation.people import People, joined
from ..simulation.shot import Mix, set_up
from ..stage import Stage
from .descriptor import describe, in_range

ENOUGH = 200  # people's situations; a smaller crowd is looked at more than once
FEWEST_MOMENTS, MOST_MOMENTS = 3, 12  # of people who pass through only once
MOST_DESCRIBED = 600


@dataclass(frozen=True, eq=False)
class Walk:
    route: Floats
    start: float  # s
    pace: float
    radius: float


def describe_shot(stage: Stage | None, style: Style | Mix | None, settings: Settings, progress: Progress) -> Floats:
    """The descriptors of a fair sample of the shot's people and moments."""
    shot = set_up(stage, style, settings, part(progress, 0.0, 0.1))
    stage, router, population = shot.stage, shot.router, shot.population
    walks = []
    for agent, person in zip(stage.agents, listed_people(stage, router)[0], strict=True):
        walks.append(Walk(router.way(person["position"], person["targets"][0]), agent.time, agent.speed, agent.radius))
    moments: list[Floats] = []
    if population and settings.once:
        for person in joined(list(population.in_the_entries(part(progress, 0.1, 0.9)))):
            route = router.way(person["position"], person["targets"][person["last_leg"]])
            walks.append(Walk(route, 0.0, person["pace"], person["radius"]))
    elif population:
        while sum(map(len, moments)) < ENOUGH and len(moments) < MOST_MOMENTS:
            moments.append(_as_rows(joined(list(population.under_way(0.0, part(progress, 0.1, 0.9))))))
    if walks:  # listed people walk among the others
        passing = _passing(walks, settings.seconds or np.inf)
        moments = [np.vstack([one, moments[k % len(moments)]]) if moments else one for k, one in enumerate(passing)]
    if not sum(map(len, moments)):
        raise PasserbyError("Nobody is in the shot: raise the density or count, or make the shot longer")

    everyone, apart = np.vstack(moments), np.repeat(np.arange(len(moments)) * 1000.0, list(map(len, moments)))
    position, preferred, radius = everyone[:, :2].copy(), everyone[:, 2:4].copy(), everyone[:, 4].copy()
    rows = np.sort(np.random.default_rng(0).permutation(len(everyone))[:MOST_DESCRIBED])
    return describe(position, preferred, radius, router.walls, rows, in_range(np.column_stack([position, apart]), rows))


def _as_rows(people: People) -> Floats:
    return np.column_stack([people["position"], people["wish"], people["radius"]])


def _passing(walks: list[Walk], end: float) -> list[Floats]:
    """Rows of (position, velocity, radius) at a few moments, each of which stands for as much of people's time."""
    points = np.vstack([walk.route for walk in walks])
    last = np.cumsum([len(walk.route) for walk in walks]) - 1
    first = np.append(0, last[:-1] + 1)
    start, pace, radius = np.array([(walk.start, walk.pace, walk.radius) for walk in walks]).T
    legs = np.diff(points, axis=0)
    lengths = np.hypot(*legs.T) + 1e-9
    along = np.append(0, np.cumsum(lengths))  # all routes, end to end
    stop = start + (along[last] - along[first]) / np.maximum(pace, 0.1)
    lived = np.linspace(start, np.minimum(stop, end), 10)[:, start < end]
    if not lived.size:
        return [np.zeros((0, 5))]
    count = int(np.clip(ENOUGH // len(walks), FEWEST_MOMENTS, MOST_MOMENTS))
    moments = []
    for time in np.quantile(lived, (np.arange(count) + 0.5) / count, method="nearest"):
        here = (start <= time) & (time <= stop)
        done = (along[first] + pace * (time - start))[here]
        leg = np.clip(np.searchsorted(along, done) - 1, first[here], last[here] - 1)
        way = legs[leg] / lengths[leg, None]
        position = points[leg] + way * (done - along[leg])[:, None]
        moments.append(np.column_stack([position, way * pace[here, None], radius[here]]))
    return moments
