"""What a format's reader is given, and what it must offer. The table of formats is in `read`."""

from collections.abc import Callable, Iterator
from enum import StrEnum
from typing import NamedTuple

from ccconsole.formats.text import wide_encoding

HEAD_BYTES = 2**14


class Content(StrEnum):
    """What a file may contain. The value names one record of it, for error messages."""

    MESSAGES = "conjunction message"
    EPHEMERIDES = "ephemeris"
    ELEMENT_SETS = "element set"
    TABLE_ROWS = "row of a table"


class InputDocument(NamedTuple):
    """Bytes that are no container: a plain file, a member of an archive, or a part of a mail."""

    data: bytes
    name: str  # of the member or attachment, else of the file; it never decides the format
    is_whole_file: bool
    notes: list[str]  # a reader adds its doubts here, if they reject nothing

    def head(self) -> str:
        """The text of the first 16 kB, for detection."""
        text = self.data[:HEAD_BYTES].decode(wide_encoding(self.data) or "utf-8", "replace")
        return text.replace("\ufeff", "").replace("\r", "\n")


class FileFormat(NamedTuple):
    content: Content
    detect: Callable[
        [InputDocument], bool
    ]  # true also for a damaged document; it must be quick and import nothing heavy
    read: Callable[[InputDocument], Iterator[object]]  # yields records and FormatErrors, and may raise FormatError
