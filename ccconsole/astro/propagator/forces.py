"""What acts on a coasting satellite: the gravity field, Sun, Moon, sunlight and air (Montenbruck and Gill, ch. 3)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime

import erfa
import numpy as np
import pymsis
from numpy.polynomial import polynomial
from numpy.typing import NDArray

from ccconsole.astro.arrays import Array, apply, dot, norm, unit
from ccconsole.astro.burn import Air
from ccconsole.astro.frames import EARTH_RATE_RAD_S, EarthOrientation, to_gcrf
from ccconsole.astro.propagator.geopotential import EGM96_DEGREE_4, GravityField
from ccconsole.astro.two_body import EARTH_RADIUS_M

_SUN_MU_M3_S2 = 1.32712440041e20
_MOON_MU_M3_S2 = 4.902800066e12
_SUN_RADIUS_M = 6.957e8
_SUNLIGHT_N = 1361.0 / erfa.CMPS * erfa.DAU**2  # its pressure, times the square of the distance
_TT_EPOCH_JD = 2440587.5 + 69.184 / 86400  # POSIX zero, by today's TT - UTC
_AIRLESS_M = 2.5e6
_WGS84 = 1
_NRLMSISE_00 = 0


@dataclass(frozen=True, slots=True)
class BallisticProperties:
    """For drag and sunlight the satellite is a sphere. The defaults have the 0.01 m**2/kg of a common satellite."""

    mass_kg: float = 500.0
    drag_area_m2: float = 5.0
    drag_coefficient: float = 2.2
    radiation_area_m2: float = 5.0
    radiation_coefficient: float = 1.3

    def __post_init__(self) -> None:
        others = (self.drag_area_m2, self.drag_coefficient, self.radiation_area_m2, self.radiation_coefficient)
        if not (0 < self.mass_kg < np.inf and all(0 <= value < np.inf for value in others)):
            raise ValueError("the mass must be above zero, and no area or coefficient can be negative")


@dataclass(frozen=True, slots=True)
class Weather:
    """The solar flux at 10.7 cm, its 81-day mean and the daily geomagnetic index.

    `by_day` has these three for some days, counted from 1970-01-01. The others have the constant values.
    """

    f107: float = 150.0
    f107_mean: float = 150.0
    ap: float = 12.0
    by_day: Mapping[int, tuple[float, float, float]] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        if not (50 <= self.f107 <= 400 and 50 <= self.f107_mean <= 300 and 0 <= self.ap <= 400):
            raise ValueError("expected F10.7 from 50 to 400, its mean from 50 to 300, and Ap from 0 to 400")

    def on(self, dates: NDArray[np.datetime64]) -> Array:
        """The three values (dates, 3)."""
        days = dates.astype("datetime64[D]").astype(np.int64)
        first = int(days.min())
        constant = (self.f107, self.f107_mean, self.ap)
        return np.array([self.by_day.get(day, constant) for day in range(first, int(days.max()) + 1)])[days - first]


@dataclass(frozen=True, slots=True)
class Forces:
    spacecraft: BallisticProperties = BallisticProperties()
    gravity: GravityField = EGM96_DEGREE_4
    weather: Weather = Weather()
    orientation: EarthOrientation = field(default_factory=EarthOrientation)
    sun_and_moon: bool = True


class Surroundings:
    """All that depends on time alone, at successive instants within a few hours, worked out once for many paths."""

    def __init__(self, forces: Forces, times_s: Array) -> None:
        self._forces = forces
        self._dates = np.round(times_s).astype(np.int64).astype("datetime64[s]")
        middle_s = float(times_s[0] + times_s[-1]) / 2
        since_s = times_s - middle_s
        earth = to_gcrf("ITRF", datetime.fromtimestamp(middle_s, UTC), forces.orientation)
        self._spin = earth[3:, :3] @ earth[:3, :3].T  # takes r to omega x r
        axis = self._spin / EARTH_RATE_RAD_S
        angles = (EARTH_RATE_RAD_S * since_s)[:, None, None]
        self.pole: Array = np.array([axis[2, 1], axis[0, 2], axis[1, 0]])
        self._to_gcrf = (np.eye(3) + np.sin(angles) * axis + (1.0 - np.cos(angles)) * (axis @ axis)) @ earth[:3, :3]
        self._sun_m, self._moon_m = _sun_and_moon_m(middle_s, since_s)

    def acceleration_m_s2(self, r_m: Array, v_m_s: Array, mass_kg: Array) -> Array:
        """Along a path (n, 3) in GCRF: everything but the Earth's central attraction."""
        forces = self._forces
        spacecraft = self._forces.spacecraft
        fixed_m = apply(self._to_gcrf.mT, r_m)
        total = apply(self._to_gcrf, forces.gravity.acceleration_m_s2(fixed_m))
        if forces.sun_and_moon:
            total += _SUN_MU_M3_S2 * _tide(self._sun_m, r_m) + _MOON_MU_M3_S2 * _tide(self._moon_m, r_m)
        if area_m2 := spacecraft.radiation_coefficient * spacecraft.radiation_area_m2:
            push = _SUNLIGHT_N * area_m2 / mass_kg * _sunlit(r_m, self._sun_m)
            total += push[:, None] * _inverse_square(r_m - self._sun_m)
        if area_m2 := spacecraft.drag_coefficient * spacecraft.drag_area_m2:
            total += (area_m2 / mass_kg)[:, None] * self.wind_pa(r_m, v_m_s, forces.weather)
        return total

    def wind_pa(self, r_m: Array, v_m_s: Array, weather: Weather) -> Array:
        """The dynamic pressure of the air, which turns with the Earth, as a vector along the wind."""
        wind = self._spin.dot(r_m.T).T - v_m_s
        density = self._density_kg_m3(apply(self._to_gcrf.mT, r_m), weather)
        return np.asarray((0.5 * density * norm(wind))[:, None] * wind)

    def _density_kg_m3(self, fixed_m: Array, weather: Weather) -> Array:
        """NRLMSISE-00. With all its indices handed in, pymsis fetches nothing."""
        longitude, latitude, height_m = erfa.gc2gd(_WGS84, fixed_m)
        density = np.zeros(len(fixed_m))
        if count := int((inside := height_m < _AIRLESS_M).sum()):
            place = np.degrees(longitude[inside]), np.degrees(latitude[inside]), height_m[inside].clip(0.0) / 1000
            f107, f107_mean, ap = weather.on(self._dates[inside]).T
            indices = f107, f107_mean, np.repeat(ap[:, None], 7, axis=1)
            air = pymsis.calculate(self._dates[inside], *place, *indices, version=_NRLMSISE_00)
            density[inside] = air.reshape(count, -1)[:, 0]
        return density


@dataclass(frozen=True, slots=True)
class Headwind:
    """The dynamic pressure against the velocity, in Pa, along a path of any length."""

    weather: Weather

    def __call__(self, times_s: Array, r_m: Array, v_m_s: Array) -> Array:
        return -dot(Surroundings(Forces(), times_s).wind_pa(r_m, v_m_s, self.weather), unit(v_m_s))


def weather_of(air: Air) -> Weather:
    return Weather(air.f107, air.f107_mean, air.ap)


def _sun_and_moon_m(middle_s: float, since_s: Array) -> tuple[Array, Array]:
    """From their states in the middle. Over 2 h each way the Sun is good to 1e-6 of its distance, the Moon to 2e-5."""
    date = (_TT_EPOCH_JD, middle_s / 86400)
    earth = erfa.epv00(*date)[0]
    moon = erfa.moon98(*date)
    bend = -moon["p"] * (moon["v"] @ moon["v"]) / (moon["p"] @ moon["p"]) / 2
    sun_au = polynomial.polyval(since_s / 86400, [-earth["p"], -earth["v"]]).T
    moon_au = polynomial.polyval(since_s / 86400, [moon["p"], moon["v"], bend]).T
    return sun_au * erfa.DAU, moon_au * erfa.DAU


def _inverse_square(r_m: Array) -> Array:
    return np.asarray(r_m * dot(r_m, r_m)[:, None] ** -1.5)


def _tide(body_m: Array, r_m: Array) -> Array:
    """A body's pull on the satellite less its pull on the Earth, for a unit mu."""
    return _inverse_square(body_m - r_m) - _inverse_square(body_m)


def _sunlit(r_m: Array, sun_m: Array) -> Array:
    """The share of the Sun that shows past a round Earth, as a ramp through the penumbra.

    The ramp is at least one step of the path wide, so that a sum over the steps gives the true time in the light.
    """
    radius_m = norm(r_m)
    sunward_m = sun_m - r_m
    distance_m = norm(sunward_m)
    apart = np.arccos(np.clip(-dot(r_m, sunward_m) / (radius_m * distance_m), -1.0, 1.0))
    above_limb = apart - np.arcsin(np.minimum(EARTH_RADIUS_M / radius_m, 1.0))
    step = np.abs(np.gradient(above_limb)) if len(r_m) > 1 else 0.0
    return np.asarray(np.clip(0.5 + above_limb / np.maximum(2 * _SUN_RADIUS_M / distance_m, step), 0.0, 1.0))
