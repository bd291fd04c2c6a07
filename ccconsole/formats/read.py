"""The one way in: a file's bytes to its messages and rejections. The format is told by content, never by name."""

import os
import stat
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ccconsole.formats import cdm, kvn, ndm
from ccconsole.formats.fields import Draft
from ccconsole.formats.records import FormatError, Message, Rejection
from ccconsole.formats.text import clean, decode, quote

LARGEST_FILE_BYTES = 256 * 2**20


@dataclass(frozen=True, slots=True)
class Reading:
    """What one file held. One bad message does not cost the others."""

    messages: tuple[Message, ...] = ()
    rejections: tuple[Rejection, ...] = ()


def read_file(path: Path) -> tuple[bytes, Reading]:
    """A file's bytes and what they hold. A file that cannot be opened is a rejection too."""
    try:
        data = _load(path)
    except FormatError as error:
        return b"", Reading(rejections=(Rejection(clean(str(path)), None, error.cause),))
    return data, read_bytes(data, str(path))


def _load(path: Path) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise FormatError("not a regular file")
        if status.st_size > LARGEST_FILE_BYTES:
            raise FormatError(f"the file has {status.st_size / 2**20:.0f} MB; the limit is 256 MB")
        with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as file:
            return file.read(status.st_size)
    except OSError as error:
        raise FormatError(f"cannot be read: {error.strerror}") from None


def read_bytes(data: bytes, name: str) -> Reading:
    messages: list[Message] = []
    errors: list[FormatError] = []
    try:
        for draft in _drafts(decode(data)):
            try:
                if isinstance(draft, FormatError):
                    raise draft
                messages.append(cdm.build(draft, draft.text.encode()))
            except FormatError as error:
                errors.append(error)
    except FormatError as error:
        errors.append(error)
    if not messages and not errors:
        errors.append(FormatError("the file holds no conjunction message", 1))
    if len(messages) == 1 and not errors:
        messages = [replace(messages[0], raw=data)]
    return Reading(tuple(messages), tuple(Rejection(clean(name), error.line, error.cause) for error in errors))


def message_text(message: Message) -> str:
    """The message as it was written."""
    return decode(message.raw)


def _drafts(text: str) -> Iterator[Draft | FormatError]:
    if kvn.is_kvn(text):
        return kvn.drafts(text)
    if ndm.is_xml(text):
        return ndm.drafts(text)
    if not text.strip():
        raise FormatError("the file is empty")
    raise FormatError(f"not a CDM in KVN or XML; it begins {quote(text.lstrip()[:80].partition(chr(10))[0], 40)}", 1)
