"""Conjunction messages in JSON: flat records, TraCSS's nested ones, and EU SST's cdmAsXml."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ccconsole.formats.cdm import flat, nested, xml
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax import json
from ccconsole.formats.syntax.fields import FieldList, KeyValue
from ccconsole.formats.text import line_before

_OPENING = re.compile(r'\s*+(\[)\s*+[\[\]{"]')
_OBJECT = re.compile(r'\{\s*+"')
_MARK = json.key_pattern([*flat.MARKS, "cdmAsXml"])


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


def drafts(text: str, line: int) -> Iterator[MessageFields | FormatError]:
    for record in json.records(text, line, _MARK, "the objects' ids", nested.BODY_MARK):
        if isinstance(record, FormatError):
            yield record
        elif wrapped := next((field for field in record.fields if field.key == "CDMASXML"), None):
            yield from _wrapped(wrapped, f"{record.place}: cdmAsXml" if record.place else "cdmAsXml")
        elif nested.is_nested(record):
            yield nested.draft(record)
        else:
            yield flat.draft(record.fields, record.text, record.line, record.place)


def _wrapped(wrapped: KeyValue, place: str) -> Iterator[MessageFields | FormatError]:
    found = False
    for draft in xml.drafts(wrapped.value.lstrip("\ufeff"), 1) if wrapped.value else ():
        found = True
        if isinstance(draft, FormatError):
            yield type(draft)(draft.within(place).cause, wrapped.line)
        else:
            inner = FieldList([field._replace(line=wrapped.line) for field in draft.fields])
            yield replace(draft, fields=inner, line=wrapped.line, place=place)
    if not found:
        yield FormatError(f"{place} contains no CDM", wrapped.line)
