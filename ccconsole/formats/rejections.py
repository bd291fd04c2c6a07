"""Why a file, or a part of one, was not read."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum


class RejectionKind(StrEnum):
    """What must change before a rejected file can be read. The values are stored."""

    CONTENT = "content"  # the file itself
    UNREADABLE = "unreadable"  # its permissions, or the disk that it is on
    NO_CATALOGUE_NUMBER = "no_catalogue_number"  # the catalogue or the configuration, to name an ephemeris's object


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
        """The same error as seen from outside the archive member, attachment or sheet that holds it."""
        return type(self)(f"{place} line {self.line}: {self.cause}" if self.line else f"{place}: {self.cause}")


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


class Rejected(ValueError):
    """A file that had to be read, and could not be."""

    def __init__(self, rejections: Sequence[Rejection]) -> None:
        super().__init__("\n".join(map(str, rejections)))
        self.rejections = rejections
