"""The paper's time-varying movement dynamics, and the ways of virtual people drawn from them (eq. 2's E and G)."""

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Floats
from ..errors import PasserbyError
from ..estimation.states import estimate_states
from ..progress import Progress, part, silent
from ..tracks import Tracks
from .clusters import FlowLearner, Flows
from .entries import Mixture, mixtures_over_time
from .features import HERE, distances, preferred_velocity
from .options import FLOWS, RECENT, WINDOW
from .trails import Trails, to_edge, trails_of

STRAY = 0.3  # m from the nearest real entry or exit, beyond which a drawn one may be in a wall
LIKENESS = 0.35  # m of eq. 10; the width of the Gaussian by which a member of a flow is chosen
LOST = 2.0  # m of eq. 10, beyond which nobody can show the way on
DRAWING_IN = 0.85  # the share of their offset from a member that a walker keeps at each stride
LINGERING = 0.4  # of someone's pace; their shuffling below that is no part of the way
STRIDES = 300  # after which a walker keeps to one person's trail, which must end
MIDWAY = 5.0  # s after entering, at which the flows are read: about the middle of a walk
TOLERANCE = 0.1  # m by which the waypoints may cut a corner


@dataclass(frozen=True, eq=False)
class Way:
    points: Floats  # two or more waypoints, from the entry to where such people left
    pace: float  # m/s


@dataclass(frozen=True, eq=False)
class Dynamics:
    """What had been learned after each batch of samples.

    A window that trails the newest sample describes the time at its middle, so look-ups read half a window on.
    Before the footage and after it, they give its first and last full window.
    """

    trails: Trails
    flows: list[Flows]
    flow_times: Floats  # the middle of each one's window
    mixtures: list[tuple[Mixture, slice]]
    mixture_times: Floats

    def flows_at(self, time: float) -> Flows:
        return self.flows[_nearest(self.flow_times, time)]

    def entries_at(self, time: float) -> tuple[Mixture, slice]:
        """The mixture, and which of the real entries it was fitted to."""
        return self.mixtures[_nearest(self.mixture_times, time)]

    def draw(self, time: float, rng: np.random.Generator) -> Way:
        """The way of a new person who comes in at `time`, on the footage's clock."""
        mixture, used = self.entries_at(time)
        real = self.trails.entries[used]
        entry = mixture.draw(rng)
        guide = _choose(np.linalg.norm(real - entry, axis=1), rng)
        entry = real[guide] + _limited(entry - real[guide])
        start = int(self.trails.starts[used][guide])
        points = self._follow(start, entry - real[guide], rng)
        line = shapely.LineString([entry, *points]).simplify(TOLERANCE)
        return Way(shapely.get_coordinates(line), float(self.trails.pace[start]))

    def _follow(self, feature: int, offset: Floats, rng: np.random.Generator) -> list[Floats]:
        """At each stride, go on as did a member of the walker's flow who was there, moving alike."""
        trails, points = self.trails, list[Floats]()
        flows = self.flows_at(trails.time[feature] + MIDWAY)
        members = flows.first + np.arange(len(flows.labels))
        leading = ~trails.cut[members] & (trails.following[members] >= 0)
        while True:
            own = trails.features[feature] + offset
            ended = trails.following[feature] < 0
            if not ended and np.hypot(*preferred_velocity(own)) < LINGERING * trails.pace[feature]:
                feature = trails.following[feature]
                continue
            points.append(own[HERE])
            if ended and not trails.cut[feature]:
                return [*points[:-1], trails.features[feature, HERE] + _limited(offset)]
            if ended:  # the footage stopped before this person left, so anyone from any time may show the rest
                others = np.flatnonzero(~trails.cut & (trails.following >= 0))
            else:
                alike = members[leading & (flows.labels == flows.nearest(own[None])[0]) & (len(points) < STRIDES)]
                others = np.union1d(alike, [feature])
            gaps = distances(own[None], trails.features[others])[0]
            if ended and gaps.min(initial=np.inf) > LOST:
                return [*points, to_edge(trails.ground, own[HERE], preferred_velocity(own))]
            member = others[_choose(gaps, rng)]
            feature, offset = trails.following[member], DRAWING_IN * (own[HERE] - trails.features[member, HERE])


def learn_dynamics(
    tracks: Tracks,
    form: str = "local",
    window: float = WINDOW,
    count: int = FLOWS,
    recent: int = RECENT,
    progress: Progress = silent,
) -> Dynamics:
    """At most `count` flows over a `window` of seconds. The local `form` of entries keeps the `recent` last ones."""
    if not len(tracks):
        raise PasserbyError("There are no tracks to learn flows from")
    trails = trails_of(estimate_states(tracks, progress=part(progress, 0.0, 0.7)))
    learner, flows = FlowLearner(window, count), []
    times, firsts = np.unique(trails.time, return_index=True)
    for number, features in enumerate(np.split(trails.features, firsts[1:])):
        progress(0.7 + 0.2 * number / len(times), "Finding flows")
        flows.append(learner.add(times[number], features))
    flow_times = (trails.time[[found.first for found in flows]] + times) / 2
    full = sum(found.first == 0 for found in flows) - 1

    arrived = trails.time[trails.starts]
    times, firsts = np.unique(arrived, return_index=True)
    mixtures = mixtures_over_time(np.split(trails.entries, firsts[1:]), form, recent, progress=part(progress, 0.9, 1.0))
    if form != "local":
        return Dynamics(trails, flows[full:], flow_times[full:], mixtures, times)
    filled = sum(used.start == 0 for _, used in mixtures) - 1
    times = np.array([np.median(arrived[used]) for _, used in mixtures])
    return Dynamics(trails, flows[full:], flow_times[full:], mixtures[filled:], times[filled:])


def _nearest(times: Floats, time: float) -> int:
    return int(np.abs(times - time).argmin())


def _limited(offset: Floats) -> Floats:
    return offset * STRAY / max(float(np.hypot(*offset)), STRAY)


def _choose(gaps: Floats, rng: np.random.Generator) -> int:
    """An index, with a chance that is a Gaussian of its gap."""
    return int((rng.gumbel(size=len(gaps)) - 0.5 * (gaps / LIKENESS) ** 2).argmax())
