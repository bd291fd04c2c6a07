"""Numbers, units, times and ids as messages and people write them. A ValueError says what was expected."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import lru_cache

Factor = int | Decimal
Units = dict[str, Factor]  # the SI value of each unit; the first is the standard's

KILOMETRES: Units = {"km": 1000, "m": 1}
METRES: Units = {"m": 1, "km": 1000, "cm": Decimal("0.01")}
KILOMETRES_PER_S: Units = {"km/s": 1000, "m/s": 1}
METRES_PER_S: Units = {"m/s": 1, "km/s": 1000}
SQUARE_METRES: Units = {"m**2": 1, "km**2": 10**6}
SQUARE_METRES_PER_S: Units = {"m**2/s": 1, "km**2/s": 10**6}
SQUARE_METRES_PER_S2: Units = {"m**2/s**2": 1, "km**2/s**2": 10**6}
DAYS: Units = {"d": 86400, "h": 3600, "s": 1, "day": 86400, "days": 86400}
KILOGRAMS: Units = {"kg": 1}
PERCENT: Units = {"%": 1}
WATTS_PER_KG: Units = {"w/kg": 1}
PROBABILITY: Units = {"n/a": 1, "%": Decimal("0.01"), "-": 1, "1": 1}
PLAIN: Units = {}

_NUMBER = re.compile(r"[+-]?+(?:\d{1,400}+\.\d{0,400}+|\.?\d{1,400}+)(?:[eE][+-]?+\d{1,3}+)?", re.ASCII)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_SIGNS = {**_FULL_WIDTH, **dict.fromkeys((0x2212, 0x2013, 0x2010, 0x2011), ord("-")), 0xA0: ord(" ")}
_SPELLING = {**_SIGNS, ord("D"): ord("e"), ord("d"): ord("e")}
_LARGEST = 1e60  # products of a few such values stay finite
_ABSENT = frozenset({"", "NAN", "N/A", "NULL", "NONE"})
_TIME = re.compile(
    r"(\d{4})[-/](?:(\d\d?)[-/](\d\d?)|(\d{3}))(?:T| +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d*))?)?"
    r" ?(?:Z|UTC|([+-])(\d\d)(?::?(\d\d))?)?",
    re.ASCII | re.IGNORECASE,
)
_STANDARD_TIME = re.compile(
    r"20\d\d-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?", re.ASCII
)
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_DOTTED_DATE = re.compile(r"^(\d\d?)\.(\d\d?)\.(\d{4})(?= )")  # day first wherever it is written
_NAMED_MONTH = re.compile(rf"(\d\d?)[ -]({'|'.join(_MONTHS)})[A-Z]*[ -](\d{{4}})( .*)")
_SAVE_AS_TEXT = "use the file as it was downloaded, save it as xlsx, or format the column as yyyy-mm-dd hh:mm:ss.000"
_SPOILT_TIMES = (
    (r"\d\d?[-/.]\d\d?[-/.]\d\d(\d\d)?\b.*", "the order of day, month and year is ambiguous"),
    (r"\d\d?:\d\d(:\d\d)?([.,]\d+)?", "a spreadsheet has cut off the date"),
    (r"\d{5}([.,]\d+)?", "this is a spreadsheet's day number"),
    (r"\d{4}-\d\d-\d\d", "the time of day is missing"),
)
_ALPHA_5_LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # 10 to 33, with no I or O
_ALPHA_5 = re.compile(rf"[{_ALPHA_5_LETTERS}]\d{{4}}", re.ASCII)
_WHOLE = re.compile(r"(\d+)(?:\.0{1,2})?", re.ASCII)


def is_absent(text: str) -> bool:
    return len(text) < 5 and text.upper() in _ABSENT


def quantity(text: str, unit: str | None, units: Units) -> float:
    """A number in SI. With no unit stated, the standard's applies."""
    if not _NUMBER.fullmatch(text):
        number, *rest = text.split(maxsplit=1) or [""]
        if rest and not unit and rest[0].lower() in units and not rest[0][0].isdigit():
            text = number
            unit = rest[0]
        text = text.translate(_SPELLING)
        if not _NUMBER.fullmatch(text):
            raise ValueError("expected a number" + (", with a decimal point and no comma" if "," in text else ""))
    factor = units.get(unit or "") or _factor(unit, units)
    value = float(text)
    if abs(value) > _LARGEST:
        raise ValueError("expected a number of a physical size")
    return value if factor == 1 else scaled(text, factor)


def scaled(number: str, factor: Factor) -> float:
    """Decimal arithmetic gives the same float for 1.1 km as for 1100 m."""
    if factor == 1000:  # the commonest by far, and quicker as a change of exponent
        digits, _, exponent = number.lower().partition("e")
        return float(digits + _times_1000(exponent))
    return float(number) if factor == 1 else float(Decimal(number) * factor)


@lru_cache(maxsize=256)
def _times_1000(exponent: str) -> str:
    return f"e{int(exponent or 0) + 3}"


def _factor(unit: str | None, units: Units) -> Factor:
    if not unit or not units:
        return next(iter(units.values()), 1)
    if unit not in units:
        unit = _respelt(unit) if len(unit) < 50 else _respelt.__wrapped__(unit)
    if unit not in units:
        raise ValueError(f"expected {' or '.join(list(units)[:2])}")
    return units[unit]


@lru_cache(maxsize=256)
def _respelt(unit: str) -> str:
    unit = unit.lower().replace(" ", "").replace("sec", "s").replace("^", "**").replace("\u00b2", "**2")
    return re.sub(r"(?<=[ms])2", "**2", unit)


def instant(text: str, *, need_seconds: bool = False) -> datetime:
    """A calendar or day-of-year time, UTC unless it states an offset. A leap second runs into the next minute."""
    if _STANDARD_TIME.fullmatch(text):
        try:
            return datetime.fromisoformat(f"{text}Z")
        except ValueError:
            raise ValueError("there is no such date") from None
    match = _TIME.fullmatch(text) or _TIME.fullmatch(_year_first(text.translate(_SIGNS)))
    if not match:
        spoilt = (f"{cause}: {_SAVE_AS_TEXT}" for form, cause in _SPOILT_TIMES if re.fullmatch(form, text))
        raise ValueError(next(spoilt, "expected a time like 2026-03-12T14:02:11.000"))
    year, month, day, day_of_year, hour, minute, second, fraction, sign, offset_h, offset_min = match.groups()
    if need_seconds and second is None:
        raise ValueError(f"the seconds are missing: {_SAVE_AS_TEXT}")
    if not 1957 <= int(year) <= 2200:
        raise ValueError("expected a year from 1957 to 2200")
    try:
        date = datetime(int(year), int(month or 1), int(day or 1), tzinfo=UTC) + timedelta(int(day_of_year or 1) - 1)
    except ValueError:
        date = None
    if date is None or date.year != int(year):
        raise ValueError("there is no such date")
    offset = timedelta(hours=int(offset_h or 0), minutes=int(offset_min or 0)) * (-1 if sign == "-" else 1)
    start = date + timedelta(hours=int(hour), minutes=int(minute)) - offset
    seconds = float(f"{second or 0}.{fraction or 0}")
    most_seconds = 61 if (start.hour, start.minute) == (23, 59) else 60
    if int(hour) > 23 or int(minute) > 59 or int(second or 0) >= most_seconds or abs(offset) > timedelta(hours=14):
        raise ValueError("there is no such time of day")
    return start + timedelta(seconds=seconds)


def _year_first(text: str) -> str:
    if named := _NAMED_MONTH.fullmatch(text.upper()):
        return f"{named[3]}-{_MONTHS.index(named[2]) + 1}-{named[1]}{named[4]}"
    return _DOTTED_DATE.sub(r"\3-\2-\1", text)


def iso(time: datetime) -> str:
    """ISO 8601 in UTC with `Z`: to the millisecond, or to the microsecond where the time has them."""
    precision = "microseconds" if time.microsecond % 1000 else "milliseconds"
    return time.astimezone(UTC).replace(tzinfo=None).isoformat(timespec=precision) + "Z"


def object_id(text: str) -> str:
    """A catalogue number without leading zeros, also from its Alpha-5 form; any other designator in capitals."""
    text = text.strip().upper()
    if text.isdecimal() and text.isascii():
        return text.lstrip("0") or "0"
    if _ALPHA_5.fullmatch(text):
        return f"{_ALPHA_5_LETTERS.index(text[0]) + 10}{text[1:]}"
    return (whole[1].lstrip("0") or "0") if (whole := _WHOLE.fullmatch(text)) else text


Vector = tuple[float, float, float]
