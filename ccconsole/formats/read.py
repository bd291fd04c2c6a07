"""The one way in for all files: bytes to messages, element sets, ephemerides and rejections.

Archives and mails are opened here, and each document in them is given to the reader of its format. The format is
detected from the content, never from the name. To add a format, write a module with `detect` and `read`, and add it
to FORMATS. A new kind of record also needs a member of `Content` and a field of `Reading`.
"""

import os
import stat
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ccconsole.errors import explain
from ccconsole.formats import limits, unread
from ccconsole.formats.cdm import detect as cdm
from ccconsole.formats.cdm import workbook
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.containers import archives, mail
from ccconsole.formats.documents import Content, FileFormat, InputDocument
from ccconsole.formats.elements import read as elements
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.ephemeris import read as ephemeris
from ccconsole.formats.limits import LARGEST_FILE_BYTES, LimitError, UnpackingBudget
from ccconsole.formats.rejections import (
    FormatError,
    NoticeInProse,
    ProseNotice,
    Rejection,
    UnreadableFile,
    UnrecognisedContent,
)
from ccconsole.formats.tables import read as tables
from ccconsole.formats.tables.records import TableRow
from ccconsole.formats.text import clean, decode, quote

if TYPE_CHECKING:
    from ccconsole.formats.ephemeris.records import Orbit

# A document in which no conjunction message is found goes to the first of these that detects it.
FORMATS = (
    FileFormat(Content.TABLE_ROWS, tables.detect, tables.read),
    FileFormat(Content.EPHEMERIDES, ephemeris.detect, ephemeris.read),
    FileFormat(Content.ELEMENT_SETS, elements.detect, elements.read),
)
ALL_CONTENT = tuple(Content)
_MESSAGES = (Content.MESSAGES,)
_BUFFER_BYTES = 4096  # stated, so that open() need not ask whether the file is a terminal


@dataclass(slots=True)
class Reading:
    """What one file contains, in its order. One bad record does not affect the others."""

    messages: tuple[Message, ...] = ()
    rejections: tuple[Rejection, ...] = ()
    element_sets: tuple[ElementSet, ...] = ()
    ephemerides: tuple["Orbit", ...] = ()
    notes: tuple[str, ...] = ()  # doubts that rejected nothing
    unwanted: tuple[Content, ...] = ()  # what was detected, but was not asked for and so not read
    table_rows: tuple[TableRow, ...] = ()
    prose_notices: tuple[tuple[Rejection, ProseNotice], ...] = ()  # each with its entry in `rejections`


def read_file(path: Path, wanted: Sequence[Content] = _MESSAGES) -> tuple[bytes, Reading]:
    """A file's bytes and what they contain. A file that cannot be opened is a rejection too."""
    try:
        data = load(path)
    except FormatError as error:
        return b"", Reading(rejections=(_rejection(str(path), error),))
    return data, read_bytes(data, str(path), wanted)


def load(path: Path) -> bytes:
    """Raises FormatError."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise FormatError("not a regular file")
        if status.st_size > LARGEST_FILE_BYTES:
            raise limits.too_large(status.st_size)
        with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb", _BUFFER_BYTES) as file:
            return file.read(status.st_size)
    except OSError as error:
        raise UnreadableFile(f"cannot be read: {error.strerror}") from None


def read_bytes(data: bytes, name: str, wanted: Sequence[Content] = _MESSAGES) -> Reading:
    """Never raises, and gives at least one record or rejection. Content that is not wanted is rejected."""
    reader = _FileReader(wanted)
    records: defaultdict[Content, list[Any]] = defaultdict(list)
    errors: list[FormatError] = []
    faults = 0
    for outcome in reader.outcomes(data, name, _OUTSIDE):
        if not isinstance(outcome, FormatError):
            content, record = outcome
            records[content].append(record)
            continue
        faults += 1
        if faults <= limits.MOST_LISTED_REJECTIONS:
            errors.append(outcome)
        if faults == limits.MOST_REJECTIONS:
            break
    if faults > len(errors):
        errors.append(_more_rejected(faults, next(iter(records), reader.content or wanted[0])))
    if not records and not errors:
        errors.append(UnrecognisedContent(f"the file contains no {(reader.content or wanted[0]).value}"))
    return Reading(
        messages=tuple(records[Content.MESSAGES]),
        rejections=tuple(map(_rejection, repeat(name), errors)),
        element_sets=tuple(records[Content.ELEMENT_SETS]),
        ephemerides=tuple(records[Content.EPHEMERIDES]),
        notes=tuple(dict.fromkeys(reader.notes)) if reader.notes else (),
        table_rows=tuple(records[Content.TABLE_ROWS]),
        unwanted=tuple(reader.unwanted),
        prose_notices=_prose_notices(name, errors) if errors else (),
    )


def read_elements(data: bytes, name: str) -> Reading:
    return read_bytes(data, name, [Content.ELEMENT_SETS])


def read_orbits(data: bytes, name: str) -> Reading:
    """The `name` of a file in a Space Force layout says whose orbit it is."""
    return read_bytes(data, name, [Content.EPHEMERIDES])


def stored_message(raw: bytes) -> Message | None:
    """A message from its own bytes. One that was once accepted with a guess at its encoding is still read so."""
    messages = read_bytes(raw, "").messages
    if not messages:
        with suppress(FormatError):
            messages = read_bytes(decode(raw).encode(errors="replace"), "").messages
    return next(iter(messages), None)


def message_text(message: Message) -> str:
    """The message as it was written."""
    return decode(message.raw)


def _rejection(name: str, error: FormatError) -> Rejection:
    return Rejection(clean(name), error.line or None, clean(error.cause), error.kind)


def _prose_notices(name: str, errors: list[FormatError]) -> tuple[tuple[Rejection, ProseNotice], ...]:
    return tuple((_rejection(name, error), error.notice) for error in errors if isinstance(error, NoticeInProse))


def _more_rejected(faults: int, content: Content) -> FormatError:
    records = "messages" if content is Content.MESSAGES else "records"
    cause = f"{faults - limits.MOST_LISTED_REJECTIONS:,} more {records} were rejected"
    if faults == limits.MOST_REJECTIONS:
        cause += "; that is the limit, and the rest of the file was not read"
    return FormatError(cause)


class _Nesting(NamedTuple):
    """How deep in a file's archives and mails some bytes are."""

    archives: int = 0
    mails: int = 0
    surveyed: bool = False  # the budget already covers these bytes, should they be an archive


_OUTSIDE = _Nesting()
_Outcomes = Iterator[tuple[Content, object] | FormatError]


class _FileReader:
    """Opens the containers of one file, and reads each document in them."""

    def __init__(self, wanted: Sequence[Content]) -> None:
        self.notes: list[str] = []
        self.unwanted: list[Content] = []
        self.content: Content | None = None  # of the last format that was read
        self._wanted = wanted
        self._budget = UnpackingBudget()

    def outcomes(self, data: bytes, name: str, nesting: _Nesting) -> _Outcomes:
        try:
            if len(data) > LARGEST_FILE_BYTES:
                raise limits.too_large(len(data))
            if archives.is_archive(data):
                yield from self._archive(data, name, nesting)
            elif mail.is_mail(data):
                yield from self._mail(data, name, nesting)
            else:
                yield from self._document(InputDocument(data, name, nesting is _OUTSIDE, self.notes))
        except FormatError as error:
            yield error
        except Exception as error:  # one strange file must not stop the inbox, whatever a library makes of it
            yield FormatError(f"the reader failed: {explain(error)}")

    def _mail(self, data: bytes, name: str, nesting: _Nesting) -> _Outcomes:
        if nesting.mails == limits.DEEPEST_MAIL:
            raise LimitError(f"mails are attached more than {limits.DEEPEST_MAIL} deep, which is the limit")
        inside = _Nesting(nesting.archives, nesting.mails + 1)

        def read_part(part: bytes, attachment: str) -> _Outcomes:
            return self.outcomes(part, attachment or name, inside)

        return mail.outcomes(data, read_part, self._wanted[0].value)

    def _archive(self, data: bytes, name: str, nesting: _Nesting) -> _Outcomes:
        if not nesting.surveyed:
            archives.survey(data, nesting.archives + 1, self._budget)
        if archives.is_workbook(data):
            if Content.MESSAGES not in self._wanted:
                raise UnrecognisedContent("only conjunction messages are read from a workbook; save it as CSV or text")
            yield from _labelled(Content.MESSAGES, map(cdm.build, workbook.drafts(data)))
            return
        if nesting.archives == limits.DEEPEST_ARCHIVE:
            raise limits.archives_too_deep()
        inside = _Nesting(nesting.archives + 1, nesting.mails, surveyed=True)
        empty = True
        for member, body in archives.files(data):
            empty = False
            for outcome in [body] if isinstance(body, FormatError) else self.outcomes(body, member or name, inside):
                if member and isinstance(outcome, FormatError):
                    outcome = outcome.within(f"member {quote(member, 120)}")
                yield outcome
            del body
        if empty:
            yield UnrecognisedContent(f"the archive contains no {self._wanted[0].value}")

    def _document(self, document: InputDocument) -> _Outcomes:
        """Messages are looked for first, so that a document with one is never taken for another format."""
        errors: list[FormatError] = []
        if Content.MESSAGES in self._wanted:
            outcomes = cdm.read(document)
            for outcome in outcomes:
                if isinstance(outcome, Message):
                    yield from errors
                    yield Content.MESSAGES, outcome
                    yield from _labelled(Content.MESSAGES, outcomes)
                    return
                errors.append(outcome)
                if len(errors) == limits.MOST_REJECTIONS:
                    break
        if unsupported := unread.known_format(document):
            raise unsupported
        chosen = next((candidate for candidate in FORMATS if candidate.detect(document)), None)
        if chosen and chosen.content not in self._wanted:
            if chosen.content not in self.unwanted:
                self.unwanted.append(chosen.content)
            chosen = None
        if not chosen and errors:
            yield from errors
            return
        # With no format detected, the reader of the first one that is wanted says what is wrong.
        chosen = chosen or next(candidate for candidate in FORMATS if candidate.content in self._wanted)
        self.content = chosen.content
        yield from _labelled(chosen.content, chosen.read(document))


def _labelled(content: Content, outcomes: Iterator[object]) -> _Outcomes:
    for outcome in outcomes:
        yield outcome if isinstance(outcome, FormatError) else (content, outcome)
