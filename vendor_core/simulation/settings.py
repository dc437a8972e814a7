"""What can be asked of a simulation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import PasserbyError
from ..files import PathLike
from .factors import ARRIVALS, PACES, Factor, Keys

MAX_PEOPLE = 200_000


@dataclass(frozen=True)
class Settings:
    seconds: float | None = None  # by default: until listed agents arrive, as long as the footage, or a minute
    step: float = 0.1  # s between samples
    model: str | None = None  # by default `examples` if a style has any, and else `orca`
    density: float = 1.0  # times the footage's own
    count: int | None = None  # people in the set at once, instead of a density
    once: bool = False  # they all start in the entries, and nobody follows
    pre_roll: bool = True  # the set is already busy at time 0
    seed: int = 0
    parameters: Mapping[str, float] | None = None  # of a classic model, where they differ from its usual ones
    advisor: PathLike | None = None  # a refitted one, for the model `auto`
    entries: str = "local"  # the form of the entry mixture, on a stage with flows
    arrivals: Keys = 1.0  # a factor on the rate at which people come in, or pairs of a time and such a factor
    pace: Keys = 1.0  # the same for everyone's pace

    @property
    def factors(self) -> tuple[Factor, Factor]:
        return Factor(self.arrivals, "arrival rate", ARRIVALS), Factor(self.pace, "pace", PACES)

    def __post_init__(self) -> None:
        for name, value, low, high in (
            ("number of seconds", self.seconds, 0.01, 86_400),
            ("step", self.step, 0.001, 10),
            ("density", self.density, 0, 10_000),
            ("count", self.count, 0, MAX_PEOPLE),
            ("seed", self.seed, 0, math.inf),
        ):
            if value is not None and not low <= value <= high:
                raise PasserbyError(f"The {name} must be from {low:g} to {high:g}, not {value:g}")
