"""Whether an ephemeris can be an object's, by what else is known of that object's orbit.

Only the plane and the height can say no. A burn of centimetres a second soon moves a satellite far along its track.
"""

import math
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, norm
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.astro.two_body import EARTH_RADIUS_M
from ccconsole.formats.elements.records import ElementSet
from ccconsole.screening.ellipses import Knots, knots
from ccconsole.screening.trajectory import ElementOrbit

_OLDEST_DAYS = 30.0  # an orbit that is dated further from the ephemeris says nothing
_PLANE_DEG = 0.5
_PLANE_DEG_A_DAY = 0.2  # as when the height, and so the precession, changes by 80 km
_HEIGHT_SHARE = 0.003  # of the orbit's radius: 21 km in low orbit
_HEIGHT_SHARE_A_DAY = 0.002  # 14 km in low orbit, as for a satellite that is being raised or lowered
_J2 = 1.082616e-3


class OrbitFit(NamedTuple):
    conflict: str | None  # how the plane or the height differs, if by too much
    apart_m: float | None  # between the two positions, where they are known for one time


def fit_to_set(ephemeris: Ephemeris, elements: ElementSet) -> OrbitFit | None:
    """None where the set is too old, or SGP4 has lost the object."""
    epoch_s = elements.epoch.timestamp()
    time_s = _nearest_s(ephemeris, epoch_s)
    state = np.concatenate(ElementOrbit(elements).states(np.array([time_s])), axis=None)
    return _fit(ephemeris, state, time_s, abs(time_s - epoch_s)) if np.isfinite(state).all() else None


def fit_to_state(ephemeris: Ephemeris, state: Array, time_s: float, created_s: float) -> OrbitFit | None:
    """To a message's position and velocity in GCRF. None where it is too far from the ephemeris in time."""
    nearest_s = _nearest_s(ephemeris, time_s)
    return _fit(ephemeris, state, time_s, max(abs(nearest_s - time_s), abs(nearest_s - created_s)))


def _nearest_s(ephemeris: Ephemeris, time_s: float) -> float:
    covered_s = (min(max(time_s, first_s), last_s) for first_s, last_s in ephemeris.spans_s)
    return min(covered_s, key=lambda candidate_s: abs(candidate_s - time_s))


def _fit(ephemeris: Ephemeris, state: Array, time_s: float, age_s: float) -> OrbitFit | None:
    """The ephemeris's start counts too, since a large burn may lie between that and the time."""
    days = age_s / 86400
    if days > _OLDEST_DAYS:
        return None
    nearest_s = _nearest_s(ephemeris, time_s)
    conflict = _conflict(ephemeris, nearest_s, state, time_s, days)
    if conflict and not _conflict(ephemeris, ephemeris.start_s, state, time_s, days):
        conflict = None
    apart_m = float(norm(ephemeris.states(time_s)[0] - state[:3])) if nearest_s == time_s else None
    return OrbitFit(conflict, apart_m)


def _conflict(ephemeris: Ephemeris, at_s: float, state: Array, time_s: float, days: float) -> str | None:
    own = knots(*ephemeris.states(at_s))
    other = knots(state[:3], state[3:])
    cosine = float(own.normal @ _precessed_normal(other, at_s - time_s))
    plane_deg = math.degrees(math.acos(min(max(cosine, -1.0), 1.0)))
    if plane_deg > _PLANE_DEG + _PLANE_DEG_A_DAY * days:
        return f"its plane is {plane_deg:.1f} degrees from that"
    own_m = _apsides_m(own)
    other_m = _apsides_m(other)
    if (np.abs(own_m - other_m) > other_m * (_HEIGHT_SHARE + _HEIGHT_SHARE_A_DAY * days)).any():
        return f"its height is {_heights(own_m)}, and not the {_heights(other_m)}"
    return None


def _precessed_normal(orbit: Knots, after_s: float) -> Array:
    x, y, z = orbit.normal.tolist()
    turn_rad = -1.5 * _J2 * float((EARTH_RADIUS_M * orbit.level_per_m) ** 2 * orbit.motion_rad_s) * z * after_s
    cosine = math.cos(turn_rad)
    sine = math.sin(turn_rad)
    return np.array([x * cosine - y * sine, x * sine + y * cosine, z])


def _apsides_m(orbit: Knots) -> Array:
    eccentricity = float(norm(orbit.shape))
    return np.asarray(1 / (orbit.level_per_m * np.array([1 + eccentricity, 1 - eccentricity])))


def _heights(apsides_m: Array) -> str:
    lowest_km, highest_km = ((apsides_m - EARTH_RADIUS_M) / 1e3).tolist()
    return f"{lowest_km:,.0f} to {highest_km:,.0f} km"
