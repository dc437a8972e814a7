"""How the world appears in the footage. The ground is the plane z = 0, and z is up."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats
from ..tracks.homography import project

PERSON_HEIGHT = 1.72  # m, an average adult in shoes


def rescaling(old: tuple[int, int], new: tuple[int, int]) -> Floats:
    """The 3 × 3 matrix that takes a pixel of a picture to the same spot once it is resized."""
    x, y = new[0] / old[0], new[1] / old[1]
    return np.array([[x, 0, (x - 1) / 2], [0, y, (y - 1) / 2], [0, 0, 1]])


@dataclass(frozen=True, eq=False)
class Calibration:
    """A 3 × 4 matrix from metres to the pixels of a picture, whose last row is positive in front of the camera."""

    matrix: Floats
    size: tuple[int, int]

    @property
    def homography(self) -> Floats:
        """From a pixel to the ground."""
        return np.linalg.inv(self.matrix[:, [0, 1, 3]])

    @property
    def eye(self) -> Floats:
        """Where the camera is."""
        return -np.linalg.solve(self.matrix[:, :3], self.matrix[:, 3])

    def shows(self, xy: Floats, z: Floats | float = 0.0) -> Bools:
        """Whether points lie in the picture."""
        pixels = self.to_image(xy, z) + 0.5
        return np.asarray(
            ((pixels >= 0) & (pixels <= self.size)).all(axis=-1) & (self.depth(xy) + z * self.matrix[2, 2] > 0)
        )

    def to_image(self, xy: Floats, z: Floats | float = 0.0) -> Floats:
        mapped = xy @ self.matrix[:, :2].T + np.multiply.outer(z, self.matrix[:, 2]) + self.matrix[:, 3]
        return mapped[..., :2] / np.maximum(mapped[..., 2:], 1e-9)

    def raised(self, z: float) -> "Calibration":
        """With the level plane at this height for its ground."""
        return Calibration(self.matrix + np.outer(self.matrix[:, 2], [0, 0, 0, z]), self.size)

    def resized(self, size: tuple[int, int]) -> "Calibration":
        """For the same picture at another size."""
        return Calibration(rescaling(self.size, size) @ self.matrix, size)

    def to_ground(self, pixels: Floats) -> Floats:
        return project(self.homography, pixels)

    def sees_ground(self, pixels: Floats) -> Bools:
        """Whether pixels lie below the horizon."""
        horizon = self.homography[2]
        return pixels @ horizon[:2] + horizon[2] > 0

    def depth(self, xy: Floats) -> Floats:
        """Grows with the distance in front of the camera."""
        return xy @ self.matrix[2, :2] + self.matrix[2, 3]

    def jacobian(self, xy: Floats) -> Floats:
        """Pixels moved for a metre in x and in y, with shape (..., 2, 2)."""
        depth = np.maximum(self.depth(xy), 1e-9)
        return (self.matrix[:2, :2] - self.to_image(xy)[..., None] * self.matrix[2, :2]) / depth[..., None, None]

    def visible_ground(self, across: int = 9, furthest: float = 8) -> Floats:
        """A grid of pixels on the ground, out to `furthest` times the distance of the nearest."""
        axes = (np.linspace(0, length - 1, across) for length in self.size)
        pixels = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
        nearness = pixels @ self.homography[2, :2] + self.homography[2, 2]
        return pixels[nearness > max(nearness.max(), 0) / furthest]


@dataclass(frozen=True, eq=False)
class Camera:
    """A pinhole camera with square pixels."""

    size: tuple[int, int]
    focal: float  # px
    centre: Floats  # the pixel on the lens's axis
    rotation: Floats  # its rows are the picture's right, its down, and the way that the camera looks
    position: Floats  # m

    @property
    def calibration(self) -> Calibration:
        lens = np.array([[self.focal, 0, self.centre[0]], [0, self.focal, self.centre[1]], [0, 0, 1]])
        return Calibration(lens @ np.column_stack([self.rotation, -self.rotation @ self.position]), self.size)
