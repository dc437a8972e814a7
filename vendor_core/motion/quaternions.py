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
    # As pairs of complex numbers, which takes a quarter of the passes over the arrays.
    result = np.ascontiguousarray(first, dtype=float).view(complex)
    for other in others:
        left, right = result, np.ascontiguousarray(other, dtype=float).view(complex)
        result, crossed = left[..., :1] * right, left[..., 1:] * right.conj()
        result[..., 0] -= crossed[..., 1]
        result[..., 1] += crossed[..., 0]
    return result.view(float)


def rotate(q: Floats, vectors: Floats) -> Floats:
    w, x, y, z = (q[..., k] for k in range(4))
    a, b, c = (vectors[..., k] for k in range(3))
    u, v, t = 2 * (y * c - z * b), 2 * (z * a - x * c), 2 * (x * b - y * a)
    turned = np.empty((*u.shape, 3))
    turned[..., 0] = a + w * u + y * t - z * v
    turned[..., 1] = b + w * v + z * u - x * t
    turned[..., 2] = c + w * t + x * v - y * u
    return turned


def about(axis: Floats, angle: ArrayLike) -> Floats:
    half = np.asarray(angle)[..., None] / 2
    vector = axis * np.sin(half)
    turn = np.empty((*vector.shape[:-1], 4))
    turn[..., :1], turn[..., 1:] = np.cos(half), vector
    return turn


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
