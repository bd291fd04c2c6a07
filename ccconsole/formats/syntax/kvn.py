"""KVN, the `KEY = value [unit]` lines of the CCSDS standards.

Lines are split many at a time, and a value is parsed only when a reader asks for it.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import cache, reduce
from itertools import compress, count, repeat
from math import hypot
from operator import iadd, itemgetter, not_
from typing import Any, NamedTuple

from ccconsole.formats import limits, values
from ccconsole.formats.syntax.fields import (
    LONGEST_TEXT,
    TEXT_KEYS,
    FieldList,
    FieldSection,
    KeyGroup,
    KeyValue,
    Places,
    T,
    split_unit,
)
from ccconsole.formats.text import line_blocks

_LONGEST_KEY = 200
_MOST_CACHED_KEYS = 2048
_MOST_STRAYS = 3
# The usual spelling of a number. Each is of a physical size, so `values.quantity` would accept it too.
_NUMBER = r" *+([+-]?+[0-9]{1,10}+\.?+[0-9]{0,20}+(?:[eE](?:-[0-9]{1,3}+|\+?+0?[0-2]?[0-9]))?) *+"
_LARGEST = 1e39
_LONG_EXPONENT = re.compile(r"e[+-]?+[0-9]{4}")
_QUANTITY = re.compile(_NUMBER + r"(?:\[([^\s\]]++)\] *+)?")


class KvnLine(NamedTuple):
    number: int
    text: str  # without the space around it
    field: KeyValue | None  # None unless the line is KEY = value


def lines(text: str, first_line: int = 1) -> Iterator[KvnLine]:
    """Each line that is neither blank nor a comment, for formats that mix keys with markers and rows of numbers."""
    for block in _blocks(text, first_line):
        for number, line, key, right in zip(*block, strict=True):
            if key and key != "COMMENT":
                yield KvnLine(number, line.strip(), _field(key, right, number))
            elif not key and not _is_blank(line):
                yield KvnLine(number, line.strip(), None)


class KvnFields(FieldList):
    """All the fields and comments of one message. Raises LimitError if there are too many."""

    def __init__(self, text: str, first_line: int) -> None:
        self.strays: list[KvnLine] = []  # the first few lines after the first field that are not KVN
        self.written: list[str] = []
        self._numbers: list[int] = []
        self._rights: list[str] = []
        keys: list[str] = []
        for block in _blocks(text.removesuffix("\n"), first_line):
            has_other_lines = not all(block.keys)
            columns: list[list[Any]] = [self._numbers, self.written, keys, self._rights]
            for kept, column in zip(columns, block, strict=True):
                kept += compress(column, block.keys) if has_other_lines else column
            if len(keys) > limits.MOST_FIELDS:
                raise limits.too_many_fields(first_line)
            if has_other_lines:
                self._take_other_lines(block, keys)
        self.keys = tuple(keys)

    def __getitem__(self, index: int) -> KeyValue:
        key = self.keys[index]
        if key == "COMMENT":
            return KeyValue("COMMENT", self.written[index].strip()[7:].lstrip("= \t"), None, self._numbers[index])
        return _field(key, self._rights[index], self._numbers[index])

    def section(self, name: str | None, line: int, notes: list[str], places: Places) -> FieldSection:
        return _LazySection(name, line, notes, places, self, self._rights)

    def _take_other_lines(self, block: "_Block", keys: list[str]) -> None:
        for number, line in compress(zip(block.numbers, block.lines, strict=True), map(not_, block.keys)):
            if not line or _is_blank(line):
                continue
            above = bisect_left(self._numbers, number) - 1
            if above < 0:
                continue
            if self._numbers[above] == number - 1 and (joined := _unwrapped(keys[above], self._rights[above], line)):
                self._rights[above] = joined
            elif len(self.strays) < _MOST_STRAYS:
                self.strays.append(KvnLine(number, line.strip(), None))


class _Block(NamedTuple):
    """Consecutive lines, as columns."""

    numbers: range
    lines: list[str]
    keys: list[str]  # in capitals; COMMENT for a comment; empty for any other line
    rights: list[str]  # the text after the first equals sign


class _KeyCache(dict[str, str]):
    """The key of a line, by its text before the equals sign. Providers repeat the same few hundred."""

    def __missing__(self, left: str) -> str:
        key = left[:_LONGEST_KEY].strip().upper()
        if left.lstrip()[:7].upper() == "COMMENT":
            key = "COMMENT"
        elif not key.isidentifier():
            return ""
        if len(self) >= _MOST_CACHED_KEYS:
            self.clear()
        if len(left) <= _LONGEST_KEY:
            self[left] = key
        return key


_KEYS = _KeyCache()


def _blocks(text: str, first_line: int) -> Iterator[_Block]:
    for block in line_blocks(text):
        # Three parts for each line: the text before the equals sign, the sign, and the text after it.
        parts: list[str] = reduce(iadd, map(str.partition, block, repeat("=")), [])
        keys = list(map(_KEYS.__getitem__, parts[::3]))
        signs = parts[1::3]
        for index in () if all(signs) else compress(count(), map(not_, signs)):
            if keys[index] != "COMMENT":
                keys[index] = ""  # a word with no equals sign is no key
        yield _Block(range(first_line, first_line + len(block)), block, keys, parts[2::3])
        first_line += len(block)


def _is_blank(line: str) -> bool:
    return line.lstrip()[:1] in ("", "#")


def _field(key: str, right: str, number: int) -> KeyValue:
    if "[" in right and not key.endswith(TEXT_KEYS):
        return KeyValue(key, *split_unit(right), number)
    return KeyValue(key, right.strip(), None, number)


def _unwrapped(key: str, right: str, next_line: str) -> str | None:
    """The value with the unit, or the number and unit, that a mail program has moved to the next line."""
    field = _field(key, right, 0)
    value, unit = split_unit(next_line)
    if field.unit or not unit or key == "COMMENT" or key.endswith(TEXT_KEYS) or bool(value) == bool(field.value):
        return None
    return f"{field.value or value} [{unit}]"


class _LazySection(FieldSection):
    """Reads a value in its usual spelling directly from its line. The base class reads the others, and any error."""

    def __init__(
        self, name: str | None, line: int, notes: list[str], places: Places, source: KvnFields, rights: list[str]
    ) -> None:
        super().__init__(name, line, notes)
        self._places = places
        self._source = source
        self._rights = rights

    def add(self, field: KeyValue) -> None:
        if field.key in self._places:  # given twice, so `FieldSection` must compare the two
            self._places = dict(self._places)
            super().add(self._source[self._places.pop(field.key)])
        super().add(field)

    def _field(self, key: str) -> KeyValue | None:
        return self._source[self._places[key]] if key in self._places else self._fields.get(key)

    def gives(self, key: str) -> bool:
        if key not in self._places:
            return key in self._fields and super().gives(key)
        number = self._rights[self._places[key]].partition("[")[0]
        return not values.is_absent(number.strip()) or super().gives(key)

    def text(self, key: str) -> str | None:
        if key not in self._places:
            return super().text(key) if key in self._fields else None
        text = self._rights[self._places[key]]
        if "[" in text or len(text) > LONGEST_TEXT or not text.isprintable():
            return super().text(key)
        text = text.strip()
        return None if len(text) < 5 and values.is_absent(text) else text

    def optional(self, key: str, read: Callable[[str], T]) -> T | None:
        return super().optional(key, read) if key in self._places or key in self._fields else None

    def time(self, key: str) -> datetime:
        try:
            return values.instant(self._rights[self._places[key]].strip(), need_seconds=True)
        except (KeyError, ValueError):
            return super().time(key)

    def number(self, key: str, units: values.Units) -> float:
        value = _quantity(self._rights[self._places[key]], units) if key in self._places else None
        return super().number(key, units) if value is None else value

    def amount(self, key: str, units: values.Units = values.PLAIN, most: float = float("inf")) -> float | None:
        if key not in self._places:
            return super().amount(key, units, most) if key in self._fields else None
        value = _quantity(self._rights[self._places[key]], units)
        return value if value is not None and 0 <= value <= most else super().amount(key, units, most)

    def whole(self, terms: KeyGroup) -> tuple[float, ...] | None:
        pick, units, factors = _group_reader(terms)
        try:
            rights = itemgetter(*pick(self._places))(self._rights)
            texts = list(map(str.removesuffix, map(str.rstrip, rights), units))
            numbers = tuple(map(float, texts))
        except (KeyError, ValueError):
            return None
        # `float` accepts more than a message may have: NaN, huge values, other scripts' digits, and 1_000.
        joined = " ".join(rights).replace("E", "e")
        if not hypot(*numbers) < _LARGEST or not joined.isascii() or "_" in joined or _LONG_EXPONENT.search(joined):
            return None
        return tuple(map(values.scaled, map(str.strip, texts), factors)) if factors else numbers


def _quantity(text: str, units: values.Units) -> float | None:
    """None unless it is a number in the usual spelling, with one of the units or with none."""
    if not (match := _QUANTITY.fullmatch(text)):
        return None
    number, unit = match.groups()
    factor = (units.get(unit) or units.get(unit.lower())) if unit else next(iter(units.values()), 1)
    if factor is None:
        return None
    return float(number) if factor == 1 else values.scaled(number, factor)


@cache
def _group_reader(terms: KeyGroup) -> tuple[Callable[[Places], Sequence[int]], list[str], list[values.Factor]]:
    """The getter of the keys' places, their standard units as written, and the factors of those unless all are 1."""
    names, factors = zip(*(next(iter(units.items())) for units in terms.units), strict=True)
    return itemgetter(*terms.keys), [f"[{name}]" for name in names], list(factors) if set(factors) != {1} else []
