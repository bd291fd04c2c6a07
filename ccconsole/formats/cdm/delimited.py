"""CSV with any delimiter, which the header shows."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import islice

from ccconsole.formats.cdm import table
from ccconsole.formats.cdm.fields import Draft
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.text import lines

_COLUMN = re.compile(r"1[_ ](?i:ID|OBJECT[_ ]DESIGNATOR)\b(?![\"' ]*+[:=<>])")
_LONGEST_HEADER = 2**16
_LONGEST_ROW = 2**20
_MOST_LINES_A_ROW = 20


def find(text: str, position: int) -> int | None:
    """Where the next header line starts."""
    while column := _COLUMN.search(text, position):
        start = text.rfind("\n", position, column.start()) + 1 or position
        position = text.find("\n", column.end()) + 1 or len(text)
        if position - start < _LONGEST_HEADER and _delimiter(text[start:position].rstrip("\n")):
            return start
    return None


def drafts(text: str, line: int) -> Iterator[Draft | FormatError]:
    """Each row of a text that starts with its header."""
    delimiter = _delimiter(text[:_LONGEST_HEADER].partition("\n")[0]) or ","
    return table.drafts(_rows(text, line, delimiter), decimal_commas_likely=delimiter != ",")


def _delimiter(header: str) -> str | None:
    commonest = [each for each, _ in Counter(re.sub(r"""[\w"' ]+""", "", header)).most_common(4)]
    return next((each for each in (*commonest, " ") if table.is_header(_cells(header, each) or [])), None)


def _rows(text: str, first_line: int, delimiter: str) -> Iterator[table.Row | FormatError]:
    """A quote that is never closed costs its own row only."""
    source = enumerate(lines(text), first_line)
    last_line = first_line + text.count("\n")
    ahead: deque[tuple[int, str]] = deque()
    count = 0
    while True:
        ahead.extend(islice(source, _MOST_LINES_A_ROW - len(ahead)))
        if not ahead:
            return
        number, line = ahead.popleft()
        if not line.strip():
            continue
        cells = _cells(line, delimiter)
        if cells is None and (more := next((n for n, (_, each) in enumerate(ahead, 1) if each.count('"') % 2), 0)):
            cells = _cells(" ".join([line, *(each for _, each in islice(ahead, more))]), delimiter, strict=True)
            for _ in range(more if cells else 0):
                ahead.popleft()
        if cells is None:
            cause = (
                "it is over 1 MB long" if len(line) > _LONGEST_ROW else "a quote is never closed; it may be cut short"
            )
            yield FormatError(f"record {count}: {cause}", number)
        else:
            yield table.Row(cells, number, f"record {count}", number < last_line)
        count += 1


def _cells(line: str, delimiter: str, strict: bool = False) -> list[str] | None:
    if len(line) > _LONGEST_ROW:
        return None
    strict = strict or line.count('"') % 2 == 1
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=strict))
    except (csv.Error, ValueError):
        return None
