"""The one way in: a file's bytes to its messages and rejections. The format is told by content, never by name."""

import os
import stat
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ccconsole.formats import limits
from ccconsole.formats.cdm import detect, notice, read, summary
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.cdm.sections import Draft
from ccconsole.formats.containers import archives, mail, workbook
from ccconsole.formats.limits import LARGEST_FILE_BYTES, Budget, LimitError
from ccconsole.formats.rejections import Foreign, FormatError, Rejection, UnreadableFile
from ccconsole.formats.text import clean, decode, quote

_BUFFER_BYTES = 4096  # stated, so that open() need not ask whether the file is a terminal
_BUILDERS = {"cdm": read.build, "summary": summary.build, "notice": notice.build}


@dataclass(frozen=True, slots=True)
class Reading:
    """What one file held. One bad message does not cost the others."""

    messages: tuple[Message, ...] = ()
    rejections: tuple[Rejection, ...] = ()


@dataclass(frozen=True, slots=True)
class _Nesting:
    """Where in a file's archives and mails some bytes are."""

    budget: Budget
    archives: int = 0
    mails: int = 0
    surveyed: bool = False  # the budget already covers these bytes, should they be an archive


def read_file(path: Path) -> tuple[bytes, Reading]:
    """A file's bytes and what they hold. A file that cannot be opened is a rejection too."""
    try:
        data = load(path)
    except FormatError as error:
        return b"", Reading(rejections=(Rejection(clean(str(path)), None, error.cause, error.kind),))
    return data, read_bytes(data, str(path))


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


def read_bytes(data: bytes, name: str) -> Reading:
    """Never raises, and gives at least one message or rejection."""
    messages: list[Message] = []
    errors: list[FormatError] = []
    faults = 0
    for outcome in _outcomes(data, _Nesting(Budget())):
        if isinstance(outcome, Message):
            messages.append(outcome)
            continue
        faults += 1
        if faults <= limits.MOST_LISTED_REJECTIONS:
            errors.append(outcome)
        if faults == limits.MOST_REJECTIONS:
            break
    if faults > len(errors):
        stopped = "; that is the limit, and the rest of the file was not read" * (faults == limits.MOST_REJECTIONS)
        errors.append(FormatError(f"{faults - len(errors):,} more messages were rejected{stopped}"))
    rejections = (Rejection(clean(name), error.line or None, clean(error.cause)) for error in errors)
    return Reading(tuple(messages), tuple(rejections))


def message_text(message: Message) -> str:
    """The message as it was written."""
    return decode(message.raw)


def _outcomes(data: bytes, nesting: _Nesting) -> Iterator[Message | FormatError]:
    try:
        if len(data) > LARGEST_FILE_BYTES:
            raise limits.too_large(len(data))
        if archives.is_archive(data):
            yield from _archive(data, nesting)
        elif mail.is_mail(data):
            if nesting.mails == limits.DEEPEST_MAIL:
                raise LimitError(f"mails are attached more than {limits.DEEPEST_MAIL} deep, which is the limit")
            inside = replace(nesting, mails=nesting.mails + 1, surveyed=False)
            yield from mail.outcomes(data, lambda part: _outcomes(part, inside))
        else:
            yield from _text(data, is_file=not nesting.archives and not nesting.mails)
    except FormatError as error:
        yield error
    except Exception as error:  # one strange file must not stop the inbox, whatever a library makes of it
        yield FormatError(f"the reader failed with {type(error).__name__} {quote(str(error))}; please report this file")


def _archive(data: bytes, nesting: _Nesting) -> Iterator[Message | FormatError]:
    if not nesting.surveyed:
        archives.survey(data, nesting.archives + 1, nesting.budget)
    if archives.is_workbook(data):
        yield from map(_build, workbook.drafts(data))
        return
    if nesting.archives == limits.DEEPEST_ARCHIVE:
        raise LimitError(f"archives are nested more than {limits.DEEPEST_ARCHIVE} deep, which is the limit; unpack it")
    inside = replace(nesting, archives=nesting.archives + 1, surveyed=True)
    empty = True
    for name, content in archives.files(data):
        empty = False
        for outcome in [content] if isinstance(content, FormatError) else _outcomes(content, inside):
            yield outcome.within(f"member {quote(name, 120)}") if name and isinstance(outcome, FormatError) else outcome
        del content
    if empty:
        yield Foreign("the archive holds no conjunction message")


def _text(data: bytes, is_file: bool) -> Iterator[Message | FormatError]:
    """A file that is one plain message keeps its own bytes."""
    drafts = detect.drafts(data)
    first = next(drafts)
    second = next(drafts, None)
    yield _build(first, data if is_file and second is None and isinstance(first, Draft) and not first.place else None)
    if second is not None:
        yield _build(second)
        yield from map(_build, drafts)


def _build(draft: Draft | FormatError, raw: bytes | None = None) -> Message | FormatError:
    if isinstance(draft, FormatError):
        return draft
    try:
        return _BUILDERS[draft.form](draft, raw or draft.text.encode(errors="replace"))
    except FormatError as error:
        return FormatError(f"{draft.place}: {error.cause}" if draft.place else error.cause, error.line)
