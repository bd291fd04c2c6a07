"""XML: the <cdm> of CCSDS 508.0 under any wrapper and in any namespace, and flat records such as Space-Track's."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from ccconsole.formats import limits
from ccconsole.formats.cdm import flat
from ccconsole.formats.cdm.fields import Draft, Field
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.text import line_before

START = re.compile(r"<(?i:\?xml\s|!DOCTYPE\s|(?:[\w.-]{1,60}:)?(?:cdm|ndm)[\s>])")
_ANY_TAG = r"\s*+(<(?:!--|[A-Za-z][\w:.-]*+[\s>]))"
_OPENING = re.compile(_ANY_TAG)
_ADJOINING = re.compile(_ANY_TAG.encode())
_NEXT = re.compile(rb"<(?i:\?xml\s|!DOCTYPE\s|(?:[\w.-]{1,60}:)?(?:cdm|ndm|item|row|tracssCdm)[\s>])")
_UNFINISHED = {
    expat.errors.codes[name]
    for name in (expat.errors.XML_ERROR_UNCLOSED_TOKEN, expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION)
}


def find(text: str, position: int) -> int | None:
    """Where the next document starts, at the start of a line or straight after a message in another syntax."""
    if text.find("<", position) < 0:
        return None
    if position == 0 and (opening := _OPENING.match(text)):
        return opening.start(1)
    for start in START.finditer(text, position):
        before = line_before(text, start.start())
        if not before.strip() or before.endswith("]"):
            return start.start()
    return None


def drafts(text: str, line: int) -> Iterator[Draft | FormatError]:
    """Each message of each document. After damage, reading takes up again at the next message."""
    data = text.encode(errors="replace")
    start = 0
    while True:
        document = _Document(data, start, line)
        yield from document.read()
        if document.end is None:
            return
        adjoining = None if document.damaged else _ADJOINING.match(data, document.end)
        following = adjoining or _NEXT.search(data, max(document.end, start + 1))
        if not following:
            return
        previous = start
        start = following.start(1 if adjoining else 0)
        line += data.count(b"\n", previous, start)


def check(data: bytes) -> None:
    """Raises LimitError for XML that another library is about to read, if it has a DTD or is too deep."""
    parser = expat.ParserCreate()
    depth = 0

    def step(change: int) -> None:
        nonlocal depth
        depth += change
        if depth > limits.DEEPEST_MARKUP:
            raise limits.too_deep("XML", 0)

    parser.StartElementHandler = lambda *_: step(1)
    parser.EndElementHandler = lambda _: step(-1)
    parser.StartDoctypeDeclHandler = lambda *_: _refuse_dtd(0)
    for start in range(0, len(data), limits.MB):
        parser.Parse(data[start : start + limits.MB], False)
        _refuse_long_tag(start - parser.CurrentByteIndex, 0)


def _refuse_dtd(line: int) -> None:
    raise limits.LimitError("the XML has a DTD, which is not allowed; remove its <!DOCTYPE>", line)


def _refuse_long_tag(pending: int, line: int) -> None:
    """Expat scans an unfinished tag again with each block, which would take quadratic time."""
    if pending > limits.LONGEST_TAG_BYTES:
        raise limits.LimitError("one XML tag or comment is longer than 8 MB, which is the limit", line)


class _Ended(Exception):
    """The root element has closed."""


@dataclass(slots=True)
class _Element:
    key: str
    byte: int
    line: int
    unit: str | None
    leaf: bool = True
    fields: list[Field] = field(default_factory=list)  # its leaves; for a <cdm>, those at any depth


class _Document:
    def __init__(self, data: bytes, start: int, line: int) -> None:
        self.end: int | None = None  # where to look for more; None if nothing more can be read
        self.damaged = False
        self._data = data
        self._start = start
        self._lines_above = line - 1
        self._found: list[Draft | FormatError] = []
        self._stack: list[_Element] = []
        self._cdm: _Element | None = None
        self._records = 0
        self._text: list[str] = []
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close
        self._parser.CharacterDataHandler = self._text.append
        self._parser.StartDoctypeDeclHandler = lambda *_: _refuse_dtd(self._line)

    def read(self) -> Iterator[Draft | FormatError]:
        position = self._start
        size = 2**12
        try:
            while position < len(self._data):
                self._parser.Parse(self._data[position : position + size], False)
                _refuse_long_tag(position - self._byte, self._line)
                position = position + size
                size = min(2 * size, limits.MB)
                yield from self._found
                self._found.clear()
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short: {expat.ErrorString(error.code)}"
            self._found.append(FormatError(cause, error.lineno + self._lines_above))
            at_end = error.code in _UNFINISHED
            self.end = None if at_end else self._start + self._parser.ErrorByteIndex
            self.damaged = True
        except FormatError as error:
            self._found.append(error)
        except _Ended:
            pass
        del self._parser  # its handlers refer back to this object
        yield from self._found

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_above

    @property
    def _byte(self) -> int:
        return self._start + self._parser.CurrentByteIndex

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._stack) >= limits.DEEPEST_MARKUP:
            raise limits.too_deep("XML", self._line)
        unit = attributes.get("units")
        if attributes and unit is None:
            unit = next((value for name, value in attributes.items() if _local(name) in ("UNIT", "UNITS")), None)
        element = _Element(_local(tag), self._byte, self._line, unit and unit.strip())
        if element.key == "CDM":
            if self._cdm and any(each.key == "TCA" for each in self._cdm.fields):
                self.end = element.byte
                self.damaged = True
                raise FormatError("the XML is cut short: the next <cdm> starts before this one ends", element.line)
            self._cdm = element
        if self._stack:
            self._stack[-1].leaf = False
        self._stack.append(element)
        self._text.clear()

    def _close(self, _: str) -> None:
        element = self._stack.pop()
        if element is self._cdm:
            self._cdm = None
            self._collect(element)
        elif not element.leaf:
            self._collect(element)
        elif self._stack:
            fields = (self._cdm or self._stack[-1]).fields
            fields.append(Field(element.key, "".join(self._text).strip(), element.unit, element.line))
            if len(fields) > limits.MOST_FIELDS:
                raise limits.too_many_fields(element.line)
        if not self._stack:
            self.end = self._tag_end()
            raise _Ended

    def _tag_end(self) -> int:
        """Past the closing tag. For an empty element, <like/> this, the parser is there already."""
        return self._data.find(b">", self._byte) + 1 if self._data.startswith(b"</", self._byte) else self._byte

    def _collect(self, element: _Element) -> None:
        if not element.fields:
            return
        is_flat = flat.is_record(element.fields)
        if is_flat or element.key == "CDM":
            self._records += 1
            text = self._data[element.byte : self._tag_end()].decode()
            if is_flat:
                place = f"record {self._records}" if self._stack else ""
                self._found.append(flat.draft(element.fields, text, element.line, place))
            else:
                self._found.append(Draft(element.fields, text, element.line))
        elif {each.key for each in element.fields} >= {"TCA", "MISS_DISTANCE"}:
            self._found.append(FormatError("these fields of a CDM are not inside a <cdm> element", element.line))


def _local(tag: str) -> str:
    return tag.rpartition(":")[2].upper()
