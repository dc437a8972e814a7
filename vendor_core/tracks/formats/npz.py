"""Passerby's own NumPy archive: the arrays id, time, x and y, with a row for each sample."""

import numpy as np

from ...errors import PasserbyError
from ...files import read_arrays
from ..model import MAX_SAMPLES
from ..samples import Samples
from ..source import Source
from ..write import NPZ_VERSION

NAME, LABEL, RANK = "npz", "Passerby NumPy archive", 0


def recognise(source: Source) -> bool:
    return source.path.suffix.lower() == ".npz"


def read(source: Source) -> Samples:
    arrays = read_arrays(source.path, "a tracks archive", MAX_SAMPLES)
    try:
        if arrays.pop("version", np.array(NPZ_VERSION)).item() > NPZ_VERSION:
            raise PasserbyError(f"{source.name} was written by a newer Passerby: update to open it")
        if len({values.shape for values in arrays.values()}) != 1 or arrays["id"].ndim != 1:
            raise ValueError
        if any(values.dtype.kind not in "biufUS" for values in arrays.values()):
            raise ValueError
        arrays = {name: values.astype(str) if values.dtype.kind == "S" else values for name, values in arrays.items()}
        xy = np.column_stack([arrays["x"], arrays["y"]]).astype(float)
        extra = {name.removeprefix("extra_"): values for name, values in arrays.items() if name.startswith("extra_")}
        return Samples(arrays["id"].astype(str), arrays["time"].astype(float), xy, extra, in_seconds=True, unit="m")
    except (KeyError, ValueError, TypeError, OverflowError):
        raise PasserbyError(f"{source.name} must hold the arrays id, time, x and y, of one length") from None
