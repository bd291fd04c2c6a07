"""The four syntaxes of an OMM. Each record is parsed alone, so a damaged one does not cost the others."""

import csv
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, pairwise
from xml.parsers import expat

from ccconsole.formats import limits
from ccconsole.formats.cdm import flat, xml
from ccconsole.formats.cdm.fields import TEXT_KEYS, Field, split_unit
from ccconsole.formats.elements import omm
from ccconsole.formats.elements.lines import START
from ccconsole.formats.elements.records import RANGES, ElementSet
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.text import lines

Outcomes = Iterator[ElementSet | FormatError]

_FLAT_OBJECT = re.compile(r'\{(?:[^{}"]++|"(?:[^"\\\n]++|\\.)*+")*+\}')
_ELEMENT_KEY = re.compile(r'"(?:NORAD_CAT_ID|MEAN_MOTION|OBJECT_NAME)"', re.IGNORECASE)
_DECODER = json.JSONDecoder(object_pairs_hook=list, parse_float=str, parse_int=str, parse_constant=str)
_XML_RECORD = re.compile(r"<((?:[\w.-]{1,60}:)?(?:segment|item|row))[\s>]", re.IGNORECASE)
_XML_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_XML_ROOT = re.compile(r"<([A-Za-z][\w:.-]*)")
_KEPT_AS_TEXT = re.compile(r"""^=?"(.*)"$|^'(?=[-+=@\d])(.*)""")
_DIGIT = re.compile(r"\d")
_CUT_SHORT = "the file is cut short, so element sets may be missing; fetch it again"


def from_csv(text: str) -> Outcomes:
    """Titles, empty rows and notes are passed over. A second header starts a new table."""
    delimiter = ","
    width = 0
    columns: list[tuple[int, str, str | None]] = []
    for number, line in _rows(text):
        if found := header(line):
            delimiter, names = found
            width = max(place for place, (key, _) in enumerate(names, 1) if key)
            columns = [(place, key, unit) for place, (key, unit) in enumerate(names) if key in omm.KEYS]
        elif START.match(line):
            yield FormatError("this line of a two-line set stands in a table; give it a file of its own", number)
        elif columns and line.strip(f'{delimiter} \t"') and not line.startswith("#"):
            cells = _cells(line, delimiter)
            if len(cells) >= width and not any(map(str.strip, cells[width:])):
                fields = [Field(key, _cell(key, cells[place]), unit, number) for place, key, unit in columns]
                if any(field.key in ("NORAD_CAT_ID", "EPOCH") and _DIGIT.search(field.value) for field in fields):
                    yield omm.build(fields, number)
            elif len(cells) > 2 or (len(cells) == 2 and _DIGIT.match(cells[1])) or text.endswith(line):
                cause = "it may be cut short" if len(cells) < width else "quote any value that holds the delimiter"
                yield FormatError(f"the row has {len(cells)} cells where the header has {width}; {cause}", number)


def _rows(text: str) -> Iterator[tuple[int, str]]:
    """A quoted cell may hold a line break. A quote that the next line does not close costs its own row only."""
    joined = False
    for number, (line, following) in enumerate(pairwise(chain(lines(text), [""])), 1):
        if joined:
            joined = False
            continue
        joined = line.count('"') % 2 == following.count('"') % 2 == 1
        yield number, f"{line} {following}" if joined else line


def header(line: str) -> tuple[str, list[tuple[str, str | None]]] | None:
    """The delimiter, and each column's key and unit, if this line is the header of a table of elements."""
    if "ECCENTRICITY" not in line[: 2**16].upper():
        return None
    for delimiter in ",;\t| ":
        names = [flat.column(cell) for cell in _cells(line, delimiter)]
        if sum(key in omm.KEYS for key, _ in names) >= 5 and not re.search(r'[{<=]|":', line):
            return delimiter, names
    return None


def _cells(line: str, delimiter: str) -> list[str]:
    if '"' in line or delimiter == " ":
        with suppress(csv.Error):
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return line.split(delimiter, limits.MOST_FIELDS)


def _cell(key: str, cell: str) -> str:
    """No element reaches a thousand, so a comma in one can only be a decimal mark."""
    cell = cell.strip("\0").strip()
    if cell.startswith(("=", "'")):
        cell = _KEPT_AS_TEXT.sub(r"\1\2", cell)
    return cell.replace(",", ".") if key in RANGES else cell


def from_json(text: str) -> Outcomes:
    """Flat objects: alone, one to a line, or under any wrapper."""
    line = 1
    position = 0
    open_brackets = 0
    for match in (*_FLAT_OBJECT.finditer(text), None):
        between = text[position : match.start() if match else None]
        open_brackets += between.count("[") - between.count("]")
        if key := _ELEMENT_KEY.search(between):
            where = line + between.count("\n", 0, key.start())
            yield FormatError("this record of the JSON is damaged or cut short", where)
        line += between.count("\n")
        if match:
            if _ELEMENT_KEY.search(match[0]):
                yield _json_record(match[0], line)
            line = line + match[0].count("\n")
            position = match.end()
        elif open_brackets > 0 and not key:
            yield FormatError(_CUT_SHORT, line)


def _json_record(text: str, line: int) -> ElementSet | FormatError:
    try:
        pairs = _DECODER.decode(text)
    except json.JSONDecodeError as error:
        return FormatError(f"the JSON is damaged: {error.msg.lower()}", line + error.lineno - 1)
    except RecursionError:
        return limits.too_deep("JSON", line)
    fields = []
    for name, value in pairs:
        key, unit = flat.column(name)
        if key in omm.KEYS and value is not None:
            below = text.count("\n", 0, max(text.find(f'"{name}"'), 0))
            fields.append(Field(key, str(value).strip(), unit, line + below))
    return omm.build(fields, line)


def from_xml(text: str) -> Outcomes:
    """Each <segment>, or each flat <item> or <row>, in any namespace."""
    text = _XML_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    starts = list(_XML_RECORD.finditer(text))
    prologue = text[: starts[0].start()] if starts else text
    with suppress(expat.ExpatError):
        xml.check(re.sub(r"<\?xml[^>]*>", "", prologue).encode(errors="replace"))
    line = prologue.count("\n") + 1
    whole = True
    for start, following in pairwise([*starts, None]):
        assert start
        piece = text[start.start() : following.start() if following else None]
        record, closing, _ = piece.partition(f"</{start[1]}")
        whole = bool(closing)
        yield _xml_record(f"{record}{closing}>", line) if whole else FormatError("this record is cut short", line)
        line += piece.count("\n")
    if whole and starts and (root := _XML_ROOT.search(prologue)) and f"</{root[1]}" not in text[starts[-1].end() :]:
        yield FormatError(_CUT_SHORT, line)


def _xml_record(text: str, line: int) -> ElementSet | FormatError:
    parser = expat.ParserCreate("utf-8")
    fields: list[Field] = []
    content: list[str] = []
    unit: str | None = None

    def start(_: str, attributes: dict[str, str]) -> None:
        nonlocal unit
        unit = attributes.get("units")
        content.clear()

    def end(tag: str) -> None:
        if (key := tag.rpartition(":")[2].upper()) in omm.KEYS:
            fields.append(Field(key, "".join(content).strip(), unit, line + parser.CurrentLineNumber - 1))

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = content.append
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        return FormatError(f"the XML is damaged: {expat.ErrorString(error.code)}", line + error.lineno - 1)
    return omm.build(fields, line)


def from_kvn(text: str) -> Outcomes:
    """A message runs from its CCSDS_OMM_VERS, or from a second OBJECT_NAME where the headers are left out."""
    fields: list[Field] = []
    named = False
    number = 0
    key = ""
    for number, line in enumerate(lines(text), 1):
        left, _, value = line.partition("=")
        key = left.strip().upper()
        if fields and (key.endswith("CCSDS_OMM_VERS") or "CCSDS_OMM_VERS" in value or (named and key == "OBJECT_NAME")):
            yield omm.build(fields, fields[0].line)
            fields = []
            named = False
        if key in omm.KEYS or key == "CCSDS_OMM_VERS":
            value, unit = (value.strip(), None) if key.endswith(TEXT_KEYS) else split_unit(value)
            fields.append(Field(key, value, unit, number))
            named = named or key == "OBJECT_NAME"
    if key in (*RANGES, "EPOCH", "NORAD_CAT_ID") and not text.endswith("]"):
        yield FormatError(f"the file ends inside {key}; it seems cut short", number)
    elif fields:
        yield omm.build(fields, fields[0].line)
