"""Own satellites against a catalogue: every close approach of a span."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np

from ccconsole.cancellation import checkpoint
from ccconsole.formats.elements.records import ElementSet
from ccconsole.screening import propagation
from ccconsole.screening.approaches import Approach, refine, slow_pairs_once
from ccconsole.screening.primary_path import PrimaryPath, primary_paths
from ccconsole.screening.propagation import Indices
from ccconsole.screening.sweep import Task, sweep
from ccconsole.screening.trajectory import ElementOrbit, Trajectory, as_trajectory, utc
from ccconsole.workers import Workers, cores

STALE_AFTER = timedelta(days=7)
LONGEST_SPAN = timedelta(days=60)
_PRIMARIES_A_TASK = 8
_OBJECT_DAYS_A_TASK = 7000
_SPANS_NAMED = 3

Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class Coverage:
    """The times for which a primary had states. Outside them it was not screened."""

    primary: Trajectory
    spans: tuple[Span, ...]
    whole: bool


class LimitKind(Enum):
    CATALOGUE = auto()  # it is empty, or some of its objects are stale or decay
    NOT_SCREENED = auto()
    PARTLY_SCREENED = auto()
    STALE_PRIMARY = auto()


class ScreeningLimit(NamedTuple):
    kind: LimitKind
    text: str
    primary_id: str | None = None  # None for the catalogue


@dataclass(frozen=True)
class Screening:
    start: datetime
    end: datetime
    distance_m: float
    objects: int
    approaches: tuple[Approach, ...]  # by TCA
    coverage: tuple[Coverage, ...]  # for each primary
    stale: tuple[ElementSet, ...]  # screened, but their epoch is far from the start
    decayed: tuple[ElementSet, ...]  # screened only for as long as SGP4 gives them states

    def limits(self) -> list[ScreeningLimit]:
        """Each reason why an approach may be missing from the list."""
        limits = []
        if not self.objects:
            limits.append(ScreeningLimit(LimitKind.CATALOGUE, "the catalogue is empty"))
        stale_ids = {elements.id for elements in self.stale}
        for coverage in self.coverage:
            limits += _limits_of_primary(coverage, stale_ids)
        if self.stale:
            text = f"stale element sets, screened all the same: {len(self.stale):,}"
            limits.append(ScreeningLimit(LimitKind.CATALOGUE, text))
        if self.decayed:
            text = f"objects that decay or that SGP4 loses, screened only until then: {len(self.decayed):,}"
            limits.append(ScreeningLimit(LimitKind.CATALOGUE, text))
        return limits

    def warnings(self) -> list[str]:
        return [limit.text for limit in self.limits()]


def _limits_of_primary(coverage: Coverage, stale_ids: set[str]) -> Iterator[ScreeningLimit]:
    primary = coverage.primary
    who = f"{primary.name} ({primary.id})"
    if not coverage.spans:
        text = f"{who} was not screened: it has decayed, or has no states in the span"
        yield ScreeningLimit(LimitKind.NOT_SCREENED, text, primary.id)
    elif not coverage.whole:
        spans = [f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M}" for first, last in coverage.spans]
        if len(spans) > _SPANS_NAMED:
            spans[_SPANS_NAMED:] = ["..."]
        text = f"{who} has states, and was screened, only from {', '.join(spans)}"
        yield ScreeningLimit(LimitKind.PARTLY_SCREENED, text, primary.id)
    if isinstance(primary, ElementOrbit) and primary.id in stale_ids:
        text = f"the element set of {who} is stale: its epoch is {primary.elements.epoch:%Y-%m-%d}"
        yield ScreeningLimit(LimitKind.STALE_PRIMARY, text, primary.id)


def newest(sets: Iterable[ElementSet]) -> dict[str, ElementSet]:
    """Each object's latest set, by id, in the order in which the objects first appear."""
    latest: dict[str, ElementSet] = {}
    for elements in sets:
        if latest.setdefault(elements.id, elements).epoch <= elements.epoch:
            latest[elements.id] = elements
    return latest


def screen(
    primaries: Sequence[Trajectory | ElementSet],
    catalogue: Iterable[ElementSet],
    start: datetime,
    end: datetime,
    distance_m: float = 5000.0,
    *,
    stale_after: timedelta = STALE_AFTER,
    processes: int | None = None,
) -> Screening:
    """Every minimum of range within the distance. A primary is not screened against the set with its own id.

    Raises Cancelled, and ValueError for a span or a distance that makes no sense.
    """
    if start.tzinfo is None or end.tzinfo is None:
        raise ValueError("the start and the end need a time zone")
    if not timedelta(0) < end - start <= LONGEST_SPAN:
        raise ValueError(f"the span must end after it starts, and last at most {LONGEST_SPAN.days} days")
    if not 0 < distance_m < math.inf:
        raise ValueError("the screening distance must be above 0")
    sets = list(newest(catalogue).values())
    own = [as_trajectory(primary) for primary in primaries]
    search = _Search(sets, start, end, distance_m, len(own))
    # For a task or two, starting a process takes longer than the work.
    processes = min(processes or cores(), max(search.tasks // 2, 1))
    with closing(Workers(processes - 1)) as workers:
        for first in range(0, len(own), _PRIMARIES_A_TASK):
            search.run(own[first : first + _PRIMARIES_A_TASK], workers)
    in_use = [*sets, *(primary.elements for primary in own if isinstance(primary, ElementOrbit))]
    return Screening(
        start,
        end,
        distance_m,
        objects=len(sets),
        approaches=tuple(
            sorted(search.approaches, key=lambda approach: (approach.tca, approach.primary.id, approach.secondary.id))
        ),
        coverage=tuple(search.coverage),
        stale=tuple(newest(elements for elements in in_use if abs(start - elements.epoch) > stale_after).values()),
        decayed=tuple(sets[index] for index in sorted(search.decayed)),
    )


class _Search:
    def __init__(self, sets: list[ElementSet], start: datetime, end: datetime, distance_m: float, own: int) -> None:
        self._sets = sets
        self._start = start
        self._end = end
        self._distance_m = distance_m
        self._rows = propagation.table(sets)
        self._size = int(_OBJECT_DAYS_A_TASK / max((end - start) / timedelta(1), 2))
        self.tasks = math.ceil(len(sets) / self._size) * math.ceil(own / _PRIMARIES_A_TASK)
        self._steps = self.tasks + own
        self._done = 0
        self.approaches: list[Approach] = []
        self.coverage: list[Coverage] = []
        self.decayed: set[int] = set()

    def run(self, primaries: Sequence[Trajectory], workers: Workers) -> None:
        self._advance(0)
        by_primary = [primary_paths(primary, self._start, self._end) for primary in primaries]
        every = [path for some in by_primary for path in some]
        span_s = self._start.timestamp(), self._end.timestamp()
        firsts = range(0, len(self._rows), self._size)
        tasks = [Task(self._rows[first : first + self._size], every, *span_s, self._distance_m) for first in firsts]
        brackets: list[list[Indices]] = [[np.empty((0, 3), np.intp)] for _ in every]
        for place, findings in workers.share([partial(sweep, task) for task in tasks]):
            self.decayed.update((findings.decayed + firsts[place]).tolist())
            for gathered, found in zip(brackets, findings.brackets, strict=True):
                gathered.append(found + np.array([firsts[place], 0, 0]))
            self._advance(1)
        by_path = iter(brackets)
        for primary, some in zip(primaries, by_primary, strict=True):
            close = [
                approach for path in some for approach in self._refine(primary, path, np.concatenate(next(by_path)))
            ]
            self.approaches += slow_pairs_once(close)
            spans = tuple((utc(path.times_s[0]), utc(path.times_s[-1])) for path in some)
            self.coverage.append(Coverage(primary, spans, spans == ((self._start, self._end),)))
            self._advance(1)

    def _refine(self, primary: Trajectory, path: PrimaryPath, brackets: Indices) -> list[Approach]:
        objects, first, last = brackets[[self._sets[k].id != primary.id for k in brackets[:, 0].tolist()]].T
        secondaries = [self._sets[index] for index in objects.tolist()]
        return refine(primary, secondaries, path.times_s[first], path.times_s[last], self._distance_m)

    def _advance(self, steps: int) -> None:
        self._done += steps
        checkpoint(self._done / self._steps)
