"""Time systems. A time is read as TAI, which has no leaps, and only then put into POSIX seconds."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from astropy_iers_data import IERS_LEAP_SECOND_FILE

from ccconsole.formats import values
from ccconsole.formats.syntax.fields import FieldSection

_BEHIND_TAI_S = {"TAI": 0.0, "TT": -32.184, "GPS": 19.0}
_UNIX_EPOCH_MJD = 40587
_LONGEST_SPAN_S = 2e9  # 63 years


def time_system(section: FieldSection) -> str:
    stated = section.require("TIME_SYSTEM")
    if (name := section.word("TIME_SYSTEM")) not in ("UTC", *_BEHIND_TAI_S):
        raise section.error(stated, "expected UTC, TAI, TT or GPS")
    return name


def tai_s(text: str, system: str) -> float:
    """TAI as seconds from its own 1970. A ValueError says what was expected."""
    label_s = values.instant(text, need_seconds=True).timestamp()
    if system != "UTC":
        return label_s + _BEHIND_TAI_S[system]
    starts_s, offsets_s = _leaps()
    in_leap = "23:59:60" in text  # it is read as the next day's first second
    return label_s + offsets_s[bisect_right(starts_s, label_s - in_leap) - 1]


def after_epoch_tai_s(text: str, epoch_tai_s: float) -> float:
    """A time that is written in seconds from an epoch. A ValueError says what was expected."""
    since_s = values.quantity(text, None, values.PLAIN)
    if abs(since_s) > _LONGEST_SPAN_S:
        raise ValueError("expected seconds from the file's epoch")
    return epoch_tai_s + since_s


def field_tai_s(section: FieldSection, key: str, system: str) -> float:
    section.time(key)  # names the field, should it be no time
    return tai_s(section.require(key).value, system)


def stretches(start_tai_s: float, end_tai_s: float) -> Iterator[tuple[float, float, float]]:
    """The span without its leap seconds, which POSIX time lacks: each part's start and end in TAI, and TAI - UTC."""
    starts_s, offsets_s = _leaps()
    for first_s, last_s, offset_s in zip(starts_s, [*starts_s[1:], math.inf], offsets_s, strict=True):
        low = max(start_tai_s, first_s + offset_s)
        high = min(end_tai_s, last_s + offset_s)
        if low < high:
            yield low, high, offset_s


def posix_s(time_tai_s: float) -> float:
    start_s, _, offset_s = next(stretches(time_tai_s, math.inf))
    return start_s - offset_s


@cache
def _leaps() -> tuple[list[float], list[float]]:
    """The POSIX time from which each value of TAI - UTC applies, and the values."""
    rows = [line.split() for line in Path(IERS_LEAP_SECOND_FILE).read_text().splitlines() if line.strip()[:1].isdigit()]
    starts_s = [(float(row[0]) - _UNIX_EPOCH_MJD) * 86400 for row in rows]
    return [-math.inf, *starts_s[1:]], [float(row[4]) for row in rows]
