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
        inner = _decoder(_present(kind))
        return lambda value: None if value is None else inner(value)
    if get_origin(kind) is tuple:
        item = _decoder(get_args(kind)[0])
        return tuple if item is _as_it_is else lambda values: tuple(map(item, values))
    if isinstance(kind, type) and is_dataclass(kind):
        return _record_decoder(kind)
    if kind is datetime:
        return datetime.fromisoformat
    return kind if issubclass(kind, Enum) else _as_it_is


def _record_decoder(kind: type) -> Decoder:
    """Most fields need no decoding, and a call for each would double the time to read an event."""
    hints = get_type_hints(kind)
    names = frozenset(_names(kind))
    decoders = ((name, _decoder(_present(hints[name]))) for name in names)
    encoded = [(name, decoder) for name, decoder in decoders if decoder is not _as_it_is]

    def decode(values: dict[str, Any]) -> Any:
        known = dict(values) if names.issuperset(values) else {name: values[name] for name in names & values.keys()}
        for name, decoder in encoded:
            if (value := known.get(name)) is not None:
                known[name] = decoder(value)
        return kind(**known)

    return decode


def _present(kind: Any) -> Any:
    """The type of an optional value where it is not None."""
    if get_origin(kind) is not UnionType:
        return kind
    return next(member for member in get_args(kind) if member is not NoneType)


def _as_it_is(value: Any) -> Any:
    return value
