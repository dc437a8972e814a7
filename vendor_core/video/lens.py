"""Lens distortion, in the models of Blender's Movie Clip editor."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

STEPS = 30


@dataclass(frozen=True)
class Lens:
    centre: tuple[float, float]  # px
    unit: float  # px in a radius of 1
    radial: tuple[float, ...]  # of the radius squared, to the fourth, and so on
    tangential: tuple[float, float] = (0.0, 0.0)
    divides: bool = False  # the radius is divided by the polynomial, not multiplied
    undoes: bool = False  # the formula takes the distortion out, rather than putting it in

    def distort(self, pixels: Floats) -> Floats:
        """Where the footage shows what a perfect lens would show at these pixels."""
        return self._inverse(pixels) if self.undoes else self._formula(pixels)

    def undistort(self, pixels: Floats) -> Floats:
        return self._formula(pixels) if self.undoes else self._inverse(pixels)

    def _formula(self, pixels: Floats) -> Floats:
        x, y = np.moveaxis((pixels - self.centre) / [self.unit, -self.unit], -1, 0)  # the models' y runs up
        square, (p, q) = x * x + y * y, self.tangential
        factor = np.polynomial.polynomial.polyval(square, (1, *self.radial)) ** (-1 if self.divides else 1)
        across = x * factor + p * (square + 2 * x * x) + 2 * q * x * y
        up = y * factor + q * (square + 2 * y * y) + 2 * p * x * y
        return np.stack([across, -up], axis=-1) * self.unit + self.centre

    def _inverse(self, pixels: Floats) -> Floats:
        guess = pixels.astype(float)
        for _ in range(STEPS):
            guess += np.clip(0.8 * (pixels - self._formula(guess)), -self.unit / 10, self.unit / 10)
        return guess
