"""Whether an ephemeris contains a burn, from the step that the burn leaves in its velocities."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import legendre

from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.propagator.forces import Forces
from ccconsole.astro.propagator.integration import propagate_orbit
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.astro.two_body import LeavesOrbit

_NODES_BESIDE = 8  # of the ephemeris's own states, on each side of the firing
_DEGREE = 7  # of the polynomial that takes up the difference between the two force models
_CLEAR_RATIO = 3.0


def contains_burn(ephemeris: Ephemeris, firings: Sequence[Firing], forces: Forces) -> bool | None:
    """None where that is not clear, as for a burn that is small or gentle, or for states that are far apart.

    The states around the first firing are compared with a propagation with it, and with one without it. What differs
    smoothly is put down to the force models. One case must then fit much better than the other.
    """
    firing = firings[0]
    nodes_s = np.unique(np.concatenate([segment.times_s for segment in ephemeris.segments]))
    nodes_s = nodes_s[ephemeris.covers(nodes_s)]
    first = int(np.searchsorted(nodes_s, firing.start_s - 1.0)) - _NODES_BESIDE
    last = int(np.searchsorted(nodes_s, firing.end_s + 1.0)) + _NODES_BESIDE
    if first < 0 or last > len(nodes_s):
        return None
    times_s = nodes_s[first:last]
    times_s = times_s[(np.abs(times_s - firing.start_s) > 1.0) & (np.abs(times_s - firing.end_s) > 1.0)]
    r_m, v_m_s = ephemeris.states(times_s)
    smooth = legendre.legvander(np.interp(times_s, times_s[[0, -1]], [-1.0, 1.0]), _DEGREE)

    def misfit_m_s(flown: Sequence[Firing]) -> float:
        propagated = propagate_orbit(times_s[0], r_m[0], v_m_s[0], times_s[0], times_s[-1], forces, flown)
        difference = v_m_s - propagated.states(times_s)[1]
        return float(np.linalg.norm(difference - smooth @ np.linalg.lstsq(smooth, difference)[0]))

    try:
        with_burn = misfit_m_s(firings)
        without = misfit_m_s(())
    except LeavesOrbit:
        return None
    if max(with_burn, without) <= _CLEAR_RATIO * min(with_burn, without):
        return None
    return with_burn < without
