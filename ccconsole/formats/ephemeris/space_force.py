"""The US Space Force's layouts of an ephemeris (Spaceflight Safety Handbook 1.7, pages 17 to 20).

Free header lines come first. Each state is a line of a UTC time, a position and a velocity (km, EME2000).

    NASA  yydddhhmmss.sss, and no covariance
    UTC   yyyy/mm/dd hh:mm:ss.sss, and no covariance
    GOO   yyyydddhhmmss.sss, then one line with the lower triangle of the position's covariance
    ITC   the same, then three lines of seven terms of the 6x6

The last header line names the frame of the covariances. Only the file's name, MEME_number_name_..., says whose orbit
it is.
"""

import re
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from ccconsole.formats.ephemeris import odm, states
from ccconsole.formats.ephemeris.records import Orbit
from ccconsole.formats.ephemeris.table import StateTable, joined, numbers, seems_cut
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldSection, KeyValue
from ccconsole.formats.text import lines, quote

_PACKED_TIME = re.compile(r"(\d{4}|\d\d)(\d{3})(\d\d)(\d\d)(\d\d(?:\.\d*)?)(?=\s)", re.ASCII)
_CALENDAR_TIME = re.compile(r"(\d{4})[/-](\d\d?)[/-](\d\d?)(?:\s++|T)(\S++)", re.ASCII)
_NUMERIC = re.compile(r"[-+.,\d][-+.,:/\dEeDdT]*+")
_NAME = re.compile(r"(?:^|[/\\])(MEME|TEME|ITRF)_(\d{1,9}|[A-Z]\d{4})_([^_/\\]*)[^/\\]*$", re.IGNORECASE)
_STATED = re.compile(r"(created|ephemeris_stop):\s*(\d{4}-\d\d-\d\d[ T][\d:.]+)", re.IGNORECASE)
_KEYS = {"created": "CREATION_DATE", "ephemeris_stop": "STOP_TIME"}
_MOST_HEADER_LINES = 1000
_Line = tuple[int, str]


class _Layout(NamedTuple):
    form: str
    example_time: str
    covariance_lines: int = 0
    terms_a_line: int = 0


_NASA = _Layout("NASA", "26071140211.000")
_UTC = _Layout("UTC", "2026/03/12 14:02:11.000")
_GOO = _Layout("GOO", "2026071140211.000", 1, 6)
_ITC = _Layout("ITC", "2026071140211.000", 3, 7)


def orbit(text: str, name: str) -> Orbit:
    stripped = ((number, line.strip()) for number, line in enumerate(lines(text), 1))
    header, first_lines, content = _split_header(line for line in stripped if line[1])
    layout = _layout(first_lines)
    draft = odm.OrbitFields(layout.form, 1, _fields(header, name))
    table = StateTable(FieldSection(None, 1, [], draft.fields))
    frame = None
    last_words: deque[str] = deque(maxlen=4)
    for number, line in content:
        time, words = _time_and_words(line)
        if not time or len(words) != 6:
            cause = f"is not a time like {layout.example_time}, a position and a velocity"
            raise FormatError(f"{quote(line)} {cause}", number)
        time_tai_s = table.time_tai_s(time, number)
        table.add_state(time_tai_s, numbers(words, 1e3, number), number)
        last_line = number
        lower: list[float] = []
        for _ in range(layout.covariance_lines):
            last_line, row = next(content, (number, ""))
            words = row.split(maxsplit=8)
            if len(words) != layout.terms_a_line or _PACKED_TIME.match(row):
                rows = "a line" if layout is _GOO else f"{layout.covariance_lines} lines"
                cause = f"expected {rows} of {layout.terms_a_line} covariance terms after the state of line {number}"
                raise FormatError(cause, last_line)
            lower += numbers(words, 1e6, last_line)
        if lower:
            frame = frame or _covariance_frame(header, number)
            table.add_covariance(time_tai_s, frame, lower, number + 1)
        last_words.append(words[-1])
    if not text.endswith("\n") and (table.stops_early or seems_cut(last_words.pop(), last_words)):
        raise FormatError("the file ends inside this line; it seems cut short", last_line)
    notes = [] if _NAME.search(name) else ["the file is not named MEME_number_name_..., so its object is not known"]
    return draft.orbit(table.metadata, joined([table], notes), notes)


def _split_header(content: Iterator[_Line]) -> tuple[list[_Line], list[str], Iterator[_Line]]:
    """The header, the first two lines of data, and all the data. A damaged first state is still no header line."""
    header: deque[_Line] = deque(maxlen=_MOST_HEADER_LINES)
    for number, line in content:
        words = line.split(maxsplit=9)
        if line[0].isdigit() and sum(bool(_NUMERIC.fullmatch(word)) for word in words) >= max(5, len(words) - 2):
            first = [(number, line), *islice(content, 1)]
            return list(header), [text for _, text in first], chain(first, content)
        header.append((number, " ".join(line[:400].split())))
    raise FormatError("the file has no states")


def _layout(first_lines: list[str]) -> _Layout:
    if _CALENDAR_TIME.match(first_lines[0]):
        return _UTC
    if _PACKED_TIME.match(first_lines[-1]):
        return _NASA
    return _GOO if len(first_lines[-1].split(maxsplit=8)) == _GOO.terms_a_line else _ITC


def _time_and_words(line: str) -> tuple[str | None, list[str]]:
    """The line's time as a CCSDS message would write it, and the words after it."""
    if packed := _PACKED_TIME.match(line):
        year, *rest = packed.groups()
        if len(year) == 2:
            year = ("19" if year >= "57" else "20") + year
        return "{}-{}T{}:{}:{}".format(year, *rest), line[packed.end() :].split(maxsplit=7)
    if calendar := _CALENDAR_TIME.match(line):
        return "{}-{}-{}T{}".format(*calendar.groups()), line[calendar.end() :].split(maxsplit=7)
    return None, []


def _fields(header: list[_Line], name: str) -> list[KeyValue]:
    """The header and the file's name, in an OEM's terms."""
    named = _NAME.search(name)
    implied = {"CENTER_NAME": "EARTH", "TIME_SYSTEM": "UTC", "REF_FRAME": "EME2000"}
    if named:
        implied |= {"REF_FRAME": named[1].upper().replace("MEME", "EME2000"), "OBJECT_ID": named[2]}
        implied |= {"OBJECT_NAME": named[3]}
    stated = (
        KeyValue(_KEYS[key.lower()], value, None, number)
        for number, line in header
        for key, value in _STATED.findall(line)
    )
    return [*(KeyValue(key, value, None, 1) for key, value in implied.items()), *stated]


def _covariance_frame(header: list[_Line], first_state: int) -> str:
    number, line = header[-1] if header else (first_state, "")
    key = "the covariances' frame, on the line above the first state,"
    return states.any_frame(FieldSection(None, number, [], [KeyValue(key, line, None, number)]), key)
