"""The equation of motion over one window of time, by Picard iteration on Chebyshev nodes (Bai and Junkins, 2011).

A stepping integrator asks for forces one state at a time, which in Python costs far more than the arithmetic.
Here they are asked for along a whole revolution at once, and only about three times: between those, the path
settles under the central attraction and J2, with the remainder held fixed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ccconsole.astro.arrays import Array
from ccconsole.astro.propagator.geopotential import GravityField
from ccconsole.astro.two_body import propagate

_SETTLED_M = 1e-6
_CONVERGED_M = 3e-3  # a round of the full forces moved the path this little; the next would move it 1000 times less
_MOST_SWEEPS = 60
_MOST_ROUNDS = 8


class ChebyshevRule(NamedTuple):
    """Nodes from 0 to 1, and the matrices that act on values at them."""

    nodes: Array
    series: Array  # to Chebyshev coefficients
    once: Array  # to the integral from 0
    twice: Array


@cache
def rule(count: int) -> ChebyshevRule:
    points = chebyshev.chebpts2(count)
    series = np.linalg.inv(chebyshev.chebvander(points, count - 1)).astype(float)
    once, twice = (chebyshev.chebval(points, chebyshev.chebint(series, n, lbnd=-1, scl=0.5)).T for n in (1, 2))
    return ChebyshevRule((points + 1.0) / 2.0, series, once.astype(float), twice.astype(float))


@dataclass(frozen=True)
class CollocationWindow:
    """A stretch of the path. Its length is negative when it was propagated backwards."""

    start_s: float
    length_s: float
    states: Array  # (nodes, 6)
    roughness_m_s: float  # the last terms of the acceleration's series, times the length: what the nodes cannot follow

    def at(self, times_s: Array) -> Array:
        count = len(self.states)
        angles = np.arccos(np.clip(2.0 * (times_s - self.start_s) / self.length_s - 1.0, -1.0, 1.0))
        return np.asarray(np.cos(angles[:, None] * np.arange(count)) @ (rule(count).series @ self.states))


def solve(
    state: Array,
    start_s: float,
    length_s: float,
    count: int,
    field: GravityField,
    pole: Array,
    perturbation: Callable[[Array, Array], Array],
) -> CollocationWindow | None:
    """None if the window is too long to converge. `perturbation` takes the positions and velocities at the nodes."""
    nodes, series, once, twice = rule(count)
    line_m = state[:3] + (length_s * nodes)[:, None] * state[3:]
    fall = twice * length_s**2
    oblateness_m2 = 1.5 * field.j2 * field.radius_m**2

    def rough(r_m: Array) -> tuple[Array, Array]:
        """The central attraction, and J2's."""
        inverse = 1.0 / np.einsum("ij,ij->i", r_m, r_m)
        central = -field.mu_m3_s2 * inverse * np.sqrt(inverse)
        height_m = r_m @ pole
        bulge = central * inverse * oblateness_m2
        j2 = (bulge * (1.0 - 5.0 * height_m**2 * inverse))[:, None] * r_m + (2.0 * bulge * height_m)[:, None] * pole
        return central[:, None] * r_m, j2

    def settle(r_m: Array, rest: Array, within_m: float) -> tuple[Array, Array] | None:
        for _ in range(_MOST_SWEEPS):
            central, j2 = rough(r_m)
            acceleration = central + j2 + rest
            before = r_m
            r_m = line_m + fall @ acceleration
            if np.abs(r_m - before).max() < within_m:
                return r_m, acceleration
        return None

    r_m = propagate(state[:3], state[3:], length_s * nodes)[0]
    rest = np.zeros_like(r_m)
    for turn in range(_MOST_ROUNDS):
        settled = settle(r_m, rest, _SETTLED_M * max(1.0, np.abs(r_m).max() / 7e6) if turn else 10.0)
        if settled is None:
            return None
        before = r_m
        r_m, acceleration = settled
        v_m_s = state[3:] + length_s * (once @ acceleration)
        if turn > 1 and np.abs(r_m - before).max() < _CONVERGED_M:
            roughness_m_s = float(np.abs(series[-4:] @ acceleration).max() * abs(length_s))
            return CollocationWindow(start_s, length_s, np.hstack([r_m, v_m_s]), roughness_m_s)
        rest = perturbation(r_m, v_m_s) - rough(r_m)[1]
    return None
