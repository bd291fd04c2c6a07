"""Half a day of an orbit as one fixed ellipse, with bounds on how far the object strays from it.

The ellipse is the mean of those at the two ends. What changes between the ends (precession, decay, the Moon's pull)
goes into the bounds as it is found, so no kind of orbit is a special case. Vectors have their components first.
"""

from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2
from ccconsole.screening.propagation import Indices

SEGMENT_S = 12 * 3600.0
TURN = 2 * np.pi
_HALF_J2_M2 = 0.5 * 1.082616e-3 * EARTH_RADIUS_M**2
_WOBBLE_RAD = 0.003  # twice J2's short-period turn of the plane and of the phase, at the ground
_MOST_DRIFT_RAD = 0.6  # of the phase from what the mean motion gives; past it, whole revolutions may be miscounted


class Ellipses(NamedTuple):
    """Along the unit vector u to the object, 1/r = level (1 + shape . u); and its mean angle grows evenly."""

    normal: Array
    origin: Array  # the direction in the plane from which angles count
    shape: Array  # the eccentricity vector
    level_per_m: Array
    angle_rad: Array  # the mean angle at the segment's start
    rate_rad_s: Array
    plane_error_rad: Array
    angle_error_rad: Array
    level_error_per_m: Array
    trusted: Array  # 0 where the bounds are not valid, and the segment must be swept whole

    def take(self, which: Indices | Mask) -> "Ellipses":
        """Of ellipses with one axis."""
        index = np.flatnonzero(which) if which.dtype == bool else which
        return Ellipses(*(field.take(index, axis=-1) for field in self))

    @property
    def eccentricity(self) -> Array:
        return length(self.shape)

    def band_per_m(self) -> tuple[Array, Array]:
        """The least and the greatest 1/r."""
        spread = self.level_per_m * self.eccentricity + self.level_error_per_m
        return self.level_per_m - spread, self.level_per_m + spread

    def bearing_rad(self, direction: Array) -> Array:
        """The angle in the plane from the origin to a direction."""
        return np.arctan2(inner(direction, across(self.normal, self.origin)), inner(direction, self.origin))

    def mean_angle_rad(self, bearing_rad: Array) -> Array:
        """It grows steadily with the bearing, through any number of turns."""
        x = inner(self.shape, self.origin)
        y = inner(self.shape, across(self.normal, self.origin))
        sine = np.sin(bearing_rad)
        cosine = np.cos(bearing_rad)
        return bearing_rad - _centre_rad(x * cosine + y * sine, x * sine - y * cosine)

    def errors(self, r_m: Array, since_s: Array) -> tuple[Array, Array, Array]:
        """How far true positions are from the ellipses: in plane, angle and level."""
        radius_m = length(r_m)
        direction = r_m / radius_m
        late_rad = self.mean_angle_rad(self.bearing_rad(direction)) - self.angle_rad - self.rate_rad_s * since_s
        return (
            np.abs(np.arcsin(np.clip(inner(direction, self.normal), -1, 1))),
            np.abs(wrapped(late_rad)),
            np.abs(1 / radius_m - self.level_per_m * (1 + inner(self.shape, direction))),
        )


class Knots(NamedTuple):
    """The orbit at an instant, without J2's short-period terms."""

    normal: Array
    direction: Array
    shape: Array
    level_per_m: Array
    centre_rad: Array  # the true less the mean anomaly
    motion_rad_s: Array

    def at(self, index: slice | Indices) -> "Knots":
        return Knots(*(field[..., index] for field in self))


def inner(a: Array, b: Array) -> Array:
    return np.asarray(a[0] * b[0] + a[1] * b[1] + a[2] * b[2])


def across(a: Array, b: Array) -> Array:
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]])


def length(a: Array) -> Array:
    return np.sqrt(inner(a, a))


def wrapped(angle_rad: Array) -> Array:
    return angle_rad - TURN * np.rint(angle_rad / TURN)


def _centre_rad(e_cos: Array, e_sin: Array) -> Array:
    """The equation of the centre, from e cos f and e sin f."""
    root = np.sqrt(1 - e_cos**2 - e_sin**2)
    return np.asarray(2 * np.arctan(e_sin / (1 + root + e_cos)) + root * e_sin / (1 + e_cos))


@np.errstate(invalid="ignore", divide="ignore")
def knots(r_m: Array, v_m_s: Array) -> Knots:
    """From states in TEME, components last. The short-period terms are those of Spacetrack Report 3, section 6."""
    r_m, v_m_s = (np.ascontiguousarray(np.moveaxis(vector, -1, 0)) for vector in (r_m, v_m_s))
    radius_m = length(r_m)
    momentum = across(r_m, v_m_s)
    size = length(momentum)
    direction = r_m / radius_m
    normal = momentum / size
    forward = across(normal, direction)
    inverse_axis = 2 / radius_m - inner(v_m_s, v_m_s) / MU_M3_S2
    latus_m = size**2 / MU_M3_S2
    bulge_m = _HALF_J2_M2 / latus_m
    swing_m_s = bulge_m * inverse_axis * np.sqrt(MU_M3_S2 * inverse_axis)
    polar = 3 * normal[2] ** 2 - 1
    cosine = forward[2] ** 2 - direction[2] ** 2
    scale = 1 - 1.5 * bulge_m / latus_m * np.sqrt(latus_m * inverse_axis) * polar
    mean_radius_m = (radius_m - 0.5 * bulge_m * cosine) / scale
    climb_m_s = inner(v_m_s, direction) + swing_m_s * 2 * direction[2] * forward[2]
    latus_m = (mean_radius_m * (size / radius_m - swing_m_s * (cosine + 1.5 * polar))) ** 2 / MU_M3_S2
    e_cos = latus_m / mean_radius_m - 1
    e_sin = climb_m_s * np.sqrt(latus_m / MU_M3_S2)
    inverse_axis = (1 - e_cos**2 - e_sin**2) / latus_m
    motion_rad_s = inverse_axis * np.sqrt(MU_M3_S2 * inverse_axis)
    shape = e_cos * direction - e_sin * forward
    return Knots(normal, direction, shape, 1 / (latus_m * scale), _centre_rad(e_cos, e_sin), motion_rad_s)


@np.errstate(invalid="ignore", divide="ignore")
def between(first: Knots, last: Knots, duration_s: Array | float) -> Ellipses:
    """The bounds are valid for SGP4 over SEGMENT_S. For any other motion, measure them with `errors`."""
    normal = first.normal + last.normal
    normal /= length(normal)
    origin = first.direction - inner(first.direction, normal) * normal
    origin /= length(origin)
    shape = (first.shape + last.shape) / 2
    shape -= inner(shape, normal) * normal
    level_per_m = (first.level_per_m + last.level_per_m) / 2
    bearing_rad = np.arctan2(inner(last.direction, across(normal, origin)), inner(last.direction, origin))
    expected_rad = (first.motion_rad_s + last.motion_rad_s) / 2 * duration_s
    drift_rad = wrapped(bearing_rad - last.centre_rad + first.centre_rad - expected_rad)
    speeding_rad = np.abs(last.motion_rad_s - first.motion_rad_s) * duration_s
    turned_rad = length(last.normal - first.normal)
    reshaped = length(last.shape - first.shape)
    eccentricity = length(shape)
    sunk_per_m = np.abs(last.level_per_m - first.level_per_m)
    top_per_m = level_per_m * (1 + eccentricity)
    ripple_m = 0.6 * _HALF_J2_M2 * level_per_m + 300.0
    return Ellipses(
        normal,
        origin,
        shape,
        level_per_m,
        angle_rad=-first.centre_rad,
        rate_rad_s=(expected_rad + drift_rad) / duration_s,
        plane_error_rad=0.55 * turned_rad + _WOBBLE_RAD,
        angle_error_rad=(2 * _WOBBLE_RAD + 2 * reshaped) / (1 - eccentricity**2) + speeding_rad / 4,
        level_error_per_m=sunk_per_m + top_per_m * (0.75 * reshaped + 5e-5 + ripple_m * top_per_m),
        trusted=((np.abs(drift_rad) + speeding_rad < _MOST_DRIFT_RAD) & (eccentricity < 0.9)).astype(float),
    )
