"""The configured force model, as the propagator takes it."""

from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path

from ccconsole.astro.frames import EarthOrientation
from ccconsole.astro.propagator.forces import BallisticProperties, Forces, Weather
from ccconsole.astro.propagator.geopotential import EGM96_DEGREE_4, GravityField
from ccconsole.config.settings import Config
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import UsageError
from ccconsole.formats.gravity import read_gravity
from ccconsole.formats.orientation import earth_orientation
from ccconsole.formats.read import load
from ccconsole.formats.rejections import FormatError, Rejection
from ccconsole.formats.text import clean

_AREA_M2_KG = 0.01
_WEATHER_REACH_DAYS = 45  # either side of the time for which forces are asked
_MONTH_DAYS = 31


def forces_on(object_id: str, config: Config, at: datetime) -> Forces:
    """An object that is not one of the operator's gets the defaults of `BallisticProperties`."""
    model = config.forces
    body = ballistic_properties(config.fleet.get(object_id, Spacecraft()))
    gravity = _gravity(model.gravity_file, model.gravity_degree) if model.gravity_file else EGM96_DEGREE_4
    weather = Weather(model.f107, model.f107_mean, model.ap, _weather_by_day(config, at))
    return Forces(body, gravity, weather, earth_orientation(at) or EarthOrientation())


def ballistic_properties(spacecraft: Spacecraft) -> BallisticProperties:
    mass_kg = spacecraft.mass_kg or BallisticProperties().mass_kg
    area_m2 = spacecraft.area_m2 or _AREA_M2_KG * mass_kg
    return BallisticProperties(mass_kg, area_m2, spacecraft.drag_coefficient, area_m2, spacecraft.reflectivity)


def _weather_by_day(config: Config, at: datetime) -> dict[int, tuple[float, float, float]]:
    """The density model takes the flux of the day before, and is not valid for the flux of a flare.

    A forecast applies until the next, for up to a month.
    """
    today = int(at.timestamp() // 86400)
    days = range(today - _WEATHER_REACH_DAYS - _MONTH_DAYS, today + _WEATHER_REACH_DAYS)
    listed = {row.day: row for row in config.policy.tables.weather(days[0], days[-1])}
    by_day = {}
    latest = None
    for day in days:
        latest = listed.get(day, latest)
        if latest and (latest.day == day or (latest.is_forecast and day - latest.day < _MONTH_DAYS)):
            f107 = min(max(listed.get(day - 1, latest).f107, 50.0), 400.0)
            ap = latest.ap if latest.day == day and latest.ap is not None else config.forces.ap
            by_day[day] = (f107, min(max(latest.f107_mean, 50.0), 300.0), ap)
    return by_day


def described(forces: Forces) -> str:
    body = forces.spacecraft
    weather = forces.weather
    indices = f"F10.7 {weather.f107:g}, Ap {weather.ap:g}"
    if weather.by_day:
        last = datetime.fromtimestamp(max(weather.by_day) * 86400, UTC)
        indices = f"space weather by date up to {last:%Y-%m-%d}, then {indices}"
    return (
        f"gravity to degree {forces.gravity.degree}, Sun, Moon, "
        f"drag (Cd {body.drag_coefficient:g}, {indices}) and "
        f"sunlight (Cr {body.radiation_coefficient:g}) on {body.drag_area_m2 / body.mass_kg:.3g} m2/kg"
    )


def _gravity(path: Path, degree: int) -> GravityField:
    try:
        return _field(load(path), degree)
    except FormatError as error:
        raise UsageError(f"forces.gravity_file: {Rejection(clean(str(path)), error.line, error.cause)}") from None


_field = lru_cache(maxsize=1)(read_gravity)
