"""A cheap test of whether the straight-line Pc can be trusted, from the terms that it leaves out.

An object whose timing is off by tau is, at a time t, where its mean orbit is at a = t + tau. The straight line keeps
only v a of that. It leaves out the fall g a^2 / 2, and the drift u a that the rest u of the velocity error causes.
Together they bend the miss by a quadratic form in Gaussian variables, whose moments are known in closed form.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ccconsole.engine.arrays import Array, Mask, apply, dot, norm, transform
from ccconsole.engine.encounter import Encounter, ellipse
from ccconsole.engine.equinoctial import full_covariance
from ccconsole.engine.orbits import gravity_m_s2
from ccconsole.engine.window import can_meet_again, flattened, half_window_s, is_slow

_TOLERANCE = 0.02
_REACH_SIGMAS = 7.0  # the probability beyond this is under 1e-10
_LONGEST_ARC_RAD = 0.5  # of orbit, over which the second-order terms describe the motion

# The variables: a and u of the primary and of the secondary, then the time of closest approach.
_A, _U, _TIME = (0, 1), (slice(2, 5), slice(5, 8)), 8


class Doubt(IntEnum):
    HOLDS = 0
    SLOW = 1  # the encounter lasts a noticeable part of a revolution
    CURVED = 2  # the along-track uncertainty bends with the orbit
    VELOCITY = 3  # the velocity uncertainty changes the miss or the speed
    SPAN = 4  # the time window cuts the pass short, or can hold a second one


class _Model(NamedTuple):
    """Axes are those of the B-plane ellipse, then the relative velocity. Lengths in the plane are in its sigmas."""

    mean: Array  # of the variables
    covariance: Array
    gain: Array  # (cases, 9, 2): their covariance with the miss
    bend: Array  # (cases, 2, 9, 9): the miss is bent by x' bend x / 2 on each axis
    speed: Array  # (cases, 3, 9): the change of the relative velocity, over the speed
    miss: Array
    sigmas_m: Array
    gravity_m_s2: Array
    rate_rad_s: Array
    jerk: Array  # (cases, 2, 2): by axis and object, the size of the third-order term over a^3


def straight_line_doubt(encounter: Encounter, hbr_m: Array | float, span_s: float | None = None) -> NDArray[np.int8]:
    """A `Doubt` for each case. HOLDS means that `pc_2d` is within about 2 % of `pc_curvilinear`, or both under 1e-10.

    Any other value means only that this could not be shown. It is an estimate to second order, not a proof.
    The radius is one for all cases, or one for each.
    """
    flat, shape = flattened(encounter)
    radius_m = np.broadcast_to(hbr_m, shape).ravel()
    with np.errstate(all="ignore"):
        model, half_s = _model(flat), half_window_s(flat, span_s)
        given_miss = model.covariance - model.gain @ model.gain.mT
        at_collision = model.mean - apply(model.gain, model.miss)
        radius = radius_m[:, None] / model.sigmas_m
        over_disc = _widened(given_miss, model.gain, np.minimum(radius, 1.0))
        error, by_velocity = _error(model, at_collision, over_disc)
        lasts_s = _extremes(at_collision, over_disc)[:, _TIME] + radius_m / flat.speed_m_s
        brief = lasts_s * model.rate_rad_s < _LONGEST_ARC_RAD
        close = brief & (error < _TOLERANCE)
        holds = close & (lasts_s < half_s)
        if not holds.all():
            holds |= _negligible(model, at_collision, given_miss, radius)
        doubt = np.where(by_velocity, Doubt.VELOCITY, Doubt.CURVED)
        doubt = np.where(holds, Doubt.HOLDS, np.where(close, Doubt.SPAN, doubt))
        doubt = np.where(can_meet_again(flat, half_s) & holds, Doubt.SPAN, doubt)
        doubt = np.where(is_slow(flat) | ~(brief | holds), Doubt.SLOW, doubt)
    return doubt.astype(np.int8).reshape(shape)


def _model(encounter: Encounter) -> _Model:
    count, speed = len(encounter.speed_m_s), encounter.speed_m_s[:, None]
    sigmas, turn = ellipse(encounter.plane_covariance_m2)
    frame = np.concatenate([turn @ encounter.plane_axes, encounter.direction[:, None]], axis=1)
    offset = apply(frame, encounter.offset_m)
    joint, bend, change = np.zeros((count, 11, 11)), np.zeros((count, 2, 9, 9)), np.zeros((count, 3, 9))
    gravity, jerk = norm(gravity_m_s2(encounter.primary.r_m)), np.zeros((count, 2, 2))
    rate = np.sqrt(gravity / norm(encounter.primary.r_m))
    for body, sign, a, u in zip((encounter.primary, encounter.secondary), (-1.0, 1.0), _A, _U, strict=True):
        rotation, fall = frame @ body.axes.mT, apply(frame, gravity_m_s2(body.r_m))
        timing = apply(body.axes, body.v_m_s) / dot(body.v_m_s, body.v_m_s)[:, None]
        rows = np.zeros((count, 11, 6))
        rows[:, (*_A, _TIME), :3] = (-sign * rotation[:, 2] / speed)[:, None]
        rows[:, a, :3] += timing
        rows[:, u, :3], rows[:, u, 3:] = -fall[:, :, None] * timing[:, None], rotation
        rows[:, 9:, :3] = sign * rotation[:, :2] / sigmas[:, :, None]
        joint += transform(rows, full_covariance(body))
        bend[:, :, a, a] = sign * fall[:, :2] / sigmas
        bend[:, :, a, u] = bend[:, :, u, a] = sign * np.eye(2, 3) / sigmas[:, :, None]
        change[:, :, a], change[:, :, u] = sign * fall / speed, sign * np.eye(3) / speed[:, :, None]
        radial = dot(body.r_m, body.v_m_s) / norm(body.r_m)
        bending = apply(frame, body.v_m_s) - 3.0 * radial[:, None] * rotation[:, :, 0]
        jerk[:, :, a] = np.abs(bending[:, :2]) * rate[:, None] ** 2 / (6.0 * sigmas)
    mean = np.zeros((count, 9))
    mean[:, (*_A, _TIME)] = -offset[:, 2:] / speed
    miss = offset[:, :2] / sigmas
    return _Model(mean, joint[:, :9, :9], joint[:, :9, 9:], bend, change, miss, sigmas, gravity, rate, jerk)


def _widened(covariance: Array, gain: Array, sigmas: Array) -> Array:
    """The covariance given the miss, when the miss is known only to `sigmas`."""
    part = gain * sigmas[:, None]
    return covariance + part @ part.mT


def _extremes(mean: Array, covariance: Array) -> Array:
    return np.abs(mean) + _REACH_SIGMAS * np.sqrt(np.abs(np.diagonal(covariance, axis1=1, axis2=2)))


def _bend(model: _Model, mean: Array, covariance: Array) -> tuple[Array, Array, Array, Array]:
    """On each axis: the bend at the mean, its gradient there, the variance of its linear part, and bend @ C."""
    gradient = apply(model.bend, mean[:, None])
    linear = np.abs(dot(gradient, gradient @ covariance))
    return dot(gradient, mean[:, None]) / 2.0, gradient, linear, model.bend @ covariance[:, None]


def _higher_terms(model: _Model, squares: Array) -> tuple[Array, Array]:
    """The bend by the square of the eccentricity's error, and that of third order in a, from the variables' squares."""
    shape = 2.0 * (squares[:, 2:8].sum(axis=1) / model.gravity_m_s2)[:, None] / model.sigmas_m
    return shape, apply(model.jerk, squares[:, :2] ** 1.5)


def _error(model: _Model, mean: Array, covariance: Array) -> tuple[Array, Mask]:
    """The relative change of Pc, with each term taken at its worst sign; and whether velocity errors lead."""
    centre, gradient, linear, product = _bend(model, mean, covariance)
    average = centre + np.trace(product, axis1=2, axis2=3) / 2.0
    size = np.sqrt(average**2 + linear + np.abs((product * product.mT).sum(axis=(2, 3))) / 2.0)
    slope, response = gradient @ model.gain, model.bend @ model.gain[:, None]
    slopes = np.sqrt(dot(slope, slope) + np.abs((response * (covariance[:, None] @ response)).sum(axis=(2, 3))))
    squares = mean**2 + np.abs(np.diagonal(covariance, axis1=1, axis2=2))
    shape, cubic = _higher_terms(model, squares)
    steepness = 1.0 + np.abs(model.miss)
    first = dot(np.abs(model.miss), np.abs(average)) + np.abs(slope[:, 0, 0] + slope[:, 1, 1])
    second = dot(steepness, size) ** 2 + dot(steepness, slopes) ** 2
    tidal = dot(steepness, steepness) * model.rate_rad_s**2 * squares[:, _TIME]
    change = apply(model.speed, mean)
    scatter = np.abs((model.speed * (model.speed @ covariance)).sum(axis=(1, 2)))
    speed = np.abs(change[:, 2]) + dot(change, change) + scatter
    error = first + second + dot(steepness, shape + 2.0 * cubic) + tidal + speed
    fall, drift = model.gravity_m_s2**2 * squares[:, :2].max(axis=1) / 4.0, squares[:, 2:8].sum(axis=1)
    return error, (drift > fall) | (2.0 * speed > error)


def _negligible(model: _Model, at_collision: Array, given_miss: Array, radius: Array) -> Mask:
    """Whether no error within seven sigmas, however it bends, can close the miss.

    A collision needs a straight-line miss no greater than the bend. That confines the variables, which lowers the
    limit on the bend in turn.
    """
    most = _most_bend(model, model.mean, model.covariance)
    for _ in range(2):
        confined = _widened(given_miss, model.gain, 2.0 * (most + radius) / _REACH_SIGMAS)
        most = np.fmin(most, 1.2 * _most_bend(model, at_collision, confined))
    return np.asarray(norm(np.maximum(np.abs(model.miss) - radius - most, 0.0)) > _REACH_SIGMAS)


def _most_bend(model: _Model, mean: Array, covariance: Array) -> Array:
    centre, _, linear, product = _bend(model, mean, covariance)
    quadratic = np.sqrt(np.abs((product * product.mT).sum(axis=(2, 3)))) / 2.0
    extremes = _extremes(mean, covariance)
    second = np.abs(centre) + _REACH_SIGMAS * np.sqrt(linear) + _REACH_SIGMAS**2 * quadratic
    arc = extremes[:, (*_A, _TIME)].max(axis=1, keepdims=True) * model.rate_rad_s[:, None]
    shape, cubic = _higher_terms(model, extremes**2)
    return np.where(arc < _LONGEST_ARC_RAD, (1.0 + arc) * (second + shape + cubic) + _REACH_SIGMAS * arc**2, np.inf)
