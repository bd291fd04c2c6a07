"""Strict reading of a TOML file, and readers for its values. Every error names its line and key."""

import difflib
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path
from typing import Any

from ccconsole.config import quantities
from ccconsole.errors import UsageError
from ccconsole.formats.rejections import FormatError
from ccconsole.formats.text import LEGACY_ENCODING, clean, decode_or_guess, quote, seems_garbled

Reader = Callable[[Any], Any]


@dataclass(frozen=True)
class TomlTable:
    """One table of a file. Keys are matched without regard to case."""

    path: Path
    text: str
    name: tuple[str, ...]
    content: Mapping[str, Any]

    @classmethod
    def load(cls, path: Path) -> "TomlTable":
        guessed = False
        try:
            text, guessed = decode_or_guess(path.read_bytes())
            text = text.replace("\u00a0", " ")
            content = tomllib.loads(text)
        except OSError as error:
            raise UsageError(f"{path}: cannot be read: {error.strerror}") from None
        except (tomllib.TOMLDecodeError, FormatError, RecursionError) as error:
            also = f"; also, {LEGACY_ENCODING}" if guessed else ""
            raise UsageError(_syntax_error(path, str(error)) + also) from None
        if guessed and (garbled := next(filter(seems_garbled, _texts(content)), None)):
            line = text.count("\n", 0, max(text.find(garbled), 0)) + 1
            raise UsageError(f"{path} line {line}: {LEGACY_ENCODING}")
        return cls(path, text, (), content)

    def read(self, readers: Mapping[str, Reader | None]) -> dict[str, Any]:
        """The value of each key that has a reader. None marks a key that is known, and read elsewhere."""
        found = {}
        for written, value in self.content.items():
            key = written.lower()
            if key not in readers:
                (nearest,) = difflib.get_close_matches(key, list(readers), 1, 0.0)
                raise self.error(written, f"unknown key; the nearest known key is {nearest}")
            if sum(other.lower() == key for other in self.content) > 1:
                raise self.error(written, "it is given twice")
            if reader := readers[key]:
                try:
                    found[key] = reader(value)
                except UsageError as error:
                    raise self.error(written, str(error)) from None
        return found

    def child(self, key: str) -> "TomlTable":
        written = next((name for name in self.content if name.lower() == key.lower()), key)
        content = self.content.get(written, {})
        if not isinstance(content, dict):
            raise self.error(written, f"expected a table, written as [{clean('.'.join((*self.name, written)))}]")
        return TomlTable(self.path, self.text, (*self.name, written), content)

    def children(self) -> dict[str, "TomlTable"]:
        return {key: self.child(key) for key in self.content}

    def error(self, key: str, cause: str) -> UsageError:
        position = 0
        for part in (*self.name, key):
            pattern = re.compile(rf"^[^#\n]*?(?<![\w-]){re.escape(part)}(?![\w-])", re.MULTILINE | re.IGNORECASE)
            if match := pattern.search(self.text, position):
                position = match.start()
        line = self.text.count("\n", 0, position) + 1
        return UsageError(f"{self.path} line {line}: {clean('.'.join((*self.name, key)))}: {cause}")

    def own_error(self, cause: str) -> UsageError:
        """An error of the table as a whole."""
        return replace(self, name=self.name[:-1]).error(self.name[-1], cause)


def _texts(value: object) -> Iterator[str]:
    """Every key and every text, at any depth."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for member in [*value, *value.values()] if isinstance(value, dict) else value:
            yield from _texts(member)


def _syntax_error(path: Path, text: str) -> str:
    place = re.search(r" \(at line (\d+), column \d+\)", text)
    if not place:
        return f"{path}: {text}"
    hint = 'write key = value, with text in straight "quotes" and a decimal point in numbers'
    return f"{path} line {place[1]}: {text[: place.start()]}; {hint}"


def typed(parse: Callable[[str], Any]) -> Reader:
    """A reader for a number, or for text with a unit."""

    def read(value: Any) -> Any:
        if isinstance(value, bool) or not isinstance(value, int | float | str):
            raise UsageError("expected one number")
        return parse(str(value))

    return read


def text(value: Any) -> str:
    if not isinstance(value, str) or not value.strip():
        raise UsageError("expected text in quotes")
    return clean(value.strip())


def switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise UsageError("expected true or false, without quotes")
    return value


def one_of(options: Mapping[str, Any]) -> Reader:
    def read(value: Any) -> Any:
        if str(value).strip().lower() not in options:
            raise UsageError(f"{quote(str(value))} is not one of {', '.join(options)}")
        return options[str(value).strip().lower()]

    return read


def list_of(reader: Reader, count: int | None = None) -> Reader:
    def read(value: Any) -> tuple[Any, ...]:
        items = value if isinstance(value, list) else [value]
        if count and len(items) != count:
            raise UsageError(f"expected a list of {count} values")
        return tuple(map(reader, items))

    return read


def duration(value: Any) -> float:
    """In seconds."""
    if not isinstance(value, str) or not value.strip()[-1:].isalpha():
        raise UsageError('expected a duration with its unit, in quotes, such as "6h" or "90min"')
    return quantities.duration_s(value)


def instant(value: Any) -> datetime:
    return quantities.instant(value.isoformat() if isinstance(value, date) else text(value))


def file_path(value: Any) -> Path:
    """A relative path is taken from the configuration's folder."""
    return Path(text(value)).expanduser()


number = typed(quantities.number)
distance = typed(quantities.distance_m)
fraction = typed(quantities.fraction)
probability = typed(quantities.probability)
speed = typed(quantities.speed_m_s)


def at_least(least: float, reader: Reader = number) -> Reader:
    def read(value: Any) -> Any:
        if (found := reader(value)) < least:
            raise UsageError(f"expected {least:g} or more")
        return found

    return read


def above_zero(reader: Reader = number) -> Reader:
    def read(value: Any) -> Any:
        if (found := reader(value)) <= 0:
            raise UsageError("expected a value above zero")
        return found

    return read


def within(least: float, most: float) -> Reader:
    def read(value: Any) -> Any:
        if not least <= (found := number(value)) <= most:
            raise UsageError(f"expected {least:g} to {most:g}")
        return found

    return read


def whole(least: int, most: int) -> Reader:
    def read(value: Any) -> int:
        if not re.fullmatch(r"[0-9]{1,9}(\.0)?", str(value).strip()) or not least <= float(value) <= most:
            raise UsageError(f"expected a whole number from {least} to {most}")
        return int(float(value))

    return read
