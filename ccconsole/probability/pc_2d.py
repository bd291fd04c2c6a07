"""The 2D probability of collision, which takes the relative motion as a straight line (Foster and Estes 1992)."""

from functools import cache

import numpy as np
from scipy.special import erfc

from ccconsole.astro.arrays import Array
from ccconsole.probability.encounter import Principal

_REACH_SIGMAS = 39.0  # a Gaussian underflows beyond this
_BAND = np.array([[-_REACH_SIGMAS], [_REACH_SIGMAS]])
_RIGHT_ANGLE = np.pi / 2.0
_ROOT_HALF = 0.5**0.5
_NORMAL = (8.0 * np.pi) ** -0.5
_NODES_PER_WIDTH = 1.4  # the midpoint rule's error on a Gaussian of that width is about exp(-2 pi^2 1.4^2)
_LEAST_NODES = 4.0
_SIZES = np.array([0, 5, 6, 8, 11, *(2 ** np.arange(4, 15))])  # the rules that are used, by their nodes
_BLOCK = 1 << 15  # values held at once, so that memory does not grow with the number of cases


def pc_2d(case: Principal, hbr_m: Array | float) -> Array:
    """The integral of the B-plane Gaussian over the hard-body disc. All arguments broadcast; NaN gives NaN.

    Along the major axis it is a difference of `erfc`, which stays exact in the tails. Along the minor axis,
    x = R sin t makes the integrand smooth and periodic, so the midpoint rule converges geometrically. The chords at
    t and -t are equal, so only the positive half is summed.
    It is valid where the encounter is brief and the uncertainty does not bend with the orbit.
    """
    shape = np.broadcast(*case, hbr_m).shape
    given = np.empty((5, *shape))
    for row, values in enumerate((*case, hbr_m)):
        given[row] = values
    given = np.abs(given, out=given).reshape(5, -1)
    # From here on x and its reach, the radius, are in minor sigmas; y and its reach are in major sigmas.
    x, y = given[:2] / given[2:4]
    reach_x, reach_y = given[4] / given[2:4]
    edges = np.minimum(np.maximum(x + _BAND, 0.0) / np.maximum(reach_x, 1e-200), 1.0)
    start, end = np.arcsin(edges)
    span = end - start
    sharpness = np.sqrt(reach_x**2 * (1.0 - edges[0] ** 2) + reach_y**2) + np.sqrt(reach_x * x + reach_y * y)
    nodes = np.minimum(_LEAST_NODES + _NODES_PER_WIDTH * span * sharpness, _SIZES[-1])
    rule = _SIZES.searchsorted(np.where((span > 0) & (y - reach_y < _REACH_SIGMAS) & (nodes > 0), nodes, 0.0))
    pc = np.where(np.isnan(nodes), np.nan, 0.0)
    terms = np.array([x, reach_x, y, reach_y, start, span])
    for index in np.bincount(rule).nonzero()[0]:
        count = int(_SIZES[index])
        if count:
            members = (rule == index).nonzero()[0]
            most = _BLOCK // count
            for first in range(0, len(members), most):
                rows = members[first : first + most]
                pc[rows] = _midpoint_sum(terms.take(rows, axis=1), count)
    return np.minimum(pc, 1.0).reshape(shape)


@cache
def _rule(count: int) -> tuple[Array, Array, Array]:
    """Midpoints of the unit interval as a column, and the sines and cosines of those shares of a right angle."""
    shares = (np.arange(count)[:, None] + 0.5) / count
    return shares, np.sin(shares * _RIGHT_ANGLE), np.cos(shares * _RIGHT_ANGLE)


def _midpoint_sum(terms: Array, count: int) -> Array:
    x, reach_x, y, reach_y, start, span = terms
    shares, sine, cosine = _rule(count)
    if span.min() < _RIGHT_ANGLE:
        angle = start + span * shares
        sine = np.sin(angle)
        cosine = np.cos(angle)
    across = (_ROOT_HALF * reach_x) * sine
    centre = _ROOT_HALF * x
    density = np.exp(-((across - centre) ** 2)) + np.exp(-((across + centre) ** 2))
    along = (_ROOT_HALF * reach_y) * cosine
    centre = _ROOT_HALF * y
    density *= erfc(centre - along) - erfc(centre + along)
    density *= cosine
    # numpy sums a single column pairwise, and several row by row. The order must not depend on the other cases.
    total = density.sum(axis=0) if density.shape[1] > 1 else density.cumsum(axis=0)[-1]
    return np.asarray(total * reach_x * span * (_NORMAL / count))


def implied_radius_m(case: Principal, pc: float) -> float:
    """The least hard-body radius, to 0.01 %, at which one case reaches this 2D Pc."""
    low = 1e-3
    high = float(np.hypot(case.miss_minor_m, case.miss_major_m) + 10.0 * case.sigma_major_m) + 1.0
    for _ in range(3):
        radii = np.geomspace(low, high, 65)
        reached = min(max(int(np.searchsorted(pc_2d(case, radii), pc)), 1), 64)
        low = float(radii[reached - 1])
        high = float(radii[reached])
    return high
