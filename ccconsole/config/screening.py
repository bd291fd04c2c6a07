"""The [screening] table, and the values that a screening takes."""

from dataclasses import dataclass
from typing import Any

from ccconsole.config import quantities
from ccconsole.config.keys import key
from ccconsole.config.toml import list_of, switch, typed
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote
from ccconsole.formats.values import Vector, object_id

_MOST_DAYS = 60
_FARTHEST_KM = 1000
_GREATEST_SIGMA_M = 1e7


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


_days = typed(days)
_distance_km = typed(distance_km)
_sigmas_m = sigmas_m


@dataclass(frozen=True)
class ScreenSettings:
    daily: bool = key(
        switch, True, "`ccconsole watch` screens your satellites against the catalogue, and saves the result as events."
    )
    days: float = key(_days, 7)
    distance_km: float = key(_distance_km, 5)
    sigmas_m: Vector = key(  # as SOCRATES assumes
        _sigmas_m, [100, 300, 100], "Assumed for each element set: radial, along-track, cross-track."
    )
    stale_days: float = key(_days, 3, "Warn when the catalogue's median epoch is older than this.")
    docked: tuple[str, ...] = key(
        list_of(typed(object_id)),
        [],
        "The numbers of objects that are docked to yours. Their slow approaches are listed, and never saved.",
    )
