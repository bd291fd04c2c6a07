"""Keeps an Esc that is followed at once by another key.

Textual reads such a pair as Alt with that key and drops the Esc, so Esc, Enter would confirm a dialog. The console uses
no Alt key. So each Esc that begins no sequence is replaced by its own sequence in the kitty keyboard protocol.
"""

import re
import time
from collections.abc import Iterable

from textual._xterm_parser import XTermParser
from textual.constants import ESCAPE_DELAY
from textual.message import Message

_ESCAPE_KEY = "\x1b[27u"
_BEGINS_NO_SEQUENCE = re.compile(r"\x1b(?!\[[!-~]|O[0-9A-Za-z])")
_UNDECIDED_END = re.compile(r"\x1b[\[O]?\Z")  # the rest of a sequence may come with the next read


class EscapeParser(XTermParser):
    _undecided = ""
    _read_at_s = 0.0

    def feed(self, data: str) -> Iterable[Message]:
        if not data:  # the end of the input
            return super().feed(data)
        data = self._undecided + data
        end = _UNDECIDED_END.search(data)
        self._undecided = end[0] if end else ""
        self._read_at_s = time.monotonic()
        return self._parse(data.removesuffix(self._undecided))

    def tick(self) -> Iterable[Message]:
        if self._undecided and time.monotonic() - self._read_at_s >= ESCAPE_DELAY:
            yield from self._parse(self._undecided)
            self._undecided = ""
        yield from super().tick()

    def _parse(self, data: str) -> Iterable[Message]:
        return super().feed(_BEGINS_NO_SEQUENCE.sub(_ESCAPE_KEY, data)) if data else ()
