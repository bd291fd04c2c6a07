"""Two-body motion about the Earth, for bound orbits."""

import math

import numpy as np

from ccconsole.astro.arrays import Array, cross, dot, norm

MU_M3_S2 = 3.986004418e14
EARTH_RADIUS_M = 6378137.0
LOWEST_M = 6.40e6  # the least radius of a state in orbit: just above the ground
HIGHEST_M = 1.5e9  # the greatest: the edge of the Earth's sphere of influence
_LEAST_MOMENTUM_M2_S = 2.5e10  # half of what the lowest circular orbit has


def orbit_fault(x_m: float, y_m: float, z_m: float, *v_m_s: float) -> str | None:
    """Why a state is no orbit about the Earth, as words that follow its object's name. Plain floats, for speed."""
    radius_m = math.hypot(x_m, y_m, z_m)
    speed_m_s = math.hypot(*v_m_s)
    if not LOWEST_M <= radius_m <= HIGHEST_M:
        return f"is {radius_m / 1e3:.6g} km from the Earth's centre"
    if 2.0 / radius_m - speed_m_s * speed_m_s / MU_M3_S2 < 1.0 / HIGHEST_M:
        return f"moves at {speed_m_s / 1e3:.4g} km/s, and would escape the Earth"
    outward_m2_s = x_m * v_m_s[0] + y_m * v_m_s[1] + z_m * v_m_s[2]
    if (radius_m * speed_m_s) ** 2 - outward_m2_s**2 < _LEAST_MOMENTUM_M2_S**2:
        return f"moves at {speed_m_s / 1e3:.4g} km/s, and would fall to the ground"
    return None


def inverse_axis_per_m(r_m: Array, v_m_s: Array) -> Array:
    """1/a, from the energy. It is positive exactly when the orbit is bound."""
    return 2.0 / norm(r_m) - dot(v_m_s, v_m_s) / MU_M3_S2


def period_s(r_m: Array, v_m_s: Array) -> Array:
    return 2.0 * np.pi / np.sqrt(MU_M3_S2 * inverse_axis_per_m(r_m, v_m_s) ** 3)


def apsides_m(r_m: Array, v_m_s: Array) -> tuple[Array, Array]:
    """The radii of perigee and apogee."""
    axis_m = 1.0 / inverse_axis_per_m(r_m, v_m_s)
    momentum = cross(r_m, v_m_s)
    eccentricity = np.sqrt(np.maximum(1.0 - dot(momentum, momentum) / (MU_M3_S2 * axis_m), 0.0))
    return axis_m * (1.0 - eccentricity), axis_m * (1.0 + eccentricity)


def gravity_m_s2(r_m: Array) -> Array:
    return -MU_M3_S2 * r_m / norm(r_m)[..., None] ** 3


def propagate(r_m: Array, v_m_s: Array, dt_s: Array) -> tuple[Array, Array]:
    """The state after `dt_s`, by Lagrange's f and g in the change of eccentric anomaly (Battin, section 4.3).

    States and times broadcast. A time of zero returns the state exactly.
    """
    radius = norm(r_m)
    alpha = inverse_axis_per_m(r_m, v_m_s)
    rate = np.sqrt(MU_M3_S2 * alpha**3)
    e_cos = 1.0 - radius * alpha
    e_sin = dot(r_m, v_m_s) * np.sqrt(alpha / MU_M3_S2)
    change = _anomaly_change(rate * dt_s, e_cos, e_sin)
    sine = np.sin(change)
    versine = 2.0 * np.sin(change / 2.0) ** 2
    new_radius = radius + (e_cos * versine + e_sin * sine) / alpha
    f = 1.0 - versine / (alpha * radius)
    g = (radius * alpha * sine + e_sin * versine) / rate
    f_dot = -np.sqrt(MU_M3_S2 / alpha) * sine / (radius * new_radius)
    g_dot = 1.0 - versine / (alpha * new_radius)
    return f[..., None] * r_m + g[..., None] * v_m_s, f_dot[..., None] * r_m + g_dot[..., None] * v_m_s


def _anomaly_change(mean: Array, e_cos: Array, e_sin: Array) -> Array:
    """Kepler's equation in differences, by Newton's method kept inside a bracket, so any eccentricity converges."""
    low = mean - 2.0
    high = mean + 2.0
    change = mean
    for _ in range(60):
        sine = np.sin(change)
        cosine = np.cos(change)
        error = change - e_cos * sine + e_sin * (1.0 - cosine) - mean
        low = np.where(error < 0, change, low)
        high = np.where(error > 0, change, high)
        step = error / (1.0 - e_cos * cosine + e_sin * sine)
        guess = change - step
        change = np.where((guess < low) | (guess > high), (low + high) / 2.0, guess)
        if np.all(np.abs(step) < 1e-11):
            break
    return change


class LeavesOrbit(ValueError):
    """The burn makes the satellite escape, or brings it down."""
