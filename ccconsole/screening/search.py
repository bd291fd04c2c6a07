"""Own satellites against a catalogue: every close approach of a span."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from ccconsole.formats.elements.records import ElementSet
from ccconsole.screening import propagation
from ccconsole.screening.approaches import Approach, refine, slow_pairs_once
from ccconsole.screening.course import PrimaryPath, courses
from ccconsole.screening.pool import Pool
from ccconsole.screening.propagation import Indices
from ccconsole.screening.sweep import Task
from ccconsole.screening.trajectory import ElementOrbit, Trajectory, as_trajectory, utc
from ccconsole.workers import cores

STALE_AFTER = timedelta(days=7)
LONGEST_SPAN = timedelta(days=60)
_PRIMARIES_A_TASK = 8
_OBJECT_DAYS_A_TASK = 7000

Progress = Callable[[float], bool | None]  # is told the fraction done; returning False cancels
Span = tuple[datetime, datetime]


class Cancelled(Exception):
    """The progress callback stopped the search. There is no partial result, as that would pass for a clear sky."""


@dataclass(frozen=True)
class Coverage:
    """The times for which a primary had states. Outside them it was not screened."""

    primary: Trajectory
    spans: tuple[Span, ...]
    whole: bool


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

    def warnings(self) -> list[str]:
        """What keeps an empty list of approaches from meaning a clear sky, in words."""
        said = [] if self.objects else ["the catalogue is empty"]
        stale = {each.id for each in self.stale}
        for each in self.coverage:
            who = f"{each.primary.name} ({each.primary.id})"
            if not each.spans:
                said.append(f"{who} was not screened: it has decayed, or has no states in the span")
            elif not each.whole:
                spans = ", ".join(f"{first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M}" for first, last in each.spans[:3])
                said.append(f"{who} has states, and was screened, only from {spans}" + ", ..." * (len(each.spans) > 3))
            if isinstance(each.primary, ElementOrbit) and each.primary.id in stale:
                said.append(f"the element set of {who} is stale: its epoch is {each.primary.elements.epoch:%Y-%m-%d}")
        if self.stale:
            said.append(f"stale element sets, screened all the same: {len(self.stale):,}")
        if self.decayed:
            said.append(f"objects that decay or that SGP4 loses, screened only until then: {len(self.decayed):,}")
        return said


def newest(sets: Iterable[ElementSet]) -> dict[str, ElementSet]:
    """Each object's latest set, by id, in the order in which the objects first appear."""
    latest: dict[str, ElementSet] = {}
    for each in sets:
        if latest.setdefault(each.id, each).epoch <= each.epoch:
            latest[each.id] = each
    return latest


def screen(
    primaries: Sequence[Trajectory | ElementSet],
    catalogue: Iterable[ElementSet],
    start: datetime,
    end: datetime,
    distance_m: float = 5000.0,
    *,
    stale_after: timedelta = STALE_AFTER,
    progress: Progress | None = None,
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
    own = [as_trajectory(each) for each in primaries]
    search = _Search(sets, start, end, distance_m, progress or (lambda _: None), len(own))
    # For a task or two, starting a process takes longer than the work.
    with closing(Pool(min(processes or cores(), max(search.tasks // 2, 1)))) as pool:
        for first in range(0, len(own), _PRIMARIES_A_TASK):
            search.run(own[first : first + _PRIMARIES_A_TASK], pool)
    in_use = [*sets, *(each.elements for each in own if isinstance(each, ElementOrbit))]
    return Screening(
        start,
        end,
        distance_m,
        objects=len(sets),
        approaches=tuple(sorted(search.approaches, key=lambda each: (each.tca, each.primary.id, each.secondary.id))),
        coverage=tuple(search.coverage),
        stale=tuple(newest(each for each in in_use if abs(start - each.epoch) > stale_after).values()),
        decayed=tuple(sets[index] for index in sorted(search.decayed)),
    )


class _Search:
    def __init__(
        self, sets: list[ElementSet], start: datetime, end: datetime, distance_m: float, progress: Progress, own: int
    ) -> None:
        self._sets = sets
        self._start = start
        self._end = end
        self._distance_m = distance_m
        self._progress = progress
        self._rows = propagation.table(sets)
        self._size = int(_OBJECT_DAYS_A_TASK / max((end - start) / timedelta(1), 2))
        self.tasks = math.ceil(len(sets) / self._size) * math.ceil(own / _PRIMARIES_A_TASK)
        self._steps = self.tasks + own
        self._done = 0
        self.approaches: list[Approach] = []
        self.coverage: list[Coverage] = []
        self.decayed: set[int] = set()

    def run(self, primaries: Sequence[Trajectory], pool: Pool) -> None:
        self._advance(0)
        by_primary = [courses(each, self._start, self._end) for each in primaries]
        every = [course for some in by_primary for course in some]
        span_s = self._start.timestamp(), self._end.timestamp()
        firsts = range(0, len(self._rows), self._size)
        tasks = [Task(self._rows[first : first + self._size], every, *span_s, self._distance_m) for first in firsts]
        brackets: list[list[Indices]] = [[np.empty((0, 3), np.intp)] for _ in every]
        for place, findings in pool.run(tasks):
            self.decayed.update((findings.decayed + firsts[place]).tolist())
            for gathered, found in zip(brackets, findings.brackets, strict=True):
                gathered.append(found + np.array([firsts[place], 0, 0]))
            self._advance(1)
        by_course = iter(brackets)
        for primary, some in zip(primaries, by_primary, strict=True):
            close = [each for course in some for each in self._refine(primary, course, np.concatenate(next(by_course)))]
            self.approaches += slow_pairs_once(close)
            spans = tuple((utc(course.times_s[0]), utc(course.times_s[-1])) for course in some)
            self.coverage.append(Coverage(primary, spans, spans == ((self._start, self._end),)))
            self._advance(1)

    def _refine(self, primary: Trajectory, course: PrimaryPath, brackets: Indices) -> list[Approach]:
        objects, first, last = brackets[[self._sets[k].id != primary.id for k in brackets[:, 0].tolist()]].T
        secondaries = [self._sets[index] for index in objects.tolist()]
        return refine(primary, secondaries, course.times_s[first], course.times_s[last], self._distance_m)

    def _advance(self, steps: int) -> None:
        self._done += steps
        if self._progress(self._done / self._steps) is False:
            raise Cancelled
