"""What a small burn does to an orbit in the long run, and the burns that undo it."""

from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, apply, cross, dot, norm, unit
from ccconsole.astro.frames import EARTH_RATE_RAD_S, vnc_axes
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2, inverse_axis_per_m, period_s

_J2 = 1.08262668e-3
_DAY_S = 86400.0


class Drift(NamedTuple):
    axis_m: float  # the change of the semi-major axis
    period_s: float
    along_track_m_day: float  # ahead of the old orbit
    ground_track_m_day: float  # eastward, at the equator
    solar_time_s_day: float  # of the node; later is positive


def after_burn(r_m: Array, v_m_s: Array, dv_vnc_m_s: Array) -> Array:
    """The velocity just after an impulse."""
    return v_m_s + apply(vnc_axes(r_m, v_m_s).mT, dv_vnc_m_s)


def before_burn(r_m: Array, v_m_s: Array, dv_vnc_m_s: Array) -> Array:
    """The velocity from which this burn gives `v_m_s`. The burn's axes are those of that earlier velocity."""
    earlier = v_m_s
    for _ in range(6):
        earlier = v_m_s - apply(vnc_axes(r_m, earlier).mT, dv_vnc_m_s)
    return earlier


def drift(r_m: Array, before_m_s: Array, after_m_s: Array) -> Drift:
    """A longer period brings the satellite late to the equator, when the Earth has turned further east under it."""
    both = np.stack([before_m_s, after_m_s])
    axes_m = 1.0 / inverse_axis_per_m(r_m, both)
    periods_s = period_s(r_m, both)
    late_s_day = _DAY_S * (1.0 - periods_s[0] / periods_s[1])
    node_rad_day = _DAY_S * np.diff(_node_rate_rad_s(r_m, both))[0]
    return Drift(
        axis_m=float(axes_m[1] - axes_m[0]),
        period_s=float(periods_s[1] - periods_s[0]),
        along_track_m_day=float(-2.0 * np.pi * axes_m[0] * late_s_day / periods_s[0]),
        ground_track_m_day=float(EARTH_RADIUS_M * (node_rad_day - EARTH_RATE_RAD_S * late_s_day)),
        solar_time_s_day=float(node_rad_day * _DAY_S / (2.0 * np.pi)),
    )


def _node_rate_rad_s(r_m: Array, v_m_s: Array) -> Array:
    """The secular effect of J2: -1.5 n J2 (R/p)^2 cos i."""
    momentum = cross(r_m, v_m_s)
    semi_latus_m = dot(momentum, momentum) / MU_M3_S2
    return -3.0 * np.pi / period_s(r_m, v_m_s) * _J2 * (EARTH_RADIUS_M / semi_latus_m) ** 2 * unit(momentum)[..., 2]


def with_period(r_m: Array, v_m_s: Array, wanted_s: float) -> Array:
    """The velocity in the same direction that gives this period."""
    axis_m = np.cbrt(MU_M3_S2 * (wanted_s / (2.0 * np.pi)) ** 2)
    return np.asarray(unit(v_m_s) * np.sqrt(MU_M3_S2 * (2.0 / norm(r_m) - 1.0 / axis_m)))
