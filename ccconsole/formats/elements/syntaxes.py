"""An OMM in CSV, JSON, XML and KVN. A damaged record does not affect the others."""

import re
from collections.abc import Iterator

from ccconsole.formats.elements import omm
from ccconsole.formats.elements.lines import START
from ccconsole.formats.elements.records import RANGES, ElementSet
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax import csv, json, kvn, xml
from ccconsole.formats.syntax.dates import DateOrder
from ccconsole.formats.syntax.fields import KeyValue, column

Outcomes = Iterator[ElementSet | FormatError]

_JSON_MARK = json.key_pattern(["NORAD_CAT_ID", "MEAN_MOTION", "OBJECT_NAME"])
_XML_RECORDS = ("SEGMENT", "ITEM", "ROW")
_XML_SCHEMA = xml.XmlSchema(frozenset(_XML_RECORDS), _XML_RECORDS, record_key="OBJECT_NAME")
_DIGIT = re.compile(r"\d")


def from_csv(text: str) -> Outcomes:
    """Titles, empty rows and notes are ignored. A second header starts a new table."""
    dates = DateOrder(lambda: [text])
    width = 0
    columns: list[tuple[int, str, str | None]] = []
    for row in csv.rows(text, 1, header_delimiter):
        cells = row.cells
        if row.is_header:
            names = list(map(column, cells))
            width = max(place for place, (key, _) in enumerate(names, 1) if key)
            columns = [(place, key, unit) for place, (key, unit) in enumerate(names) if key in omm.KEYS]
        elif START.match(row.text):
            yield FormatError("this line of a two-line set stands in a table; give it a file of its own", row.line)
        elif not columns or row.text.startswith("#"):
            continue
        elif row.fault:
            yield FormatError(f"the row cannot be read: {row.fault}", row.line)
        elif len(cells) >= width and not any(map(str.strip, cells[width:])):
            fields = [KeyValue(key, _cell(key, cells[place], dates), unit, row.line) for place, key, unit in columns]
            if any(field.key in ("NORAD_CAT_ID", "EPOCH") and _DIGIT.search(field.value) for field in fields):
                yield omm.build(fields, row.line)
        elif any(map(str.strip, cells)) and (_may_be_record(cells) or text.endswith(row.text)):
            yield FormatError(f"the row {csv.wrong_width(len(cells), width)}", row.line)


def header_delimiter(line: str) -> str | None:
    """The delimiter, if this line is the header of a table of elements."""
    if "ECCENTRICITY" not in line[: csv.LONGEST_HEADER].upper() or re.search(r'[{<=]|":', line):
        return None
    return csv.find_delimiter(line, lambda cells: sum(column(cell)[0] in omm.KEYS for cell in cells) >= 5)


def _may_be_record(cells: list[str]) -> bool:
    return len(cells) > 2 or (len(cells) == 2 and bool(_DIGIT.match(cells[1])))


def _cell(key: str, cell: str, dates: DateOrder) -> str:
    """No element reaches a thousand, so a comma in one can only be a decimal mark."""
    value = csv.cell_value(cell)
    if key == "EPOCH":
        return dates.year_first(value)
    return value.replace(",", ".") if key in RANGES else value


def from_json(text: str) -> Outcomes:
    for record in json.records(text, 1, _JSON_MARK, "the elements"):
        yield record if isinstance(record, FormatError) else omm.build(record.fields, record.line)


def from_xml(text: str) -> Outcomes:
    """Each <segment>, or each flat <item> or <row>."""
    for element in xml.from_first_tag(text, _XML_SCHEMA):
        if isinstance(element, FormatError):
            yield element
        elif element.key in _XML_RECORDS:
            yield omm.build(element.fields, element.line)


def from_kvn(text: str) -> Outcomes:
    """A message runs from its CCSDS_OMM_VERS, or from a second OBJECT_NAME where the headers are left out."""
    fields: list[KeyValue] = []
    named = False
    for line in kvn.lines(text):
        key = line.field.key if line.field else ""
        if fields and ("CCSDS_OMM_VERS" in line.text.upper() or (named and key == "OBJECT_NAME")):
            yield omm.build(fields, fields[0].line)
            fields = []
            named = False
        if line.field and (key in omm.KEYS or key == "CCSDS_OMM_VERS"):
            fields.append(line.field)
            named = named or key == "OBJECT_NAME"
    last_key = text.rpartition("\n")[2].partition("=")[0].strip().upper()
    if last_key in (*RANGES, "EPOCH", "NORAD_CAT_ID") and not text.endswith("]"):
        yield FormatError(f"the file ends inside {last_key}; it seems cut short", text.count("\n") + 1)
    elif fields:
        yield omm.build(fields, fields[0].line)
