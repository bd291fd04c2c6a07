"""Detects the syntax of a document with element sets, and reads them."""

import re
from collections.abc import Callable
from itertools import islice

from ccconsole.formats import limits, unread
from ccconsole.formats.containers import html
from ccconsole.formats.documents import InputDocument
from ccconsole.formats.elements import lines, syntaxes
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.elements.syntaxes import Outcomes
from ccconsole.formats.rejections import FormatError, UnrecognisedContent
from ccconsole.formats.text import LEGACY_ENCODING, decode_or_guess, quote, seems_garbled

_CONJUNCTION = re.compile(r"CCSDS_CDM_VERS|MISS_DISTANCE|MIN_RNG|CCSDS_O[EP]M_VERS", re.IGNORECASE)
_SYNTAXES = (
    (re.compile(r'"MEAN_MOTION"\s*:', re.IGNORECASE), syntaxes.from_json),
    (re.compile(r"<(?:[\w.-]{1,60}:)?(?:omm|MEAN_MOTION)[\s>]", re.IGNORECASE), syntaxes.from_xml),
    (re.compile(r"^[ \t]*(?:CCSDS_OMM_VERS|MEAN_MOTION)[ \t]*=", re.IGNORECASE | re.MULTILINE), syntaxes.from_kvn),
)


def detect(document: InputDocument) -> bool:
    """Whether the document begins with element sets. A CDM or an ephemeris that quotes one does not count."""
    head = document.head()
    return not _CONJUNCTION.search(head) and _reader(_shown(head)) is not None


def read(document: InputDocument) -> Outcomes:
    text, guessed = decode_or_guess(document.data)
    shown = _shown(text)
    reader = _reader(shown[: limits.MB])
    if reader is None:
        raise _unrecognised(shown, html.is_page(text))
    outcomes = reader(shown)
    yield from map(_refuse_garbled, outcomes) if guessed and reader is syntaxes.from_json else outcomes
    if guessed:
        document.notes.append(
            "the file is not UTF-8, so names with letters beyond ASCII may be wrong; save it as UTF-8"
        )


def _refuse_garbled(outcome: ElementSet | FormatError) -> ElementSet | FormatError:
    """JSON must be UTF-8, so a wrong guess at another encoding is not accepted. It can break the syntax too."""
    if isinstance(outcome, FormatError):
        return FormatError(f"{outcome.cause}; also, {LEGACY_ENCODING}", outcome.line)
    return FormatError(f"object {outcome.id}: {LEGACY_ENCODING}") if seems_garbled(outcome.name) else outcome


def _unrecognised(text: str, is_page: bool) -> UnrecognisedContent:
    if not (head := text[: limits.MB].strip()):
        return UnrecognisedContent("the file is empty")
    begins = quote(head.partition("\n")[0])
    way_out = unread.way_out(head, is_page, "expected two-line sets, or an OMM in CSV, JSON, XML or KVN")
    return UnrecognisedContent(f"no element set: the file begins {begins}; {way_out}", 1)


def _shown(text: str) -> str:
    return html.plain_text(text) if html.is_page(text) else text


def _reader(head: str) -> Callable[[str], Outcomes] | None:
    """The OMM goes first, since Space-Track's contains the lines too."""
    for mark, reader in _SYNTAXES:
        if mark.search(head):
            return reader
    if any(map(syntaxes.header_delimiter, islice(head.split("\n"), 200))):
        return syntaxes.from_csv
    return lines.sets if lines.START.search(head.replace("\t", " ").replace("\u00a0", " ")) else None
