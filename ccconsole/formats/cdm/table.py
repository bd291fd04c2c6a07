"""Rows of cells under a header, from a CSV file or a sheet: one flat record a row."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from ccconsole.formats.cdm import flat
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.csv import cell_value, wrong_width
from ccconsole.formats.syntax.dates import DateOrder
from ccconsole.formats.syntax.fields import TEXT_KEYS, KeyValue, column
from ccconsole.formats.text import clean, quote

_ROWS_SAMPLED = 1000
_DECIMAL = re.compile(r"[+\u2212-]?\d*+([.,])\d++(?:[eE][+-]?\d++)?")
_EITHER_WAY = re.compile(r"[+\u2212-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 is a decimal to some and a thousand to others
_IDENTIFYING_KEYS = {
    "TCA",
    "CREATED",
    "CREATION_DATE",
    "SAT_1_ID",
    "NORAD_CAT_ID_1",
    "SAT1_OBJECT_DESIGNATOR",
    "OBJECT1_OBJECT_DESIGNATOR",
}
_NO_NUMBERS = (*TEXT_KEYS, "_VERS", "_PHONE", "_FOR", "_NAME_1", "_NAME_2")

Columns = list[tuple[str, str | None]]  # the key and the unit of each


class TableRow(NamedTuple):
    cells: list[str]
    line: int
    place: str
    complete: bool = True  # False for the last line of a text that has no final newline


def is_header(cells: list[str]) -> bool:
    keys = {column(cell)[0] for cell in cells[:2000] if not cell[-1:].isdigit()}
    return len(keys & flat.MARKS) + ("TCA" in keys) >= 2


def drafts(
    rows: Iterable[TableRow | FormatError], dates: DateOrder, *, decimal_commas_likely: bool = False
) -> Iterator[MessageFields | FormatError]:
    """Titles, empty rows, totals and notes are ignored. A second header starts a new table."""
    rows = iter(rows)
    sample = list(islice(rows, _ROWS_SAMPLED))
    marks = _decimal_marks(sample) or (set() if decimal_commas_likely else {"."})
    columns: Columns = []
    below_header = False
    for row in chain(sample, rows):
        if isinstance(row, FormatError):
            yield row
        elif is_header(row.cells):
            columns = [column(cell) for cell in row.cells]
            while not columns[-1][0]:
                columns.pop()
            below_header = True
        elif not columns or not any(map(str.strip, row.cells)):
            continue
        elif _is_remark(row, columns):
            if below_header and len(row.cells) >= len(columns):
                columns = _with_units(columns, row.cells)
        else:
            below_header = False
            try:
                fields = _fields(row, columns, marks, dates)
            except FormatError as error:
                yield FormatError(f"{row.place}: {error.cause}", row.line)
            else:
                yield flat.draft(fields, _excerpt(fields), row.line, row.place)


def _is_remark(row: TableRow, columns: Columns) -> bool:
    """A row that starts with a word, and that has neither a time nor an object's id where a record has them."""
    filled = [cell.strip() for cell in row.cells if cell.strip()]
    if filled[0].startswith("# "):
        return True
    if filled[0][0].isdigit():
        return False
    if len(row.cells) < len(columns):
        return len(filled) < 3 and row.complete
    identifying = (cell for (key, _), cell in zip(columns, row.cells, strict=False) if key in _IDENTIFYING_KEYS)
    return not any(re.search(r"\d", cell) for cell in identifying)


def _with_units(columns: Columns, cells: list[str]) -> Columns:
    """A row of words under the header gives the units. A word that is none is named when its column is read."""
    stated = (cell.strip("[]() -")[:20] for cell in cells)
    return [(key, unit or below or None) for (key, unit), below in zip(columns, stated, strict=False)]


def _decimal_marks(rows: list[TableRow | FormatError]) -> set[str]:
    """The marks that some cell can only mean as a decimal mark."""
    marks = set()
    keys: list[str] = []
    for row in rows:
        if isinstance(row, FormatError):
            continue
        if is_header(row.cells):
            keys = [column(cell)[0] for cell in row.cells]
        for key, cell in zip(keys, map(str.strip, row.cells), strict=False):
            if (
                (match := _DECIMAL.fullmatch(cell))
                and not _EITHER_WAY.fullmatch(cell)
                and not key.endswith(_NO_NUMBERS)
            ):
                marks.add(match[1])
    return marks


def _fields(row: TableRow, columns: Columns, marks: set[str], dates: DateOrder) -> list[KeyValue]:
    if len(row.cells) < len(columns) or any(cell.strip() for cell in row.cells[len(columns) :]):
        raise FormatError(f"it {wrong_width(len(row.cells), len(columns))}")
    fields = []
    for (key, unit), cell in zip(columns, row.cells, strict=False):
        value = clean(cell_value(cell)).strip()
        if (decimal := _DECIMAL.fullmatch(value)) and not key.endswith(_NO_NUMBERS):
            if marks != {decimal[1]} and _EITHER_WAY.fullmatch(value):
                raise FormatError(
                    f"{key} is {quote(value)}, which may be a decimal or thousands; "
                    "save the table with one decimal mark and no thousands separator"
                )
            value = value.replace(",", ".")
        elif ":" in value and not key.endswith(_NO_NUMBERS):
            value = dates.year_first(value)
        if key:
            fields.append(KeyValue(key, value, unit and clean(unit), row.line))
    return fields


def _excerpt(fields: list[KeyValue]) -> str:
    """The header and the row as plain CSV, with decimal points."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(f"{field.key} [{field.unit}]" if field.unit else field.key for field in fields)
    writer.writerow(field.value for field in fields)
    return text.getvalue()
