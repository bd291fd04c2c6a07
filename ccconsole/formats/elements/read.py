"""The way in: a file's bytes to its element sets and rejections. The format is told by content, never by name."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from ccconsole.formats import limits
from ccconsole.formats.containers import archives, html
from ccconsole.formats.elements import lines, syntaxes
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.elements.syntaxes import Outcomes
from ccconsole.formats.rejections import Foreign, FormatError, Rejection
from ccconsole.formats.text import clean, decode_or_guess, quote, wide_encoding

_HEAD_BYTES = 2**14
_CONJUNCTION = re.compile(r"CCSDS_CDM_VERS|MISS_DISTANCE|MIN_RNG|CCSDS_O[EP]M_VERS", re.IGNORECASE)
_SYNTAXES = (
    (re.compile(r'"MEAN_MOTION"\s*:', re.IGNORECASE), syntaxes.from_json),
    (re.compile(r"<(?:[\w.-]{1,60}:)?(?:omm|MEAN_MOTION)[\s>]", re.IGNORECASE), syntaxes.from_xml),
    (re.compile(r"^[ \t]*(?:CCSDS_OMM_VERS|MEAN_MOTION)[ \t]*=", re.IGNORECASE | re.MULTILINE), syntaxes.from_kvn),
)


@dataclass(frozen=True, slots=True)
class ElementReading:
    """What one file held, in its order. One bad set does not cost the others."""

    sets: tuple[ElementSet, ...] = ()
    rejections: tuple[Rejection, ...] = ()
    notes: tuple[str, ...] = ()  # doubts that cost no set


def looks_like_elements(data: bytes) -> bool:
    """Whether the first 16 kB are those of a text with element sets. A CDM or an ephemeris that quotes one is not."""
    head = data[:_HEAD_BYTES].decode(wide_encoding(data) or "utf-8", "replace")
    head = head.replace("\ufeff", "").replace("\r", "\n")
    return not archives.is_archive(data) and not _CONJUNCTION.search(head) and _reader(_shown(head)) is not None


def read_elements(data: bytes, name: str) -> ElementReading:
    """Never raises, and gives at least one set or rejection. The file may be packed as zip, tar or gzip."""
    sets: list[ElementSet] = []
    errors: list[FormatError] = []
    notes: set[str] = set()
    for outcome in _outcomes(data, packed=False):
        if isinstance(outcome, ElementSet):
            sets.append(outcome)
        elif isinstance(outcome, str):
            notes.add(outcome)
        else:
            errors.append(outcome)
        if len(errors) == limits.MOST_REJECTIONS:
            break
    if (more := len(errors) - limits.MOST_LISTED_REJECTIONS) > 0:
        stopped = "; that is the limit, and the rest was not read" * (len(errors) == limits.MOST_REJECTIONS)
        errors[limits.MOST_LISTED_REJECTIONS :] = [FormatError(f"{more:,} more element sets were rejected{stopped}")]
    if not sets and not errors:
        errors.append(Foreign("the file holds no element set"))
    rejections = (Rejection(clean(name), each.line, clean(each.cause)) for each in errors)
    return ElementReading(tuple(sets), tuple(rejections), tuple(notes))


def _outcomes(data: bytes, packed: bool) -> Iterator[ElementSet | FormatError | str]:
    try:
        if len(data) > limits.LARGEST_FILE_BYTES:
            raise limits.too_large(len(data))
        if not archives.is_archive(data):
            text, guessed = decode_or_guess(data)
            yield from _text(_shown(text))
            if guessed:
                yield "the file is not UTF-8, so names with letters beyond ASCII may be wrong; save it as UTF-8"
        elif packed or archives.is_workbook(data):
            raise Foreign("element sets are not read from a workbook or a nested archive; save them as CSV or text")
        else:
            yield from _archive(data)
    except FormatError as error:
        yield error


def _archive(data: bytes) -> Iterator[ElementSet | FormatError | str]:
    archives.survey(data, 1, limits.Budget())
    for name, content in archives.files(data):
        for outcome in [content] if isinstance(content, FormatError) else _outcomes(content, packed=True):
            yield outcome.within(f"member {quote(name, 120)}") if name and isinstance(outcome, FormatError) else outcome


def _text(text: str) -> Outcomes:
    if reader := _reader(text[: limits.MB]):
        return reader(text)
    if not (head := text[: limits.MB].strip()):
        raise Foreign("the file is empty")
    begins = quote(head.partition("\n")[0])
    raise Foreign(f"no element set in lines or as an OMM: the file begins {begins}; it may be a failed download", 1)


def _shown(text: str) -> str:
    return html.plain_text(text) if html.is_page(text) else text


def _reader(head: str) -> Callable[[str], Outcomes] | None:
    """The OMM goes first, since Space-Track's holds the lines too."""
    for mark, reader in _SYNTAXES:
        if mark.search(head):
            return reader
    if any(map(syntaxes.header_delimiter, islice(head.split("\n"), 200))):
        return syntaxes.from_csv
    return lines.sets if lines.START.search(head.replace("\t", " ").replace("\u00a0", " ")) else None
