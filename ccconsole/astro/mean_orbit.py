"""Analytic motion about an oblate Earth, to the first order in J2 (Brouwer 1959, without his long-period terms).

A mean state is the position and velocity that Brouwer's mean elements give. Nothing here is singular for a circular,
equatorial or retrograde orbit. The pole is the z axis. With a `j2` of zero, all of this is two-body motion, exactly.
"""

import numpy as np

from ccconsole.astro.arrays import Array, cross, dot, norm, unit
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2, inverse_axis_per_m, propagate

J2 = 1.08262668e-3
_POLE = np.array([0.0, 0.0, 1.0])


def to_mean(r_m: Array, v_m_s: Array, j2: float) -> tuple[Array, Array]:
    """The mean state of an osculating one.

    Its speed is then set from the true energy. That makes the mean motion, and so the phase of a burn that is days
    away, much better than the first order alone gives.
    """
    if not j2:
        return r_m, v_m_s
    radius_m = norm(r_m)
    latitude_term = 1.0 - 3.0 * (r_m[..., 2] / radius_m) ** 2
    energy_per_m = inverse_axis_per_m(r_m, v_m_s) + j2 * EARTH_RADIUS_M**2 * latitude_term / radius_m**3
    r_m, v_m_s = _with_short_periods(r_m, v_m_s, -j2)
    semi_latus_m, eta, cos_i, _ = _shape(r_m, v_m_s)
    inverse_axis = energy_per_m - 0.5 * j2 * EARTH_RADIUS_M**2 * (3.0 * cos_i**2 - 1.0) * (eta / semi_latus_m) ** 3
    speed_m_s = np.sqrt(MU_M3_S2 * (2.0 / norm(r_m) - inverse_axis))
    return r_m, unit(v_m_s) * speed_m_s[..., None]


def to_osculating(r_m: Array, v_m_s: Array, j2: float) -> tuple[Array, Array]:
    return _with_short_periods(r_m, v_m_s, j2) if j2 else (r_m, v_m_s)


def propagate_mean(r_m: Array, v_m_s: Array, dt_s: Array, j2: float) -> tuple[Array, Array]:
    """The mean state after `dt_s`: Kepler's motion at the perturbed rate, while the perigee and the node turn."""
    if not j2:
        return propagate(r_m, v_m_s, dt_s)
    semi_latus_m, eta, cos_i, normal = _shape(r_m, v_m_s)
    scale = 0.75 * j2 * (EARTH_RADIUS_M / semi_latus_m) ** 2
    turn_rad = scale * np.sqrt(MU_M3_S2 * (eta**2 / semi_latus_m) ** 3) * dt_s
    state = np.stack(propagate(r_m, v_m_s, dt_s * (1.0 + scale * eta * (3.0 * cos_i**2 - 1.0))))
    state = _turned(state, normal, turn_rad * (5.0 * cos_i**2 - 1.0))
    state = _turned(state, _POLE, -2.0 * turn_rad * cos_i)
    return state[0], state[1]


def _shape(r_m: Array, v_m_s: Array) -> tuple[Array, Array, Array, Array]:
    """The semi-latus rectum, sqrt(1 - e^2), the cosine of the inclination, and the orbit normal."""
    momentum = cross(r_m, v_m_s)
    semi_latus_m = dot(momentum, momentum) / MU_M3_S2
    normal = unit(momentum)
    return semi_latus_m, np.sqrt(semi_latus_m * inverse_axis_per_m(r_m, v_m_s)), normal[..., 2], normal


def _turned(vector: Array, axis: Array, angle_rad: Array) -> Array:
    """By Rodrigues' formula."""
    sideways = cross(axis, vector)
    return (
        vector + np.sin(angle_rad)[..., None] * sideways + (1.0 - np.cos(angle_rad))[..., None] * cross(axis, sideways)
    )


def _with_short_periods(r_m: Array, v_m_s: Array, j2: float) -> tuple[Array, Array]:
    """Adds the short-period terms, or with a negative `j2` takes them out.

    They are Brouwer's, in polar-nodal variables. The changes of the node, the inclination and the argument of latitude
    u are joined into one small rotation of the RTN axes, which needs no node.
    """
    semi_latus_m, eta, cos_i, normal = _shape(r_m, v_m_s)
    radius_m = norm(r_m)
    radial = r_m / radius_m[..., None]
    along = cross(normal, radial)
    speed_m_s = np.sqrt(MU_M3_S2 / semi_latus_m)
    p_over_r = semi_latus_m / radius_m
    e_cos = p_over_r - 1.0  # of the true anomaly
    e_sin = dot(radial, v_m_s) / speed_m_s
    centre_rad = 2.0 * np.arctan2(e_sin, p_over_r + eta) + eta * e_sin / p_over_r  # the true less the mean anomaly
    sin_u = radial[..., 2]  # these four carry the sine of the inclination, once or twice
    cos_u = along[..., 2]
    sin_2u = 2.0 * sin_u * cos_u
    cos_2u = cos_u**2 - sin_u**2
    zonal = 3.0 * cos_i**2 - 1.0
    scale = -0.25 * j2 * (EARTH_RADIUS_M / semi_latus_m) ** 2
    swing = 3.0 + 4.0 * e_cos

    rise = zonal * (e_cos / (1.0 + eta) + 2.0 * eta / p_over_r + 1.0) - cos_2u
    climb = 2.0 * p_over_r**2 * sin_2u - zonal * e_sin * (eta + p_over_r**2 / (1.0 + eta))
    spin = -swing * cos_2u - 2.0 * e_sin * sin_2u
    about_r = scale * cos_i * ((6.0 * centre_rad + 4.0 * e_sin) * sin_u - swing * cos_u)
    about_t = scale * cos_i * ((6.0 * centre_rad + 8.0 * e_sin) * cos_u - swing * sin_u)
    lag = zonal * (3.0 * centre_rad + e_sin * (2.0 + (2.0 + e_cos) / (1.0 + eta)))
    about_n = scale * (2.0 * e_sin * cos_2u - (0.5 + 2.0 * e_cos) * sin_2u - lag)

    new_radial = unit(radial + about_n[..., None] * along - about_t[..., None] * normal)
    new_along = unit(along - about_n[..., None] * radial + about_r[..., None] * normal)
    new_radius_m = radius_m + scale * semi_latus_m * rise
    radial_m_s = speed_m_s * (e_sin + scale * climb)
    along_m_s = speed_m_s * semi_latus_m * (1.0 + scale * spin) / new_radius_m
    return new_radius_m[..., None] * new_radial, radial_m_s[..., None] * new_radial + along_m_s[..., None] * new_along
