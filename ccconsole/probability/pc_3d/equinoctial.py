"""A state's uncertainty as a Gaussian in equinoctial elements, where it bends with the orbit (Hall 2021).

The elements are n, k, h, p, q and the mean longitude. Their reference axes are the object's own RTN axes at TCA,
so no orbit is near their singularity.
"""

from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask, apply, dot, norm, outer
from ccconsole.astro.two_body import MU_M3_S2
from ccconsole.probability.encounter import Body

_SLIGHTLY_INDEFINITE = 0.05  # the most negative eigenvalue of the correlation matrix that rounding can explain
_MOST_ECCENTRIC = 0.999


class UncertainOrbits(NamedTuple):
    """Elements at TCA are `mean + root @ z`, for standard normal deviates z.

    Each object has six of its own. The two objects of a pair with a shared error have the same twelve.
    """

    mean: Array  # (..., 6)
    root: Array  # (..., 6, 6), or (..., 6, 12)
    axes: Array  # (..., 3, 3), the reference axes as rows


def has_velocity_covariance(body: Body) -> bool:
    """Whether the velocity terms are present, no placeholder, and part of a valid 6x6, in every case of a batch."""
    return bool(usable_velocity_terms(body).all())


def usable_velocity_terms(body: Body) -> Mask:
    """`has_velocity_covariance` for each case."""
    finite = np.asarray(np.isfinite(body.covariance_rtn).all(axis=(-2, -1)))
    covariance = np.where(finite[..., None, None], body.covariance_rtn, 0.0)
    variances = np.diagonal(covariance, axis1=-2, axis2=-1)
    greatest = variances[..., 3:].max(axis=-1)
    valid = np.linalg.eigvalsh(_correlation(covariance)[0])[..., 0] >= -_SLIGHTLY_INDEFINITE
    return np.asarray(valid & (greatest > 0) & (greatest < dot(body.v_m_s, body.v_m_s)))


def _correlation(covariance: Array) -> tuple[Array, Array]:
    """The matrix over its sigmas, and those. A variance that is only rounding beside its block's stays near zero."""
    blocks = np.sqrt(np.abs(np.diagonal(covariance, axis1=-2, axis2=-1))).reshape(*covariance.shape[:-2], 2, 3)
    sigmas = np.maximum(blocks, 1e-6 * blocks.max(axis=-1, keepdims=True)).reshape(covariance.shape[:-1])
    return covariance / outer(np.where(sigmas > 0, sigmas, 1.0)), sigmas


def full_covariance(body: Body) -> Array:
    """The 6x6 in RTN, with velocity terms assumed where the body's own cannot be used.

    The assumption is what real ODs show: an error along the velocity is one of timing, and the energy is known.
    """
    usable = usable_velocity_terms(body)
    if usable.all():
        return body.covariance_rtn
    velocity = apply(body.axes, body.v_m_s)
    pull = -MU_M3_S2 / (dot(body.r_m, body.r_m) * dot(velocity, velocity))
    spread = np.zeros((*velocity.shape[:-1], 6, 3))
    spread[..., :3, :] = np.eye(3)
    spread[..., 3, 0] = pull * velocity[..., 0]
    spread[..., 3, 1] = spread[..., 4, 0] = pull * velocity[..., 1]
    spread[..., 4, 1] = -pull * velocity[..., 0]
    assumed = spread @ body.covariance_rtn[..., :3, :3] @ spread.mT
    return np.where(usable[..., None, None], body.covariance_rtn, assumed)


def square_root(covariance: Array) -> Array:
    """L with L L' = C for a 6x6 that may be singular or slightly indefinite.

    The repair falls on the velocity terms, so the position block stays the one that the 2D Pc uses.
    """
    correlation, sigmas = _correlation(covariance)
    values, vectors = np.linalg.eigh(correlation[..., :3, :3])
    scales = np.sqrt(np.maximum(values, 0.0))[..., None, :]
    explained = np.clip(correlation[..., 3:, :3] @ vectors / np.where(scales > 1e-7, scales, np.inf), -1.0, 1.0)
    rest, directions = np.linalg.eigh(correlation[..., 3:, 3:] - explained @ explained.mT)
    root = np.zeros(covariance.shape)
    root[..., :3, :3] = vectors * scales
    root[..., 3:, :3] = explained
    root[..., 3:, 3:] = directions * np.sqrt(np.maximum(rest, 0.0))[..., None, :]
    return sigmas[..., None] * root


def gaussian(body: Body) -> UncertainOrbits:
    """The body's elements and their uncertainty, mapped linearly at TCA. The orbit must be bound."""
    radius = norm(body.r_m)
    velocity = apply(body.axes, body.v_m_s)
    radial = velocity[..., 0]
    along = velocity[..., 1]
    alpha = 2.0 / radius - (radial**2 + along**2) / MU_M3_S2
    k = radius * along**2 / MU_M3_S2 - 1.0
    h = -radius * along * radial / MU_M3_S2
    e_sin = radius * radial * np.sqrt(alpha / MU_M3_S2)
    eccentric_longitude = -2.0 * np.arctan2(e_sin, np.sqrt(1.0 - h * h - k * k) + radius * alpha)
    zero = np.zeros(k.shape)
    mean = np.stack([np.sqrt(MU_M3_S2 * alpha**3), k, h, zero, zero, eccentric_longitude - e_sin], axis=-1)
    jacobian = linearise(mean, zero, velocity=True)[..., :6]
    root = np.linalg.solve(jacobian, square_root(full_covariance(body)))
    return UncertainOrbits(mean, np.asarray(root, dtype=np.float64), body.axes)


def shared_deviates(body: Body, error_rtn: Array) -> Array:
    """The deviates (..., 6) of `gaussian` that give this error of the state, as far as its covariance allows.

    The position is met first, so that the 3D Pc has the same covariance of position as the 2D Pc.
    """
    root = square_root(full_covariance(body))
    position = _least_squares(root[..., :3, :3], error_rtn[..., :3])
    velocity = _least_squares(root[..., 3:, 3:], error_rtn[..., 3:] - apply(root[..., 3:, :3], position))
    room = np.sqrt(np.maximum(1.0 - dot(position, position), 0.0))
    kept = np.minimum(room / np.maximum(norm(velocity), 1e-300), 1.0)
    return np.concatenate([position, kept[..., None] * velocity], axis=-1)


def _least_squares(matrix: Array, vector: Array) -> Array:
    """For a 3x3 that may be singular."""
    normal = matrix.mT @ matrix
    damping = 1e-15 * np.trace(normal, axis1=-2, axis2=-1) + 1e-100
    damped = normal + damping[..., None, None] * np.eye(3)
    return np.asarray(np.linalg.solve(damped, apply(matrix.mT, vector)[..., None])[..., 0], dtype=np.float64)


def is_bound(elements: Array) -> Mask:
    return np.asarray((elements[..., 0] > 0) & (elements[..., 1] ** 2 + elements[..., 2] ** 2 < _MOST_ECCENTRIC**2))


def linearise(elements: Array, time_s: Array, *, velocity: bool) -> Array:
    """The position at `time_s` on the reference axes, after its derivatives by the elements at TCA: (..., 3, 7).

    With `velocity`, three more rows hold the same for the velocity. The derivatives are those of Broucke and Cefola,
    with a point of the orbit's plane written as X + iY.
    """
    n, k, h, p, q, longitude = np.ascontiguousarray(np.moveaxis(elements, -1, 0))
    axis = np.cbrt(MU_M3_S2 / (n * n))
    flat = np.sqrt(1.0 - h * h - k * k)
    cosine, sine = _eccentric_longitude(longitude + n * time_s, k, h)
    e_cos = k * cosine + h * sine
    e_sin = k * sine - h * cosine
    lean = (k + 1j * h) / (1.0 + flat)
    turn = cosine + 1j * sine
    place = axis * (turn - 1j * lean * e_sin - (k + 1j * h))
    motion = (1j * axis / (1.0 - e_cos)) * (turn - lean * e_cos)  # by the mean longitude
    swing = -1j / (axis * flat)
    rows = [
        (
            place,
            motion * time_s - place * (2.0 / 3.0 / n),
            lean.imag * motion + swing * place * motion.real - axis,
            -lean.real * motion + swing * place * motion.imag - 1j * axis,
            motion,
        )
    ]
    if velocity:
        pull = place * (-n / (1.0 - e_cos) ** 3)
        speed = n * motion
        by_k = lean.imag * pull + swing * (speed * motion.real + place * pull.real)
        by_h = -lean.real * pull + swing * (speed * motion.imag + place * pull.imag)
        rows.append((speed, pull * time_s + motion / 3.0, by_k, by_h, pull))
    two = 2.0 / (1.0 + p * p + q * q)
    p2 = p * two
    q2 = q * two
    f_and_ig = np.array([1.0 - p * p2 - 1j * p * q2, p * q2 - 1j * (1.0 - q * q2), -p2 - 1j * q2])
    normal = np.array([p2, -q2, two - 1.0])
    result = np.empty((3 * len(rows), 7, *place.shape))
    for index, (value, by_n, by_k, by_h, by_longitude) in enumerate(rows):
        block = result[3 * index : 3 * index + 3]
        turned = value * f_and_ig
        for column, part in ((0, by_n), (1, by_k), (2, by_h), (5, by_longitude)):
            block[:, column] = (part * f_and_ig).real
        block[:, 3] = q2 * turned.imag - (two * value.real) * normal
        block[:, 4] = (two * value.imag) * normal - p2 * turned.imag
        block[:, 6] = turned.real
    return np.ascontiguousarray(np.moveaxis(result, (0, 1), (-2, -1)))


def _eccentric_longitude(mean: Array, k: Array, h: Array) -> tuple[Array, Array]:
    """The cosine and sine of F in Kepler's equation, F - k sin F + h cos F = mean, by Newton's method."""
    cosine = np.cos(mean)
    sine = np.sin(mean)
    lead = (k * sine - h * cosine) / np.sqrt(1.0 - 2.0 * (k * cosine + h * sine) + k * k + h * h)
    for _ in range(40):
        cosine = np.cos(mean + lead)
        sine = np.sin(mean + lead)
        step = (k * sine - h * cosine - lead) / (1.0 - k * cosine - h * sine)
        if not (np.abs(step) > 1e-7).any():
            break
        lead = np.clip(lead + step, -1.0, 1.0)
    return cosine - step * sine, sine + step * cosine
