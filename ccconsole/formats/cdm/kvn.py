"""Conjunction messages in KVN: where each begins, and whether it is cut short."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise

from ccconsole.formats import limits
from ccconsole.formats.cdm import flat
from ccconsole.formats.cdm.covariances import RTN_TERMS, XYZ_TERMS
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import FieldList
from ccconsole.formats.syntax.kvn import KvnFields
from ccconsole.formats.text import line_before, quote

# Patterns that open with one fixed character are searched many times faster than those anchored to a line.
_HEADER_END = re.compile(r"_[CcNn](?i:(?<=C)DM_VERS|(?<=N)OTICE)[^\S\n]*+=")
# Files joined by `cat` may have no newline between them.
_HEADER_START = re.compile(r"(?:^\s*|(?<=[\]\d}])|(?<=cdm>))(?:CCSDS|TRACSS|CCCONSOLE)$", re.IGNORECASE)
_OBJECT = re.compile(r"=[^\S\n]*+(?i:OBJECT ?[12])[^\S\n]*+$", re.MULTILINE)
_CREATION = re.compile(r"(?<=\n)[^\S\n]*+(?i:CREATION_DATE)[^\S\n]*+=")
_SUMMARY = re.compile(r"_(?i:[12]_ID|RNG)[^\S\n]*+=")
_SUMMARY_KEY = re.compile(r"^[^\S\n]*+(CDM_ID|CREATED|TCA|MIN_RNG|PC|SAT_?[12]_\w++)[^\S\n]*+=", re.I | re.MULTILINE)
_LONGEST_SINGLE_MESSAGE = 2**16  # a longer text is searched for more messages before it is tokenised
_NUMBER_KEYS = frozenset({"Z_DOT", *RTN_TERMS.keys, *XYZ_TERMS.keys})


def find(text: str, position: int) -> int | None:
    """Where the next header line starts."""
    for end in _HEADER_END.finditer(text, position):
        before = line_before(text, end.start())
        if (start := _HEADER_START.search(before)) and end.start() - len(start[0]) >= position:
            return end.start() - len(start[0])
    return None


def drafts(text: str, line: int) -> Iterator[MessageFields | FormatError]:
    """Each message of a text that starts with a header."""
    start = 0
    while start < len(text):
        end = find(text, text.find("=", start) + 1) or len(text)
        one = text[start:end]
        if end < len(text) and one.endswith("\n\n"):  # or its bytes would depend on its place in a provider's reply
            one = one.rstrip("\n") + "\n"
        draft = _draft(one, line) if len(one) < _LONGEST_SINGLE_MESSAGE else None
        if isinstance(draft, MessageFields) and draft.fields.keys.count("OBJECT") <= 2:
            yield draft
        else:
            yield from _split_drafts(one, line)
        line += text.count("\n", start, end) if end < len(text) else 0
        start = end


def headless(text: str) -> Iterator[MessageFields | FormatError]:
    """What stands above the first header: prose, which is ignored, or summaries, or a CDM that lacks its header."""
    if _OBJECT.search(text):
        yield from _split_drafts(text, 1)
    elif _SUMMARY.search(text) and (first := _SUMMARY_KEY.search(text)):
        starts = (key.start() for key in _SUMMARY_KEY.finditer(text) if key[1].upper() == first[1].upper())
        line = text.count("\n", 0, first.start()) + 1
        for start, end in pairwise(chain(starts, [len(text)])):
            yield _draft(text[start:end], line)
            line += text.count("\n", start, end)


def _split_drafts(text: str, line: int) -> Iterator[MessageFields | FormatError]:
    """A creation date between a second object and a third begins another message, which has lost its first line."""
    start = 0
    objects = [match.end() for match in _OBJECT.finditer(text)]
    for second, third in zip(objects[1::2], objects[2::2], strict=False):
        if date := _CREATION.search(text, second, third):
            yield _draft(text[start : date.start()], line)
            line = line + text.count("\n", start, date.start())
            start = date.start()
    yield _draft(text[start:], line)


def _draft(text: str, first_line: int) -> MessageFields | FormatError:
    try:
        fields = KvnFields(text, first_line)
    except limits.LimitError as error:
        return error
    if not fields.keys:
        return FormatError("expected KEY = value lines", first_line)
    if last_line := text[text.rfind("\n") + 1 :].strip():
        number = first_line + text.count("\n")
        if inside := _cut_inside(fields, last_line, number):
            return FormatError(f"the file ends inside {inside}; it seems cut short", number)
    if flat.is_record(fields.keys):
        return flat.draft(list(fields), text, first_line)
    notes = [f"{quote(stray.text)} is not KEY = value" for stray in fields.strays if stray.number < fields[-1].line]
    return MessageFields(
        fields, text, first_line, tuple(notes), "notice" if fields.keys[0] == "CCCONSOLE_NOTICE" else "cdm"
    )


def _cut_inside(fields: FieldList, line: str, number: int) -> str | None:
    """The key in which a last line with no newline seems to break off."""
    last = fields[-1]
    if last.line != number:
        return quote(line) if any(key.startswith(line.upper()) for key in _NUMBER_KEYS) else None
    if last.key not in _NUMBER_KEYS or last.unit:
        return None
    twin = next(field for field in fields if field.key == last.key)
    if twin.unit or (twin.value and not last.value):
        return last.key
    # With no units to go by: the other numbers all have one shape, and this one has only the start of it.
    shapes = {_shape(field.value) for field in [twin, *list(fields)[-6:-1]]}
    shape = shapes.pop()
    return last.key if not shapes and shape != _shape(last.value) and shape.startswith(_shape(last.value)) else None


def _shape(number: str) -> str:
    return re.sub(r"\d", "0", number.lstrip("+-")).replace("+", "-")
