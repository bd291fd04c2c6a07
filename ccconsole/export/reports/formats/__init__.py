"""One module for each report format, with `document(report)`: the bytes, or for several files those of each name.

A new format also needs its line in FORMATS. A module is imported only when its format is written.
"""

from typing import NamedTuple


class Format(NamedTuple):
    suffix: str  # ends the names of the files that we name
    media_type: str
    job: str
    extensions: tuple[str, ...]  # an output path with one of these chooses the format
    is_text: bool = True


FORMATS = {
    "text": Format(".txt", "text/plain", "one page for the decision", (".txt",)),
    "xlsx": Format(
        ".xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "a spreadsheet with charts",
        (".xlsx",),
        is_text=False,
    ),
    "xml": Format(".xml", "application/xml", "the input and the results, for programs", (".xml",)),
    "html": Format(".html", "text/html", "a page with plots, to read or print", (".html", ".htm")),
    "stk": Format("-stk.zip", "application/zip", "ephemerides and a script for STK", (".zip",), is_text=False),
}
