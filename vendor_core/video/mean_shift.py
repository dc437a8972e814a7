"""Kernel-based tracking (Comaniciu, Ramesh and Meer 2003) of one person's colours, on the foreground alone."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from .colours import BANDS, COLOURS
from .foreground import Foreground
from .silhouettes import Figure

KERNEL = np.array([[0.75], [1.1]])  # the ellipse's half axes, as shares of an outline's
MOST_STEPS = 8
SETTLED = 0.02  # of the kernel's size


@dataclass(frozen=True, eq=False)
class Speckles:
    """The pixels of one frame that show people, from the top row down."""

    pixels: Ints
    colours: Ints

    @classmethod
    def of(cls, foreground: Foreground, kind_odds: Floats) -> "Speckles":
        sure = foreground.sure(kind_odds)
        rows, columns = np.divmod(foreground.index[sure], foreground.shape[1])
        return cls(np.array([columns, rows], np.int16).T, foreground.colour[sure])

    def foreground(self, size: tuple[int, int]) -> Foreground:
        """The same pixels as a foreground in which all are of kind 0."""
        index = self.pixels @ np.array([1, size[0]])
        return Foreground(size[::-1], index, np.ones(len(index)), np.zeros_like(index), self.colours)

    def within(self, middle: Floats, half: Floats) -> "Speckles":
        rows = slice(
            *np.searchsorted(
                self.pixels[:, 1], np.clip([middle[1] - half[1], middle[1] + half[1]], -1, 3e4).astype(np.int16)
            )
        )
        near = np.abs(self.pixels[rows, 0] - middle[0]) < half[0]
        return Speckles(self.pixels[rows][near], self.colours[rows][near])


def histogram(speckles: Speckles, figure: Figure, xy: Floats) -> Floats:
    """The colours of someone standing here, by band. It sums to the share of the kernel that is foreground."""
    return _under_kernel(speckles, figure, xy)[0].reshape(BANDS, COLOURS)


def _under_kernel(speckles: Speckles, figure: Figure, xy: Floats) -> tuple[Floats, Ints, Floats]:
    """The histogram, and the bin and the offset from the kernel's middle of each pixel in it."""
    outline = figure.outlines(xy[None]).reshape(3, 2)
    axes = outline[1:] * KERNEL
    near = speckles.within(outline[0], np.abs(axes).sum(axis=0))
    squares, offsets = np.square(axes).sum(axis=1), near.pixels - outline[0]
    across, along = axes / squares[:, None] @ offsets.T
    profile = 1 - across**2 - along**2  # Epanechnikov's
    inside = profile > 0
    bins = ((along[inside] + 1) / 2 * BANDS).astype(int) * COLOURS + near.colours[inside]
    volume = np.pi / 2 * np.sqrt(squares.prod())
    return np.bincount(bins, profile[inside] / volume, BANDS * COLOURS), bins, offsets[inside]


def mean_shift(speckles: Speckles, figure: Figure, model: Floats, xy: Floats) -> tuple[Floats, float]:
    """Climb from a spot on the ground to the nearest best match of a histogram. Gives the spot, and its likeness."""
    calibration, wanted = figure.calibration, model.ravel()
    size = np.hypot(*figure.outlines(xy[None])[0, 4:])
    for _ in range(MOST_STEPS):
        found, bins, offsets = _under_kernel(speckles, figure, xy)
        weights = np.sqrt(wanted[bins] / found[bins])
        if not weights.any():
            return xy, 0.0
        shift = weights @ offsets / weights.sum()  # with this profile, the plain weighted mean
        foot = calibration.to_image(xy) + shift
        if np.hypot(*shift) < SETTLED * size or not calibration.sees_ground(foot - [0, size / 20]):
            break
        xy = calibration.to_ground(foot)
    # The Bhattacharyya coefficient. A kernel that is emptier than the model counts as partly another colour.
    return xy, float(np.sqrt(found * wanted).sum() / np.sqrt(wanted.sum() * max(found.sum(), wanted.sum())))
