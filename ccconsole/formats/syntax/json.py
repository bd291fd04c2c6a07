"""JSON, as records: alone, one to a line, or under any wrapper.

The brackets are followed here and each record is parsed alone, so that a damaged one does not affect the others.
"""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ccconsole.formats import limits
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import KeyValue, column

_NEXT_VALUE = re.compile(r'\[\s*+[\[{]|\{\s*+"')
_THEN_A_RECORD = r'\s*+,\s*+\{\s*+"'
# Up to the next bracket outside a string, or to a quote that is not closed within its line and its record.
_PLAIN = re.compile(rf'(?:[^"\[\]{{}}]++|"(?:[^"\\\n}}]++|\\.|\}}(?!{_THEN_A_RECORD}))*+")*+')
_END_OF_DAMAGE = re.compile(rf"\n|\}}{_THEN_A_RECORD}")
_DECODER = json.JSONDecoder(object_pairs_hook=tuple, parse_float=str, parse_int=str, parse_constant=str)


class JsonRecord(NamedTuple):
    fields: list[KeyValue]
    text: str
    line: int
    place: str  # as in "record 3"; empty for a record that stands alone
    members: tuple[tuple[str, object], ...]  # as parsed: an object is a tuple of such pairs, and a number is its text


def key_pattern(keys: Iterable[str]) -> re.Pattern[str]:
    """Matches any of these keys of an object, in any case, and with spaces for underscores."""
    names = "|".join(sorted(keys)).replace("_", "[_ ]")
    return re.compile(rf'"\s?(?:{names})\s?"\s*+:', re.IGNORECASE | re.ASCII)


@dataclass(slots=True)
class _OpenBracket:
    start: int
    records_before: int
    marked: bool = False  # one of its own keys is a record's
    is_part: bool = False  # one of its own keys shows that the object around it is a record
    has_record: bool = False  # one of its own items is a record
    unmarked: int | None = None  # where its first object that is no record starts


class _LineCounter:
    """The line of a position, counted from the position asked for last."""

    def __init__(self, text: str, line: int) -> None:
        self._text = text
        self._position = 0
        self._line = line

    def at(self, position: int) -> int:
        self._line += self._text.count("\n", self._position, position)
        self._line -= self._text.count("\n", position, self._position)
        self._position = position
        return self._line


def records(
    text: str, line: int, mark: re.Pattern[str], marks_are: str, part_mark: re.Pattern[str] | None = None
) -> Iterator[JsonRecord | FormatError]:
    """Each object with a key that `mark` matches, or with a member whose own key `part_mark` matches.

    `marks_are` names the keys, for an object that lacks them.
    """
    lines = _LineCounter(text, line)
    stack: list[_OpenBracket] = []
    found = 0
    position = 0
    broken: int | None = None  # where a string with no end starts, until its record is rejected
    while True:
        if stack:
            plain = _PLAIN.match(text, position)
            at = plain.end() if plain else position
            stack[-1].marked = stack[-1].marked or (at - position > 8 and bool(mark.search(text, position, at)))
            if part_mark and not stack[-1].marked and part_mark.search(text, position, at):
                stack[-1].is_part = True
        else:
            value = _NEXT_VALUE.search(text, position)
            at = value.start() if value else len(text)
            if outside := mark.search(text, position, at):
                yield FormatError("the JSON is damaged: this record has no opening bracket", lines.at(outside.start()))
        if at == len(text):
            break
        position = at + 1
        if text[at] == '"':
            broken = broken or at
            end = _END_OF_DAMAGE.search(text, at)
            position = end.start() if end else len(text)
            continue
        if text[at] in "[{":
            if len(stack) == limits.DEEPEST_MARKUP:
                yield limits.too_deep("JSON", lines.at(at))
                return
            stack.append(_OpenBracket(at, found))
            continue
        closed = stack.pop()
        if closed.is_part:
            (stack[-1] if stack else closed).marked = True
        if closed.marked and closed.records_before == found:
            found += 1
            broken = None
            place = f"record {found}" if stack or found > 1 else ""
            yield _record(text[closed.start : position], lines.at(closed.start), place)
            if stack:
                stack[-1].has_record = True
        elif closed.marked:
            yield FormatError("the JSON is damaged: this record runs into the next one", lines.at(closed.start))
        elif text[at] == "]" and closed.has_record and closed.unmarked:
            yield FormatError(f"this record lacks {marks_are}, which those beside it have", lines.at(closed.unmarked))
        elif stack and text[at] == "}" and closed.records_before == found:
            stack[-1].unmarked = stack[-1].unmarked or closed.start
    if stack or broken:
        where = lines.at(broken or len(text.rstrip()))
        yield FormatError("the JSON is damaged or cut short: a quote or a bracket is never closed", where)


def _record(text: str, line: int, place: str) -> JsonRecord | FormatError:
    if text.count(",") > limits.MOST_FIELDS:
        return limits.too_many_fields(line)
    try:
        pairs = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        return FormatError(f"the JSON is damaged: {error.msg.lower()}", line + error.lineno - 1).at(place)
    return JsonRecord(_fields(pairs, text, line), text, line, place, pairs)


def _fields(pairs: tuple[tuple[str, object], ...], text: str, line: int) -> list[KeyValue]:
    fields = []
    position = 0 if "\n" in text else -1
    for name, value in pairs:
        if position >= 0:
            found = text.find(f'"{name}"', position)
            line += text.count("\n", position, max(found, 0))
            position = found
        key, unit = column(name)
        fields.append(KeyValue(key, spell(value), unit, line))
    return fields


def spell(value: object) -> str:
    """A value as KVN would write it."""
    if isinstance(value, list):
        return " ".join(map(spell, value))
    if isinstance(value, bool):
        return "YES" if value else "NO"
    return "" if value is None else str(value).strip()
