"""A CDM in KVN with nothing odd in its layout, as nearly every one is.

Its lines are split all at once, and a value is parsed only when it is asked for. This gives what `kvn` gives line by
line, errors included: an odd layout is left to `kvn`, and an odd value to `Section`.
"""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache, lru_cache
from itertools import compress, repeat
from operator import itemgetter
from typing import NamedTuple

from ccconsole.formats import limits, values
from ccconsole.formats.cdm.fields import (
    LONGEST_TEXT,
    Draft,
    Field,
    Section,
    Sections,
    Terms,
    key_of,
    radius_comment,
    split_unit,
)

LONGEST_MESSAGE = 2**16
_MOST_LINES = 1000
_MOST_REMEMBERED = 2048
# Some of the numbers that `values.quantity` takes: these are all of a physical size.
_NUMBER = r" *+([+-]?+[0-9]{1,10}+\.?+[0-9]{0,20}+(?:[eE](?:-[0-9]{1,3}+|\+?+0?[0-2]?[0-9]))?) *+"
_QUANTITY = re.compile(_NUMBER + r"(?:\[([^\s\]]++)\] *+)?")


Places = dict[str, int]  # each key's line in its message, from 0


class _Layout(NamedTuple):
    """What follows from a message's keys alone, and so holds for most messages of its provider."""

    objects: tuple[int, int]  # the lines that open them
    places: tuple[Places, ...]  # of the header, OBJECT1 and OBJECT2
    others: list[tuple[int, int]]  # each line that needs a closer look, with the section of the next field


class _Keys(dict[str, str | None]):
    """The key in a line's text up to its equals sign; None for a comment that states no radius; else empty."""

    def __missing__(self, left: str) -> str | None:
        key: str | None = key_of(left[:200])[0]
        bare = left.lstrip()
        if bare.startswith("COMMENT") and (words := bare[7:].lstrip(" \t")).strip():
            key = "" if radius_comment(f"{words}=", None, 0) else None
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        if len(left) <= 200:
            self[left] = key
        return key


_KEYS = _Keys()


def draft(text: str, first_line: int) -> Draft | None:
    """None unless it is a header, OBJECT1 and OBJECT2, in whole lines of comments and of keys that come once."""
    if len(text) > LONGEST_MESSAGE or not text.endswith(("\n", "]")):
        return None
    lines = text.split("\n")
    if len(lines) > min(_MOST_LINES, limits.MOST_FIELDS):
        return None
    lefts, signs, rights = zip(*map(str.partition, lines, repeat("=")), strict=True)
    keys = tuple(map(_KEYS.__getitem__, lefts))
    layout = _layout(keys)
    if not layout or not all(compress(signs, keys)):
        return None
    first, second = layout.objects
    if rights[first].strip() != "OBJECT1" or rights[second].strip() != "OBJECT2":
        return None
    if lines[-1] and not (keys[-1] and key_of(keys[-1])[1] and split_unit(rights[-1])[1]):
        return None
    radii: tuple[list[Field], ...] = [], [], []
    for index, following in layout.others:
        if not (bare := lines[index].strip()):
            continue
        if bare[:7].upper() != "COMMENT":
            return None
        if radius := radius_comment(bare[7:].lstrip("= \t"), None, first_line + index):
            owner = 0 if radius.key == "COMMENT HBR" else following
            if radius.key in layout.places[owner]:
                return None
            radii[owner].append(radius)

    def sections(notes: list[str]) -> Sections:
        return (
            _Section(None, 0, notes, radii[0], layout.places[0], rights, first_line),
            _Section("OBJECT1", first, notes, radii[1], layout.places[1], rights, first_line),
            _Section("OBJECT2", second, notes, radii[2], layout.places[2], rights, first_line),
        )

    return Draft([], text, first_line, sections=sections)


@lru_cache(maxsize=256)
def _layout(keys: tuple[str | None, ...]) -> _Layout | None:
    if keys[0] != "CCSDS_CDM_VERS" or keys.count("OBJECT") != 2:
        return None
    first = keys.index("OBJECT")
    second = keys.index("OBJECT", first + 1)
    places: tuple[Places, ...] = {}, {}, {}
    others = []
    following = 2
    for index in reversed(range(len(keys))):
        if keys[index] == "":
            others.append((index, following))
        elif (key := keys[index]) and key != "OBJECT":
            following = (index > first) + (index > second)
            if places[following].setdefault(key, index) != index:
                return None
    return _Layout((first, second), places, others[::-1])


class _Section(Section):
    """`texts` holds what stands to the right of each line's equals sign. Only radius comments become fields."""

    def __init__(
        self,
        name: str | None,
        start: int,
        notes: list[str],
        radii: list[Field],
        places: Places,
        texts: Sequence[str],
        first_line: int,
    ) -> None:
        super().__init__(name, first_line + start, notes, radii)
        self._places = places
        self._texts = texts
        self._first_line = first_line

    def _field(self, key: str) -> Field | None:
        if key not in self._places:
            return self._fields.get(key)
        text = self._texts[place := self._places[key]]
        value, unit = split_unit(text) if "[" in text and key_of(key)[1] else (text.strip(), None)
        return Field(key, value, unit, self._first_line + place)

    def gives(self, key: str) -> bool:
        if key not in self._places:
            return key in self._fields and super().gives(key)
        text = self._texts[self._places[key]]
        return not values.is_absent(text.partition("[")[0].strip()) or super().gives(key)

    def text(self, key: str) -> str | None:
        if key not in self._places:
            return super().text(key) if key in self._fields else None
        text = self._texts[self._places[key]]
        if "[" in text or len(text) > LONGEST_TEXT or not text.isprintable():
            return super().text(key)
        text = text.strip()
        return None if len(text) < 5 and values.is_absent(text) else text

    def time(self, key: str) -> datetime:
        try:
            return values.instant(self._texts[self._places[key]].strip(), need_seconds=True)
        except (KeyError, ValueError):
            return super().time(key)

    def number(self, key: str, units: values.Units) -> float:
        value = _quantity(self._texts[self._places[key]], units) if key in self._places else None
        return super().number(key, units) if value is None else value

    def amount(self, key: str, units: values.Units = values.PLAIN, most: float = float("inf")) -> float | None:
        if key not in self._places:
            return super().amount(key, units, most) if key in self._fields else None
        value = _quantity(self._texts[self._places[key]], units)
        return value if value is not None and 0 <= value <= most else super().amount(key, units, most)

    def whole(self, terms: Terms) -> tuple[float, ...] | None:
        pick, pattern, factors = _reader(terms)
        try:
            match = pattern.fullmatch("\n".join(itemgetter(*pick(self._places))(self._texts)))
        except KeyError:
            return None
        if not match:
            return None
        return tuple(map(values.scaled, match.groups(), factors) if factors else map(float, match.groups()))


def _quantity(text: str, units: values.Units) -> float | None:
    """None unless it is a plain number in one of the units, or in none."""
    if not (match := _QUANTITY.fullmatch(text)):
        return None
    number, unit = match.groups()
    factor = (units.get(unit) or units.get(unit.lower())) if unit else next(iter(units.values())) if units else 1
    return float(number) if factor == 1 else values.scaled(number, factor) if factor else None


@cache
def _reader(
    terms: Terms,
) -> tuple[Callable[[Places], Sequence[int]], re.Pattern[str], list[values.Factor]]:
    """What picks the terms' places, their pattern in the standard's units, and the factors unless all are 1."""
    names, factors = zip(*(next(iter(units.items())) for units in terms.units), strict=True)
    pattern = re.compile("\n".join(rf"{_NUMBER}(?:\[{re.escape(name)}\] *+)?" for name in names))
    return itemgetter(*terms.keys), pattern, list(factors) if set(factors) != {1} else []
