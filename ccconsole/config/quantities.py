"""Quantities as an operator types them. A UsageError says what was expected."""

import re
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from ccconsole.errors import UsageError
from ccconsole.formats import values
from ccconsole.formats.text import quote
from ccconsole.formats.values import Vector

_SECONDS: values.Units = {"s": 1, "min": 60, "h": 3600, "d": 86400}
_SPEEDS: values.Units = {"m/s": 1, "cm/s": Decimal("0.01"), "mm/s": Decimal("0.001")}
_NUMBER_AND_UNIT = re.compile(r"\s*(.*?[\d.])\s*([a-z/%]*)\s*", re.IGNORECASE)


class Lead(NamedTuple):
    """A time before TCA, in seconds or in revolutions."""

    amount: float
    in_revolutions: bool = False

    def seconds(self, period_s: float) -> float:
        return self.amount * period_s if self.in_revolutions else self.amount


def _measure(text: str, units: values.Units, example: str) -> float:
    match = _NUMBER_AND_UNIT.fullmatch(text[:80])
    try:
        if not match or (match[2] and not units):
            raise ValueError
        return values.quantity(match[1], match[2], units)
    except ValueError:
        raise UsageError(f"{quote(text)} is not understood; expected {example}") from None


def _positive(value: float, text: str) -> float:
    if value <= 0:
        raise UsageError(f"{quote(text)} is not above zero")
    return value


def number(text: str) -> float:
    return _measure(text, values.PLAIN, "a number such as 12.5 or 1e-4")


def duration_s(text: str) -> float:
    seconds = _measure(text, _SECONDS, "a duration such as 1500s, 90min, 6h or 2d")
    if not 0 <= seconds <= 366 * 86400:
        raise UsageError(f"{quote(text)} is out of range; expected a duration from 0 to a year")
    return seconds


def span_s(text: str) -> float:
    return _positive(duration_s(text), text)


def lead(text: str) -> Lead:
    amount = _measure(text, {**_SECONDS, "rev": 1, "revs": 1}, "a lead such as 2950s, 90min, 3h or 1.5rev")
    if amount < 0:
        raise UsageError(f"{quote(text)} is negative, which puts the burn after TCA; give the time before TCA")
    return Lead(amount, "rev" in text.lower())


def distance_m(text: str) -> float:
    return _positive(_measure(text, values.METRES, "a distance such as 20, 20m or 1.5km"), text)


def radius_m(text: str) -> float:
    metres = distance_m(text)
    if not 1e-3 <= metres <= 1e4:
        raise UsageError(f"{quote(text)} is out of range; expected a radius from 1 mm to 10 km")
    return metres


def speed_m_s(text: str) -> float:
    return _measure(text, _SPEEDS, "a delta-v such as 0.01 (m/s), 1cm/s or 5mm/s")


def map_dv_m_s(text: str) -> float:
    size_m_s = speed_m_s(text)
    if not 1e-5 <= size_m_s <= 100:
        raise UsageError(f"{quote(text)} is out of range; expected a delta-v from 0.01 mm/s to 100 m/s")
    return size_m_s


def dv_m_s(text: str) -> Vector:
    """Along the velocity, or as V,N,C."""
    parts = _speeds(text.split(","))
    if len(parts) not in (1, 3):
        raise UsageError(
            f"{quote(text)} has {len(parts)} parts; expected one delta-v, or three as V,N,C, with decimal points"
        )
    along, normal, conormal = (*parts, 0.0, 0.0)[:3]
    return along, normal, conormal


def sizes_m_s(text: str) -> tuple[float, ...]:
    """Burn sizes, such as `1, 2, 5 cm/s`. Signs are ignored, since both directions are tried."""
    if re.search(r"(?<![\d.])0,\d", text):
        raise UsageError(f"{quote(text)} seems to have a decimal comma; write a decimal point")
    return checked_sizes(_speeds(re.split(r"\s*[,;]\s*|\s+(?=[-+\d.])", text.strip())))


def checked_sizes(speeds: list[float]) -> tuple[float, ...]:
    sizes = tuple(sorted({abs(speed) for speed in speeds}))
    if not 1 <= len(sizes) <= 6 or not sizes[0]:
        raise UsageError("expected 1 to 6 burn sizes, each above zero")
    return sizes


def _speeds(parts: list[str]) -> list[float]:
    """A unit on the last part applies to those that have none."""
    unit = re.search(r"[cm]?m/s\s*$", parts[-1], re.IGNORECASE)
    return [speed_m_s(part + unit[0] if unit and "/" not in part else part) for part in parts]


def fraction(text: str) -> float:
    value = _measure(text, {"": 1, "%": Decimal("0.01")}, "a fraction such as 0.05 or 5%")
    if not 0 <= value <= 1:
        raise UsageError(f"{quote(text)} is out of range; expected a fraction from 0 to 1, such as 0.05 or 5%")
    return value


def probability(text: str) -> float:
    value = number(text)
    if not 0 < value <= 1:
        raise UsageError(f"{quote(text)} is out of range; expected a probability above 0 and at most 1, such as 1e-4")
    return value


def instant(text: str) -> datetime:
    """A time, or a date for its midnight. UTC unless it states an offset."""
    text = text.strip()
    try:
        return values.instant(text + "T00:00" if re.fullmatch(r"[\d-]+", text) else text)
    except ValueError as error:
        raise UsageError(f"{quote(text)}: {error}") from None
