"""A cheap test of whether the 2D Pc can be trusted, from the terms that it leaves out.

An object whose timing is off by tau is, at a time t, where its mean orbit is at a = t + tau. The straight line keeps
only v a of that. It leaves out the fall g a^2 / 2, and the drift u a that the rest u of the velocity error causes.
An error in mean longitude is one of timing only at the mean rate, so a relative error nu in that rate adds v tau nu.
A cross-track error z tilts the orbit, and lowers it by z^2 / 2r.
Together they bend the miss by a quadratic form in Gaussian variables, whose moments are known in closed form.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ccconsole.astro.arrays import Array, Mask, apply, dot, norm, transform
from ccconsole.astro.two_body import MU_M3_S2
from ccconsole.probability.encounter import Encounter, cross_covariance, ellipse
from ccconsole.probability.pc_3d.equinoctial import full_covariance
from ccconsole.probability.window import can_meet_again, flattened, half_window_s, is_slow, together

_TOLERANCE = 0.02
_REACH_SIGMAS = 7.0  # the probability beyond this is under 1e-10
_LONGEST_ARC_RAD = 0.5  # of orbit, over which the second-order terms describe the motion

# The variables: a and u of the primary and of the secondary, the time of closest approach, both nu and both z.
_A = slice(0, 2)
_U = slice(2, 8)
_TIME = 8
_NU = slice(9, 11)
_Z = slice(11, 13)
_VARIABLES = 13
_SIGNS = np.array([-1.0, 1.0])
_BY_U = np.kron(_SIGNS, np.eye(3))  # the relative velocity, by both objects' u
_TIMES = np.array([0, 1, _TIME])
_EACH = np.arange(2)
_OWN_U = np.arange(2, 8).reshape(2, 3)


class Doubt(IntEnum):
    HOLDS = 0
    SLOW = 1  # the encounter lasts a noticeable part of a revolution
    CURVED = 2  # the along-track uncertainty bends with the orbit
    VELOCITY = 3  # the velocity uncertainty changes the miss or the speed
    SPAN = 4  # the time window ends during the encounter, or can contain a second one


class _Model(NamedTuple):
    """Axes are those of the B-plane ellipse, then the relative velocity. Lengths in the plane are in its sigmas."""

    mean: Array  # of the variables
    covariance: Array
    gain: Array  # (cases, 13, 2): their covariance with the miss
    bend: Array  # (cases, 2, 13, 13): the miss is bent by x' bend x / 2 on each axis
    speed: Array  # (cases, 3, 13): the change of the relative velocity, over the speed
    miss: Array
    sigmas_m: Array
    radius_m: Array  # of the orbits
    gravity_m_s2: Array
    rate_rad_s: Array
    jerk: Array  # (cases, 2, 2): by axis and object, the size of the third-order term over a^3


def straight_line_doubt(encounter: Encounter, hbr_m: Array | float, span_s: float | None = None) -> NDArray[np.int8]:
    """A `Doubt` for each case. HOLDS means that `pc_2d` is within about 2 % of `pc_3d`, or both under 1e-10.

    Any other value means only that this could not be shown. It is an estimate to second order, not a proof.
    The radius is one for all cases, or one for each.
    """
    flat, shape = flattened(encounter)
    radius_m = np.broadcast_to(hbr_m, shape).ravel()
    with np.errstate(all="ignore"):
        model = _model(flat, *_frame(encounter, shape))
        half_s = half_window_s(flat, span_s)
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
        doubt = np.full(len(holds), Doubt.CURVED, dtype=np.int8)
        doubt[by_velocity] = Doubt.VELOCITY
        doubt[close | holds] = Doubt.SPAN
        doubt[holds & ~can_meet_again(flat, half_s)] = Doubt.HOLDS
        doubt[is_slow(flat) | ~(brief | holds)] = Doubt.SLOW
    return doubt.reshape(shape)


def _frame(encounter: Encounter, shape: tuple[int, ...]) -> tuple[Array, Array]:
    """The B-plane's sigmas and the model's axes as rows, flat. The caller's encounter usually has its B-plane ready."""
    sigmas, turn = ellipse(encounter.plane_covariance_m2)
    frame = np.empty((*shape, 3, 3))
    frame[..., :2, :] = turn @ encounter.plane_axes
    frame[..., 2, :] = encounter.direction
    return sigmas.reshape(-1, 2), frame.reshape(-1, 3, 3)


def _model(encounter: Encounter, sigmas: Array, frame: Array) -> _Model:
    """The second axis of a state or covariance here is primary and secondary."""
    count = len(encounter.speed_m_s)
    speed = encounter.speed_m_s[:, None, None]
    offset = apply(frame, encounter.offset_m)
    both = together(encounter)
    rotation = frame[:, None] @ both.axes.mT
    up = rotation[..., 0]
    velocity = both.v_m_s @ frame.mT
    local = apply(both.axes, both.v_m_s)
    radius = norm(both.r_m)[..., None]
    square = dot(local, local)[..., None]
    gravity = MU_M3_S2 / radius**2
    fall = -gravity * up
    timing = local / square
    binding = (2.0 * gravity * radius - square) / 3.0
    signed = _SIGNS[:, None, None] * rotation

    rows = np.zeros((count, 2, _VARIABLES + 2, 6))  # the variables and the miss, by each object's errors in RTN
    rows[:, :, _TIMES, :3] = -signed[:, :, 2:] / speed[..., None]
    rows[:, _EACH, _EACH, :3] += timing
    rows[:, _EACH[:, None], _OWN_U] = np.concatenate([-fall[..., None] * timing[:, :, None], rotation], axis=-1)
    rows[:, _EACH, _NU.start + _EACH, :1] = -gravity / binding
    rows[:, _EACH, _NU.start + _EACH, 3:] = -local / binding
    rows[:, _EACH, _Z.start + _EACH, 2] = 1.0
    rows[:, :, _VARIABLES:, :3] = signed[:, :, :2] / sigmas[:, None, :, None]
    joint = transform(rows, full_covariance(both)).sum(axis=1)
    if encounter.shared_rtn is not None:
        shared = apply(rows, encounter.shared_rtn)
        joint += cross_covariance(shared[:, 0], shared[:, 1])

    change = np.zeros((count, 3, _VARIABLES))
    change[:, :, _A] = fall.mT * _SIGNS
    change[:, :, _U] = _BY_U
    half = np.zeros((count, 2, _VARIABLES, _VARIABLES))
    half[:, :, _EACH, _EACH] = change[:, :2, _A] / 2.0
    half[:, :, _EACH[:, None], _OWN_U] = _BY_U[:2].reshape(2, 2, 3)
    half[:, :, _Z.start + _EACH, _Z.start + _EACH] = -(up / (2.0 * radius)).mT[:, :2] * _SIGNS
    half[:, :, _TIME, _NU] = velocity.mT[:, :2] * _SIGNS
    half[:, :, _EACH, _NU.start + _EACH] = -half[:, :, _TIME, _NU]
    rate = np.sqrt(gravity / radius)[:, 0, 0]
    jerk = np.abs(velocity - 3.0 * local[..., :1] * up).mT[:, :2] * (rate[:, None] ** 2 / (6.0 * sigmas))[..., None]
    mean = np.zeros((count, _VARIABLES))
    mean[:, _TIMES] = -offset[:, 2:] / speed[:, 0]
    return _Model(
        mean=mean,
        covariance=joint[:, :_VARIABLES, :_VARIABLES],
        gain=joint[:, :_VARIABLES, _VARIABLES:],
        bend=(half + half.mT) / sigmas[:, :, None, None],
        speed=change / speed,
        miss=offset[:, :2] / sigmas,
        sigmas_m=sigmas,
        radius_m=radius[:, 0, 0],
        gravity_m_s2=gravity[:, 0, 0],
        rate_rad_s=rate,
        jerk=jerk,
    )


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
    """The bend by the squared errors of the orbits' shape and size, and that of third order in a."""
    shape_m = 2.0 * squares[:, _U].sum(axis=1) / model.gravity_m_s2 + squares[:, _NU].sum(axis=1) * model.radius_m / 9.0
    return shape_m[:, None] / model.sigmas_m, apply(model.jerk, squares[:, _A] ** 1.5)


def _error(model: _Model, mean: Array, covariance: Array) -> tuple[Array, Mask]:
    """The relative change of Pc, with each term taken at its worst sign; and whether velocity errors lead."""
    centre, gradient, linear, product = _bend(model, mean, covariance)
    average = centre + np.trace(product, axis1=2, axis2=3) / 2.0
    size = np.sqrt(average**2 + linear + np.abs((product * product.mT).sum(axis=(2, 3))) / 2.0)
    slope = gradient @ model.gain
    response = model.bend @ model.gain[:, None]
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
    fall = model.gravity_m_s2**2 * squares[:, _A].max(axis=1) / 4.0
    drift = squares[:, _U].sum(axis=1)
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
    arc = extremes[:, _TIMES].max(axis=1, keepdims=True) * model.rate_rad_s[:, None]
    shape, cubic = _higher_terms(model, extremes**2)
    return np.where(arc < _LONGEST_ARC_RAD, (1.0 + arc) * (second + shape + cubic) + _REACH_SIGMAS * arc**2, np.inf)
