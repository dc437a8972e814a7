"""How to read a tracks file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..errors import PasserbyError
from ..files import PathLike
from .samples import METRES

ROLES = ("id", "time", "frame", "x", "y", "class")


@dataclass(frozen=True)
class ReadOptions:
    """What a file may not say of itself."""

    format: str | None = None
    fps: float | None = None
    unit: str | None = None
    homography: PathLike | None = None
    swap_axes: bool = False
    classes: tuple[str, ...] = ()  # keep only these values of the column `class` or `label`
    scale: float | None = None  # m to a pixel, or to any other unit of the file
    columns: Mapping[str, str | int] = field(default_factory=dict, hash=False)  # role: a title, or a number from 1
    encoding: str | None = None


def check_options(options: ReadOptions) -> None:
    for what, value in (("frame rate", options.fps), ("scale", options.scale)):
        if value is not None and not 0 < value < math.inf:
            raise PasserbyError(f"The {what} must be above 0, not {value:g}")
    if options.unit is not None and options.unit not in METRES:
        raise PasserbyError(f"There is no unit called {options.unit!r}: choose from {', '.join(METRES)}")
    if options.scale and (options.unit or options.homography is not None):
        raise PasserbyError(f"Give either a scale or a {'unit' if options.unit else 'homography'}, not both")
    for role in options.columns:
        if role not in ROLES:
            raise PasserbyError(f"No column can be mapped to {role!r}: choose from {', '.join(ROLES)}")
    if "time" in options.columns and "frame" in options.columns:
        raise PasserbyError("Map a column to either time or frame, not both")
    if options.columns and options.format not in (None, "csv"):
        raise PasserbyError(f"The format {options.format} has its own columns: leave the format or the mapping unset")
