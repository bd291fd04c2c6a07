"""Detects the syntax of a document, and reads its conjunction messages. Several syntaxes may follow one another."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ccconsole.formats import limits, unread
from ccconsole.formats.cdm import delimited, json_records, kvn, notice, prose, summary, xml
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.cdm.read import build as build_cdm
from ccconsole.formats.cdm.sections import MessageFields
from ccconsole.formats.containers import html
from ccconsole.formats.documents import InputDocument
from ccconsole.formats.rejections import FormatError, MessageFragment, UnrecognisedContent
from ccconsole.formats.syntax.fields import TEXT_KEYS
from ccconsole.formats.text import LEGACY_ENCODING, decode_or_guess, quote, seems_garbled, wide_encoding

_FINDERS = (kvn.find, xml.find, json_records.find, delimited.find)
_READERS = (kvn.drafts, xml.drafts, json_records.drafts, delimited.drafts)
_BUILDERS = {"cdm": build_cdm, "summary": summary.build, "notice": notice.build}
_QUOTED_MESSAGE = re.compile(r"^>.{0,400}?(?:cdm|sat_?1|notice)", re.IGNORECASE | re.MULTILINE)
_QUOTE_MARKS = re.compile(r"^(?:> ?)++", re.MULTILINE)
_CDM_WORD = re.compile(r"CCSDS_CDM|OBJECT_DESIGNATOR|MISS_DISTANCE|MIN_RNG|CN_N|DOT_[RTN]", re.IGNORECASE)
_OTHER_FILES = {
    b"%PDF": "a PDF document; ask for the CDM in KVN or XML",
    b"\xd0\xcf\x11\xe0": "an xls, msg or other old Office file; save it as xlsx, CSV or eml",
    b"7z\xbc\xaf": "a 7z archive; pack it as zip or tar",
    b"Rar!": "a RAR archive; pack it as zip or tar",
    b"\x28\xb5\x2f\xfd": "a Zstandard file; pack it as zip or gzip",
    b"{\\rtf": "rich text; save it as plain text",
}
_OTHER_MARKS = tuple(_OTHER_FILES)
_OTHER_DATA = re.compile(r"CCSDS_([A-Z]{3})_VERS|MEAN_MOTION|^1 [ \dA-Z]\d{4}[UCS] ", re.MULTILINE)
_GUESSED = "the file is not UTF-8, so letters beyond ASCII in names may be wrong; save it as UTF-8"
_EXPECTED = "expected a CDM in KVN, XML, JSON or CSV"


def read(document: InputDocument) -> Iterator[Message | FormatError]:
    """At least one message or error. A file that is one plain message keeps its own bytes."""
    drafts = _document_drafts(document.data)
    first = next(drafts)
    second = next(drafts, None)
    is_alone = document.is_whole_file and second is None and isinstance(first, MessageFields) and not first.place
    yield build(first, document.data if is_alone else None)
    if second is not None:
        yield build(second)
        yield from map(build, drafts)


def build(draft: MessageFields | FormatError, raw: bytes | None = None) -> Message | FormatError:
    if isinstance(draft, FormatError):
        return draft
    try:
        return _BUILDERS[draft.form](draft, raw or draft.text.encode(errors="replace"))
    except FormatError as error:
        return error.at(draft.place)


def _document_drafts(data: bytes) -> Iterator[MessageFields | FormatError]:
    """At least one draft or error."""
    try:
        _refuse_early(data)
        text, guessed = decode_or_guess(data)
    except FormatError as error:
        yield error
        return
    page = html.is_page(text)
    shown = html.plain_text(text) if page else text
    is_json = guessed and shown.lstrip().startswith(("{", "["))
    found = False
    for draft in _drafts(shown):
        found = True
        if page and isinstance(draft, MessageFields):
            draft = replace(draft, place=draft.place or "the page")
        yield _with_guessed_encoding(draft, is_json) if guessed else draft
    if not found:
        yield prose.find(shown) or _unrecognised(shown, page)


def _with_guessed_encoding(draft: MessageFields | FormatError, is_json: bool) -> MessageFields | FormatError:
    """JSON must be UTF-8, so a wrong guess at another encoding is not accepted. It can break the syntax too."""
    if isinstance(draft, FormatError):
        return FormatError(f"{draft.cause}; also, {LEGACY_ENCODING}", draft.line) if is_json else draft
    if draft.text.isascii():
        return draft
    for field in draft.fields if is_json else ():
        if field.key.removesuffix("_1").removesuffix("_2").endswith(TEXT_KEYS) and seems_garbled(field.value):
            return FormatError(f"{field.key} cannot be read: {LEGACY_ENCODING}", field.line).at(draft.place)
    return replace(draft, notes=(*draft.notes, _GUESSED))


def _refuse_early(data: bytes) -> None:
    """Raises FormatError if the first bytes show that decoding the whole file is of no use."""
    if data.startswith(_OTHER_MARKS):
        raise UnrecognisedContent(
            f"this is {next(what for mark, what in _OTHER_FILES.items() if data.startswith(mark))}"
        )
    wide = wide_encoding(data)
    if not wide and data.count(0, 0, 400) > 2:
        raise UnrecognisedContent("this is a binary file, not a conjunction message")
    if len(data) > 16 * limits.MB:
        head = data[: limits.MB].decode(wide or "utf-8-sig", "replace")
        for draft in () if html.is_page(head) else _drafts(head):
            if isinstance(draft, limits.LimitError):
                raise draft


def _drafts(text: str) -> Iterator[MessageFields | FormatError]:
    if ">" in text and (text[0] == ">" or "\n>" in text) and _QUOTED_MESSAGE.search(text):
        text = _QUOTE_MARKS.sub("", text)
    starts = {which: start for which, find in enumerate(_FINDERS) if (start := find(text, 0)) is not None}
    if not starts and (inline := xml.START.search(text)):
        starts[_FINDERS.index(xml.find)] = inline.start()
    start = min(starts.values(), default=len(text))
    if start:
        yield from kvn.headless(text[:start])
    line = text.count("\n", 0, start) + 1
    while starts:
        which = min(starts, key=starts.__getitem__)
        del starts[which]
        end = min(starts.values(), default=len(text))
        yield from _READERS[which](text[start:end], line)
        if starts and (again := _FINDERS[which](text, end + 1)) is not None:
            starts[which] = again
        line += text.count("\n", start, end) if starts else 0
        start = end


def _unrecognised(text: str, page: bool) -> FormatError:
    head = text[: 2**16].strip()
    begins = quote(head.partition("\n")[0].strip(), 60)
    way_out = unread.way_out(head, page, _EXPECTED)
    if page:
        return UnrecognisedContent(f"this is a web page ({begins}), not a conjunction message; {way_out}", 1)
    if not head and not text.strip():
        return UnrecognisedContent("the file is empty")
    if word := _CDM_WORD.search(head):
        if delimited.find(head, 0) is not None:
            return UnrecognisedContent("the table has a header and no rows", 1)
        cause = "expected KEY = value lines from CCSDS_CDM_VERS on, a <cdm> element, or a table with the objects' ids"
        return MessageFragment(f"it mentions {word[0]} but contains no whole message; {cause}", 1)
    if other := _OTHER_DATA.search(head):
        return UnrecognisedContent(
            f"this is {f'a CCSDS {other[1]}' if other[1] else 'orbit data'}, not a conjunction message", 1
        )
    if re.fullmatch(r'\[\s*\]|\{\s*"\w+"\s*:\s*\[\s*\]\s*\}|NO RESULTS RETURNED', head):
        return UnrecognisedContent("the export contains no conjunction message; the query found nothing", 1)
    return UnrecognisedContent(f"not a conjunction message: it begins {begins}; {way_out}", 1)
