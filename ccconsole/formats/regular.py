"""A CDM in KVN with nothing odd in its layout, as nearly every one is.

Its lines are split all at once, and a value is parsed only when it is asked for. This gives what `kvn` gives line by
line, errors included: an odd layout is left to `kvn`, and an odd value to `Section`.
"""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache, partial
from itertools import compress, pairwise, repeat
from operator import itemgetter
from typing import NamedTuple

from ccconsole.formats import limits, values
from ccconsole.formats.fields import (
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

_LONGEST_MESSAGE = 2**16
_MOST_REMEMBERED = 2048
# Some of the numbers that `values.quantity` takes: these are all of a physical size.
_NUMBER = r" *+([+-]?+[0-9]{1,10}+\.?+[0-9]{0,20}+(?:[eE](?:-[0-9]{1,3}+|\+?+0?[0-2]?[0-9]))?) *+"
_QUANTITY = re.compile(_NUMBER + r"(?:\[([^\s\]]++)\] *+)?")


class _Block(NamedTuple):
    """The header or one object."""

    name: str | None
    line: int
    keys: list[str | None]  # one for each line
    texts: dict[str | None, str]  # what stands to the right of each key's equals sign
    radii: list[Field]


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
    if len(text) > min(_LONGEST_MESSAGE, limits.MOST_FIELDS) or not text.endswith(("\n", "]")):
        return None
    lines = text.split("\n")
    lefts, signs, rights = zip(*map(str.partition, lines, repeat("=")), strict=True)
    keys = list(map(_KEYS.__getitem__, lefts))
    if keys[0] != "CCSDS_CDM_VERS" or keys.count("OBJECT") != 2 or not all(compress(signs, keys)):
        return None
    if lines[-1] and not (keys[-1] and key_of(keys[-1])[1] and split_unit(rights[-1])[1]):
        return None
    first = keys.index("OBJECT")
    second = keys.index("OBJECT", first + 1)
    if (rights[first].strip(), rights[second].strip()) != ("OBJECT1", "OBJECT2"):
        return None
    blocks = []
    for name, (start, end) in zip((None, "OBJECT1", "OBJECT2"), pairwise((0, first, second, len(keys))), strict=True):
        own = keys[start:end]
        texts = dict(zip(own, rights[start:end], strict=True))
        texts.pop("", None)
        texts.pop(None, None)
        if len(texts) != len(list(filter(None, own))):
            return None
        blocks.append(_Block(name, first_line + start, own, texts, []))
    index = -1
    for _ in range(keys.count("")):
        index = keys.index("", index + 1)
        bare = lines[index].strip()
        if bare[:7].upper() != "COMMENT":
            if bare:
                return None
        elif radius := radius_comment(bare[7:].lstrip("= \t"), None, first_line + index):
            owner = next((at for at in range(index, len(keys)) if keys[at] not in (None, "", "OBJECT")), len(keys))
            block = blocks[0 if radius.key == "COMMENT HBR" else (owner > first) + (owner > second)]
            if radius.key in block.texts:
                return None
            block.radii.append(radius)
    return Draft([], text, first_line, sections=partial(_sections, blocks))


def _sections(blocks: list[_Block], notes: list[str]) -> Sections:
    header, first, second = blocks
    return _Section(header, notes), _Section(first, notes), _Section(second, notes)


class _Section(Section):
    def __init__(self, block: _Block, notes: list[str]) -> None:
        super().__init__(block.name, block.line, notes, block.radii)
        self._keys, self._texts = block.keys, block.texts

    def _field(self, key: str) -> Field | None:
        text = self._texts.get(key)
        if text is None:
            return self._fields.get(key)
        value, unit = split_unit(text) if "[" in text and key_of(key)[1] else (text.strip(), None)
        return Field(key, value, unit, self.line + self._keys.index(key))

    def gives(self, key: str) -> bool:
        text = self._texts.get(key)
        if text is None:
            return key in self._fields and super().gives(key)
        return not values.is_absent(text.partition("[")[0].strip()) or super().gives(key)

    def text(self, key: str) -> str | None:
        text = self._texts.get(key)
        if text is None:
            return super().text(key) if key in self._fields else None
        if "[" in text or len(text) > LONGEST_TEXT or not text.isprintable():
            return super().text(key)
        text = text.strip()
        return None if len(text) < 5 and values.is_absent(text) else text

    def time(self, key: str) -> datetime:
        try:
            return values.instant(self._texts[key].strip(), need_seconds=True)
        except (KeyError, ValueError):
            return super().time(key)

    def number(self, key: str, units: values.Units) -> float:
        value = _quantity(self._texts.get(key, ""), units)
        return super().number(key, units) if value is None else value

    def amount(self, key: str, units: values.Units = values.PLAIN, most: float = float("inf")) -> float | None:
        text = self._texts.get(key)
        if text is None:
            return super().amount(key, units, most) if key in self._fields else None
        value = _quantity(text, units)
        return value if value is not None and 0 <= value <= most else super().amount(key, units, most)

    def whole(self, terms: Terms) -> tuple[float, ...] | None:
        pick, pattern, factors = _reader(terms)
        try:
            match = pattern.fullmatch("\n".join(pick(self._texts)))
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
) -> tuple[Callable[[dict[str | None, str]], Sequence[str]], re.Pattern[str], list[values.Factor]]:
    """What picks the terms' texts, their pattern in the standard's units, and those units' factors unless all are 1."""
    names, factors = zip(*(next(iter(units.items())) for units in terms.units), strict=True)
    pattern = re.compile("\n".join(rf"{_NUMBER}(?:\[{re.escape(name)}\] *+)?" for name in names))
    return itemgetter(*terms.keys), pattern, list(factors) if set(factors) != {1} else []
