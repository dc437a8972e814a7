"""Unit quaternions (w, x, y, z) in arrays of any shape.

scipy's `Rotation` takes only flat lists before 1.17, and is several times slower on arrays this long.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

IDENTITY = np.array([1.0, 0.0, 0.0, 0.0])
FORWARD, LEFT, UP = np.eye(3)


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(length(vectors), 1e-12)[..., None]


def dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...i->...", a, b)


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def inverse(q: Floats) -> Floats:
    return q * np.array([1, -1, -1, -1], dtype=q.dtype)


def product(first: Floats, *others: Floats) -> Floats:
    """The rotation that applies the last one first."""
    for other in others:
        w, x, y, z = (first[..., k] for k in range(4))
        a, b, c, d = (other[..., k] for k in range(4))
        first = np.stack(
            [
                w * a - x * b - y * c - z * d,
                w * b + x * a + y * d - z * c,
                w * c - x * d + y * a + z * b,
                w * d + x * c - y * b + z * a,
            ],
            axis=-1,
        )
    return first


def rotate(q: Floats, vectors: Floats) -> Floats:
    w, x, y, z = (q[..., k] for k in range(4))
    a, b, c = (vectors[..., k] for k in range(3))
    u, v, t = 2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a)
    return np.stack([a + w * u + y * t - z * v, b + w * v + z * u - x * t, c + w * t + x * v - y * u], axis=-1)


def about(axis: Floats, angle: ArrayLike) -> Floats:
    half = np.asarray(angle)[..., None] / 2
    vector = axis * np.sin(half)
    return np.concatenate([np.broadcast_to(np.cos(half), (*vector.shape[:-1], 1)), vector], axis=-1)


def between(start: Floats, end: Floats) -> Floats:
    """The shortest rotation from one direction to another."""
    start, end = unit(start), unit(end)
    return unit(np.concatenate([1 + 1e-9 + dot(start, end)[..., None], np.cross(start, end)], axis=-1))


def nearest(q: Floats, reference: Floats) -> Floats:
    """Of the two quaternions for a rotation, the one that can be averaged with `reference`."""
    return np.where(dot(q, reference)[..., None] < 0, -q, q)


def blend(start: Floats, end: Floats, share: ArrayLike) -> Floats:
    return unit(start + (nearest(end, start) - start) * np.asarray(share)[..., None])


def mean(q: Floats) -> Floats:
    """The mean along the first axis."""
    return unit(nearest(q, q[len(q) // 2]).mean(axis=0))


def yaw(q: Floats) -> Floats:
    """The turn about the vertical. It is read from the sideways axis, so that no pitch can upset it."""
    side = rotate(q, LEFT)
    return np.arctan2(-side[..., 0], side[..., 1])
