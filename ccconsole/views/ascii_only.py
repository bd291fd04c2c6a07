"""ASCII for terminals without UTF-8. Each character becomes as many cells as it took, so nothing shifts."""

import codecs
import io
import os
import sys
import unicodedata
from typing import IO, Any

from rich.cells import cell_len

_HANDLER = "ccconsole-ascii"
_SUBSTITUTES = {
    "\u2500\u2501\u2550\u2013\u2014\u2212": "-",
    "\u2502\u2503\u2551\u258c\u258e\u2590\u258a": "|",
    "\u00b7": ".",
    "\u2591": ",",
    "\u2026": "~",
    "\u2264\u25c2": "<",
    "\u2265\u25b8": ">",
    "\u25b4\u25b2": "^",
    "\u25be\u25bc": "v",
    "\u2592": ":",
    "\u2593": "%",
    "\u2580": "#",
    "\u2022\u25cf": "*",
}
_TABLE = {character: plain for characters, plain in _SUBSTITUTES.items() for character in characters}
_TABLE.update(zip("\u2581\u2582\u2583\u2584\u2585\u2586\u2587\u2588", "_.-=+*%#", strict=True))
_BRAILLE_ROWS = (0x09, 0x12, 0x24, 0xC0)


def locale_is_ascii() -> bool:
    """Whether the locale is set, to something other than UTF-8. Python turns a C locale's LC_CTYPE into C.UTF-8."""
    character_type = os.environ.get("LC_CTYPE", "")
    if sys.flags.utf8_mode and character_type == "C.UTF-8":
        character_type = ""
    name = os.environ.get("LC_ALL") or character_type or os.environ.get("LANG", "")
    return bool(name) and "utf8" not in name.lower().replace("-", "")


def restrict(stream: IO[Any] | None) -> None:
    """From now on, every byte that the stream writes is ASCII."""
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(encoding="ascii", errors=_HANDLER)


def substitute(character: str) -> str:
    if character in _TABLE:
        return _TABLE[character]
    if "\u2800" <= character <= "\u28ff":
        return _dots(ord(character) - 0x2800)
    if "\u2500" <= character <= "\u257f":
        return "+"
    base = unicodedata.normalize("NFKD", character)[0]
    return (base if base.isascii() and base.isprintable() else "?") * cell_len(character)


def _dots(bits: int) -> str:
    """The ASCII character that looks most like a Braille cell with these dots."""
    rows = [place for place, row in enumerate(_BRAILLE_ROWS) if bits & row]
    if len(rows) > 2:
        return "|" if bits.bit_count() < 6 else "#"
    if not rows:
        return " "
    if rows[-1] - rows[0] > 1:
        return ":"
    return "'--."[(rows[0] + rows[-1] + 1) // 2]


def _replace(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(substitute, error.object[error.start : error.end])), error.end


codecs.register_error(_HANDLER, _replace)
