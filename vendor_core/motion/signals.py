"""Smoothing and cutting of values that change from frame to frame."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from ..arrays import Bools, Floats, Ints


def ease(share: ArrayLike) -> Floats:
    """From 0 to 1, with no speed at either end."""
    clipped = np.clip(share, 0.0, 1.0)
    return clipped * clipped * (3 - 2 * clipped)


def wrapped(angle: Floats) -> Floats:
    return (angle + np.pi) % (2 * np.pi) - np.pi


def smooth(values: Floats, frames: float) -> Floats:
    return ndimage.gaussian_filter1d(np.asarray(values, dtype=float), max(frames, 1e-3), axis=0, mode="nearest")


def envelope(values: Floats, frames: float) -> Floats:
    """A smooth curve that is nowhere below `values`."""
    radius = max(1, round(frames))
    window = np.hanning(2 * radius + 3)[1:-1]
    return ndimage.convolve1d(ndimage.maximum_filter1d(values, 2 * radius + 1), window / window.sum(), mode="nearest")


def runs(marked: Bools) -> Ints:
    """The start and stop of each stretch that is marked, shape (stretches, 2)."""
    return np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)


def neighbours_in_time(known: Bools) -> tuple[Ints, Ints]:
    """For each frame, the last known frame and the next. Beyond the ends, both are the nearest one."""
    frames = np.flatnonzero(known)
    passed = np.cumsum(known)
    return frames[np.maximum(passed - 1, 0)], frames[np.minimum(passed - known, len(frames) - 1)]


def sample(values: Floats, at: Floats) -> Floats:
    """Rows of `values` at fractional indices."""
    low = np.clip(np.floor(at).astype(int), 0, max(len(values) - 2, 0))
    share = (at - low).reshape(-1, *[1] * (values.ndim - 1))
    return values[low] * (1 - share) + values[np.minimum(low + 1, len(values) - 1)] * share
