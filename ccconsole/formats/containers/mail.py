"""Mail, alone or in an mbox: what its body and its attachments contain."""

import codecs
import email
import re
from collections.abc import Callable, Iterator, Sequence
from email import errors
from email.header import decode_header, make_header
from email.message import Message as Part
from email.policy import Compat32
from itertools import chain, islice, pairwise
from typing import TypeVar

from ccconsole.formats import limits
from ccconsole.formats.containers import html
from ccconsole.formats.rejections import FormatError, MessageFragment, NoticeInProse, UnrecognisedContent
from ccconsole.formats.text import decode, quote, wide_encoding

T = TypeVar("T")
PartReader = Callable[[bytes, str], Iterator[T | FormatError]]  # takes the bytes and the file name of a part

_FIRST_LINE = re.compile(rb"\s*(?:From |[A-Za-z][\w-]*:)")
_HEADER = re.compile(
    rb"^(from|to|subject|date|received|return-path|delivered-to|message-id|mime-version|content-type):", re.I | re.M
)
_SEPARATOR = re.compile(rb"\n(?=From [^\n]{0,300}\n[A-Za-z][\w-]{0,80}:)")
_MESSAGE_FILE = re.compile(r"\.(?:cdm|kvn|xml|json|csv|7z|rar|msg)$|^winmail\.dat$", re.IGNORECASE)
_UNFINISHED = (errors.CloseBoundaryNotFoundDefect, errors.StartBoundaryNotFoundDefect)


class _ShortHeaders(Compat32):
    """The standard library takes quadratic time over the parameters of a very long header."""

    def header_source_parse(self, sourcelines: list[str]) -> tuple[str, str]:
        name, value = super().header_source_parse(sourcelines)
        return name, value[:2000]


def is_mail(data: bytes) -> bool:
    if not _FIRST_LINE.match(_narrow(data[:400])):
        return False
    headers = re.split(rb"\n\r?\n", _narrow(data[: 2**17]).lstrip(), maxsplit=1)[0]
    return len({name.lower() for name in _HEADER.findall(headers)}) >= 2


def _narrow(data: bytes) -> bytes:
    """A mail that an editor saved with a byte-order mark or as UTF-16."""
    wide = wide_encoding(data)
    return data.decode(wide, "replace").encode() if wide else data.removeprefix(codecs.BOM_UTF8)


def outcomes(data: bytes, read: PartReader[T], wanted: str) -> Iterator[T | FormatError]:
    """What `read` makes of each part. Prose and pictures are ignored. A mail with nothing else lacks `wanted`."""
    data = _narrow(data).lstrip()
    starts = [match.end() for match in _SEPARATOR.finditer(data)] if data.startswith(b"From ") else []
    for number, (start, end) in enumerate(pairwise([0, *starts, len(data)]), 1):
        for outcome in _one_mail(data[start:end], read, wanted):
            yield outcome.within(f"mail {number}") if starts and isinstance(outcome, FormatError) else outcome


def _one_mail(data: bytes, read: PartReader[T], wanted: str) -> Iterator[T | FormatError]:
    try:
        mail = email.message_from_bytes(data, policy=_ShortHeaders())
    except RecursionError:
        yield limits.too_deep("mail", 0)
        return
    found = False
    has_record = False
    notice: NoticeInProse | None = None
    for outcome in _part(mail, read, 1):
        found = True
        has_record = has_record or not isinstance(outcome, FormatError)
        if isinstance(outcome, NoticeInProse):
            notice = notice or outcome
        else:
            yield outcome
    if notice and not has_record:  # beside a message, such prose only describes it
        yield notice
    if not found:
        subject = quote(_words(mail.get("Subject", "")))
        yield UnrecognisedContent(f"the mail {subject} contains no {wanted}, in its body or attached")


def _part(part: Part, read: PartReader[T], depth: int) -> Iterator[T | FormatError]:
    if depth > limits.DEEPEST_MARKUP:
        yield limits.too_deep("mail", 0)
        return
    if part.is_multipart():
        children = [_part(child, read, depth + 1) for child in part.get_payload() if isinstance(child, Part)]
        yield from _best(children) if part.get_content_subtype() == "alternative" else chain(*children)
    else:
        yield from _leaf(part, read)
    if any(isinstance(defect, _UNFINISHED) for defect in part.defects):
        yield FormatError("the mail is cut short, so attachments may be missing; fetch it again")


def _best(alternatives: list[Iterator[T | FormatError]]) -> list[T | FormatError]:
    """Of one content in several renderings, that which gives the most records, then the first that gives anything."""
    readings = [list(islice(outcomes, limits.MOST_MEMBERS)) for outcomes in alternatives]
    return max(readings, key=_merit, default=[])


def _merit(outcomes: Sequence[object]) -> tuple[int, bool]:
    return sum(not isinstance(outcome, FormatError) for outcome in outcomes), bool(outcomes)


def _leaf(part: Part, read: PartReader[T]) -> Iterator[T | FormatError]:
    name = _words(part.get_filename() or "")
    data = part.get_payload(decode=True)
    if not isinstance(data, bytes):
        return
    is_body = not name and part.get_content_maintype() == "text"
    if part.get_content_maintype() == "text":
        data = _as_text(part, data, is_body)
    harmless: tuple[type[FormatError], ...] = ()
    if is_body:
        harmless = (UnrecognisedContent, MessageFragment)
    elif not _MESSAGE_FILE.search(name):
        harmless = (UnrecognisedContent,)
    for outcome in read(data, name):
        if not isinstance(outcome, FormatError):
            yield outcome
        elif not isinstance(outcome, harmless):
            place = "body" if is_body else f"attachment {quote(name or part.get_content_type())}"
            seen = outcome.within(place)
            yield FormatError(seen.cause) if isinstance(seen, UnrecognisedContent | MessageFragment) else seen


def _as_text(part: Part, data: bytes, is_body: bool) -> bytes:
    """UTF-8, where the part declares another character set and the bytes are not UTF-8 already."""
    charset = part.get_content_charset()
    try:
        if charset and not wide_encoding(data) and data.decode("utf-8", "replace").encode() != data:
            data = data.decode(charset).encode()
    except (ValueError, LookupError):
        pass  # a wrong label: the bytes are judged as a file's would be
    if not is_body or wide_encoding(data):
        return data
    text = decode(data)
    if part.get_content_subtype() == "html":
        text = html.plain_text(text)
    elif str(part.get_param("format", "")).lower() == "flowed":
        text = _unflow(text, str(part.get_param("delsp", "")).lower() == "yes")
    return text.encode(errors="replace")


def _unflow(text: str, delete_space: bool) -> str:
    """RFC 3676: a line that ends in a space runs on. One that a new KEY = follows is taken as padded instead."""
    return re.sub(r" \n(?![> ]*+(?:[A-Z_]++ *+=|COMMENT))>*+ ?", "" if delete_space else " ", text)


def _words(header: object) -> str:
    try:
        return str(make_header(decode_header(str(header))))
    except (ValueError, LookupError, errors.HeaderParseError):
        return str(header)
