"""What people wear, as histograms of colour for bands from head to foot."""

from functools import cache

import numpy as np
from scipy.ndimage import gaussian_filter

from ..arrays import Floats, Ints
from .pictures import Picture

BANDS = 6
LEVELS = (14, 24, 36, 52, 72, 98, 130, 168, 210)  # closer among the darks, where most clothes are
TINTS = (-0.2, -0.06, 0.06, 0.2)
GRID = (len(LEVELS) + 1, len(TINTS) + 1, len(TINTS) + 1)
COLOURS = int(np.prod(GRID))
NO_COLOUR = COLOURS  # marks a pixel that shows the set


@cache
def _bins() -> Ints:
    blue, green, red = np.mgrid[2:256:4, 2:256:4, 2:256:4]
    level = (blue + green + red) / 3
    tints = ((blue - (green + red) / 2) / (level + 40), (red - green) / (level + 40))
    cells = (np.digitize(level, LEVELS), *(np.digitize(tint, TINTS) for tint in tints))
    return np.ravel_multi_index(cells, GRID).astype(np.uint8)


def colour_bins(pixels: Picture) -> Ints:
    """The histogram bin of each of these (count, 3) pixels."""
    return _bins()[pixels[:, 0] >> 2, pixels[:, 1] >> 2, pixels[:, 2] >> 2]


def shares(counts: Floats) -> Floats:
    """Counts of shape (..., COLOURS) as shares of their band, spread a little so that bin edges do not matter."""
    spread = gaussian_filter(counts.reshape(-1, *GRID), (0, 0.5, 0.4, 0.4), radius=1).reshape(counts.shape)
    return spread / (spread.sum(axis=-1, keepdims=True) + 1e-9)


def likeness(ours: Floats, theirs: Floats) -> Floats:
    """The Bhattacharyya coefficient of two sets of shares, averaged over the bands: 1 for the same clothes."""
    return np.sqrt(ours * theirs).sum(axis=-1).mean(axis=-1)
