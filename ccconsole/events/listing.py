"""The sort keys of the event table, and its filter."""

import functools
import math
import operator
import re
from collections.abc import Callable
from typing import Any

from ccconsole.assessment.flags import FLAGS
from ccconsole.config import quantities
from ccconsole.config.policy import Level
from ccconsole.errors import UsageError
from ccconsole.events.event import EventStatus
from ccconsole.events.rows import EventRow
from ccconsole.formats.text import quote
from ccconsole.formats.values import object_id

Test = Callable[[EventRow, float], bool]  # a row, and the time now

_SATELLITE = "sat:"
_STATUS_ORDER: dict[str, int] = {status: place for place, status in enumerate(EventStatus)}

# Each column's key puts first what is most pressing. What is not known goes last.
SORT_KEYS: dict[str, Callable[[EventRow], Any]] = {
    "level": lambda row: -2 * row.level - (row.pc or row.pc_counted or 0.0) if row.level else -(row.pc or 0.0),
    "tca": operator.attrgetter("tca_s"),
    "in": operator.attrgetter("tca_s"),
    "decide": lambda row: not row.is_open,
    "primary": lambda row: row.primary_name.casefold(),
    "secondary": lambda row: row.secondary_name.casefold(),
    "pc": lambda row: math.inf if row.pc is None else -row.pc,
    "total": lambda row: -(row.total_most or 0.0),
    "trend": lambda row: -row.rise,
    "miss": lambda row: math.inf if row.miss_m is None else row.miss_m,
    "radial": lambda row: math.inf if row.radial_m is None else abs(row.radial_m),
    "flags": lambda row: -len(row.tags.split()),
    "status": lambda row: _STATUS_ORDER[row.status],
}


def _equals(field: str, value: object) -> Test:
    return lambda row, _: bool(getattr(row, field) == value)


_WORDS: dict[str, Test] = {
    **{level.word: _equals("level", level) for level in Level},
    **{status: _equals("status", status) for status in _STATUS_ORDER},
    "open": lambda row, _: row.is_open,
    "past": lambda row, now_s: row.tca_s <= now_s,
    "upcoming": lambda row, now_s: row.tca_s > now_s,
}
_MEASURES: dict[str, tuple[Callable[[str], float], Callable[[EventRow, float], float | None]]] = {
    "pc": (quantities.number, lambda row, _: row.pc if row.pc_counted is None else row.pc_counted),
    "miss": (quantities.distance_m, lambda row, _: row.miss_m),
    "radial": (quantities.distance_m, lambda row, _: None if row.radial_m is None else abs(row.radial_m)),
    "in": (quantities.duration_s, lambda row, now_s: row.tca_s - now_s if row.tca_s > now_s else math.inf),
}
_OPERATORS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}


def parse_filter(text: str) -> Test:
    """A row must pass every term; `!` negates one. Several levels, or several statuses, mean any of them."""
    groups: dict[object, list[Test]] = {}
    for place, term in enumerate(re.sub(r"\s*([<>]=?|(?<=flag):|(?<=sat):)\s*", r"\1", text.casefold()).split()):
        if term.upper() in Level.__members__:
            group: object = "level"
        elif term in _STATUS_ORDER:
            group = "status"
        else:
            group = place
        groups.setdefault(group, []).append(_term(term))
    return functools.reduce(_both, (functools.reduce(_either, tests) for tests in groups.values()), lambda *_: True)


def _both(first: Test, second: Test) -> Test:
    return lambda row, now_s: first(row, now_s) and second(row, now_s)


def _either(first: Test, second: Test) -> Test:
    return lambda row, now_s: first(row, now_s) or second(row, now_s)


def _term(term: str) -> Test:
    if term.startswith("!") and len(term) > 1:
        inner = _term(term[1:].lstrip("!"))
        return lambda row, now_s: not inner(row, now_s)
    if term in _WORDS:
        return _WORDS[term]
    if term.startswith(_SATELLITE):
        return _of_satellite(object_id(term.removeprefix(_SATELLITE)))
    if term.startswith("flag:"):
        return _flag(term.removeprefix("flag:"))
    if match := re.fullmatch(r"(\w*)([<>]=?)(.*)", term):
        return _comparison(*match.groups())
    if term.isdigit():
        term = term.lstrip("0") or "0"
    return lambda row, _: term in f"{row.primary_name}\n{row.secondary_name}\n{row.id}".casefold()


def satellite_filter(satellite_id: str) -> str:
    """The filter that keeps the events of one object."""
    return _SATELLITE + "".join(satellite_id.split())


def _of_satellite(wanted: str) -> Test:
    """A term has no spaces, and an id may."""
    if not wanted:
        raise UsageError(f"{_SATELLITE} takes a catalogue number, like {_SATELLITE}25544")
    return lambda row, _: wanted in (row.primary_id.replace(" ", ""), row.secondary_id.replace(" ", ""))


def _flag(name: str) -> Test:
    tags = {kind.tag for kind in FLAGS.values() if kind.tag.casefold() == name}
    tags = tags or {
        kind.tag for code, kind in FLAGS.items() if code.startswith(name) or kind.tag.startswith(name.upper())
    }
    if not tags:
        known = " ".join(dict.fromkeys(kind.tag.lower() for kind in FLAGS.values()))
        raise UsageError(f"there is no flag {quote(name)}; the flags are {known}")
    return lambda row, now_s: not tags.isdisjoint([*row.tags_at(now_s), *row.note_tags.split()])


def _comparison(name: str, sign: str, written: str) -> Test:
    """A value that is not known passes, since it could be anything."""
    if name not in _MEASURES:
        raise UsageError(f"{quote(name)} cannot be compared; expected {', '.join(_MEASURES)}")
    parse, measure = _MEASURES[name]
    limit = parse(written)
    compare = _OPERATORS[sign]
    return lambda row, now_s: (value := measure(row, now_s)) is None or compare(value, limit)
