"""Frozen dataclasses to JSON and back, by their type annotations. A field that is not stored gets its default."""

import json
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from datetime import datetime
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

T = TypeVar("T")
Decoder = Callable[[Any], Any]


def dumps(record: object) -> str:
    return json.dumps(record, default=to_plain, separators=(",", ":"), allow_nan=False)


def loads(kind: type[T], text: str) -> T:
    return from_plain(kind, json.loads(text))


def from_plain(kind: type[T], values: object) -> T:
    """From JSON that is already parsed."""
    return _decoder(kind)(values)  # type: ignore[no-any-return, arg-type]


def to_plain(value: Any) -> Any:
    """One level of a record, as the json module can write it."""
    if isinstance(value, datetime):
        return value.isoformat()
    return {name: getattr(value, name) for name in _names(value.__class__)}


@cache
def _names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind))


@cache
def _decoder(kind: Any) -> Decoder:
    if get_origin(kind) is UnionType:
        inner = _decoder(next(member for member in get_args(kind) if member is not NoneType))
        return lambda value: None if value is None else inner(value)
    if get_origin(kind) is tuple:
        item = _decoder(get_args(kind)[0])
        return lambda values: tuple(map(item, values))
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind)
        parts = {name: _decoder(hints[name]) for name in _names(kind)}
        return lambda values: kind(**{name: parts[name](value) for name, value in values.items() if name in parts})
    if kind is datetime:
        return datetime.fromisoformat
    return kind if issubclass(kind, Enum) else lambda value: value
