"""STK's ephemeris file (.e): keywords, then a table of Cartesian states, and perhaps one of covariances.

The file does not say whose orbit it is. STK's defaults apply: the Earth-fixed frame, metres, and times in seconds from
ScenarioEpoch.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field

from ccconsole.formats import limits, values
from ccconsole.formats.documents import HEAD_BYTES
from ccconsole.formats.ephemeris import states, time_systems
from ccconsole.formats.ephemeris.records import Orbit
from ccconsole.formats.ephemeris.table import (
    MOST_STATES,
    DataLine,
    StateTable,
    joined,
    lower_triangle,
    numbers,
    too_many_states,
)
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldSection, KeyValue
from ccconsole.formats.text import lines, quote

_ORIGINATOR = re.compile(r"^# ORIGINATOR = (\w+)", re.MULTILINE | re.ASCII)  # a comment in our own exports
_STATE_TABLE = re.compile(r"EPHEMERIS(ECI|ECF)?TIMEPOSVEL(ACC)?")
_ANY_TABLE = re.compile(r"EPHEMERIS\w*TIME\w+|COVARIANCETIME\w+|STATEERRORTRANSITION")
_COVARIANCE_SIZES = {"COVARIANCETIMEPOS": 3, "COVARIANCETIMEPOSVEL": 6}
_FRAMES = {
    "FIXED": "ITRF",
    "J2000": "EME2000",
    "ICRF": "GCRF",
    "INERTIAL": "GCRF",
    "TRUEOFDATE": "TOD",
    "MEANOFDATE": "MOD",
    "TEMEOFDATE": "TEME",
    "TRUEOFEPOCH": "TOD",
    "MEANOFEPOCH": "MOD",
    "TEMEOFEPOCH": "TEME",
}
_UNITS_M = {"METERS": 1.0, "M": 1.0, "KILOMETERS": 1e3, "KM": 1e3, "FEET": 0.3048, "NAUTICALMILES": 1852.0}
_ORDERINGS = {"LOWERTRIANGULAR": "LTM", "LT": "LTM", "UPPERTRIANGULAR": "UTM", "UT": "UTM"}
_WORDS_A_TIME = {"EPSEC": 1, "ISO-YMD": 1, "UTCG": 4}
_MOST_LINES_A_COVARIANCE = 7
_SAME_TIME_S = 1e-5


@dataclass
class _Contents:
    keywords: FieldSection
    tables: dict[str, list[DataLine]] = field(default_factory=dict)  # by the keyword above each, in capitals
    table_lines: dict[str, int] = field(default_factory=dict)


class _Clock:
    """Reads the time at the start of a row."""

    def __init__(self, keywords: FieldSection) -> None:
        self._format = keywords.word("TIMEFORMAT") or "EPSEC"
        if self._format not in _WORDS_A_TIME:
            raise keywords.error(keywords.require("TIMEFORMAT"), "expected EpSec, UTCG or ISO-YMD")
        if keywords.word("TIMESCALE") not in ("", "TAI"):
            raise keywords.error(keywords.require("TIMESCALE"), "expected TAI")
        self.words = _WORDS_A_TIME[self._format]
        self._epoch_tai_s = 0.0
        if self._format == "EPSEC":
            self._epoch_tai_s = time_systems.field_tai_s(keywords, "SCENARIOEPOCH", "UTC")

    def tai_s(self, words: list[str], line: int) -> float:
        text = " ".join(words[: self.words])
        try:
            if self._format == "EPSEC":
                return time_systems.after_epoch_tai_s(text, self._epoch_tai_s)
            return time_systems.tai_s(text, "UTC")
        except ValueError as error:
            raise FormatError(f"the time is {quote(text)}; {error}", line) from None


def orbit(text: str) -> Orbit:
    contents = _contents(text)
    keywords = contents.keywords
    clock = _Clock(keywords)
    unit_m = _UNITS_M.get(keywords.word("DISTANCEUNIT") or "METERS")
    if unit_m is None:
        raise keywords.error(keywords.require("DISTANCEUNIT"), "expected Meters or Kilometers")
    kind = _state_table(contents)
    rows = contents.tables[kind[0]]
    boundaries = contents.tables.get("SEGMENTBOUNDARYTIMES", [])
    boundaries_s = sorted(clock.tai_s(row.text.split(maxsplit=4), row.number) for row in boundaries)
    metadata = _metadata(keywords, kind[1], contents.table_lines[kind[0]])
    tables = _segments(metadata, _states(rows, clock, unit_m, 9 if kind[2] else 6), boundaries_s)
    _add_covariances(contents, tables, clock, unit_m)
    notes: list[str] = []
    stated = keywords.text("NUMBEROFEPHEMERISPOINTS")
    if stated and stated != str(len(rows)):
        notes.append(f"NumberOfEphemerisPoints is {quote(stated)}, but the file has {len(rows)}; all are used")
    ephemeris = joined(tables, notes)
    originator = _ORIGINATOR.search(text, 0, HEAD_BYTES)
    return Orbit("STK", None, None, originator[1] if originator else None, None, ephemeris, limits.listed_notes(notes))


def _contents(text: str) -> _Contents:
    contents = _Contents(FieldSection(None, 1, []))
    rows: list[DataLine] | None = None
    most_rows = MOST_STATES
    keywords = 0
    ended = False
    for number, whole_line in enumerate(lines(text), 1):
        line = whole_line.partition("#")[0].strip()
        if not line:
            continue
        if ended:
            raise FormatError("there is more after END Ephemeris; give each ephemeris a file of its own", number)
        if not line[0].isalpha():
            if rows is None:
                raise FormatError(f"{quote(line)} is in no table; expected EphemerisTimePosVel above it", number)
            if len(rows) >= most_rows:
                raise too_many_states(number)
            rows.append(DataLine(number, line))
            continue
        keywords += 1
        if keywords > limits.MOST_FIELDS:
            raise limits.too_many_fields(number)
        key, _, value = " ".join(line[:400].split()).partition(" ")
        key = key.upper()
        name = value.upper() if key in ("BEGIN", "END") else key
        rows = None
        if key == "END":
            ended = name == "EPHEMERIS"
        elif _ANY_TABLE.fullmatch(name) or (key == "BEGIN" and name != "EPHEMERIS"):
            rows = contents.tables.setdefault(name, [])
            contents.table_lines.setdefault(name, number)
            most_rows = MOST_STATES * (1 if _STATE_TABLE.fullmatch(name) else _MOST_LINES_A_COVARIANCE)
        elif key != "BEGIN":
            contents.keywords.add(KeyValue(key, value, None, number))
    if not ended:
        raise FormatError("END Ephemeris is missing; the file may be cut short", text.rstrip().count("\n") + 1)
    return contents


def _state_table(contents: _Contents) -> re.Match[str]:
    for name, rows in contents.tables.items():
        if kind := _STATE_TABLE.fullmatch(name):
            if not rows:
                raise FormatError("this table has no states", contents.table_lines[name])
            return kind
    other = next((line for name, line in contents.table_lines.items() if name.startswith("EPHEMERIS")), 1)
    raise FormatError("expected Cartesian positions and velocities; export it as EphemerisTimePosVel", other)


def _frame(keywords: FieldSection, key: str) -> str:
    word = keywords.word(key)
    if word not in _FRAMES:
        raise keywords.error(keywords.require(key), "expected J2000, ICRF, Fixed, TrueOfDate, MeanOfDate or TEMEOfDate")
    return _FRAMES[word]


def _metadata(keywords: FieldSection, implied_frame: str | None, line: int) -> FieldSection:
    """The keywords in an OEM's terms. Old files say ECI or ECF in the table's name, in place of a frame."""
    if keywords.word("CENTRALBODY") not in ("", "EARTH"):
        raise keywords.error(keywords.require("CENTRALBODY"), "only orbits about the Earth are supported")
    frame = KeyValue("REF_FRAME", "EME2000" if implied_frame == "ECI" else "ITRF", None, line)
    if stated := keywords.find("COORDINATESYSTEM"):
        frame = KeyValue("REF_FRAME", _frame(keywords, "COORDINATESYSTEM"), None, stated.line)
    fields = [frame, KeyValue("CENTER_NAME", "EARTH", None, line), KeyValue("TIME_SYSTEM", "UTC", None, line)]
    if keywords.word("COORDINATESYSTEM").endswith("OFEPOCH"):
        epoch = values.iso(keywords.time("COORDINATESYSTEMEPOCH"))
        fields.append(KeyValue("REF_FRAME_EPOCH", epoch, None, line))
    return FieldSection(None, line, [], fields)


_State = tuple[float, list[float], int]  # its time in TAI, its six numbers and its line


def _states(rows: list[DataLine], clock: _Clock, unit_m: float, width: int) -> Iterator[_State]:
    for number, line in rows:
        words = line.split(maxsplit=14)
        if len(words) != clock.words + width:
            raise FormatError(f"{quote(line)} is not a time and {width} numbers", number)
        yield clock.tai_s(words, number), numbers(words[clock.words :], unit_m, number)[:6], number


def _segments(metadata: FieldSection, rows: Iterator[_State], boundaries_s: list[float]) -> list[StateTable]:
    """A time that comes twice is an impulse. A state on a boundary belongs to both sides, unless it comes twice."""
    tables = [StateTable(metadata)]
    previous: _State | None = None
    for row in rows:
        if previous:
            after_previous = bisect_right(boundaries_s, previous[0] + _SAME_TIME_S)
            is_crossed = after_previous < bisect_left(boundaries_s, row[0] - _SAME_TIME_S)
            was_on_boundary = bisect_left(boundaries_s, previous[0] - _SAME_TIME_S) < after_previous
            if is_crossed or (row[0] == previous[0] and row[1] != previous[1]):
                tables.append(StateTable(metadata))
            elif was_on_boundary and row[0] > previous[0] and tables[-1].span_tai_s[0] < previous[0]:
                tables.append(StateTable(metadata))
                tables[-1].add_state(*previous)
        if len(tables) > limits.MOST_SEGMENTS:
            raise limits.too_many_segments(row[2])
        tables[-1].add_state(*row)
        previous = row
    return tables


def _add_covariances(contents: _Contents, tables: list[StateTable], clock: _Clock, unit_m: float) -> None:
    keywords = contents.keywords
    name = next((name for name in _COVARIANCE_SIZES if name in contents.tables), None)
    if name is None:
        return
    size = _COVARIANCE_SIZES[name]
    ordering = _ORDERINGS.get(keywords.word("COVARIANCEFORMAT") or "LT")
    if ordering is None:
        raise keywords.error(keywords.require("COVARIANCEFORMAT"), "expected LowerTriangular or UpperTriangular")
    frame = _frame(keywords, "COVARIANCECOORDINATESYSTEM") if keywords.gives("COVARIANCECOORDINATESYSTEM") else None
    covariances = []
    for number, words in _wrapped_rows(contents.tables[name], clock.words + size * (size + 1) // 2):
        lower = lower_triangle(numbers(words[clock.words :], unit_m**2, number), size, ordering)
        covariances.append(states.TimedCovariance(clock.tai_s(words, number), frame, lower, number))
    StateTable.share_covariances(tables, covariances)


def _wrapped_rows(rows: list[DataLine], width: int) -> Iterator[tuple[int, list[str]]]:
    """The first line and the words of each covariance. It may run over several lines, but ends with one."""
    words: list[str] = []
    first = 0
    for number, line in rows:
        first = first if words else number
        words += line.split(maxsplit=width + 1)
        if len(words) > width:
            break
        if len(words) == width:
            yield first, words
            words = []
    if words:
        raise FormatError(f"this covariance does not have {width} values, with its time", first)
