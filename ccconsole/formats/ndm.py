"""The XML syntax of CCSDS 508.0: one <cdm>, or several under any wrapper, in any namespace."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from ccconsole.formats.fields import Draft, Field
from ccconsole.formats.records import FormatError

DEEPEST = 64
_START = re.compile(r"<(?:\?xml|(?:[\w.-]+:)?(?:cdm|ndm)[\s>])", re.IGNORECASE)


def is_xml(text: str) -> bool:
    return _START.search(text) is not None


def drafts(text: str) -> Iterator[Draft | FormatError]:
    """Each <cdm> of the text. Those that were complete before an error are kept."""
    match = _START.search(text)
    start = match.start() if match else 0
    reader = _Reader(text[start:].encode(), text.count("\n", 0, start))
    failure = reader.run()
    yield from reader.found
    if failure:
        yield failure


class _Reader:
    def __init__(self, data: bytes, lines_above: int) -> None:
        self.found: list[Draft] = []
        self._data = data
        self._lines_above = lines_above
        self._depth = 0
        self._fields: list[Field] | None = None
        self._opened = (0, 0)  # the byte and the line at which the present <cdm> began
        self._leaf: tuple[str | None, int] | None = None  # the unit and the line of an element with no child yet
        self._text: list[str] = []
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close
        self._parser.CharacterDataHandler = self._text.append
        self._parser.StartDoctypeDeclHandler = self._refuse_dtd

    def run(self) -> FormatError | None:
        try:
            self._parser.Parse(self._data, True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
            return FormatError(cause, error.lineno + self._lines_above)
        except FormatError as error:
            return error
        return None

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_above

    def _refuse_dtd(self, *_: object) -> None:
        raise FormatError("the XML has a DTD (<!DOCTYPE>), which is not allowed", self._line)

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > DEEPEST:
            raise FormatError(f"the XML is nested more than {DEEPEST} levels deep", self._line)
        if _local(tag) == "CDM":
            self._fields, self._opened = [], (self._parser.CurrentByteIndex, self._line)
        self._leaf = (attributes.get("units"), self._line)
        self._text.clear()

    def _close(self, tag: str) -> None:
        self._depth -= 1
        key = _local(tag)
        if self._fields is not None and key == "CDM":
            end = self._data.find(b">", self._parser.CurrentByteIndex) + 1
            self.found.append(Draft(self._fields, self._data[self._opened[0] : end].decode(), self._opened[1]))
            self._fields = None
        elif self._fields is not None and self._leaf:
            self._fields.append(Field(key, "".join(self._text).strip(), *self._leaf))
        self._leaf = None


def _local(tag: str) -> str:
    return tag.rpartition(":")[2].upper()
