"""The keys and values of one message, whatever syntax they came in."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple, TypeVar

from ccconsole.formats import values
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.text import clean, quote
from ccconsole.formats.values import Vector

T = TypeVar("T")
LONGEST_TEXT = 200
_SPOILT_ID = re.compile(r"\d+(?:[.,' ]\d{3})+(?:[.,]\d+)?|\d[.,]\d+E\+\d+")
TEXT_KEYS = ("_NAME", "_ID", "ORIGINATOR", "_ORGANIZATION", "_DESIGNATOR")  # endings of keys that have no quantity
_UNIT_IN_NAME = re.compile(r"(.*?)[\[(](.+)[\])]")

Places = dict[str, int]  # the index of each key in a FieldList


class KeyValue(NamedTuple):
    key: str  # in capitals, as in KVN
    value: str
    unit: str | None
    line: int  # 0 where the syntax has no lines


def split_unit(value: str) -> tuple[str, str | None]:
    """`10 [m]` as its two parts. A unit cut short, as in `100 [`, counts as far as it goes."""
    number, _, rest = value.partition("[")
    unit, _, after = rest.partition("]")
    return (value.strip(), None) if after.strip() else (number.strip(), unit.strip() or None)


def column(name: str) -> tuple[str, str | None]:
    """The key and the unit in a column's name, as in `Min rng (km)`."""
    return _column(name.strip()[:100])


@lru_cache(maxsize=4096)
def _column(name: str) -> tuple[str, str | None]:
    match = _UNIT_IN_NAME.fullmatch(name)
    key, unit = (match[1], match[2].strip()) if match else (name, None)
    return re.sub(r"\W+", "_", key.upper(), flags=re.ASCII).strip("_"), unit


@dataclass(frozen=True, slots=True, eq=False)
class KeyGroup:
    """Numbers that are read together, such as a vector's."""

    keys: tuple[str, ...]
    units: tuple[values.Units, ...]

    @classmethod
    def vector(cls, pattern: str, axes: str, units: values.Units = values.METRES) -> "KeyGroup":
        return cls(tuple(map(pattern.format, axes)), (units,) * len(axes))


class FieldSection:
    """Typed access to fields whose keys come once, such as a header or one object of a CDM.

    A required field that is missing or wrong raises FormatError. An optional one that is wrong leaves a note.
    """

    def __init__(self, name: str | None, line: int, notes: list[str], fields: Iterable[KeyValue] = ()) -> None:
        self.name = name
        self.line = line
        self._notes = notes
        self._fields: dict[str, KeyValue] = {}
        self._conflicts: dict[str, KeyValue] = {}
        for field in fields:
            if self._fields.setdefault(field.key, field) is not field:
                self.add(field)

    def add(self, field: KeyValue) -> None:
        first = self._fields.setdefault(field.key, field)
        if first is not field and first[1:3] != field[1:3]:
            self._conflicts.setdefault(field.key, field)

    def note(self, text: str) -> None:
        self._notes.append(text)

    def _field(self, key: str) -> KeyValue | None:
        return self._fields.get(key)

    def gives(self, key: str) -> bool:
        return self.find(key) is not None

    def find(self, key: str) -> KeyValue | None:
        """The field, unless it is left out, empty or NaN."""
        field = self._field(key)
        if field and key in self._conflicts:
            raise self.error(self._conflicts[key], f"it is also given as {quote(field.value)}; keep one of the two")
        return None if field is None or values.is_absent(field.value) else field

    def require(self, key: str) -> KeyValue:
        if field := self.find(key):
            return field
        if empty := self._field(key):
            what = f"is {quote(empty.value)}" if empty.value else "is empty"
            raise FormatError(f"{self._label(key)} {what}; a value is required", empty.line)
        raise FormatError(f"{self._label(key)} is missing", self.line)

    def number(self, key: str, units: values.Units) -> float:
        field = self._field(key)
        if field is None or self._conflicts:
            field = self.require(key)
        try:
            return values.quantity(field.value, field.unit, units)
        except ValueError as error:
            raise self.error(self.require(key), str(error)) from None

    def time(self, key: str) -> datetime:
        field = self.require(key)
        try:
            return values.instant(field.value, need_seconds=True)
        except ValueError as error:
            raise self.error(field, str(error)) from None

    def text(self, key: str) -> str | None:
        field = self.find(key)
        return clean(field.value[:LONGEST_TEXT]).strip() if field else None

    def word(self, key: str) -> str:
        return (self.text(key) or "").upper()

    def identity(self, key: str) -> str:
        word = self.word(key)
        if not word:
            self.require(key)
        elif not word.isdecimal() and _SPOILT_ID.fullmatch(word):
            raise self.error(self.require(key), "a spreadsheet has reformatted this id; format the column as text")
        return values.object_id(word)

    def whole(self, terms: KeyGroup) -> tuple[float, ...] | None:
        """All the numbers at once, if the syntax can give them so. With None, use `numbers`."""
        return None

    def numbers(self, terms: KeyGroup, count: int | None = None) -> tuple[float, ...]:
        return tuple(map(self.number, terms.keys[:count], terms.units))

    def vector(self, terms: KeyGroup) -> Vector:
        x, y, z = self.whole(terms) or self.numbers(terms)
        return x, y, z

    def optional(self, key: str, read: Callable[[str], T]) -> T | None:
        try:
            return read(key) if self.gives(key) else None
        except FormatError as error:
            self._notes.append(error.cause)
            return None

    def amount(self, key: str, units: values.Units = values.PLAIN, most: float = float("inf")) -> float | None:
        """An optional number that cannot be negative."""
        field = self._field(key)
        if field is None:
            return None
        try:
            if not self._conflicts and 0 <= (value := values.quantity(field.value, field.unit, units)) <= most:
                return value
        except ValueError:
            pass  # read again below, where it leaves a note
        return self.optional(key, lambda _: self.magnitude(key, units, most))

    def magnitude(self, key: str, units: values.Units, most: float = float("inf")) -> float:
        """A required number that cannot be negative."""
        value = self.number(key, units)
        if not 0 <= value <= most:
            raise self.error(self.require(key), "expected 0 or more" if value < 0 else f"expected at most {most:g}")
        return value

    def error(self, field: KeyValue, expected: str) -> FormatError:
        shown = f"{field.value} [{field.unit}]" if field.unit else field.value
        return FormatError(f"{self._label(field.key)} is {quote(shown)}; {expected}", field.line)

    def _label(self, key: str) -> str:
        return f"{key} of {self.name}" if self.name else key


class FieldList:
    """The fields and comments of one message, in their order."""

    keys: tuple[str, ...]
    written: Sequence[str]  # for each, a text that contains its value

    def __init__(self, fields: list[KeyValue]) -> None:
        self._fields = fields
        self.keys = tuple(field.key for field in fields)
        self.written = [field.value for field in fields]

    def __getitem__(self, index: int) -> KeyValue:
        return self._fields[index]

    def __iter__(self) -> Iterator[KeyValue]:
        return map(self.__getitem__, range(len(self.keys)))

    def section(self, name: str | None, line: int, notes: list[str], places: Places) -> FieldSection:
        return FieldSection(name, line, notes, map(self._fields.__getitem__, places.values()))
