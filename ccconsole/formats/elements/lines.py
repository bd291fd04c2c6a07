"""Two- and three-line element sets.

Each field is matched by its own shape, not cut out by column, so a line that has lost its padding reads the same and
a line with a digit too many does not read at all.
"""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from ccconsole.formats import values
from ccconsole.formats.elements.records import NOT_FOR_SGP4, RANGES, ElementSet, as_written
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.text import clean, lines, quote

LENGTH = 69
_NUMBER = r"[A-HJ-NP-Z]\d{4}|\d{1,9}"
_ANGLE = r"\d{1,3}\.\d{4}"
_POWER = r"[+-]?\d{5}[-+ ]1?\d"
# Each field: its name, its pattern, and an example.
_FIELDS = {
    "1": (
        ("catalogue number", rf"1 +({_NUMBER})[A-Z]?", "25544U"),
        ("epoch", r"(?: +([^ .]{1,8}|\d\d[ \d]{3} *[A-Z]{1,3}))? +(\d\d)([ \d]{2}\d\.\d{8})", "26068.70691881"),
        ("mean motion's first derivative", r" +[+-]?\d?\.\d{8}", ".00007976"),
        ("mean motion's second derivative", rf"(?: +{_POWER})?", "00000+0"),
        ("drag term", rf" +({_POWER})", "15510-3"),
        ("ephemeris type and set number", r" +(?:(\d) *)?\d{1,5}$", "0  9990"),
    ),
    "2": (
        ("catalogue number", rf"2 +({_NUMBER})", "25544"),
        ("inclination", rf" +({_ANGLE})", "51.6323"),
        ("node", rf" +({_ANGLE})", "72.2710"),
        ("eccentricity", r" +(\d{7})", "0008020"),
        ("argument of perigee", rf" +({_ANGLE})", "174.6781"),
        ("mean anomaly", rf" +({_ANGLE})", "185.4294"),
        ("mean motion", r" +(\d{1,2}\.\d{8})(?:\d{6}| +\d{1,5})$", "15.48547200556330"),
    ),
}
_WHOLE = {key: re.compile("".join(field[1] for field in fields), re.ASCII) for key, fields in _FIELDS.items()}
START = re.compile(r"1 +\w{1,9} +(?:\S{1,8} +)?\d{5}\.\d{4}|2 +\w{1,9} +\d{1,3}\.\d{3,5} +\d{1,3}\.\d", re.ASCII)
_RUN_TOGETHER = re.compile(rf"(?={START.pattern})(?<![^ ])", re.ASCII)
# A line that is damaged too early for START, as opposed to a name that begins with a digit.
_DAMAGED = re.compile(r"[12] +\w?\d{4}[A-Z]?(?: |$)|.*\d\.\d{8}", re.ASCII)
_LAST_FIELD = re.compile(r"(.* \d{1,2}\.\d{8} *\d+) (\D.*|0 .*|\d+[^\d ].*)", re.ASCII)
_PLAIN = str.maketrans("\t\u00a0\u2212\u2013", "  --")
_DESIGNATOR = re.compile(r"(\d\d)(\d{3})([A-Z]{1,3})")
_CHECKSUM_VALUES = bytes(code - 48 if 48 <= code <= 57 else code == 45 for code in range(256))

Line = tuple[int, str]


def checksum(line: str) -> int:
    """Of a line without its last digit: each digit counts its value, and a minus sign 1."""
    return sum(line.encode().translate(_CHECKSUM_VALUES)) % 10


def sets(text: str) -> Iterator[ElementSet | FormatError]:
    name: str | None = None
    first: Line | None = None
    for number, line in _pieces(text):
        is_data = bool(START.match(line) or _DAMAGED.match(line[:200]))
        if first and not (is_data and line[0] != "1"):
            yield FormatError(f"{_label(name)}the first line has no second line after it", first[0])
            name = None
            first = None
        if not is_data:
            name = clean(line.removeprefix("0 ")[:200]).strip()
        elif first:
            try:
                yield _set(name, first, (number, line))
            except FormatError as error:
                yield FormatError(_label(name) + error.cause, error.line)
            name = None
            first = None
        elif line[0] == "2":
            yield FormatError(f"{_label(name)}the second line has no first line before it", number)
            name = None
        else:
            first = number, line
    if first:
        yield FormatError(f"{_label(name)}the first line has no second line; the file may be cut short", first[0])


def _pieces(text: str) -> Iterator[Line]:
    """The lines that are not blank or comments. Lines that a web page or a mail has joined are split again."""
    for number, line in enumerate(lines(text), 1):
        line = (line if line.isascii() and "\t" not in line else line.translate(_PLAIN)).strip().lstrip("> ")
        if not line or line[0] == "#":
            continue
        for piece in _RUN_TOGETHER.split(line) if len(line) > LENGTH else (line,):
            piece = piece.strip()
            if piece != line and piece[:1] == "2" and (named := _LAST_FIELD.fullmatch(piece[:400])):
                yield from ((number, named[1]), (number, named[2]))
            elif piece:
                yield number, piece


def _label(name: str | None) -> str:
    return f"{quote(name)}: " if name else ""


def _set(name: str | None, first: Line, second: Line) -> ElementSet:
    number, designator, year, day, drag, theory = _fields("1", *first)
    again, inclination, node, eccentricity, argument, anomaly, motion = _fields("2", *second)
    if values.object_id(number) != values.object_id(again):
        raise FormatError(f"the first line is for object {number} and the second for {again}", second[0])
    if theory not in (None, "0", "2", "3"):
        raise FormatError(f"the ephemeris type is {theory}; {NOT_FOR_SGP4}", first[0])
    new_year = datetime(_year(year), 1, 1, tzinfo=UTC)
    days = float(day.replace(" ", "0"))
    if not 0 <= days < 367:
        raise FormatError(f"the epoch is on day {day}; there is no such date", first[0])
    mantissa, power = re.split(r"(?<=\d{5})(?=[-+ ])", drag)
    bstar = float(f"{mantissa}e{int(power) - 5}")
    numbers = [*map(float, (motion, f".{eccentricity}", inclination, node, argument, anomaly)), bstar]
    for (key, (least, most)), value in zip(RANGES.items(), numbers, strict=True):
        if not least <= value <= most:
            line = first if key == "BSTAR" else second
            raise FormatError(f"{key} is {value}; expected {least:g} to {most:.7g}", line[0])
    launch = _DESIGNATOR.fullmatch(designator or "")
    designator = f"{_year(launch[1])}-{launch[2]}{launch[3]}" if launch else ""
    return as_written(values.object_id(number), name, new_year + timedelta(days - 1), numbers, designator or None)


def _year(digits: str) -> int:
    return int(digits) + (1900 if digits >= "57" else 2000)


def _fields(which: str, number: int, line: str) -> tuple[str, ...]:
    match = _WHOLE[which].match(line[:400])
    if match and len(line) <= LENGTH and checksum(line[:-1]) == int(line[-1]):
        return match.groups()
    faults = [f"has {len(line)} characters, not {LENGTH}"] if len(line) != LENGTH else []
    if not match:
        faults.append(_misshapen(which, line[:400]))
    elif len(line) <= LENGTH:
        faults.append(f"ends in the checksum {line[-1]} where its digits give {checksum(line[:-1])}")
    ordinal = "first" if which == "1" else "second"
    raise FormatError(f"the {ordinal} line {', and '.join(faults)}; fetch the set again, or use its OMM", number)


def _misshapen(which: str, line: str) -> str:
    """The first field that does not have its shape."""
    pattern = ""
    end = 0
    for name, shape, example in _FIELDS[which]:
        pattern += shape
        if not (match := re.match(pattern + "(?= |$)", line, re.ASCII)):
            return f"has {quote(line[end:].strip(), 18)} where the {name} should be, written like {example}"
        end = match.end()
    return "is malformed"
