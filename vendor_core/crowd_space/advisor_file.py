"""Advisors in files: a zip of NumPy arrays."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import PasserbyError
from ..files import PathLike, atomic_path, read_arrays
from ..steering.names import CLASSIC
from .advisor import VOTERS, Advisor
from .descriptor import RAYS

FORMAT_VERSION = 1
BUILT_IN = Path(__file__).with_name("public.advisor")


def read_advisor(path: PathLike | None = None) -> Advisor:
    """From a file, or else the built-in one."""
    if path is None:
        return _built_in()
    name, arrays = Path(path).name, read_arrays(path, "an advisor")
    try:
        if arrays["advisor_version"].item() > FORMAT_VERSION:
            raise PasserbyError(f"{name} was made by a newer Passerby: update, or refit it")
        with np.errstate(all="ignore"):  # what overflows is refused by _check
            advisor = Advisor(
                tuple(map(str, arrays["models"])),
                tuple(map(str, arrays["scenes"])),
                str(arrays["credit"]),
                arrays["mean"].astype(float),
                arrays["axes"].astype(float),
                arrays["centres"].astype(float),
                arrays["suits"].astype(float),
                arrays["sources"].astype(np.int64),
                int(arrays["neighbours"].item()),
                [arrays[f"layer{k}"].astype(np.float32) for k in range(int(arrays["depth"].item()))],
                arrays["thresholds"].astype(float),
            )
            _check(advisor)
    except (KeyError, ValueError, TypeError, IndexError, OverflowError) as error:
        raise PasserbyError(f"{name} is not an advisor, or is damaged") from error
    return advisor


def write_advisor(advisor: Advisor, path: PathLike) -> None:
    arrays: dict[str, Any] = {name: value for name, value in vars(advisor).items() if name != "layers"}
    arrays |= {name: arrays[name].astype(np.float32) for name in ("mean", "axes", "centres", "suits")}
    arrays |= {f"layer{k}": layer.astype(np.float16) for k, layer in enumerate(advisor.layers)}
    with atomic_path(path) as temporary, temporary.open("wb") as file:
        np.savez_compressed(file, advisor_version=FORMAT_VERSION, depth=len(advisor.layers), **arrays)


@cache
def _built_in() -> Advisor:
    return read_advisor(BUILT_IN)


def _check(advisor: Advisor) -> None:
    """Try both voters, which fails where the arrays do not fit each other."""
    if advisor.neighbours < 1 or len(set(advisor.models)) < 2:
        raise ValueError
    votes = np.vstack([advisor.votes(np.ones((1, RAYS)), voter) for voter in VOTERS])
    if not (
        votes.shape == (len(advisor.thresholds), len(advisor.models))
        and all(np.isfinite(array).all() for array in (votes, advisor.axes, advisor.centres, advisor.suits))
        and set(advisor.models) <= set(CLASSIC)
        and len(advisor.sources) == len(advisor.suits) == len(advisor.centres)
        and set(advisor.sources) <= set(range(len(advisor.scenes)))
    ):
        raise ValueError
