"""How high Pc could be if the covariance is wrong or missing: dilution, the maximum Pc, and bounds."""

from collections.abc import Callable

import numpy as np

from ccconsole.astro.arrays import Array, Mask, norm, outer
from ccconsole.probability.encounter import Principal, principal
from ccconsole.probability.pc_2d import pc_2d

DILUTION_LIMIT = 2.0
_ROUGH_REACH = 0.14  # in the logarithm of the scale
_GRID = np.linspace(0.0, 1.0, 17)


def is_diluted(case: Principal) -> Mask:
    """Whether better tracking could raise Pc: the squared Mahalanobis distance is under 2 (Aida, 2.4)."""
    return case.mahalanobis_squared < DILUTION_LIMIT


def scaled(case: Principal, factor: Array) -> Principal:
    """The case with its sigmas multiplied by `factor`."""
    return Principal(case.miss_minor_m, case.miss_major_m, case.sigma_minor_m * factor, case.sigma_major_m * factor)


def pc_max(case: Principal, hbr_m: Array | float) -> tuple[Array, Array]:
    """The exact maximum of the straight-line Pc over the size of the covariance, and the sigma factor that gives it.

    Where the miss lies inside the disc, Pc rises to 1 as the factor falls to 0.
    """
    *parts, radius = (each[..., None] for each in np.broadcast_arrays(*case, hbr_m))
    case = Principal(*parts)
    inside, low, high = _bracket(case, radius)
    best, at = _peak(lambda log: pc_2d(scaled(case, np.exp(log)), radius), np.where(inside, high, low), high)
    return np.where(inside[..., 0], 1.0, best), np.where(inside[..., 0], 0.0, np.exp(at))


def pc_max_rough(case: Principal, hbr_m: float) -> Array:
    """`pc_max` to 3 %, for one axis of cases, by halving the bracket of each only as often as it needs."""
    inside, low, high = _bracket(case, np.array(hbr_m))

    def pc_at(log: Array, rows: Mask) -> Array:
        return pc_2d(scaled(Principal(*(part[rows] for part in case)), np.exp(log[rows])), hbr_m)

    at = (low + high) / 2.0
    reach = (high - low) / 2.0
    best = np.ones(low.shape)
    best[~inside] = pc_at(at, ~inside)
    while (todo := ~inside & (reach > _ROUGH_REACH)).any():
        reach = reach / 2.0
        centre = at.copy()
        for trial in (centre + reach, centre - reach):
            pc = np.zeros(low.shape)
            pc[todo] = pc_at(trial, todo)
            todo &= pc <= best
            at = np.where(pc > best, trial, at)
            best = np.maximum(pc, best)
    return best


def _bracket(case: Principal, radius: Array) -> tuple[Mask, Array, Array]:
    """Whether the miss lies inside the disc; and otherwise, the logarithms of scales between which Pc peaks.

    Each point of the disc peaks at its own Mahalanobis distance over sqrt(2); the whole peaks between the extremes.
    """
    miss = np.hypot(case.miss_minor_m, case.miss_major_m)
    centre = np.sqrt(case.mahalanobis_squared)
    reach = radius / case.sigma_minor_m
    nearest = np.maximum(centre - reach, np.maximum(miss - radius, 1e-6 * radius) / case.sigma_major_m)
    return miss <= radius, np.log(nearest / 1.5), np.log((centre + reach) / 1.3)


def frisbee_bound(miss_m: Array, known_m2: Array, hbr_m: Array | float) -> Array:
    """The greatest Pc when one object's covariance is unknown (Frisbee 2015).

    That object is given the uncertainty, along the miss, that maximises the straight-line Pc.
    """
    distance = np.maximum(norm(miss_m), 1e-9)[..., None]
    radius = np.asarray(hbr_m, dtype=np.float64)[..., None]
    along = outer(miss_m / distance)[..., None, :, :]

    def pc_with(log_sigma: Array) -> Array:
        covariance = known_m2[..., None, :, :] + np.exp(2.0 * log_sigma)[..., None, None] * along
        return pc_2d(principal(miss_m[..., None, :], covariance), radius)

    best, _ = _peak(pc_with, np.log(1e-4 * distance), np.log(2.0 * (distance + radius)))
    return np.maximum(best, pc_2d(principal(miss_m, known_m2), hbr_m))


def alfano_maximum(miss_m: Array | float, hbr_m: float, aspect_ratio: Array) -> Array:
    """The greatest Pc over the size and orientation of a covariance of this shape (Alfano, eq. 4).

    The worst orientation has the major axis along the miss.
    """
    return pc_max(Principal(np.zeros(()), np.asarray(miss_m), np.ones(()), aspect_ratio), hbr_m)[0]


def _peak(function: Callable[[Array], Array], low: Array, high: Array) -> tuple[Array, Array]:
    """The greatest value of a single-peaked function and its place, on ever finer grids. Bounds are (..., 1)."""
    while True:
        places = low + (high - low) * _GRID
        values = function(places)
        best = np.take_along_axis(places, values.argmax(axis=-1, keepdims=True), axis=-1)
        step = (high - low) * _GRID[1]
        if not np.any(step > 2e-4):
            return values.max(axis=-1), best[..., 0]
        low = best - step
        high = best + step
