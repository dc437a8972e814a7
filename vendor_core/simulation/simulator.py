"""The simulation from start to end."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..kernels import is_compiled
from ..learn import Style
from ..progress import Progress, part, remarked, silent
from ..stage import Stage
from ..tracks import Tracks
from .agents import listed_people
from .behaviour.machine import Behaviour
from .bodies import Bodies
from .guided import Guides, guided_person
from .lanes import GuidedPlaces
from .models import REHEARSAL, make_model
from .navigation import navigate
from .people import People, joined
from .population import Population
from .recording import Recording
from .scenery import Scenery
from .settings import Settings
from .shot import USUAL_SECONDS, Mix, set_up
from .world import World

LONGEST_STEP = 0.1  # s; a longer one is taken in parts
PRE_ROLL = 8.0  # s for people who were put down along their routes to settle


@dataclass(frozen=True)
class Simulation:
    tracks: Tracks
    model: str
    arrived: int  # people who reached their exit or goal
    corrected: float  # the share of person-steps that the safety step altered
    unguided: float  # the share for which a learned model had nothing safe to offer, and ORCA steered
    left_out: int = 0  # people who could not keep clear of a real person or a mover
    unused_curves: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        text = f"{len(self.tracks)} people over {self.tracks.end:.1f} s, of whom {self.arrived} reached their exit. "
        text += f"The safety step altered {self.corrected:.1%} of steps"
        if self.model in ("examples", "regression"):
            text += f", and ORCA stood in for {self.model} in {self.unguided:.1%}"
        if self.unused_curves:
            text += f". Nobody's way leads along {', '.join(self.unused_curves)}: start it nearer to an entry"
        return text + (f". Left out, for want of room to dodge: {self.left_out}" if self.left_out else "")


@dataclass(frozen=True, eq=False)
class _Listed:
    """People who come at given times, under given ids."""

    ids: list[str]
    people: People
    time: Floats
    latest: Floats  # s by which they should have arrived


@dataclass
class _Tally:
    arrived: int = 0
    corrected: int = 0
    steps: int = 0  # of one person, in the shot
    all_steps: int = 0  # with the pre-roll


def simulate(
    stage: Stage | None = None,
    style: Style | Mix | None = None,
    settings: Settings | None = None,
    progress: Progress = silent,
) -> Simulation:
    """A crowd on `stage`, or else in the place where the (first) style was filmed.

    `style` is one style, or pairs of a style and its share of the people.
    """
    settings = settings or Settings()
    if not is_compiled(navigate):
        progress = remarked(progress, "the first time takes a while, to compile")
    shot = set_up(stage, style, settings, part(progress, 0.0, 0.05))
    stage, population = shot.stage, shot.population
    progress(0.05, "Preparing the model")
    name, model = make_model(
        settings, shot.styles, lambda one: simulate(None, one, REHEARSAL, part(progress, 0.05, 0.1)).tracks
    )
    curves = shot.places if isinstance(shot.places, GuidedPlaces) else None
    whims = np.random.default_rng([settings.seed, 1])
    world = World(
        Scenery(stage, shot.router, shot.radius),
        shot.places.doorways if shot.places else [],
        Bodies(stage),
        Guides(list(stage.guided)) if stage.guided else None,
        curves.points if curves else None,
        Behaviour(stage, shot.styles, int(shot.shares.argmax()), shot.router, whims, settings.factors[1]),
        model,
        [one.conduct for one in shot.styles],
        shot.rng,
    )
    listed, start = _listed(stage, world, shot.shares), 0.0
    if population and settings.once:
        world.put([world.enrol(party) for party in population.in_the_entries(part(progress, 0.1, 0.2))])
        population = None
    elif population and settings.pre_roll:
        start = -PRE_ROLL
        world.put([world.enrol(party) for party in population.under_way(start, part(progress, 0.1, 0.2))])
        world.behaviour.begin_busy(world.people, population.passing, start)

    seconds = settings.seconds or shot.seconds
    if settings.seconds is None and population is None:  # until all have arrived, within reason
        each = 30 if world.behaviour.can_delay else 2
        seconds = float(listed.latest.max()) if listed.ids else 600.0
        seconds += USUAL_SECONDS + each * (len(listed.ids) + len(world.people))
        seconds += max((mover.time[-1] for mover in stage.movers), default=0)
    recording, tally = _run(world, listed, population, start, seconds, settings.step, part(progress, 0.2, 1.0))

    ids = dict(enumerate(listed.ids))
    tracks = recording.tracks(world.parties, ids, stage.real.ids if stage.real else (), world.struck)
    if not len(tracks):
        raise PasserbyError(f"Nobody comes in these {seconds:g} s: raise the density or count, or make the shot longer")
    unguided = getattr(model, "unguided", 0) / max(tally.all_steps, 1)
    corrected, unused = tally.corrected / max(tally.steps, 1), tuple(curves.unused if curves else ())
    return Simulation(tracks, name, tally.arrived, corrected, unguided, len(world.struck), unused)


def _listed(stage: Stage, world: World, shares: Floats) -> _Listed:
    router = world.scenery.bare
    (agents, walks), times = listed_people(stage, router), np.array([agent.time for agent in stage.agents])
    guides = {number: track for number, track in enumerate(stage.guided or ()) if track.time[-1] > 0}
    people = joined([agents, *(guided_person(number, track, router) for number, track in guides.items())])
    ids = [one.id for one in stage.agents] + [one.id for one in guides.values()]
    if guides or stage.real:
        for name, count in Counter([*ids, *(stage.real.ids if stage.real else ())]).most_common(1):
            if count > 1:
                raise PasserbyError(f"{count} of the agents, guides and real people have the id {name}: change one")
    people["style"] = world.rng.choice(len(shares), len(people), p=shares)
    return _Listed(
        ids,
        world.enrol(people, strangers=True),
        np.append(times, [max(track.time[0], 0) for track in guides.values()]),
        np.append(times + 3 * walks, [track.time[-1] for track in guides.values()]),
    )


def _run(
    world: World, listed: _Listed, population: Population | None, start: float, end: float, sample: float,
    progress: Progress,
) -> tuple[Recording, _Tally]:  # fmt: skip
    parts = math.ceil(sample / LONGEST_STEP - 1e-9)
    step = sample / parts
    ticks = parts * np.round(listed.time / sample).astype(np.int64)
    order = np.argsort(ticks, kind="stable")
    moments, firsts = np.unique(ticks[order], return_index=True)
    due = dict(zip(moments.tolist(), np.split(order, firsts[1:]), strict=False))
    first, last = round(start / step), parts * math.ceil(end / sample - 1e-6)
    recording, tally = Recording(), _Tally()
    for tick in range(first, last + 1):
        progress((tick - first) / (last - first), "Simulating")
        now, shown = tick * step, tick >= 0
        if tick % parts == 0:  # people come and go only on a sample, so that they are seen to do so
            if tick in due:
                world.put([listed.people.take(due.pop(tick))])
            if population:
                present = len(world.waiting) + int((world.people["entry"] >= 0).sum())
                world.let_in([world.enrol(party) for party in population.arrivals(present, now, sample)], now)
            everyone, arrived = world.look(now)
            if shown:
                recording.add(now, everyone)
            tally.arrived += world.see_off(arrived) * shown
        if tick == last or not (population or due or len(world.people)):
            break
        tally.corrected += world.move(now, step) * shown
        tally.steps += len(world.people) * shown
        tally.all_steps += len(world.people)
    return recording, tally
