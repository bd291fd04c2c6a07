"""Closed curves in the B-plane, centred on the primary."""

import numpy as np

from ccconsole.astro.arrays import Array
from ccconsole.probability.encounter import Principal, ellipse
from ccconsole.probability.pc_2d import pc_2d

_ANGLES = np.linspace(0.0, 2.0 * np.pi, 121)
CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def sigma_ellipse_m(covariance_m2: Array, sigmas: float) -> Array:
    """The points (n, 2) at this Mahalanobis distance."""
    lengths_m, axes = ellipse(covariance_m2)
    return np.asarray(sigmas * (CIRCLE * lengths_m) @ axes)


def pc_contour_m(covariance_m2: Array, hbr_m: float, pc: float) -> Array | None:
    """The misses (n, 2) at which the 2D Pc has this value; None if even a direct hit stays below it.

    Pc falls along every ray from the centre, so each point is found by bisection.
    """
    (minor_m, major_m), axes = ellipse(covariance_m2)

    def pc_at(points_m: Array) -> Array:
        return pc_2d(Principal(points_m[..., 0], points_m[..., 1], minor_m, major_m), hbr_m)

    if pc_at(np.zeros(2)) <= pc:
        return None
    rays_m = CIRCLE * (hbr_m + (2.0 + np.sqrt(-2.0 * np.log(pc))) * np.array([minor_m, major_m]))
    share = np.full((len(CIRCLE), 1), 0.5)
    step = 0.25
    for _ in range(12):
        share += np.where(pc_at(share * rays_m) > pc, step, -step)[:, None]
        step /= 2
    return np.asarray((share * rays_m) @ axes)
