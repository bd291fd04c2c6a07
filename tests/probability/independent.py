"""Slow, plain answers to what the engine computes, and encounters whose answer is known."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.special import ndtr

from ccconsole.assessment.geometry import encounter_of
from ccconsole.probability.encounter import Body, Encounter, Principal
from tests.probability.generated import MU
from tests.reference import real_message

RADIUS_M = 7.0e6
RATE_RAD_S = np.sqrt(MU / RADIUS_M**3)
PERIOD_S = 2 * np.pi / RATE_RAD_S


def relative(value, tolerance):
    """With no absolute tolerance, which would let any small probability pass."""
    return pytest.approx(value, rel=tolerance, abs=0)


def real_encounter(name):
    return encounter_of(real_message(name))


def principal_case(*values):
    return Principal(*map(np.asarray, values))


def disc_integral(x, y, sigma_x, sigma_y, radius):
    """A Gaussian about (x, y) over a disc, by adaptive quadrature along y."""

    def chord(angle):
        half = radius * np.cos(angle)
        inner = ndtr((half - abs(x)) / sigma_x) - ndtr((-half - abs(x)) / sigma_x)
        return half * inner * np.exp(-0.5 * ((radius * np.sin(angle) - y) / sigma_y) ** 2)

    edge = np.arccos(min(abs(x) / radius, 1.0))
    area = quad(chord, -np.pi / 2, np.pi / 2, points=[-edge, 0, edge], epsabs=0, epsrel=1e-11, limit=200)[0]
    return area / (sigma_y * np.sqrt(2 * np.pi))


def integrated(r_m, v_m_s, dt_s):
    """The two-body state after `dt_s`, by numerical integration."""

    def motion(_, state):
        return np.concatenate([state[3:], -MU * state[:3] / np.linalg.norm(state[:3]) ** 3])

    end = solve_ivp(motion, (0, dt_s), np.concatenate([r_m, v_m_s]), "DOP853", rtol=1e-13, atol=1e-9).y[:, -1]
    return end[:3], end[3:]


def circular(radius_m, inclination_rad, past_node_m, covariance):
    """A body on a circular orbit whose node is on the x axis."""
    node, ahead = np.array([1.0, 0, 0]), np.array([0, np.cos(inclination_rad), np.sin(inclination_rad)])
    cosine, sine = np.cos(past_node_m / radius_m), np.sin(past_node_m / radius_m)
    speed = np.sqrt(MU / radius_m)
    return Body(radius_m * (cosine * node + sine * ahead), speed * (cosine * ahead - sine * node), covariance)


def circular_errors(radial_m, along_m):
    """Errors of height and of timing that leave the orbit circular."""
    height = radial_m * np.array([1, 0, 0, 0, -RATE_RAD_S / 2, 0])
    timing = along_m * np.array([0, 1, 0, -RATE_RAD_S, 0, 0])
    return np.outer(height, height) + np.outer(timing, timing) + np.diag([0, 0, 1, 0, 0, RATE_RAD_S**2])


def crossing_circles(lead_m, sigma_along_m, hbr_m, height_m=30.0, angle_rad=1.5):
    """Two circular orbits, the secondary `lead_m` ahead at their node, and the true Pc.

    They can meet only at the node, where height and timing are Gaussian however much the path bends on the way.
    """
    primary = circular(RADIUS_M, 0.0, -lead_m / 2, circular_errors(15.0, 50.0))
    secondary = circular(RADIUS_M + height_m, angle_rad, lead_m / 2, circular_errors(20.0, sigma_along_m))
    share = np.cos(angle_rad / 2)
    pc = disc_integral(height_m, lead_m * share, 25.0, np.hypot(sigma_along_m, 50.0) * share, hbr_m)
    return Encounter(primary, secondary), pc


def bent_crossing(late_s, sigma_s, hbr_m):
    """A secondary that crosses a circular orbit at its own perigee, late by a very uncertain time, and the true Pc.

    At TCA the two are at unlike distances from the node, so their tangents pass it at unlike heights.
    """
    first, second = np.sqrt(MU / RADIUS_M) * np.array([[0, 1.0, 0], [0, 1.2 * np.cos(0.8), 1.2 * np.sin(0.8)]])
    closing = second - first
    tca_s = late_s * (second @ closing) / (closing @ closing)
    r_m, v_m_s = integrated([RADIUS_M + 30.0, 0, 0], second, tca_s - late_s)
    radius_m = np.linalg.norm(r_m)
    climb = r_m @ v_m_s / radius_m
    timing = sigma_s * np.array([climb, np.sqrt(v_m_s @ v_m_s - climb**2), 0, -MU / radius_m**2, 0, 0])
    primary = circular(RADIUS_M, 0.0, tca_s * first[1], circular_errors(25.0, 50.0))
    sweep_m_s = np.linalg.norm(np.cross(first, second)) / np.linalg.norm(closing)
    pc = disc_integral(30.0, late_s * sweep_m_s, 25.0, sigma_s * sweep_m_s, hbr_m)
    return Encounter(primary, Body(r_m, v_m_s, np.outer(timing, timing))), pc, -tca_s


def formation(hbr_m, half_window_s, samples=40_000):
    """A pair that drifts by at 5 cm/s, and the share of samples that touch under Hill's equations."""
    mean, sigmas = np.array([25.0, 0, 0, 0, -0.05, 0.01]), np.array([8, 30, 8, 0.004, 0.004, 0.004])
    primary = circular(RADIUS_M, 0.0, 0.0, np.zeros((6, 6)))
    inertial = mean[3:] + RATE_RAD_S * np.array([-mean[1], mean[0], 0])
    to_inertial = np.eye(6)
    to_inertial[3, 1], to_inertial[4, 0] = -RATE_RAD_S, RATE_RAD_S
    secondary = Body(primary.r_m + mean[:3], primary.v_m_s + inertial, to_inertial * sigmas**2 @ to_inertial.T)
    x, y, z, u, v, w = (mean + sigmas * np.random.default_rng(1).normal(size=(samples, 6))).T
    u, v, w = u / RATE_RAD_S, v / RATE_RAD_S, w / RATE_RAD_S
    touched = np.zeros(samples, dtype=bool)
    for turn in RATE_RAD_S * np.linspace(-half_window_s, half_window_s, 300):
        c, s = np.cos(turn), np.sin(turn)
        radial = (4 - 3 * c) * x + s * u + 2 * (1 - c) * v
        along = 6 * (s - turn) * x + y - 2 * (1 - c) * u + (4 * s - 3 * turn) * v
        touched |= radial**2 + along**2 + (c * z + s * w) ** 2 < hbr_m**2
    return Encounter(primary, secondary), touched.mean()


def mathworks():
    """The MathWorks example: SGP4 states of Starlink-1079 and CZ-2D debris at 2022-10-03T08:06:49.83Z."""
    covariance = np.diag([100.0, 300.0, 100.0, 0, 0, 0]) ** 2
    states = [
        ([6487463.0271, 2240166.2388, -939158.3187], [-2268.639321, 4084.452557, -5978.71295]),
        ([6487466.3261, 2240160.4884, -939142.3286], [-641.789581, -1345.478342, -7470.21845]),
    ]
    return Encounter(*(Body(np.array(r), np.array(v), covariance) for r, v in states))
