"""The keys and values of one message, whatever syntax they came in."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple, TypeVar

from ccconsole.formats import values
from ccconsole.formats.records import FormatError, Vector
from ccconsole.formats.text import clean, quote

T = TypeVar("T")
_LONGEST_TEXT = 200
_SPOILT_ID = re.compile(r"\d+(?:[.,' ]\d{3})+(?:[.,]\d+)?|\d[.,]\d+E\+\d+")
TEXT_KEYS = ("_NAME", "_ID", "ORIGINATOR", "_ORGANIZATION", "_DESIGNATOR")  # endings of keys that hold no quantity


class Field(NamedTuple):
    key: str  # in capitals, as in KVN
    value: str
    unit: str | None
    line: int  # 0 where the syntax has no lines


def split_unit(value: str) -> tuple[str, str | None]:
    """`10 [m]` as its two parts. A unit cut short, as in `100 [`, counts as far as it goes."""
    number, _, rest = value.partition("[")
    unit, _, after = rest.partition("]")
    return (value.strip(), None) if after.strip() else (number.strip(), unit.strip() or None)


@dataclass(frozen=True, slots=True)
class Draft:
    """One message's fields. A CDM has its header first, then each object from its OBJECT field on."""

    fields: list[Field]
    text: str  # reads back, alone, as this message
    line: int
    notes: tuple[str, ...] = ()
    form: Literal["cdm", "summary", "notice"] = "cdm"
    place: str = ""  # which record or row of its file, where it is one of a list


class Section:
    """Typed access to the header or to one object.

    A required field that is missing or wrong raises FormatError. An optional one that is wrong leaves a note.
    """

    def __init__(self, name: str | None, line: int, notes: list[str], fields: Iterable[Field] = ()) -> None:
        self.name = name
        self.line = line
        self._notes = notes
        self._fields: dict[str, Field] = {}
        self._conflicts: dict[str, Field] = {}
        self.extend(fields)

    def extend(self, fields: Iterable[Field]) -> None:
        keep = self._fields.setdefault
        for field in fields:
            first = keep(field.key, field)
            if first is not field and first[1:3] != field[1:3]:
                self._conflicts.setdefault(field.key, field)

    def note(self, text: str) -> None:
        self._notes.append(text)

    def find(self, key: str) -> Field | None:
        """The field, unless it is left out, empty or NaN."""
        field = self._fields.get(key)
        if field and key in self._conflicts:
            raise self.error(self._conflicts[key], f"it is also given as {quote(field.value)}; keep one of the two")
        return None if field is None or values.is_absent(field.value) else field

    def require(self, key: str) -> Field:
        if field := self.find(key):
            return field
        if empty := self._fields.get(key):
            what = f"is {quote(empty.value)}" if empty.value else "is empty"
            raise FormatError(f"{self._label(key)} {what}; a value is required", empty.line)
        raise FormatError(f"{self._label(key)} is missing", self.line)

    def number(self, key: str, units: values.Units) -> float:
        field = self._fields.get(key)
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
        return clean(field.value[:_LONGEST_TEXT]).strip() if field else None

    def word(self, key: str) -> str:
        return (self.text(key) or "").upper()

    def identity(self, key: str) -> str:
        field = self.require(key)
        if _SPOILT_ID.fullmatch(self.word(key)):
            raise self.error(field, "a spreadsheet has reformatted this id; format the column as text")
        return values.object_id(self.word(key))

    def vector(self, pattern: str, axes: str, units: values.Units = values.METRES) -> Vector:
        x, y, z = (self.number(pattern.format(axis), units) for axis in axes)
        return x, y, z

    def optional(self, key: str, read: Callable[[str], T]) -> T | None:
        try:
            return read(key) if self.find(key) else None
        except FormatError as error:
            self._notes.append(error.cause)
            return None

    def amount(self, key: str, units: values.Units = values.PLAIN, most: float = float("inf")) -> float | None:
        """An optional number that cannot be negative."""
        return self.optional(key, lambda _: self.magnitude(key, units, most)) if key in self._fields else None

    def magnitude(self, key: str, units: values.Units, most: float = float("inf")) -> float:
        """A required number that cannot be negative."""
        value = self.number(key, units)
        if not 0 <= value <= most:
            raise self.error(self.require(key), "expected 0 or more" if value < 0 else f"expected at most {most:g}")
        return value

    def error(self, field: Field, expected: str) -> FormatError:
        shown = f"{field.value} [{field.unit}]" if field.unit else field.value
        return FormatError(f"{self._label(field.key)} is {quote(shown)}; {expected}", field.line)

    def _label(self, key: str) -> str:
        return f"{key} of {self.name}" if self.name else key
