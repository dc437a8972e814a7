"""A style: fitted figures, the place where they were filmed, and the tracks that serve as examples."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..stage import Stage
from ..tracks import Tracks
from .distributions import Mixture

MAX_VISITS = 4


@dataclass(frozen=True, eq=False)
class Habits:
    """One sort of party: of one, two or more people, who either go straight through or make visits.

    A visit is a stop, or a change of mind, which is a stop of no length. Distributions are in bins of equal chance.
    """

    share: float  # of all parties
    sizes: Floats  # the chance of each number of people
    pace: Floats  # m/s while walking
    visits: Floats  # the chance of each number of visits
    stay: Floats  # s


@dataclass(frozen=True, eq=False)
class Manner:
    """How people behave, wherever they are."""

    habits: tuple[Habits, ...]
    density: float  # people / m²
    trip_length: float  # m; visits are made in proportion to it
    detour: Floats  # m that a visit adds to the way
    walking_gap: Floats  # m sideways to a companion
    standing_gap: Floats
    stagger: float  # m by which a companion leads or lags, as a standard deviation
    sway: Floats  # m/s of slow drift along and across the way, as standard deviations
    sway_time: float  # s in which a drift fades

    @property
    def party_size(self) -> float:
        return sum(habit.share * float(habit.sizes @ np.arange(len(habit.sizes))) for habit in self.habits)


@dataclass(frozen=True, eq=False)
class Traffic:
    """Where and when people came and went in the filmed place."""

    duration: float  # s of footage
    people: float  # in view, on average
    headway: Floats  # s between two parties' arrivals
    entries: Mixture
    exits: Mixture
    flows: Floats  # (2, entries, exits) the chance of each way, for parties without and with visits
    entry_pace: Floats  # for each entry, a factor on the pace
    haunts: Mixture  # where visits were made


@dataclass(frozen=True, eq=False)
class Style:
    name: str
    manner: Manner
    traffic: Traffic
    place: Stage
    examples: Tracks | None = None  # smoothed, on a common clock

    @property
    def summary(self) -> str:
        habits = self.manner.habits
        pace = sum(habit.share * habit.pace.mean() for habit in habits)
        alone = sum(habit.share * habit.sizes[1] for habit in habits) / self.manner.party_size
        arrivals = 60 * self.manner.party_size / self.traffic.headway.mean()
        stopping = sum(habit.share * (1 - habit.visits[0]) * np.mean(habit.stay > 0) for habit in habits)
        return (
            f"{arrivals:.0f} people a minute at {pace:.2f} m/s. "
            f"{1 - alone:.0%} have company, and {stopping:.0%} of parties stop"
        )
