"""Key reduction."""

import numpy as np

from ..arrays import Bools, Floats
from ..kernels import kernel


@kernel
def needed_keys(values: Floats, tolerance: float) -> Bools:
    """Marks keys such that straight lines between them pass within `tolerance` of all `values`."""
    kept = np.zeros(len(values), dtype=np.bool_)
    kept[0] = kept[-1] = True
    start, lowest, highest = 0, -np.inf, np.inf  # the slopes from the last key that pass all values since
    for end in range(1, len(values)):
        if not lowest <= (values[end] - values[start]) / (end - start) <= highest:
            start, lowest, highest = end - 1, -np.inf, np.inf
            kept[start] = True
        lowest = max(lowest, (values[end] - tolerance - values[start]) / (end - start))
        highest = min(highest, (values[end] + tolerance - values[start]) / (end - start))
    return kept
