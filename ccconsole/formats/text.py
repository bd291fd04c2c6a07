"""Bytes to text, however they were saved, and text made safe for a terminal."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from ccconsole.formats.rejections import FormatError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BLOCK = 2**16
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]+)""")
_SPACES = re.compile("[\t\n\r\v\f\u00a0\u2028\u2029]")
# Controls, marks that reorder or hide text, and the halves of a file name that is not valid UTF-8.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u061c\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff\ud800-\udfff]")
# What Western text has beyond ASCII. Another code page that is read as cp1252 gives other signs, or long runs of them.
_NOT_WESTERN = re.compile(
    "[^\x00-\x7f\xc0-\xff\xa0\xa3\xa7\xa9\xab\xae\xb0\xb1\xb2\xb5\xb7\xba\xbb"
    "\u0152\u0153\u0160\u0161\u017d\u017e\u2013\u2014\u2018\u2019\u201c\u201d\u2026\u20ac]"
    "|[^\x00-\x7f\xa0]{3}|(?<![A-Za-z])[\xc0-\xff]{2}(?![A-Za-z])"
    "|[a-z][\xc0-\xd6\xd8-\xde\u0152\u0160\u017d]"  # a capital inside a word
)
LEGACY_ENCODING = "the file is not UTF-8, and its code page cannot be told; save it as UTF-8"


def decode(data: bytes) -> str:
    """The text of a file, with every kind of line ending turned into a newline."""
    return decode_or_guess(data)[0]


def decode_or_guess(data: bytes) -> tuple[str, bool]:
    """The text as `decode` gives it, and whether its encoding is only a guess."""
    text, guessed = _decode(data)
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, guessed


def seems_garbled(guessed: str) -> bool:
    """Whether a text whose encoding was guessed shows that the guess is wrong."""
    return bool(_NOT_WESTERN.search(guessed))


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, where the bytes are in one of them."""
    if b"\0" not in data[:400]:
        return None
    return next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data[:400])


def _decode(data: bytes) -> tuple[str, bool]:
    if wide := wide_encoding(data):
        try:
            return data.decode(wide), False
        except UnicodeDecodeError as error:
            raise FormatError(f"the file is {wide.upper()} but is damaged or cut short at byte {error.start}") from None
    declared = _DECLARED.match(data, 0, 400)
    # UTF-8 goes first: legacy text is almost never valid UTF-8, and editors leave a stale declaration behind.
    for name in ("utf-8", *([declared[1].decode()] if declared else [])):
        try:
            return data.decode(name), False
        except (UnicodeError, LookupError):
            continue
    sample = data[: 16 * _BLOCK].decode("utf-8", "replace")
    if len(sample) - len(sample.encode("ascii", "ignore")) > 3 * sample.count("\ufffd"):
        return data.decode("utf-8", "replace"), True  # UTF-8 with a few stray bytes
    try:
        return data.decode("cp1252"), True
    except UnicodeError:
        return data.decode("latin-1"), True


def _unmarked_utf16(head: bytes) -> str | None:
    even = head[0::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def lines(text: str) -> Iterator[str]:
    """As text.split("\\n"), without holding every line of a large file at once."""
    return chain.from_iterable(line_blocks(text))


def line_blocks(text: str) -> Iterator[list[str]]:
    """The lines, in lists of about 64 kB."""
    start = 0
    while (end := text.find("\n", start + _BLOCK)) >= 0:
        yield text[start:end].split("\n")
        start = end + 1
    yield text[start:].split("\n")


def line_before(text: str, position: int) -> str:
    """What stands to the left of a position on its line, as far as 200 characters."""
    return text[max(position - 200, 0) : position].rpartition("\n")[2]


def clean(text: str) -> str:
    """One line that cannot control a terminal or reorder what is shown beside it."""
    return text if text.isprintable() else _UNSAFE.sub("\ufffd", _SPACES.sub(" ", text))


def quote(text: str, limit: int = 60) -> str:
    """A piece of a file, for an error message."""
    text = clean(text[: limit + 1])
    return f'"{text[:limit]}..."' if len(text) > limit else f'"{text}"'
