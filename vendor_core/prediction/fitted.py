"""The parameters of the predictors, which `tools/fit_prediction.py` writes."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..files import atomic_path

FILE = Path(__file__).with_name("fitted.npz")


@dataclass(frozen=True, eq=False)
class Fitted:
    layers: tuple[Floats, ...]  # each (networks, inputs + 1, outputs), with the biases last
    agility: float  # 1/s³; the Kalman baseline's process noise over its sensor's
    pull: float  # the share of the difference from a flow's preferred velocity that a stride takes up
    reach: float  # m of eq. 10; the width of the Gaussian by which that pull fades

    def write(self) -> None:
        with atomic_path(FILE) as temporary, temporary.open("wb") as file:
            np.savez_compressed(file, np.array([self.agility, self.pull, self.reach]), *self.layers)


@cache
def shipped() -> Fitted:
    with np.load(FILE) as arrays:
        numbers, *layers = (arrays[f"arr_{k}"] for k in range(len(arrays.files)))
    return Fitted(tuple(layers), *numbers.tolist())
