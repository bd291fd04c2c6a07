"""Detects a reference table, and reads its rows. A malformed row does not affect the others."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ccconsole.formats.documents import InputDocument
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax import csv, json
from ccconsole.formats.syntax.dates import DateOrder
from ccconsole.formats.syntax.fields import FieldSection, KeyValue, column
from ccconsole.formats.tables.records import TableRow
from ccconsole.formats.tables.rows import SATCAT_LAYOUT, TableLayout, layout_of
from ccconsole.formats.text import decode_or_guess

Outcomes = Iterator[TableRow | FormatError]

_MAY_BE_HEADER = re.compile(r"HBR|NORAD.CAT.ID|AP.AVG", re.IGNORECASE)
_JSON_KEY = re.compile(r'"([\w ]{1,40})"\s*:')
_JSON_MARK = json.key_pattern(SATCAT_LAYOUT.required)
_DECIMAL_COMMA = re.compile(r"\d*,\d+(?:[eE][+-]?\d+)?")
_DAY_OR_MONTH_FIRST = re.compile(r"(?<![\d/-])\d\d?[/-]\d\d?[/-]\d{2,4}")
_SUMMARY_WORDS = ("TOTAL", "SUM", "MEAN", "AVERAGE", "COUNT")
_SPELLINGS = {"OBJECT_ID": "OBJECTID", "HBR_SIGMA": "HBRSIGMA", "MASS_SOURCE": "MASSSOURCE"}
_TITLE_LINES = 50


def detect(document: InputDocument) -> bool:
    head = document.head()
    return _is_json_satcat(head) or any(map(_header_delimiter, islice(head.split("\n"), _TITLE_LINES)))


def read(document: InputDocument) -> Outcomes:
    """No name is read, so a guessed encoding does no harm."""
    text, _ = decode_or_guess(document.data)
    return _from_json(text) if _is_json_satcat(document.head()) else _from_csv(text)


def _is_json_satcat(head: str) -> bool:
    if not head.lstrip().startswith(("[", "{")):
        return False
    return layout_of({column(name)[0] for name in _JSON_KEY.findall(head)}) is SATCAT_LAYOUT


def _from_json(text: str) -> Outcomes:
    for record in json.records(text, 1, _JSON_MARK, "NORAD_CAT_ID and OBJECT_TYPE"):
        yield record if isinstance(record, FormatError) else _built(SATCAT_LAYOUT, record.fields, record.line)


def _header_delimiter(line: str) -> str | None:
    if not _MAY_BE_HEADER.search(line, 0, csv.LONGEST_HEADER) or re.search(r'[{<=]|":', line):
        return None
    return csv.find_delimiter(line, lambda cells: layout_of({_column(cell)[0] for cell in cells}) is not None)


def _column(name: str) -> tuple[str, str | None]:
    key, unit = column(name)
    return _SPELLINGS.get(key, key), unit


def _from_csv(text: str) -> Outcomes:
    """Empty rows, units, totals, and notes above or below the rows are ignored. A second header starts a new table."""
    dates = DateOrder(lambda: (f"{date} 00:00" for date in _DAY_OR_MONTH_FIRST.findall(text)))
    layout = None
    width = 0
    notes: list[int] = []  # the lines of those since the last row
    decimal_commas = False
    columns: list[tuple[int, str, str | None]] = []
    for row in csv.rows(text, 1, _header_delimiter):
        cells = row.cells
        if row.is_header:
            notes = []
            names = list(map(_column, cells))
            layout = layout_of({key for key, _ in names})
            width = max(place for place, (key, _) in enumerate(names, 1) if key)
            decimal_commas = _header_delimiter(row.text) != ","
            columns = [(place, key, unit) for place, (key, unit) in enumerate(names) if layout and layout.reads(key)]
            continue
        if layout is None or row.text.startswith("#") or (cells and _is_decoration(cells)):
            continue
        if cells and not cells[0].strip()[:1].isdigit() and not any(map(str.strip, cells[1:])):
            notes.append(row.line)
            continue
        yield from (FormatError(f"the row {csv.wrong_width(1, width)}", line) for line in notes)
        notes = []
        if row.fault:
            yield FormatError(f"the row cannot be read: {row.fault}", row.line)
        elif len(cells) < width or any(map(str.strip, cells[width:])):
            yield FormatError(f"the row {csv.wrong_width(len(cells), width)}", row.line)
        else:
            fields = (
                KeyValue(key, _cell(cells[place], decimal_commas, dates), unit, row.line)
                for place, key, unit in columns
            )
            yield _built(layout, fields, row.line)


def _is_decoration(cells: list[str]) -> bool:
    """An empty row, a row of units, or a spreadsheet's total."""
    first, *others = (cell.strip() for cell in cells)
    if first:
        return first.upper().rstrip(":S") in _SUMMARY_WORDS
    return not any(cell[:1].isdigit() for cell in others)


def _cell(cell: str, decimal_commas: bool, dates: DateOrder) -> str:
    value = csv.cell_value(cell)
    if _DAY_OR_MONTH_FIRST.match(value):
        return dates.year_first(value if ":" in value else f"{value} 00:00")
    return value.replace(",", ".") if decimal_commas and _DECIMAL_COMMA.fullmatch(value) else value


def _built(layout: TableLayout, fields: Iterable[KeyValue], line: int) -> TableRow | FormatError:
    try:
        return layout.build(FieldSection(None, line, [], fields))
    except FormatError as error:
        return FormatError(f"{error.cause}. This row is left out", line)
