"""One module for each report format, with `document(report)`: the bytes, or for several files those of each name.

A new format also needs its line in FORMATS. A module is imported only when its format is written.
"""

from typing import NamedTuple


class Format(NamedTuple):
    suffix: str
    media_type: str
    job: str


FORMATS = {
    "text": Format(".txt", "text/plain", "one page for the decision"),
    "xlsx": Format(
        ".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "a spreadsheet with charts"
    ),
    "xml": Format(".xml", "application/xml", "the input and the results, for programs"),
    "html": Format(".html", "text/html", "a page with plots, to read or print"),
    "stk": Format("-stk.zip", "application/zip", "ephemerides and a script for STK"),
}
