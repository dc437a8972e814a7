"""The settings that can be keyed over a shot."""

from collections.abc import Sequence

import numpy as np

from ..errors import PasserbyError

ARRIVALS, PACES = (0.0, 20.0), (0.1, 4.0)  # the range of each factor

Keys = float | Sequence[tuple[float, float]]


class Factor:
    """A number that may change over the shot: on straight lines between its keys, and level beyond them."""

    def __init__(self, keys: Keys, name: str, limits: tuple[float, float]) -> None:
        try:
            table = np.array(keys, dtype=float)
            self._times, self._values = (np.array([[0, table]]) if table.ndim == 0 else table).T
            first = self._values[0]
        except (TypeError, ValueError, IndexError):
            raise PasserbyError(f"The {name} must be a number, or pairs of a time and a number") from None
        if not (np.isfinite(self._times).all() and (np.diff(self._times) >= 0).all()):
            raise PasserbyError(f"The keys of the {name} must be in order of time")
        for value in self._values[~((self._values >= limits[0]) & (self._values <= limits[1]))][:1]:
            raise PasserbyError(f"The {name} must be from {limits[0]:g} to {limits[1]:g}, not {value:g}")
        self.is_one = bool(first == 1 and not np.ptp(self._values))

    def __call__(self, now: float) -> float:
        return float(np.interp(max(now, 0.0), self._times, self._values))
