"""A skinned control mesh, built ring by ring, that is smoothed by one subdivision."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints

Weights = Mapping[str, ArrayLike] | str


class Cage:
    def __init__(self) -> None:
        self.points: list[Floats] = []
        self.weights: list[dict[str, float]] = []  # by bone, for each point
        self.faces: list[tuple[int, ...]] = []
        self.fabrics: list[str] = []  # for each face

    def add(self, points: Floats, weights: Weights) -> Ints:
        """Add points (n, 3) that follow one bone, or several by weight, and return their numbers."""
        if isinstance(weights, str):
            self.weights += [{weights: 1.0}] * len(points)
        else:
            table = np.empty((len(points), len(weights)))
            for column, share in enumerate(weights.values()):
                table[:, column] = share
            for row in (table / table.sum(axis=1, keepdims=True)).tolist():
                self.weights.append({bone: share for bone, share in zip(weights, row, strict=True) if share > 1e-3})
        self.points.extend(points)
        return np.arange(len(self.points) - len(points), len(self.points))

    def face(self, corners: Sequence[int] | Ints, fabric: str) -> None:
        self.faces.append(tuple(map(int, corners)))
        self.fabrics.append(fabric)

    def bridge(self, one: Ints, other: Ints, fabric: str | Sequence[str | None]) -> None:
        """Join two rings with quads, of one fabric or each of its own. None leaves a hole."""
        fabrics = [fabric] * len(one) if isinstance(fabric, str) else fabric
        near, far = one.tolist(), other.tolist()
        for own, quad in zip(
            fabrics, zip(near, near[1:] + near[:1], far[1:] + far[:1], far, strict=True), strict=False
        ):
            if own:
                self.faces.append(quad)
                self.fabrics.append(own)

    def tube(self, rings: Sequence[Floats] | Floats, weights: Weights, fabric: str) -> None:
        """A closed shape through rings of points."""
        added = [self.add(ring, weights) for ring in rings]
        for one, other in pairwise(added):
            self.bridge(one, other, fabric)
        self.face(added[0][::-1], fabric)
        self.face(added[-1], fabric)

    def blob(self, centre: ArrayLike, axes: ArrayLike, weights: Weights, fabric: str, boxy: float = 2.0) -> None:
        """An ellipsoid with three half-`axes`, squarer as `boxy` rises."""
        x, y, z = np.asarray(axes, dtype=float)
        levels = np.array([-1, -0.65, 0, 0.65, 1])
        widths = (1 - np.abs(0.93 * levels) ** boxy) ** (1 / boxy)
        rings = [ring(centre + z * at, x * wide, y * wide, 8, boxy) for at, wide in zip(levels, widths, strict=True)]
        self.tube(rings, weights, fabric)


def outline(angles: Floats, boxy: float = 2.0) -> tuple[Floats, Floats]:
    """Points on a circle, or on something squarer as `boxy` rises above 2."""
    cosine, sine = np.cos(angles), np.sin(angles)
    radius = (np.abs(cosine) ** boxy + np.abs(sine) ** boxy) ** (-1 / boxy)
    return cosine * radius, sine * radius


def ring(centre: ArrayLike, first: Floats, second: Floats, count: int, boxy: float = 2.0) -> Floats:
    """Points round `centre`, starting at the half-axis `first` and going toward `second`."""
    return np.asarray(centre) + _even_outline(count, boxy) @ np.array([first, second])


@cache
def _even_outline(count: int, boxy: float) -> Floats:
    return np.column_stack(outline(np.arange(count) * 2 * np.pi / count, boxy))
