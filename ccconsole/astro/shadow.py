"""When a satellite is in the Earth's shadow."""

import erfa
import numpy as np

from ccconsole.astro.arrays import Array, dot, norm, unit
from ccconsole.astro.mean_orbit import J2
from ccconsole.astro.response import Response
from ccconsole.astro.two_body import EARTH_RADIUS_M

_UNIX_EPOCH_JD = 2440587.5
_SUN_RADIUS_RAD = 0.0048  # at its nearest
_STEP_S = 45.0
_MARGIN_S = 20.0  # for the drag that is left out, and for a shadow that only grazes the orbit


def eclipses_s(r_m: Array, v_m_s: Array, epoch_s: float, start_s: float, end_s: float) -> Array:
    """(n, 2): the POSIX times at which each eclipse begins and ends, on the orbit through a state at `epoch_s`.

    The penumbra counts, and each eclipse is widened by a margin. The Earth is round, and the motion has J2.
    """
    times_s = np.linspace(start_s, end_s, int((end_s - start_s) / _STEP_S) + 2)
    places_m, _ = Response(r_m, v_m_s, J2).states(epoch_s - times_s)
    apart_rad = np.arccos(np.clip(-dot(unit(places_m), _to_the_sun(times_s)), -1.0, 1.0))
    clear_rad = apart_rad - np.arcsin(np.minimum(EARTH_RADIUS_M / norm(places_m), 1.0)) - _SUN_RADIUS_RAD
    dark = clear_rad < 0
    before = np.flatnonzero(np.diff(dark))
    shares = clear_rad[before] / (clear_rad[before] - clear_rad[before + 1])
    crossings_s = times_s[before] + shares * (times_s[1] - times_s[0])
    edges_s = np.concatenate([times_s[:1][dark[:1]], crossings_s, times_s[-1:][dark[-1:]]])
    return np.asarray(edges_s.reshape(-1, 2) + np.array([-_MARGIN_S, _MARGIN_S]))


def _to_the_sun(times_s: Array) -> Array:
    """Unit vectors in GCRF, interpolated between days."""
    days = np.arange(times_s[0] // 86400, times_s[-1] // 86400 + 2)
    sun_au = -erfa.epv00(_UNIX_EPOCH_JD, days)[0]["p"]
    return unit(np.column_stack([np.interp(times_s / 86400, days, axis_au) for axis_au in sun_au.T]))
