"""Conjunction messages in the sheets of an xlsx workbook: one flat record a row."""

import io
import logging
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from functools import partial
from itertools import islice
from typing import Any

from ccconsole.formats import limits
from ccconsole.formats.cdm import table
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.rejections import FormatError, UnrecognisedContent
from ccconsole.formats.syntax import xml
from ccconsole.formats.syntax.dates import DateOrder
from ccconsole.formats.text import quote

_MOST_ROWS = 2**20  # of a sheet, in the format's own terms
_MOST_COLUMNS = 2000


def drafts(data: bytes) -> Iterator[MessageFields | FormatError]:
    import openpyxl  # slow to import, and seldom needed

    found = False
    try:
        _check_limits(data)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        for sheet in book.worksheets:
            for draft in table.drafts(_rows(sheet), DateOrder(partial(_texts, sheet))):
                found = True
                yield draft
    except FormatError as error:
        yield error
    except Exception as error:  # openpyxl has no error class of its own for a damaged workbook
        logging.getLogger(__name__).info("a damaged workbook", exc_info=error)
        yield FormatError(f"the workbook is damaged ({quote(str(error))}); open it and save it again")
    else:
        if not found:
            yield UnrecognisedContent(
                "no sheet has rows under a header with TCA and SAT_1_ID or SAT1_OBJECT_DESIGNATOR"
            )


def _check_limits(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for part in archive.infolist():
            if part.file_size > limits.LARGEST_FILE_BYTES:
                raise limits.too_large()
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("unknown compression")
            if part.filename.endswith((".xml", ".rels")):
                with archive.open(part) as stream:
                    xml.check(stream.read(part.file_size))


def _rows(sheet: Any) -> Iterator[table.TableRow]:
    sheet.reset_dimensions()  # some writers state a size that is too small
    rows = enumerate(islice(sheet.iter_rows(), _MOST_ROWS), 1)
    width = 0
    while True:
        with warnings.catch_warnings(action="ignore"):
            block = [(number, [_spell(cell) for cell in row[:_MOST_COLUMNS]]) for number, row in islice(rows, 100)]
        if not block:
            return
        for number, cells in block:
            if not any(cells):
                continue
            if table.is_header(cells):
                width = len(cells)
            # A sheet's cells cannot slip sideways, so a remark beside the table is harmless.
            yield table.TableRow((cells + [""] * width)[: width or None], 0, f"sheet {quote(sheet.title)} row {number}")


def _texts(sheet: Any) -> Iterator[str]:
    return ("\t".join(row.cells) for row in _rows(sheet))


def _spell(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        date_only = value.time() == time() and "h" not in cell.number_format.lower()
        return value.date().isoformat() if date_only else value.isoformat()
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A number cell is never ambiguous: a fourth decimal keeps 1.234 from looking like thousands.
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text
    return "" if value is None else str(value)
