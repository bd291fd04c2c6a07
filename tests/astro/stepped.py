"""The forces written out one state at a time and stepped by DOP853: slow, and independent of the propagator."""

import math
from datetime import UTC, datetime

import erfa
import numpy as np
import pymsis
from numpy.linalg import norm
from scipy.integrate import solve_ivp
from scipy.special import lpmv


def potential(field, r_m):
    """Without the central term, straight from its definition."""
    n, m = (index[3:] for index in np.tril_indices(field.degree + 1))
    scale = np.sqrt(
        [(2 - (j == 0)) * (2 * i + 1) / math.perm(i + j, 2 * j) for i, j in zip(n.tolist(), m.tolist(), strict=True)]
    )
    x, y, z = (r_m[..., axis, None] for axis in range(3))
    radius, angle = np.sqrt(x**2 + y**2 + z**2), m * np.arctan2(y, x)
    waves = field.cosines[n, m] * np.cos(angle) + field.sines[n, m] * np.sin(angle)
    terms = (field.radius_m / radius) ** n * (-1.0) ** m * scale * lpmv(m, n, z / radius) * waves
    return field.mu_m3_s2 * (terms / radius).sum(axis=-1)


def gradient(field, r_m, step_m=50.0):
    ahead, behind = potential(field, r_m + step_m * np.array([np.eye(3), -np.eye(3)]))
    return (ahead - behind) / (2 * step_m)


def acceleration(forces, time_s, r, v):
    spacecraft, weather = forces.spacecraft, forces.weather
    tt, ut = (2440587.5, (time_s + 69.184) / 86400), (2440587.5, (time_s + forces.orientation[0]) / 86400)
    to_earth = erfa.c2t00b(*tt, *ut, *forces.orientation[1:])
    total = to_earth.T @ gradient(forces.gravity, to_earth @ r) - forces.gravity.mu_m3_s2 * r / norm(r) ** 3
    sun, moon = -erfa.epv00(*tt)[0]["p"] * erfa.DAU, erfa.moon98(*tt)["p"] * erfa.DAU
    for body, mu in ((sun, 1.3271244e20), (moon, 4.9028e12)):
        total += mu * ((body - r) / norm(body - r) ** 3 - body / norm(body) ** 3)
    if r @ sun > 0 or norm(np.cross(r, sun)) > 6378137 * norm(sun):
        pressure = 4.54e-6 * (erfa.DAU / norm(r - sun)) ** 2
        total += (
            pressure
            * spacecraft.radiation_coefficient
            * spacecraft.radiation_area_m2
            / spacecraft.mass_kg
            * (r - sun)
            / norm(r - sun)
        )
    longitude, latitude, height = erfa.gc2gd(1, to_earth @ r)
    if height < 2.5e6:
        date = np.datetime64(datetime.fromtimestamp(time_s, UTC).replace(tzinfo=None))
        place = np.degrees(longitude), np.degrees(latitude), height / 1e3
        density = float(
            pymsis.calculate(date, *place, weather.f107, weather.f107_mean, [[weather.ap] * 7], version=0)[0, 0]
        )
        wind = v - np.cross(7.292115e-5 * to_earth[2], r)
        total -= (
            0.5
            * density
            * spacecraft.drag_coefficient
            * spacecraft.drag_area_m2
            / spacecraft.mass_kg
            * norm(wind)
            * wind
        )
    return total


def stepped(forces, epoch_s, r_m, v_m_s, length_s, most_step_s=60.0):
    """The position at the end.

    The steps are bounded because sunlight ends at once at the shadow's edge. The error estimate of a long step can miss
    that edge, and the result then depends on the processor's rounding.
    """

    def rate(since_s, state):
        return np.concatenate([state[3:], acceleration(forces, epoch_s + since_s, state[:3], state[3:])])

    start = np.concatenate([r_m, v_m_s])
    return solve_ivp(rate, (0, length_s), start, "DOP853", rtol=1e-11, atol=1e-8, max_step=most_step_s).y[:3, -1]
