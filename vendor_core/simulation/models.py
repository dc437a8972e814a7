"""The steering model that a simulation asks for."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ..arrays import Floats
from ..errors import PasserbyError
from ..learn import Style
from ..stage.walls import Walls
from ..steering.examples import Examples
from ..steering.names import MODELS
from ..steering.protocol import Crowd, SteeringModel
from ..steering.registry import classic_model
from ..steering.regression import Regression
from ..tracks import Tracks
from .settings import Settings

REHEARSAL = Settings(seconds=120, step=0.2, model="orca", count=30)


@dataclass(frozen=True)
class AtPace:
    """A learned model only knows the speeds that were filmed, so for another pace its clock runs fast or slow."""

    model: SteeringModel
    factor: float

    def steer(self, crowd: Crowd, walls: Walls, step: float) -> Floats:
        speeds = {name: getattr(crowd, name) / self.factor for name in ("velocity", "preferred", "max_speed")}
        return self.factor * self.model.steer(replace(crowd, **speeds), walls, step * self.factor)


def at_pace(model: SteeringModel, factor: float) -> SteeringModel:
    return AtPace(model, factor) if factor != 1 and isinstance(model, Examples | Regression) else model


def make_model(
    settings: Settings, styles: list[Style], rehearse: Callable[[Style], Tracks]
) -> tuple[str, SteeringModel]:
    """For a learned model, a style of figures alone rehearses, and its examples are those of the rehearsal."""
    name = settings.model or ("examples" if any(style.examples for style in styles) else "orca")
    if name not in MODELS:
        raise PasserbyError(f"There is no model called {name!r}: choose from {', '.join(MODELS)}")
    if name not in ("examples", "regression"):
        return name, classic_model(name, settings.parameters, settings.advisor)
    rehearsed = [style if style.examples else replace(style, examples=rehearse(style)) for style in styles]
    return name, Examples.of(rehearsed) if name == "examples" else Regression.of(rehearsed, settings.seed)
