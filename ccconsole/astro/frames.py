"""Reference frames: a message's frame to GCRF, and the local frames of an orbit."""

from datetime import datetime
from functools import cache
from typing import NamedTuple

import erfa
import numpy as np

from ccconsole.astro.arrays import Array, apply, cross, norm, unit

EARTH_RATE_RAD_S = 7.292115146706979e-5
_SPIN = np.array([0.0, 0.0, EARTH_RATE_RAD_S])
_UNIX_EPOCH_JD = 2440587.5
_TT_MINUS_UTC_S = 69.184  # only precession and nutation use it, and a minute's error there is under a millimetre


class EarthOrientation(NamedTuple):
    """UT1 - UTC and the pole. Zeros turn both objects alike, so they matter only where their frames differ."""

    ut1_minus_utc_s: float = 0.0
    pole_x_rad: float = 0.0
    pole_y_rad: float = 0.0


def rtn_axes(r_m: Array, v_m_s: Array) -> Array:
    """Rows: radial, along-track, cross-track. The velocity must be inertial."""
    radial = unit(r_m)
    normal = unit(cross(r_m, v_m_s))
    return np.stack([radial, cross(normal, radial), normal], axis=-2)


def vnc_axes(r_m: Array, v_m_s: Array) -> Array:
    """Rows: along the velocity, along the orbit normal, and V x N."""
    along = unit(v_m_s)
    normal = unit(cross(r_m, v_m_s))
    return np.stack([along, normal, cross(along, normal)], axis=-2)


def both_blocks(rotation: Array) -> Array:
    """A 3x3 rotation as a 6x6 that turns position and velocity alike, with no frame-rate term."""
    full = np.zeros((*rotation.shape[:-2], 6, 6))
    full[..., :3, :3] = full[..., 3:, 3:] = rotation
    return full


@cache
def _frame_bias() -> Array:
    return np.asarray(erfa.bp00(2451545.0, 0.0)[0])


def to_gcrf(frame: str, epoch: datetime, orientation: EarthOrientation) -> Array:
    """The 6x6 matrix that takes a state from GCRF, EME2000, TEME or ITRF to GCRF (IAU 2000B; IERS Conventions).

    For ITRF it adds the Earth's rotation to the velocity. TEME is tied to the Earth by the 1982 mean sidereal time.
    """
    if frame == "GCRF":
        return np.eye(6)
    if frame == "EME2000":
        return both_blocks(_frame_bias().T)
    days = epoch.timestamp() / 86400
    ut1 = (_UNIX_EPOCH_JD, days + orientation.ut1_minus_utc_s / 86400)
    celestial_to_earth = erfa.rz(erfa.era00(*ut1), erfa.c2i00b(_UNIX_EPOCH_JD, days + _TT_MINUS_UTC_S / 86400))
    if frame == "TEME":
        return both_blocks(celestial_to_earth.T @ erfa.rz(erfa.gmst82(*ut1), np.eye(3)))
    if frame != "ITRF":
        raise ValueError(f"unknown frame {frame}")
    pole = erfa.pom00(orientation.pole_x_rad, orientation.pole_y_rad, 0.0)
    matrix = both_blocks(celestial_to_earth.T @ pole.T)
    matrix[3:, :3] = celestial_to_earth.T @ cross(_SPIN, pole).T
    return matrix


def inclination_deg(r_m: Array, v_m_s: Array, epoch: datetime) -> float:
    """Of a GCRF state, against the equator of its date. That of GCRF is over 0.1 degrees from it."""
    pole = erfa.c2i00b(_UNIX_EPOCH_JD, epoch.timestamp() / 86400)[2]
    return float(np.degrees(np.arccos(np.clip(rtn_axes(r_m, v_m_s)[2] @ pole, -1.0, 1.0))))


def curvilinear_offset_m(r_m: Array, v_m_s: Array, other_m: Array) -> Array:
    """Another position's height, arc and offset from the plane. Unlike RTN, a long drift does not look like a fall."""
    local = apply(rtn_axes(r_m, v_m_s), other_m)
    arc_m = norm(r_m) * np.arctan2(local[..., 1], local[..., 0])
    return np.stack([norm(other_m) - norm(r_m), arc_m, local[..., 2]], axis=-1)
