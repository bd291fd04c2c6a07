"""Checks of the API's arguments. They take numpy's numbers as well as Python's, and each error names its argument."""

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, SupportsFloat, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ccconsole.astro.arrays import Array
from ccconsole.errors import UsageError
from ccconsole.formats.text import quote

T = TypeVar("T")
PathLike = str | os.PathLike[str]
Number = SupportsFloat
Time = datetime | np.datetime64


@contextmanager
def naming(name: str) -> Iterator[None]:
    try:
        yield
    except UsageError as error:
        raise UsageError(f"{name}: {error}") from None


def parsed(name: str, parse: Callable[[str], T], value: object) -> T | None:
    """By the reader of the command's option, so that both have the same limits."""
    with naming(name):
        return None if value is None else parse(str(value))


def choice(name: str, value: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise UsageError(f"{name}: {quote(str(value))} is not known; expected one of {', '.join(choices)}")
    return value


def numbers(name: str, value: ArrayLike) -> Array:
    try:
        if np.iscomplexobj(value) or np.ma.is_masked(value):
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise UsageError(f"{name}: expected real numbers, in rows of equal length") from None
    if not np.isfinite(array).all():
        raise UsageError(f"{name}: expected finite numbers, and found {array[~np.isfinite(array)].flat[0]}")
    return array


def time(name: str, value: Time | None) -> datetime | None:
    """A time with no zone is taken as UTC."""
    if value is None:
        return None
    given = value.astype("datetime64[us]").item() if isinstance(value, np.datetime64) else value
    if not isinstance(given, datetime):
        raise UsageError(f"{name}: expected a datetime, and got {quote(repr(value))}")
    return given.astimezone(UTC) if given.tzinfo else given.replace(tzinfo=UTC)


def path(name: str, value: PathLike) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise UsageError(f"{name}: expected a path, and got {quote(repr(value))}")
    return Path(value)


def texts(given: Any) -> list[str]:
    """Of one value, or of several."""
    is_one = isinstance(given, str) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0
    return list(map(str, [given] if is_one else given))
