"""The straight-line probability of collision (Foster and Estes 1992)."""

import numpy as np
from scipy.special import erfc

from ccconsole.engine.arrays import Array
from ccconsole.engine.encounter import Principal

_REACH_SIGMAS = 39.0  # a Gaussian underflows beyond this
_NODES_PER_WIDTH = 1.4  # the midpoint rule's error on a Gaussian of that width is about exp(-2 pi^2 1.4^2)
_MOST_NODES = 16384
_BLOCK = 1 << 16  # values held at once, so that memory does not grow with the number of cases


def pc_2d(case: Principal, hbr_m: Array | float) -> Array:
    """The integral of the B-plane Gaussian over the hard-body disc. All arguments broadcast.

    Along the major axis it is a difference of `erfc`, which stays exact in the tails. Along the minor axis,
    x = R sin t makes the integrand smooth and periodic, so the midpoint rule converges geometrically.
    Holds where the encounter is brief and the uncertainty does not bend with the orbit.
    """
    shaped = np.broadcast_arrays(*case, hbr_m)
    x, y, sigma_x, sigma_y, radius = (np.abs(each, dtype=np.float64).ravel() for each in shaped)
    start = np.arcsin(np.clip((x - _REACH_SIGMAS * sigma_x) / radius, -1.0, 1.0))
    span = np.arcsin(np.minimum((x + _REACH_SIGMAS * sigma_x) / radius, 1.0)) - start
    widest = np.cos(np.maximum(start, 0.0))
    sharpness = np.hypot(radius * widest / sigma_x, radius / sigma_y) + np.sqrt(
        radius * (x / sigma_x**2 + y / sigma_y**2)
    )
    nodes = 2.0 ** np.ceil(np.log2(np.minimum(12.0 + _NODES_PER_WIDTH * span * sharpness, _MOST_NODES)))
    nodes[(span <= 0) | (y - radius > _REACH_SIGMAS * sigma_y)] = 0
    pc = np.zeros(x.shape)
    for count in map(int, np.unique(nodes[nodes > 0])):
        members = np.flatnonzero(nodes == count)
        midpoints = (np.arange(count) + 0.5) / count
        for first in range(0, len(members), _BLOCK // count):
            rows = members[first : first + _BLOCK // count]
            at = rows[:, None]
            angle = start[at] + span[at] * midpoints
            half_chord = radius[at] * np.cos(angle)
            density = np.exp(-0.5 * ((radius[at] * np.sin(angle) - x[at]) / sigma_x[at]) ** 2)
            scale = np.sqrt(0.5) / sigma_y[at]
            strip = erfc((y[at] - half_chord) * scale) - erfc((y[at] + half_chord) * scale)
            pc[rows] = (half_chord * density * strip).sum(axis=1) * span[rows] / (count * sigma_x[rows])
    return np.asarray(np.minimum(pc / np.sqrt(8.0 * np.pi), 1.0)).reshape(shaped[0].shape)


def implied_radius_m(case: Principal, pc: float) -> float:
    """The least hard-body radius, to 0.01 %, at which one case reaches this straight-line Pc."""
    low, high = 1e-3, float(np.hypot(case.miss_minor_m, case.miss_major_m) + 10.0 * case.sigma_major_m) + 1.0
    for _ in range(3):
        radii = np.geomspace(low, high, 65)
        reached = min(max(int(np.searchsorted(pc_2d(case, radii), pc)), 1), 64)
        low, high = float(radii[reached - 1]), float(radii[reached])
    return high
