"""CSV with any delimiter, as spreadsheets and people save it."""

import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from ccconsole.formats import limits
from ccconsole.formats.text import lines

LONGEST_HEADER = 2**16
_LONGEST_ROW = 2**20
_MOST_LINES_A_ROW = 20
_USUAL_DELIMITERS = ",;\t| "
_KEPT_AS_TEXT = re.compile(r"""^(?:="(.*)"|'([-+=@\d].*))$""")


class CsvRow(NamedTuple):
    line: int
    text: str
    cells: list[str]  # none if there is a fault
    is_header: bool
    fault: str | None = None


def rows(text: str, first_line: int, header_delimiter: Callable[[str], str | None]) -> Iterator[CsvRow]:
    """Each row that is not blank. `header_delimiter` gives the delimiter of a line that is a header, else None.

    A quoted cell may have line breaks. A quote that is never closed spoils its own row only.
    """
    source = enumerate(lines(text), first_line)
    ahead: deque[tuple[int, str]] = deque()
    delimiter = ","
    while True:
        ahead.extend(islice(source, _MOST_LINES_A_ROW - len(ahead)))
        if not ahead:
            return
        number, line = ahead.popleft()
        if not line.strip():
            continue
        stated = header_delimiter(line)
        delimiter = stated or delimiter
        cells = _cells(line, delimiter) or _continued(line, ahead, delimiter)
        if cells:
            yield CsvRow(number, line, cells, stated is not None)
        elif len(line) > _LONGEST_ROW:
            yield CsvRow(number, line, [], False, "it is over 1 MB long")
        else:
            yield CsvRow(number, line, [], False, "a quote is never closed; it may be cut short")


def find_delimiter(line: str, is_header: Callable[[list[str]], bool]) -> str | None:
    """The delimiter that splits this line into a header, if there is one."""
    if len(line) >= LONGEST_HEADER:
        return None
    commonest = [sign for sign, _ in Counter(re.sub(r"""[\w"' ]+""", "", line)).most_common(4)]
    candidates = dict.fromkeys([*commonest, *_USUAL_DELIMITERS])
    return next((delimiter for delimiter in candidates if is_header(_cells(line, delimiter))), None)


def cell_value(cell: str) -> str:
    """Without padding, and without the `="..."` or the apostrophe that keeps it as text in a spreadsheet."""
    value = cell.strip().strip("\0").strip()
    return _KEPT_AS_TEXT.sub(r"\1\2", value).strip() if value.startswith(("=", "'")) else value


def wrong_width(cells: int, width: int) -> str:
    cause = "it may be cut short" if cells < width else "quote any value that contains the delimiter"
    return f"has {cells} cells where the header has {width}; {cause}"


def _continued(line: str, ahead: deque[tuple[int, str]], delimiter: str) -> list[str]:
    """The cells of a row whose quote closes in one of the lines ahead. Those lines are then removed."""
    more = next((count for count, (_, text) in enumerate(ahead, 1) if text.count('"') % 2), 0)
    cells = _cells(" ".join([line, *(text for _, text in islice(ahead, more))]), delimiter, strict=True)
    for _ in range(more if cells else 0):
        ahead.popleft()
    return cells


def _cells(line: str, delimiter: str, strict: bool = False) -> list[str]:
    """No cells for a line that cannot be split."""
    if len(line) > _LONGEST_ROW:
        return []
    if '"' not in line and delimiter != " ":
        return line.split(delimiter, limits.MOST_FIELDS)
    strict = strict or line.count('"') % 2 == 1
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=strict))
    except (csv.Error, ValueError):
        return []
