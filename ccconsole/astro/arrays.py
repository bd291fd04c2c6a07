"""Vector algebra on the last axis, for one case or a million."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


def dot(a: Array, b: Array) -> Array:
    return np.asarray(np.vecdot(a, b))


def norm(a: Array) -> Array:
    return np.sqrt(dot(a, a))


def unit(a: Array) -> Array:
    return a / norm(a)[..., None]


_NEXT = np.array([1, 2, 0])
_LAST = np.array([2, 0, 1])


def cross(a: Array, b: Array) -> Array:
    """As `numpy.cross`, at a fraction of its overhead on small arrays."""
    return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)


def apply(matrix: Array, vector: Array) -> Array:
    """M v."""
    return (matrix @ vector[..., None])[..., 0]


def transform(matrix: Array, covariance: Array) -> Array:
    """M C M'."""
    return matrix @ covariance @ matrix.mT


def outer(a: Array) -> Array:
    """a a'."""
    return a[..., :, None] * a[..., None, :]
