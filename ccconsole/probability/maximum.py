"""How high Pc could be if the covariance is wrong or missing: dilution, the maximum Pc, and bounds."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ccconsole.astro.arrays import Array, Mask, norm, outer
from ccconsole.probability.encounter import Principal, principal
from ccconsole.probability.pc_2d import pc_2d

DILUTION_LIMIT = 2.0
_ROUGH_REACH = 0.14  # in the logarithm of the scale
STEP = 2e-4  # likewise; it finds a peak to 2e-8 of its value
FINE_STEP = 2e-5  # and this to 2e-10
_GRID = np.linspace(0.0, 1.0, 17)


def is_diluted(case: Principal) -> Mask:
    """Whether better tracking could raise Pc: the squared Mahalanobis distance is under 2 (Aida, 2.4)."""
    return case.mahalanobis_squared < DILUTION_LIMIT


def scaled(case: Principal, factor: Array) -> Principal:
    """The case with its sigmas multiplied by `factor`."""
    return Principal(case.miss_minor_m, case.miss_major_m, case.sigma_minor_m * factor, case.sigma_major_m * factor)


def pc_max(case: Principal, hbr_m: Array | float, last_step: Array | float = STEP) -> tuple[Array, Array]:
    """The exact maximum of the 2D Pc over the size of the covariance, and the sigma factor that gives it.

    Where the miss lies inside the disc, Pc rises to 1 as the factor falls to 0. The search ends at `last_step`.
    """
    columns = np.array(np.broadcast_arrays(*case, hbr_m, last_step))
    shape = columns.shape[1:]
    columns = columns.reshape(6, -1)
    inside, low, high = _bracket(Principal(*columns[:4]), columns[4])

    def pc_at(rows: NDArray[np.intp], log_factor: Array) -> Array:
        *parts, radius_m = columns[:5, rows, None]
        return pc_2d(scaled(Principal(*parts), np.exp(log_factor)), radius_m)

    best, at = _peak(pc_at, np.where(inside, high, low), high, columns[5])
    return np.where(inside, 1.0, best).reshape(shape), np.where(inside, 0.0, np.exp(at)).reshape(shape)


def pc_max_rough(case: Principal, hbr_m: float) -> Array:
    """`pc_max` to 3 %, for one axis of cases, by halving the bracket of each only as often as it needs."""
    inside, low, high = _bracket(case, np.array(hbr_m))

    def pc_at(log: Array, rows: Mask) -> Array:
        return pc_2d(scaled(Principal(*(part[rows] for part in case)), np.exp(log[rows])), hbr_m)

    at = (low + high) / 2.0
    reach = (high - low) / 2.0
    best = np.ones(low.shape)
    best[~inside] = pc_at(at, ~inside)
    while (reach[~inside] > _ROUGH_REACH).any():
        todo = ~inside & (reach > _ROUGH_REACH)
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

    That object is given the uncertainty, along the miss, that maximises the 2D Pc.
    """
    shape = np.broadcast_shapes(miss_m.shape[:-1], known_m2.shape[:-2], np.shape(hbr_m))
    misses_m = np.broadcast_to(miss_m, (*shape, 2)).reshape(-1, 1, 2)
    covariances_m2 = np.broadcast_to(known_m2, (*shape, 2, 2)).reshape(-1, 1, 2, 2)
    radii_m = np.broadcast_to(hbr_m, shape).reshape(-1, 1)
    distances_m = np.maximum(norm(misses_m), 1e-9)
    along = outer(misses_m / distances_m[..., None])

    def pc_at(rows: NDArray[np.intp], log_sigma: Array) -> Array:
        covariance_m2 = covariances_m2[rows] + np.exp(2.0 * log_sigma)[..., None, None] * along[rows]
        return pc_2d(principal(misses_m[rows], covariance_m2), radii_m[rows])

    low = np.log(1e-4 * distances_m).ravel()
    high = np.log(2.0 * (distances_m + radii_m)).ravel()
    best, _ = _peak(pc_at, low, high, np.full(len(low), STEP))
    return np.maximum(best.reshape(shape), pc_2d(principal(miss_m, known_m2), hbr_m))


def alfano_maximum(miss_m: Array | float, hbr_m: float, aspect_ratio: Array) -> Array:
    """The greatest Pc over the size and orientation of a covariance of this shape (Alfano, eq. 4).

    The worst orientation has the major axis along the miss.
    """
    return pc_max(Principal(np.zeros(()), np.asarray(miss_m), np.ones(()), aspect_ratio), hbr_m)[0]


def _peak(
    function: Callable[[NDArray[np.intp], Array], Array], low: Array, high: Array, last_step: Array
) -> tuple[Array, Array]:
    """For each case, the greatest value of a single-peaked function and its place, on ever finer grids.

    `function` takes the rows of some cases and a grid (rows, points). Each case stops at its own precision, so its
    result does not depend on the other cases.
    """
    greatest = np.empty(len(low))
    best = np.empty(len(low))
    rows = np.arange(len(low))
    while len(rows):
        places = low[:, None] + (high - low)[:, None] * _GRID
        values = function(rows, places)
        centre = places[np.arange(len(rows)), values.argmax(axis=1)]
        greatest[rows] = values.max(axis=1)
        best[rows] = centre
        step = (high - low) * _GRID[1]
        coarse = step > last_step[rows]
        rows = rows[coarse]
        low = (centre - step)[coarse]
        high = (centre + step)[coarse]
    return greatest, best
