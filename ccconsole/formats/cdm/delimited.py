"""Conjunction messages in CSV: one flat record a row."""

import re
from collections.abc import Iterator

from ccconsole.formats.cdm import table
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax import csv
from ccconsole.formats.syntax.dates import DateOrder

_COLUMN = re.compile(r"1(?:[_ ](?=[IiOo])(?i:ID|OBJECT[_ ]DESIGNATOR)|(?<=(?i:CAT[_ ]ID[_ ])1))\b(?![\"' ]*+[:=<>])")


def find(text: str, position: int) -> int | None:
    """Where the next header line starts."""
    while column := _COLUMN.search(text, position):
        start = text.rfind("\n", position, column.start()) + 1 or position
        position = text.find("\n", column.end()) + 1 or len(text)
        if _delimiter(text[start:position].rstrip("\n")):
            return start
    return None


def drafts(text: str, line: int) -> Iterator[MessageFields | FormatError]:
    """Each row of a text that starts with its header."""
    delimiter = _delimiter(text[: csv.LONGEST_HEADER].partition("\n")[0]) or ","
    return table.drafts(_rows(text, line), DateOrder(lambda: [text]), decimal_commas_likely=delimiter != ",")


def _delimiter(line: str) -> str | None:
    return csv.find_delimiter(line, table.is_header) if _COLUMN.search(line) else None


def _rows(text: str, first_line: int) -> Iterator[table.TableRow | FormatError]:
    last_line = first_line + text.count("\n")
    for count, row in enumerate(csv.rows(text, first_line, _delimiter)):
        if row.fault:
            yield FormatError(f"record {count}: {row.fault}", row.line)
        else:
            yield table.TableRow(row.cells, row.line, f"record {count}", row.line < last_line)
