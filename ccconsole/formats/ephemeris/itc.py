"""The US Space Force's modified ITC format.

Free header lines, then the frame of the covariances. Each state is a line of a time (yyyydddhhmmss.sss, UTC), a
position and a velocity (km, EME2000), and then three lines of seven terms of the covariance's lower triangle.
Only the file's name, MEME_number_name_..., says whose orbit it is.
"""

import re
from collections import deque

from ccconsole.formats.ephemeris import odm, states
from ccconsole.formats.ephemeris.records import Orbit
from ccconsole.formats.ephemeris.table import StateTable, joined, numbers, seems_cut
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldSection, KeyValue
from ccconsole.formats.text import lines, quote

_TIME = re.compile(r"(\d{4})(\d{3})(\d\d)(\d\d)(\d\d(?:\.\d*)?)", re.ASCII)
_NAME = re.compile(r"(?:^|[/\\])(MEME|TEME|ITRF)_(\d{1,9}|[A-Z]\d{4})_([^_/\\]*)[^/\\]*$", re.IGNORECASE)
_STATED = re.compile(r"(created|ephemeris_stop):\s*(\d{4}-\d\d-\d\d[ T][\d:.]+)", re.IGNORECASE)
_KEYS = {"created": "CREATION_DATE", "ephemeris_stop": "STOP_TIME"}


def orbit(text: str, name: str) -> Orbit:
    content = ((number, line.strip()) for number, line in enumerate(lines(text), 1) if line.strip())
    header: list[tuple[int, str]] = []
    draft = odm.OrbitFields("ITC", 1)
    last_words: deque[str] = deque(maxlen=4)
    for number, line in content:
        words = line.split(maxsplit=8)
        if not draft.tables:
            if len(words) < 5 or not words[0][:1].isdigit() or not re.fullmatch(r"[-+.,\d]\S*", words[-1]):
                header.append((number, " ".join(line[:400].split())))
                continue
            draft.fields = _fields(header, name)
            draft.tables.append(StateTable(FieldSection(None, 1, [], draft.fields)))
            frame = None
        table = draft.tables[0]
        time = _TIME.fullmatch(words[0])
        if not time or len(words) != 7:
            raise FormatError(f"{quote(line)} is not a time like 2026071140211.000, a position and a velocity", number)
        time_tai_s = table.time_tai_s("{}-{}T{}:{}:{}".format(*time.groups()), number)
        table.add_state(time_tai_s, numbers(words[1:], 1e3, number), number)
        lower: list[float] = []
        for _ in range(3):
            at, row = next(content, (number, ""))
            if len(words := row.split(maxsplit=8)) != 7 or _TIME.fullmatch(words[0]):
                raise FormatError(f"expected 3 lines of 7 covariance terms after the state of line {number}", at)
            lower += numbers(words, 1e6, at)
        frame = frame or _covariance_frame(header, number)
        table.add_covariance(time_tai_s, frame, lower, number + 1)
        last_words.append(words[-1])
    if not draft.tables:
        raise FormatError("the file has no states")
    if not text.endswith("\n") and (table.stops_early or seems_cut(last_words.pop(), last_words)):
        raise FormatError("the file ends inside this line; it seems cut short", at)
    notes = [] if _NAME.search(name) else ["the file is not named MEME_number_name_..., so its object is not known"]
    return draft.orbit(table.metadata, joined(draft.tables, notes), notes)


def _fields(header: list[tuple[int, str]], name: str) -> list[KeyValue]:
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


def _covariance_frame(header: list[tuple[int, str]], first_state: int) -> str:
    number, line = header[-1] if header else (first_state, "")
    key = "the covariances' frame, on the line above the first state,"
    return states.any_frame(FieldSection(None, number, [], [KeyValue(key, line, None, number)]), key)
