"""XML in any namespace, as elements with the values of their leaves.

A text may have several documents. After damage, reading continues at the next record. DTDs are refused.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from ccconsole.formats import limits
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.syntax.fields import KeyValue

OPENING = re.compile(r"\s*+(<(?:!--|[A-Za-z][\w:.-]*+[\s>]))")
_ADJOINING = re.compile(OPENING.pattern.encode())
_UNFINISHED = {
    expat.errors.codes[name]
    for name in (expat.errors.XML_ERROR_UNCLOSED_TOKEN, expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION)
}


@dataclass(frozen=True)
class XmlSchema:
    """What the tokeniser must know of a format. Names are in capitals, without a namespace."""

    groups: frozenset[str]  # elements that gather the leaves at any depth inside them
    restarts: tuple[str, ...]  # elements at which reading may continue after damage
    record_key: str | None = None  # a group with this leaf cannot contain another group of its own name


@dataclass(slots=True)
class XmlElement:
    key: str
    line: int
    unit: str | None
    group: "XmlElement | None"  # the innermost group around it
    is_root: bool
    start: int  # in bytes
    is_leaf: bool = True
    fields: list[KeyValue] = field(default_factory=list)  # inside a group, only the group has any
    source: bytes | memoryview = b""

    @property
    def text(self) -> str:
        """The element as it was written."""
        return str(self.source, "utf-8")


def elements(text: str, line: int, schema: XmlSchema) -> Iterator[XmlElement | FormatError]:
    """Each group, and each other element that has fields, when it closes. The text starts with a tag."""
    names = "|".join(schema.restarts)
    restart = re.compile(rf"<(?i:\?xml\s|!DOCTYPE\s|(?:[\w.-]{{1,60}}:)?(?:{names})[\s>])".encode())
    data = text.encode(errors="replace")
    start = 0
    while True:
        document = _Document(data, start, line, schema)
        yield from document.read()
        if document.end is None:
            return
        adjoining = None if document.damaged else _ADJOINING.match(data, document.end)
        following = adjoining or restart.search(data, max(document.end, start + 1))
        if not following:
            return
        previous = start
        start = following.start(1 if adjoining else 0)
        line += data.count(b"\n", previous, start)


def from_first_tag(text: str, schema: XmlSchema) -> Iterator[XmlElement | FormatError]:
    """The elements of a whole file. Text before its first tag is ignored."""
    start = max(text.find("<"), 0)
    return elements(text[start:], text.count("\n", 0, start) + 1, schema)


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


class _Document:
    def __init__(self, data: bytes, start: int, line: int, schema: XmlSchema) -> None:
        self.end: int | None = None  # where to look for more; None if nothing more can be read
        self.damaged = False
        self._data = data
        self._start = start
        self._lines_above = line - 1
        self._schema = schema
        self._found: list[XmlElement | FormatError] = []
        self._stack: list[XmlElement] = []
        self._group: XmlElement | None = None
        self._text: list[str] = []
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close
        self._parser.CharacterDataHandler = self._text.append
        self._parser.StartDoctypeDeclHandler = lambda *_: _refuse_dtd(self._line)

    def read(self) -> Iterator[XmlElement | FormatError]:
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
        element = XmlElement(_local(tag), self._line, unit and unit.strip(), self._group, not self._stack, self._byte)
        if element.key in self._schema.groups:
            self._refuse_unclosed_record(element)
            self._group = element
        if self._stack:
            self._stack[-1].is_leaf = False
        self._stack.append(element)
        self._text.clear()

    def _refuse_unclosed_record(self, element: XmlElement) -> None:
        outer = element.group
        if outer and outer.key == element.key and any(leaf.key == self._schema.record_key for leaf in outer.fields):
            self.end = element.start
            self.damaged = True
            cause = f"the XML is cut short: the next <{element.key.lower()}> starts before this one ends"
            raise FormatError(cause, element.line)

    def _close(self, _: str) -> None:
        element = self._stack.pop()
        if element is self._group or element.fields:
            self._group = element.group
            element.source = memoryview(self._data)[element.start : self._tag_end()]
            self._found.append(element)
        elif element.is_leaf and self._stack:
            fields = (self._group or self._stack[-1]).fields
            fields.append(KeyValue(element.key, "".join(self._text).strip(), element.unit or None, element.line))
            if len(fields) > limits.MOST_FIELDS:
                raise limits.too_many_fields(element.line)
        if not self._stack:
            self.end = self._tag_end()
            raise _Ended

    def _tag_end(self) -> int:
        """The position after the closing tag. For an empty element, <like/> this, the parser is there already."""
        return self._data.find(b">", self._byte) + 1 if self._data.startswith(b"</", self._byte) else self._byte


def _local(tag: str) -> str:
    return tag.rpartition(":")[2].upper()
