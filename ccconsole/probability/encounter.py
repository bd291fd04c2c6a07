"""Two objects near their closest approach, and the B-plane between them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ccconsole.astro.arrays import Array, Mask, apply, cross, dot, norm, outer, transform, unit
from ccconsole.astro.frames import rtn_axes
from ccconsole.lazy import cached_property

LEAST_SIGMA_M = 1e-4  # keeps a singular covariance integrable
_THINNEST = 1e-6  # the least ratio of the sigmas of an ellipse whose minor sigma is under LEAST_SIGMA_M
_VANISHING_M2 = 1e-40
LEAST_SPEED_M_S = 1e-6  # below this there is no direction of approach

Rows = int | list[int] | NDArray[np.intp] | Mask


@dataclass(frozen=True)
class Body:
    """An inertial state (..., 3) and its covariance (..., 6, 6) in its own RTN frame. Leading axes broadcast."""

    r_m: Array
    v_m_s: Array
    covariance_rtn: Array

    def rows(self, chosen: Rows) -> "Body":
        return Body(self.r_m[chosen], self.v_m_s[chosen], self.covariance_rtn[chosen])

    @cached_property
    def axes(self) -> Array:
        return rtn_axes(self.r_m, self.v_m_s)

    @cached_property
    def position_covariance_m2(self) -> Array:
        """In the inertial frame."""
        return transform(self.axes.mT, self.covariance_rtn[..., :3, :3])

    @property
    def sigmas_m(self) -> Array:
        return np.sqrt(np.maximum(np.diagonal(self.covariance_rtn, axis1=-2, axis2=-1)[..., :3], 0.0))


class Principal(NamedTuple):
    """A miss and its uncertainty, in the axes of the uncertainty ellipse."""

    miss_minor_m: Array
    miss_major_m: Array
    sigma_minor_m: Array
    sigma_major_m: Array

    @property
    def mahalanobis_squared(self) -> Array:
        return (self.miss_minor_m / self.sigma_minor_m) ** 2 + (self.miss_major_m / self.sigma_major_m) ** 2


def ellipse(covariance_m2: Array) -> tuple[Array, Array]:
    """The sigmas (..., 2) of a 2x2 covariance, minor first, and its axes as rows (..., 2, 2).

    A very small ellipse keeps its shape, on which the maximum Pc depends.
    """
    values, vectors = np.linalg.eigh(covariance_m2)
    major_m2 = values[..., 1:]
    least_m2 = np.minimum(_THINNEST**2 * np.where(major_m2 > _VANISHING_M2, major_m2, np.inf), LEAST_SIGMA_M**2)
    return np.sqrt(np.maximum(values, least_m2)), vectors.mT


def principal(miss_m: Array, covariance_m2: Array) -> Principal:
    sigmas, axes = ellipse(covariance_m2)
    along = apply(axes, miss_m)
    return Principal(*np.broadcast_arrays(along[..., 0], along[..., 1], sigmas[..., 0], sigmas[..., 1]))


@dataclass(frozen=True)
class Encounter:
    """Both objects at one instant close to TCA. Relative vectors point from the primary to the secondary.

    The miss is projected along the relative velocity, so a TCA rounded to a millisecond does no harm.

    `shared_rtn` (..., 2, 6) is one sigma of an error that both objects feel, as the change of each one's state in its
    own RTN frame (Casali, AAS 18-272). Each covariance already includes it. Without it, their errors are independent.
    """

    primary: Body
    secondary: Body
    shared_rtn: Array | None = None

    def rows(self, chosen: Rows) -> "Encounter":
        """One or some of the cases. Every field must have the leading axis, as after `window.flattened`."""
        shared_rtn = None if self.shared_rtn is None else self.shared_rtn[chosen]
        return Encounter(self.primary.rows(chosen), self.secondary.rows(chosen), shared_rtn)

    def with_sigmas_times(self, factors: Array) -> "Encounter":
        """`factors` (..., 2) are the primary's and the secondary's."""
        primary, secondary = (
            Body(body.r_m, body.v_m_s, body.covariance_rtn * factors[..., side, None, None] ** 2)
            for side, body in enumerate((self.primary, self.secondary))
        )
        return Encounter(primary, secondary, None if self.shared_rtn is None else self.shared_rtn * factors[..., None])

    @cached_property
    def offset_m(self) -> Array:
        return self.secondary.r_m - self.primary.r_m

    @cached_property
    def velocity_m_s(self) -> Array:
        return self.secondary.v_m_s - self.primary.v_m_s

    @cached_property
    def speed_m_s(self) -> Array:
        return norm(self.velocity_m_s)

    @cached_property
    def direction(self) -> Array:
        """The unit normal of the B-plane. With no relative motion, one that leaves the whole offset in the plane."""
        moving = self.speed_m_s >= LEAST_SPEED_M_S
        if moving.all():
            return unit(self.velocity_m_s)
        still = _first_nonzero(cross(self.offset_m, self.primary.axes[..., 0, :]), self.primary.axes[..., 2, :])
        return unit(np.where(moving[..., None], self.velocity_m_s, still))

    @cached_property
    def plane_axes(self) -> Array:
        """Rows (..., 2, 3): the horizontal axis, then the primary's radial direction as projected (Aida, 2.4)."""
        radial = self.primary.axes[..., 0, :]
        along = self.primary.axes[..., 1, :]
        horizontal = unit(_first_nonzero(cross(self.direction, radial), cross(self.direction, along)))
        return np.stack([horizontal, cross(horizontal, self.direction)], axis=-2)

    @cached_property
    def plane_miss_m(self) -> Array:
        return apply(self.plane_axes, self.offset_m)

    @cached_property
    def covariance_m2(self) -> Array:
        """Of the relative position, in the inertial frame."""
        total = self.primary.position_covariance_m2 + self.secondary.position_covariance_m2
        if self.shared_rtn is None:
            return total
        first = apply(self.primary.axes.mT, self.shared_rtn[..., 0, :3])
        second = apply(self.secondary.axes.mT, self.shared_rtn[..., 1, :3])
        return total - cross_covariance(first, second)

    @cached_property
    def plane_covariance_m2(self) -> Array:
        return transform(self.plane_axes, self.covariance_m2)

    @cached_property
    def principal(self) -> Principal:
        return principal(self.plane_miss_m, self.plane_covariance_m2)

    @cached_property
    def miss_m(self) -> Array:
        return norm(self.plane_miss_m)

    @cached_property
    def rtn_m(self) -> Array:
        """The miss in the primary's RTN frame."""
        return apply(self.primary.axes, apply(self.plane_axes.mT, self.plane_miss_m))

    @cached_property
    def rtn_sigmas_m(self) -> Array:
        """The combined sigmas along the primary's RTN axes."""
        combined = transform(self.primary.axes, self.covariance_m2)
        return np.sqrt(np.maximum(np.diagonal(combined, axis1=-2, axis2=-1), 0.0))

    @property
    def approach_angle_rad(self) -> Array:
        """Between the two velocities: 0 is overtaking, pi is head-on."""
        first = self.primary.v_m_s
        second = self.secondary.v_m_s
        return np.arctan2(norm(cross(first, second)), dot(first, second))

    @property
    def aspect_angles_rad(self) -> Array:
        """The angles (..., 2) between the relative velocity and each object's along-track axis (Babiker, eq. 24)."""
        cosines = [dot(self.direction, body.axes[..., 1, :]) for body in (self.primary, self.secondary)]
        return np.arccos(np.minimum(np.abs(np.stack(cosines, axis=-1)), 1.0))

    @property
    def along_track_sigma_m(self) -> Array:
        """The shift in the B-plane (..., 2) that one sigma of both objects' along-track errors causes (Aida, 2.4).

        Only the difference in timing moves the miss, so the two errors act along one line.
        """
        bodies = (self.primary, self.secondary)
        shifts = [apply(self.plane_axes, body.axes[..., 1, :]) * body.sigmas_m[..., 1:2] for body in bodies]
        sigmas, axes = ellipse(outer(shifts[0]) + outer(shifts[1]))
        return axes[..., 1, :] * sigmas[..., 1:2]


def cross_covariance(first: Array, second: Array) -> Array:
    """a b' + b a': what one error that moves a sum by both a and b adds to the covariance of that sum."""
    product = first[..., :, None] * second[..., None, :]
    return np.asarray(product + product.mT)


def _first_nonzero(first: Array, second: Array) -> Array:
    return np.where((norm(first) > 1e-9)[..., None], first, second)
