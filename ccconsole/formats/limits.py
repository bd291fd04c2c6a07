"""Limits on the size and the depth of one file, which bound the time and memory for reading it."""

from dataclasses import dataclass

from ccconsole.formats.rejections import FormatError

MB = 2**20
LARGEST_FILE_BYTES = 256 * MB
MOST_UNPACKED_BYTES = 1024 * MB
MOST_MEMBERS = 100_000
DEEPEST_ARCHIVE = 3
DEEPEST_MAIL = 8
DEEPEST_MARKUP = 64
LONGEST_TAG_BYTES = 8 * MB
MOST_FIELDS = 500_000
MOST_SEGMENTS = 10_000
MOST_LISTED_REJECTIONS = 100
MOST_REJECTIONS = 50_000


class LimitError(FormatError):
    """The input is past a limit."""


def too_large(size: int | None = None) -> LimitError:
    limit = f"{LARGEST_FILE_BYTES // MB} MB"
    has = f"unpacks to more than {limit}" if size is None else f"has {-(-size // MB)} MB"
    return LimitError(f"the file {has}; the limit is {limit} a file, so split it")


def too_deep(syntax: str, line: int) -> LimitError:
    return LimitError(f"the {syntax} is nested more than {DEEPEST_MARKUP} levels deep, which is the limit", line)


def archives_too_deep() -> LimitError:
    return LimitError(f"archives are nested more than {DEEPEST_ARCHIVE} deep, which is the limit; unpack it")


def too_many_fields(line: int) -> LimitError:
    return LimitError(f"one message has more than {MOST_FIELDS:,} fields, which is the limit", line)


def too_many_segments(line: int) -> LimitError:
    return LimitError(f"one ephemeris has more than {MOST_SEGMENTS:,} segments or blocks, which is the limit", line)


def listed_notes(notes: list[str]) -> tuple[str, ...]:
    if len(notes) > MOST_LISTED_REJECTIONS:
        return (*notes[:MOST_LISTED_REJECTIONS], "and more such notes")
    return tuple(notes)


@dataclass(slots=True)
class UnpackingBudget:
    """What the archives of one file have unpacked to, at every depth together."""

    size: int = 0
    members: int = 0

    def spend(self, size: int, members: int = 0) -> None:
        self.size += size
        self.members += members
        if self.size > MOST_UNPACKED_BYTES:
            raise LimitError("the archive unpacks to more than 1 GB, which is the limit; split it")
        if self.members > MOST_MEMBERS:
            raise LimitError(f"the archive contains more than {MOST_MEMBERS:,} files, which is the limit; split it")
