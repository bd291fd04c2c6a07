"""The members of zip, tar, gzip, bzip2 and xz files, read in memory. Nothing is written to disk."""

import importlib
import io
import logging
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import IO, NamedTuple, cast

from ccconsole.formats import limits
from ccconsole.formats.limits import LimitError, UnpackingBudget
from ccconsole.formats.rejections import FormatError, UnrecognisedContent
from ccconsole.formats.text import quote

_BLOCK = 512
_COMPRESSED = re.compile(rb"\x1f\x8b|\xfd7zXZ\x00|BZh[1-9](?:1AY&SY|\x17rE8P\x90)")
_CODECS = {0x1F: "gzip", 0xFD: "lzma", 0x42: "bz2"}  # imported on use: some builds of Python lack the last two
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_IGNORED_NAMES = re.compile(r"(?:^|/)(?:__MACOSX/|\.(?!\.?/)|(?:README(?:\.\w+)?|Thumbs\.db|desktop\.ini)$)", re.I)
_DAMAGE = Exception  # the five libraries report damage with a dozen unrelated classes


class ArchiveMember(NamedTuple):
    name: str  # empty for the one file inside a gzip, bzip2 or xz
    size: int | None  # as the archive states it
    head: Callable[[], bytes]  # its first block
    load: Callable[[], bytes]


def is_archive(data: bytes) -> bool:
    return data.startswith(_ZIP) or bool(_COMPRESSED.match(data)) or _is_tar(data)


def _is_tar(data: bytes) -> bool:
    return data.startswith((b"ustar\0", b"ustar  \0"), 257)


def is_workbook(data: bytes) -> bool:
    if not data.startswith(_ZIP) or b"xl/workbook.xml" not in data:
        return False
    with suppress(_DAMAGE), zipfile.ZipFile(io.BytesIO(data)) as archive:
        return "xl/workbook.xml" in archive.namelist()
    return False


def survey(data: bytes, depth: int, budget: UnpackingBudget) -> None:
    """Charges an archive and those inside it to the budget, so that one past the limits is refused before any parsing.

    Raises LimitError. Damage is left for `files` to report.
    """
    try:
        if data.startswith(_ZIP):
            listed = data.count(b"PK\x01\x02")
            UnpackingBudget(members=budget.members).spend(0, listed)
        for member in _members(data, budget):
            if depth > limits.DEEPEST_ARCHIVE or (member.size or 0) > limits.LARGEST_FILE_BYTES:
                continue
            try:
                inner = member.load() if member.size is None or is_archive(member.head()) else b""
            except LimitError:
                raise
            except _DAMAGE:  # `files` reports it
                continue
            if is_archive(inner):
                survey(inner, depth + 1, budget)
    except LimitError:
        raise
    except _DAMAGE:
        return


def files(data: bytes) -> Iterator[tuple[str, bytes | FormatError]]:
    """The name of each file of a surveyed archive, with its bytes or why they are not available."""
    try:
        _verify(data)
        for member in _members(data, UnpackingBudget()):
            if _IGNORED_NAMES.search(member.name.replace("\\", "/")):
                continue
            if member.name in ("[Content_Types].xml", "mimetype"):
                raise UnrecognisedContent(
                    "this is an office document; save a table as xlsx or CSV, and a message as plain text"
                )
            yield member.name, _content(member)
    except _DAMAGE as error:
        yield "", _explain(error)


def _content(member: ArchiveMember) -> bytes | FormatError:
    if member.size and member.size > limits.LARGEST_FILE_BYTES:
        return limits.too_large(member.size)
    try:
        return member.load()
    except _DAMAGE as error:
        return _explain(error)


def _explain(error: Exception) -> FormatError:
    if isinstance(error, FormatError):
        return error
    logging.getLogger(__name__).info("a damaged archive", exc_info=error)
    return FormatError(f"the archive is damaged or cut short ({quote(str(error))}); fetch it again")


def _verify(data: bytes) -> None:
    """The checksum of a compressed tar comes last, and none of its files can be trusted if that fails."""
    if _COMPRESSED.match(data) and _is_tar((stream := _Stream(data, UnpackingBudget())).head):
        with suppress(EOFError):
            while stream.take(limits.MB):
                pass


def _members(data: bytes, budget: UnpackingBudget) -> Iterator[ArchiveMember]:
    if data.startswith(_ZIP):
        yield from _zip_members(data, budget)
    elif _is_tar((stream := _Stream(data, budget)).head):
        yield from _tar_members(stream, budget)
    else:
        budget.spend(0, 1)
        yield ArchiveMember("", None, lambda: stream.head, stream.whole)


def _zip_members(data: bytes, budget: UnpackingBudget) -> Iterator[ArchiveMember]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        entries = archive.infolist()
        budget.spend(sum(entry.file_size for entry in entries), len(entries))

        def read(entry: zipfile.ZipInfo, size: int) -> bytes:
            if entry.flag_bits & 1:
                raise FormatError("it is encrypted; unpack it with its password first")
            # zipfile cannot bound the output of the other methods.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise FormatError("its compression method is not supported; pack it as an ordinary zip (deflate)")
            with archive.open(entry) as stream:
                return stream.read(size)

        for entry in entries:
            if not entry.filename.endswith("/"):
                size = entry.file_size
                yield ArchiveMember(entry.filename, size, partial(read, entry, _BLOCK), partial(read, entry, size + 1))


def _tar_members(stream: "_Stream", budget: UnpackingBudget) -> Iterator[ArchiveMember]:
    with tarfile.TarFile(fileobj=cast(IO[bytes], stream)) as archive:
        while entry := archive.next():
            budget.spend(0, 1)
            if entry.size < 0:
                raise ValueError("a negative size")
            stream.reserve(entry.offset_data + entry.size)
            if entry.isreg():
                head = stream.exactly(min(entry.size, _BLOCK))
                rest = partial(stream.exactly, entry.size - len(head), head)
                yield ArchiveMember(entry.name, entry.size, partial(bytes, head), rest)
    # tarfile takes a damaged or missing header for the end of the archive.
    if stream.last_read != bytes(_BLOCK):
        raise EOFError("no end-of-archive block")
    while rest_of_file := stream.take(limits.MB):
        if rest_of_file.count(0) != len(rest_of_file):
            raise ValueError("there is more after its end")


class _Stream:
    """A file's unpacked bytes, forwards only, charged to a budget. `read`, `seek` and `tell` serve tarfile."""

    def __init__(self, data: bytes, budget: UnpackingBudget) -> None:
        self._source: IO[bytes] = io.BytesIO(data)
        if _COMPRESSED.match(data):
            self._source = importlib.import_module(_CODECS[data[0]]).open(self._source)
        self._budget = budget
        self._position = 0
        self._reserved = 0
        self.head = self._source.read(_BLOCK)
        self._unread = self.head
        self.last_read = b""

    def reserve(self, end: int) -> None:
        if end > self._reserved:
            self._budget.spend(end - self._reserved)
            self._reserved = end

    def take(self, size: int) -> bytes:
        first = self._unread[:size]
        self._unread = self._unread[size:]
        data = first + self._source.read(size - len(first))
        self._position += len(data)
        self.reserve(self._position)
        return data

    def exactly(self, size: int, before: bytes = b"") -> bytes:
        data = io.BytesIO()
        data.write(before)
        for done in range(0, size, limits.MB):
            data.write(self.take(min(size - done, limits.MB)))
        if data.tell() < len(before) + size:
            raise EOFError("it ends inside this file")
        return data.getvalue()

    def whole(self) -> bytes:
        data = io.BytesIO()
        while data.write(self.take(limits.MB)):
            if data.tell() > limits.LARGEST_FILE_BYTES:
                raise limits.too_large()
        return data.getvalue()

    def read(self, size: int) -> bytes:
        if not 0 <= size <= 2**14:
            raise ValueError("a tar header of absurd size")
        self.last_read = self.take(size)
        return self.last_read

    def seek(self, position: int) -> None:
        if position < self._position:
            raise ValueError("a tar header points backwards")
        while self._position < position and self.take(min(position - self._position, limits.MB)):
            pass

    def tell(self) -> int:
        return self._position
