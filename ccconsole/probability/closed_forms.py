"""The papers' approximations of Pc, for comparison only. They overshoot when the radius is not small."""

import numpy as np

from ccconsole.astro.arrays import Array
from ccconsole.probability.encounter import Principal


def constant_density(case: Principal, hbr_m: float) -> Array:
    """The disc's area times the density at its centre (Babiker, eq. 12)."""
    return np.asarray(
        hbr_m**2 / (2.0 * case.sigma_minor_m * case.sigma_major_m) * np.exp(-case.mahalanobis_squared / 2)
    )


def three_point(case: Principal, hbr_m: float) -> Array:
    """The mean of `constant_density` at the centre and half a radius either side (Babiker, III.C).

    The paper gives neither the direction nor the weights; these are along the miss, and equal.
    """
    step = hbr_m / 2.0 / np.maximum(np.hypot(case.miss_minor_m, case.miss_major_m), 1e-9)
    factors = (1.0 - step, 1.0, 1.0 + step)
    moved = (case._replace(miss_minor_m=case.miss_minor_m * k, miss_major_m=case.miss_major_m * k) for k in factors)
    return np.asarray(np.mean([constant_density(point, hbr_m) for point in moved], axis=0))


def constant_density_maximum(case: Principal, hbr_m: float) -> Array:
    """The peak of `constant_density` over the size of the covariance (the MathWorks example)."""
    squared = np.maximum(case.mahalanobis_squared, 1e-30)
    return np.asarray(hbr_m**2 / (np.e * case.sigma_minor_m * case.sigma_major_m * squared))
