"""Whether a covariance can be used, and its repair."""

from enum import StrEnum

import numpy as np

from ccconsole.astro.arrays import Array, Mask

PLACEHOLDER_M2 = 4e15
_SLIGHTLY_INDEFINITE = 0.05  # the most negative eigenvalue of the correlation matrix that rounding can explain
_ROUNDING = 1e-13


class Condition(StrEnum):
    SOUND = "sound"
    REPAIRED = "repaired"
    MISSING = "missing"
    ZERO = "all zero"
    PLACEHOLDER = "a placeholder"
    INVALID = "not a valid covariance"

    @property
    def usable(self) -> bool:
        return self in (Condition.SOUND, Condition.REPAIRED)


def from_triangle(lower: tuple[float, ...] | Array) -> Array:
    """Each 6x6 from the rows of its lower triangle. With position terms only, the velocity terms are zero."""
    terms = np.asarray(lower)
    rows, columns = (index[: terms.shape[-1]] for index in _LOWER)
    matrix = np.zeros((*terms.shape[:-1], 6, 6))
    matrix[..., rows, columns] = matrix[..., columns, rows] = terms
    return matrix


_LOWER = np.tril_indices(6)


def to_triangle(matrix: Array) -> tuple[float, ...]:
    return tuple(matrix[_LOWER].tolist())


def inspect(covariance: Array) -> tuple[Array, Condition]:
    """Judge one 6x6 by its position block. Negative eigenvalues are clipped; an unusable matrix comes back as zeros."""
    position = covariance[:3, :3]
    variances = np.diagonal(position)
    if not position.any():
        return np.zeros((6, 6)), Condition.ZERO
    if variances.max() >= PLACEHOLDER_M2:
        return np.zeros((6, 6)), Condition.PLACEHOLDER
    values, vectors = np.linalg.eigh(position)
    if values[0] >= -_ROUNDING * values[-1]:
        return covariance, Condition.SOUND
    if variances.min() <= 0 or _least_correlation_eigenvalue(position) < -_SLIGHTLY_INDEFINITE:
        return np.zeros((6, 6)), Condition.INVALID
    repaired = covariance.copy()
    repaired[:3, :3] = (vectors * np.maximum(values, 0.0)) @ vectors.T
    return repaired, Condition.REPAIRED


def plainly_sound(covariances: Array) -> Mask:
    """Which of many 6x6 `inspect` would certainly find sound. The others need its closer look."""
    values = np.linalg.eigvalsh(covariances[..., :3, :3])
    return np.asarray((values[..., 0] > 0) & (values[..., -1] < PLACEHOLDER_M2 / 2))


def usable_or_nan(covariances: Array) -> Array:
    """Many 6x6, each as `inspect` leaves it, or NaN where it cannot be used."""
    inspected = covariances.copy()
    for place in map(tuple, np.argwhere(~plainly_sound(covariances))):
        matrix, condition = inspect(covariances[place])
        inspected[place] = matrix if condition.usable else np.nan
    return inspected


def _least_correlation_eigenvalue(covariance: Array) -> float:
    sigmas = np.sqrt(np.diagonal(covariance))
    return float(np.linalg.eigvalsh(covariance / np.outer(sigmas, sigmas))[0])
