"""The keys and values of one message, whatever syntax they came in."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple, TypeVar

from ccconsole.formats import values
from ccconsole.formats.records import FormatError
from ccconsole.formats.text import clean, quote

T = TypeVar("T")
_LONGEST_TEXT = 200


class Field(NamedTuple):
    key: str  # in capitals, as in KVN
    value: str
    unit: str | None
    line: int


@dataclass(frozen=True, slots=True)
class Draft:
    """One message's fields in the standard's order: the header, then each object from its OBJECT field on."""

    fields: list[Field]
    text: str  # reads back, alone, as this message
    line: int
    notes: tuple[str, ...] = ()


class Section:
    """Typed access to the header or to one object.

    A required field that is missing or wrong raises FormatError. An optional one that is wrong leaves a note.
    """

    def __init__(self, name: str | None, line: int, notes: list[str]) -> None:
        self.name = name
        self.line = line
        self.comments: list[Field] = []
        self._notes = notes
        self._fields: dict[str, Field] = {}
        self._conflicts: dict[str, Field] = {}

    def add(self, field: Field) -> None:
        if field.key == "COMMENT":
            self.comments.append(field)
        elif self._fields.setdefault(field.key, field)[1:3] != field[1:3]:
            self._conflicts.setdefault(field.key, field)

    def mentions(self, key: str) -> bool:
        return key in self._fields

    def find(self, key: str) -> Field | None:
        """The field, unless it is left out, empty or NaN."""
        field = self._fields.get(key)
        if field and key in self._conflicts:
            raise self.error(self._conflicts[key], f"line {field.line} gave it as {quote(field.value)}")
        return None if field is None or values.is_absent(field.value) else field

    def require(self, key: str) -> Field:
        if field := self.find(key):
            return field
        if empty := self._fields.get(key):
            what = f"is {quote(empty.value)}" if empty.value else "is empty"
            raise FormatError(f"{self._label(key)} {what}; a value is required", empty.line)
        raise FormatError(f"{self._label(key)} is missing", self.line)

    def number(self, key: str, units: values.Units) -> float:
        field = self.require(key)
        try:
            return values.quantity(field.value, field.unit, units)
        except ValueError as error:
            raise self.error(field, str(error)) from None

    def time(self, key: str) -> datetime:
        field = self.require(key)
        try:
            return values.instant(field.value)
        except ValueError as error:
            raise self.error(field, str(error)) from None

    def text(self, key: str) -> str | None:
        field = self.find(key)
        return clean(field.value[:_LONGEST_TEXT]) if field else None

    def optional(self, key: str, read: Callable[[str], T]) -> T | None:
        try:
            return read(key) if self.find(key) else None
        except FormatError as error:
            self._notes.append(error.cause)
            return None

    def amount(self, key: str, units: values.Units = values.PLAIN, most: float = float("inf")) -> float | None:
        """An optional number that cannot be negative."""

        def read(key: str) -> float:
            value = self.number(key, units)
            if not 0 <= value <= most:
                raise self.error(self.require(key), "expected 0 or more" if value < 0 else f"expected at most {most:g}")
            return value

        return self.optional(key, read)

    def error(self, field: Field, expected: str) -> FormatError:
        shown = f"{field.value} [{field.unit}]" if field.unit else field.value
        return FormatError(f"{self._label(field.key)} is {quote(shown)}; {expected}", field.line)

    def _label(self, key: str) -> str:
        return f"{key} of {self.name}" if self.name else key
