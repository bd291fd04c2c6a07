"""Why a file, or a part of one, was not read."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple


class RejectionKind(StrEnum):
    """What must change before a rejected file can be read. The values are stored."""

    CONTENT = "content"  # the file itself
    UNREADABLE = "unreadable"  # its permissions, or the disk that it is on
    NO_CATALOGUE_NUMBER = "no_catalogue_number"  # the catalogue or the configuration, to name an ephemeris's object
    PROSE_NOTICE = "prose_notice"  # nothing: the operator checks its values, and keeps them as a short notice


@dataclass(frozen=True, slots=True)
class Rejection:
    """A file, or one message in it, that could not be read."""

    file: str
    line: int | None
    cause: str
    kind: RejectionKind = RejectionKind.CONTENT

    def __str__(self) -> str:
        return f"{self.file} line {self.line}: {self.cause}" if self.line else f"{self.file}: {self.cause}"


class FormatError(ValueError):
    """Why something cannot be read, and on which line."""

    kind = RejectionKind.CONTENT

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.line = line

    def at(self, place: str) -> "FormatError":
        """The same error, on the same line, with the record or row that has it. The place may be empty."""
        return FormatError(f"{place}: {self.cause}" if place else self.cause, self.line)

    def within(self, place: str) -> "FormatError":
        """The same error as seen from outside the archive member, attachment or sheet that contains it."""
        seen = copy.copy(self)
        seen.cause = f"{place} line {self.line}: {self.cause}" if self.line else f"{place}: {self.cause}"
        seen.args = (seen.cause,)
        seen.line = None
        return seen


class UnreadableFile(FormatError):
    """The operating system does not give the file's bytes."""

    kind = RejectionKind.UNREADABLE


class NoCatalogueNumber(FormatError):
    """An ephemeris is sound, but nothing says which catalogued object it is for."""

    kind = RejectionKind.NO_CATALOGUE_NUMBER


class UnrecognisedContent(FormatError):
    """The content is not of the wanted format at all, as opposed to damaged."""


class MessageFragment(FormatError):
    """The content uses a CDM's keys but is no message: a piece of one, or prose about one."""


class UnsupportedFormat(FormatError):
    """The content is in a known format that is not read."""


class ProseNotice(NamedTuple):
    """What a warning in prose seems to say. Lengths are along R, T and N, and None where none was found."""

    object_ids: tuple[str, ...]  # at most two, in the order of the text
    tca: datetime | None
    miss_m: tuple[float | None, ...]
    primary_sigmas_m: tuple[float | None, ...]
    secondary_sigmas_m: tuple[float | None, ...]


class NoticeInProse(FormatError):
    """The content warns of a conjunction in words."""

    kind = RejectionKind.PROSE_NOTICE

    def __init__(self, notice: ProseNotice) -> None:
        super().__init__(
            "it gives a TCA and a miss in prose, and no conjunction message; "
            "press N in the console, which opens the form for a short notice with these values for you to check"
        )
        self.notice = notice

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.notice,), vars(self)


class Rejected(ValueError):
    """A file that had to be read, and could not be."""

    def __init__(self, rejections: Sequence[Rejection]) -> None:
        super().__init__("\n".join(map(str, rejections)))
        self.rejections = rejections
