"""The [screening] table of ccconsole.toml, and the values that a screening takes."""

from dataclasses import dataclass
from typing import Any

from ccconsole.config import quantities
from ccconsole.config.toml import Reader, TomlTable, list_of, switch, typed
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote
from ccconsole.formats.values import Vector, object_id

_MOST_DAYS = 60
_FARTHEST_KM = 1000
_GREATEST_SIGMA_M = 1e7


@dataclass(frozen=True)
class ScreenSettings:
    daily: bool = True
    days: float = 7.0
    distance_km: float = 5.0
    sigmas_m: Vector = (100.0, 300.0, 100.0)  # R, T, N, as SOCRATES assumes
    stale_days: float = 3.0
    docked: tuple[str, ...] = ()


def _up_to(text: str, most: float, unit: str) -> float:
    if not 0 < (value := quantities.number(text)) <= most:
        raise UsageError(f"{quote(text)} is out of range; expected above 0 and at most {most:,.0f} {unit}")
    return value


def days(text: str) -> float:
    return _up_to(text, _MOST_DAYS, "days")


def distance_km(text: str) -> float:
    return _up_to(text, _FARTHEST_KM, "km")


def sigmas_m(value: Any) -> Vector:
    radial, along, across = list_of(typed(lambda text: _up_to(text, _GREATEST_SIGMA_M, "m")), 3)(value)
    return radial, along, across


_KEYS: dict[str, Reader] = {
    "daily": switch,
    "days": typed(days),
    "distance_km": typed(distance_km),
    "sigmas_m": sigmas_m,
    "stale_days": typed(days),
    "docked": list_of(typed(object_id)),
}


def read(root: TomlTable) -> ScreenSettings:
    return ScreenSettings(**root.child("screening").read(_KEYS))
