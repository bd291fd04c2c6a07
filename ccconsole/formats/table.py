"""Rows of cells under a header, from a CSV file or a sheet: one flat record a row."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ccconsole.formats import flat
from ccconsole.formats.fields import TEXT_KEYS, Draft, Field
from ccconsole.formats.records import FormatError
from ccconsole.formats.text import clean, quote

_ROWS_SAMPLED = 1000
_DECIMAL = re.compile(r"[+\u2212-]?\d*+([.,])\d++(?:[eE][+-]?\d++)?")
_EITHER_WAY = re.compile(r"[+\u2212-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 is a decimal to some and a thousand to others
_KEPT_AS_TEXT = re.compile(r"""^(?:="(.*)"|'([-+\d].*))$""")
_NO_NUMBERS = (*TEXT_KEYS, "_VERS", "_PHONE", "_FOR")


class Row(NamedTuple):
    cells: list[str]
    line: int
    place: str
    complete: bool = True  # False for the last line of a text that has no final newline


def is_header(cells: list[str]) -> bool:
    keys = {flat.column(cell)[0] for cell in cells[:2000] if cell[-1:] not in "0456789"}
    return len(keys & flat.MARKS) + ("TCA" in keys) >= 2


def drafts(rows: Iterable[Row | FormatError], *, decimal_commas_likely: bool = False) -> Iterator[Draft | FormatError]:
    """Titles above the header, empty rows and notes below are passed over. A second header starts a new table."""
    rows = iter(rows)
    sample = list(islice(rows, _ROWS_SAMPLED))
    marks = _decimal_marks(sample) or (set() if decimal_commas_likely else {"."})
    columns: list[tuple[str, str | None]] = []
    for row in chain(sample, rows):
        if isinstance(row, FormatError):
            yield row
        elif is_header(row.cells):
            columns = [flat.column(cell) for cell in row.cells]
            while not columns[-1][0]:
                columns.pop()
        elif columns and not _is_remark(row):
            try:
                fields = _fields(row, columns, marks)
            except FormatError as error:
                yield FormatError(f"{row.place}: {error.cause}", row.line)
            else:
                yield flat.draft(fields, _excerpt(fields), row.line, row.place)


def _is_remark(row: Row) -> bool:
    filled = [cell.strip() for cell in row.cells if cell.strip()]
    return not filled or filled[0].startswith("# ") or (len(filled) < 3 and row.complete and not filled[0][0].isdigit())


def _decimal_marks(rows: list[Row | FormatError]) -> set[str]:
    """The marks that some cell can only mean as a decimal mark."""
    marks = set()
    keys: list[str] = []
    for row in rows:
        if isinstance(row, FormatError):
            continue
        if is_header(row.cells):
            keys = [flat.column(cell)[0] for cell in row.cells]
        for key, cell in zip(keys, map(str.strip, row.cells), strict=False):
            if (
                (match := _DECIMAL.fullmatch(cell))
                and not _EITHER_WAY.fullmatch(cell)
                and not key.endswith(_NO_NUMBERS)
            ):
                marks.add(match[1])
    return marks


def _fields(row: Row, columns: list[tuple[str, str | None]], marks: set[str]) -> list[Field]:
    if len(row.cells) < len(columns) or any(cell.strip() for cell in row.cells[len(columns) :]):
        cause = "it may be cut short" if len(row.cells) < len(columns) else "quote any value that holds the delimiter"
        raise FormatError(f"it has {len(row.cells)} cells where the header has {len(columns)}; {cause}")
    fields = []
    for (key, unit), cell in zip(columns, row.cells, strict=False):
        value = clean(cell).strip()
        if value.startswith(("=", "'")):
            value = _KEPT_AS_TEXT.sub(r"\1\2", value).strip()
        if (decimal := _DECIMAL.fullmatch(value)) and not key.endswith(_NO_NUMBERS):
            if marks != {decimal[1]} and _EITHER_WAY.fullmatch(value):
                raise FormatError(
                    f"{key} is {quote(value)}, which may be a decimal or thousands; "
                    "save the table with one decimal mark and no thousands separator"
                )
            value = value.replace(",", ".")
        if key:
            fields.append(Field(key, value, unit and clean(unit), row.line))
    return fields


def _excerpt(fields: list[Field]) -> str:
    """The header and the row as plain CSV, with decimal points."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(f"{field.key} [{field.unit}]" if field.unit else field.key for field in fields)
    writer.writerow(field.value for field in fields)
    return text.getvalue()
