"""JSON: flat records and EU SST's cdmAsXml, alone, one to a line, or under any wrapper.

The brackets are followed here and each record is parsed alone, so a damaged one does not cost the others.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ccconsole.formats import limits
from ccconsole.formats.cdm import flat, xml
from ccconsole.formats.cdm.fields import Draft, Field
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.text import line_before

_OPENING = re.compile(r'\s*+(\[)\s*+[\[\]{"]')
_OBJECT = re.compile(r'\{\s*+"')
_NEXT_VALUE = re.compile(r'\[\s*+[\[{]|\{\s*+"')
# Up to the next bracket outside a string, or to a quote that its line does not close.
_PLAIN = re.compile(r'(?:[^"\[\]{}]++|"(?:[^"\\\n]++|\\.)*+")*+')
_MARK = re.compile(
    rf'"\s?(?:{"|".join(sorted(flat.MARKS)).replace("_", "[_ ]")}|cdmAsXml)\s?"\s*+:', re.IGNORECASE | re.ASCII
)
_DECODER = json.JSONDecoder(object_pairs_hook=tuple, parse_float=str, parse_int=str, parse_constant=str)


def find(text: str, position: int) -> int | None:
    """Where the next object starts a line, or the arrays around it do."""
    if position == 0 and (opening := _OPENING.match(text)):
        return opening.start(1)
    while (brace := text.find("{", position)) >= 0 and (start := _OBJECT.search(text, brace)):
        if not line_before(text, start.start()).strip("[ \t"):
            before = text[max(start.start() - 200, position) : start.start()]
            return start.start() - len(before) + len(before.rstrip("[ \t\n"))
        position = text.find("\n", start.start()) + 1 or len(text)
    return None


@dataclass(slots=True)
class _Open:
    start: int
    records_before: int
    marked: bool = False  # one of its own keys is a record's
    has_record: bool = False  # one of its own items is a record
    stranger: int | None = None  # where its first object that is no record starts


class _Lines:
    """The line of a position, counted from the position asked for last."""

    def __init__(self, text: str, line: int) -> None:
        self._text = text
        self._position = 0
        self._line = line

    def at(self, position: int) -> int:
        self._line += self._text.count("\n", self._position, position) - self._text.count(
            "\n", position, self._position
        )
        self._position = position
        return self._line


def drafts(text: str, line: int) -> Iterator[Draft | FormatError]:
    lines = _Lines(text, line)
    stack: list[_Open] = []
    records = position = 0
    broken: int | None = None  # a string with no end, until the record that holds it is rejected
    while True:
        if stack:
            plain = _PLAIN.match(text, position)
            at = plain.end() if plain else position
            stack[-1].marked = stack[-1].marked or (at - position > 8 and bool(_MARK.search(text, position, at)))
        else:
            value = _NEXT_VALUE.search(text, position)
            at = value.start() if value else len(text)
        if at == len(text):
            break
        position = at + 1
        if text[at] == '"':
            broken = broken or at
            position = text.find("\n", at) + 1 or len(text)
        elif text[at] in "[{":
            if len(stack) == limits.DEEPEST_MARKUP:
                yield limits.too_deep("JSON", lines.at(at))
                return
            stack.append(_Open(at, records))
        elif (closed := stack.pop()).marked and closed.records_before == records:
            records = records + 1
            broken = None
            place = f"record {records}" if stack or records > 1 else ""
            yield from _record(text[closed.start : position], lines.at(closed.start), place)
            if stack:
                stack[-1].has_record = True
        elif closed.marked:
            yield FormatError("the JSON is damaged: this record runs into the next one", lines.at(closed.start))
        elif text[at] == "]" and closed.has_record and closed.stranger:
            yield FormatError(
                "this record lacks the objects' ids, which those beside it have", lines.at(closed.stranger)
            )
        elif stack and text[at] == "}" and closed.records_before == records:
            stack[-1].stranger = stack[-1].stranger or closed.start
    if stack or broken:
        where = lines.at(broken or len(text.rstrip()))
        yield FormatError("the JSON is damaged or cut short: a quote or a bracket is never closed", where)


def _record(text: str, line: int, place: str) -> Iterator[Draft | FormatError]:
    prefix = f"{place}: " if place else ""
    if text.count(",") > limits.MOST_FIELDS:
        yield limits.too_many_fields(line)
        return
    try:
        pairs = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        yield FormatError(f"{prefix}the JSON is damaged: {error.msg.lower()}", line + error.lineno - 1)
        return
    fields = _fields(pairs, text, line)
    wrapped = next((field for field in fields if field.key == "CDMASXML"), None)
    if wrapped is None:
        yield flat.draft(fields, text, line, place)
        return
    found = False
    for draft in xml.drafts(wrapped.value.lstrip("\ufeff"), 1) if wrapped.value else ():
        found = True
        if isinstance(draft, FormatError):
            yield type(draft)(draft.within(f"{prefix}cdmAsXml").cause, wrapped.line)
        else:
            inner = [field._replace(line=wrapped.line) for field in draft.fields]
            yield replace(draft, fields=inner, line=wrapped.line, place=f"{prefix}cdmAsXml")
    if not found:
        yield FormatError(f"{prefix}cdmAsXml holds no CDM", wrapped.line)


def _fields(pairs: tuple[tuple[str, object], ...], text: str, line: int) -> list[Field]:
    fields = []
    position = 0 if "\n" in text else -1
    for name, value in pairs:
        if position >= 0:
            found = text.find(f'"{name}"', position)
            line += text.count("\n", position, max(found, 0))
            position = found
        key, unit = flat.column(name)
        fields.append(Field(key, _spell(value), unit, line))
    return fields


def _spell(value: object) -> str:
    if isinstance(value, list):
        return " ".join(map(_spell, value))
    if isinstance(value, bool):
        return "YES" if value else "NO"
    return "" if value is None else str(value).strip()
