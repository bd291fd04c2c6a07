"""The configured force model, as the propagator takes it."""

from datetime import datetime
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


def forces_on(object_id: str, config: Config, at: datetime) -> Forces:
    """An object that is not one of the operator's gets the defaults of `BallisticProperties`."""
    model = config.forces
    body = ballistic_properties(config.fleet.get(object_id, Spacecraft()))
    gravity = _gravity(model.gravity_file, model.gravity_degree) if model.gravity_file else EGM96_DEGREE_4
    weather = Weather(model.f107, model.f107_mean, model.ap)
    return Forces(body, gravity, weather, earth_orientation(at) or EarthOrientation())


def ballistic_properties(spacecraft: Spacecraft) -> BallisticProperties:
    mass_kg = spacecraft.mass_kg or BallisticProperties().mass_kg
    area_m2 = spacecraft.area_m2 or _AREA_M2_KG * mass_kg
    return BallisticProperties(mass_kg, area_m2, spacecraft.drag_coefficient, area_m2, spacecraft.reflectivity)


def described(forces: Forces) -> str:
    body = forces.spacecraft
    weather = forces.weather
    return (
        f"gravity to degree {forces.gravity.degree}, Sun, Moon, "
        f"drag (Cd {body.drag_coefficient:g}, F10.7 {weather.f107:g}, Ap {weather.ap:g}) and "
        f"sunlight (Cr {body.radiation_coefficient:g}) on {body.drag_area_m2 / body.mass_kg:.3g} m2/kg"
    )


def _gravity(path: Path, degree: int) -> GravityField:
    try:
        return _field(load(path), degree)
    except FormatError as error:
        raise UsageError(f"forces.gravity_file: {Rejection(clean(str(path)), error.line, error.cause)}") from None


_field = lru_cache(maxsize=1)(read_gravity)
