"""The KEY = value syntax of CCSDS 508.0."""

import re
from collections.abc import Iterator

from ccconsole.formats.fields import Draft, Field
from ccconsole.formats.records import FormatError
from ccconsole.formats.text import quote

_START = re.compile(r"^[^\S\n]*CCSDS_CDM_VERS[^\S\n]*=", re.MULTILINE | re.IGNORECASE)
_HEADLESS = re.compile(r"^[^\S\n]*OBJECT[^\S\n]*=[^\S\n]*OBJECT ?[12]", re.MULTILINE | re.IGNORECASE)
_TEXT_KEYS = ("_NAME", "_ID", "ORIGINATOR", "_ORGANIZATION", "_DESIGNATOR")  # brackets here are not a unit


def is_kvn(text: str) -> bool:
    return bool(_START.search(text) or _HEADLESS.search(text))


def drafts(text: str) -> Iterator[Draft | FormatError]:
    """Each message of the text. What stands above the first header is passed over, unless it is part of a message."""
    starts = [match.start() for match in _START.finditer(text)]
    if not starts or _HEADLESS.search(text, 0, starts[0]):
        starts.insert(0, 0)
    line = text.count("\n", 0, starts[0]) + 1
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        chunk = text[start:end]
        yield _draft(chunk, line)
        line += chunk.count("\n")


def _draft(text: str, first_line: int) -> Draft | FormatError:
    fields: list[Field] = []
    strays: list[tuple[int, str]] = []
    lines = text.split("\n")
    for number, line in enumerate(lines, first_line):
        line = line.strip()
        if not line:
            continue
        if line[:7].upper() == "COMMENT":
            fields.append(Field("COMMENT", line[7:].lstrip("= \t"), None, number))
            continue
        key, equals, value = line.partition("=")
        key = key.rstrip().upper()
        if not equals or not key.isidentifier():
            strays.append((number, line))
        elif "[" in value and not key.endswith(_TEXT_KEYS):
            fields.append(Field(key, *split_unit(value), number))
        else:
            fields.append(Field(key, value.strip(), None, number))
    if not fields:
        return FormatError("expected KEY = value lines", first_line)
    if fields[-1].line == first_line + len(lines) - 1 and _lost_its_unit(fields):
        return FormatError(f"the file ends inside {fields[-1].key}; it seems cut short", fields[-1].line)
    inside = [line for number, line in strays if fields[0].line < number < fields[-1].line and line[0] != "#"]
    return Draft(fields, text, first_line, tuple(f"{quote(line)} is not KEY = value" for line in inside[:3]))


def split_unit(value: str) -> tuple[str, str | None]:
    """`10 [m]` as its two parts. A unit cut short, as in `100 [`, counts as far as it goes."""
    number, _, rest = value.partition("[")
    unit, _, after = rest.partition("]")
    return (value.strip(), None) if after.strip() else (number.strip(), unit.strip() or None)


def _lost_its_unit(fields: list[Field]) -> bool:
    """Whether the last number may be incomplete: it has no unit, while its twin in the first object has."""
    last = fields[-1]
    used = last.key in ("Z_DOT", "CN_N", "CNDOT_NDOT", "CZ_Z", "CZDOT_ZDOT")
    return used and last.unit is None and any(field.key == last.key and field.unit for field in fields)
