"""The OEM and the OPM as XML: alone or in an <ndm>, in any namespace."""

import re
from xml.parsers import expat

from ccconsole.formats import limits
from ccconsole.formats.cdm import xml
from ccconsole.formats.cdm.fields import Field, Section
from ccconsole.formats.ephemeris import odm
from ccconsole.formats.ephemeris.table import StateTable
from ccconsole.formats.rejections import FormatError

_DECLARATION = re.compile(r"\A<\?xml\s[^>]*+>")  # the text is decoded already, so the encoding that it names is stale
_BLOCKS = ("METADATA", "STATEVECTOR", "COVARIANCEMATRIX")


def drafts(text: str) -> list[odm.OrbitDraft | FormatError]:
    """The messages before any damage are kept."""
    start = max(text.find("<"), 0)
    data = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text[start:]).encode(errors="replace")
    reader = _Reader(text.count("\n", 0, start))
    try:
        xml.check(data)
    except limits.LimitError as error:
        return [error]
    except expat.ExpatError:
        pass  # it is met again below, in its place among the messages
    try:
        reader.parser.Parse(data, True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
        reader.found.append(FormatError(cause, error.lineno + reader.lines_above))
    return reader.found


class _Reader:
    def __init__(self, lines_above: int) -> None:
        self.found: list[odm.OrbitDraft | FormatError] = []
        self.lines_above = lines_above
        self._draft: odm.OrbitDraft | None = None
        self._block: Section | None = None
        self._leaf: Field | None = None
        self._text: list[str] = []
        self.parser = expat.ParserCreate("utf-8")
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._open
        self.parser.EndElementHandler = self._close
        self.parser.CharacterDataHandler = self._text.append

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        key = tag.rpartition(":")[2].upper()
        line = self.parser.CurrentLineNumber + self.lines_above
        if key in ("OEM", "OPM"):
            self._draft = odm.OrbitDraft(key, line)
            self._block = None
        elif key in _BLOCKS and self._draft and self._draft.form == "OEM":
            self._block = Section(None, line, [])
        elif key in ("CDM", "OMM", "OCM"):
            self.found.append(
                FormatError(f"this is a CCSDS {key}, not an ephemeris; put it in a file of its own", line)
            )
        self._leaf = Field(key, "", attributes.get("units", "").strip() or None, line)
        self._text.clear()

    def _close(self, tag: str) -> None:
        leaf = self._leaf
        self._leaf = None
        try:
            if self._draft:
                self._take(self._draft, tag.rpartition(":")[2].upper(), leaf)
        except FormatError as error:
            self.found.append(error)
            self._draft = None

    def _take(self, draft: odm.OrbitDraft, key: str, leaf: Field | None) -> None:
        if key == draft.form:
            self.found.append(draft)
            self._draft = None
        elif key in _BLOCKS and self._block:
            block = self._block
            self._block = None
            _add_block(draft, key, block)
        elif leaf and key != "COMMENT":
            leaf = leaf._replace(value="".join(self._text).strip())
            if self._block:
                self._block.extend([leaf])
            else:
                draft.add(leaf)


def _add_block(draft: odm.OrbitDraft, key: str, block: Section) -> None:
    if key == "METADATA":
        draft.tables.append(StateTable(block))
        return
    if not draft.tables:
        raise FormatError("the segment's <metadata> must come before its data", block.line)
    table = draft.tables[-1]
    epoch = block.require("EPOCH")
    time_tai_s = table.time_tai_s(epoch.value, epoch.line)
    if key == "STATEVECTOR":
        table.add_state(time_tai_s, odm.state(block), block.line)
    else:
        table.add_covariance(time_tai_s, *odm.covariance(block), block.line)
