"""Own satellites against a catalogue: every close approach of a span."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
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
from ccconsole.screening.approaches import Approach, Brackets, listed_once, refine, set_states
from ccconsole.screening.ephemeris_sweep import EphemerisSecondaries
from ccconsole.screening.in_force import OrbitCatalogue, OrbitInForce, Stretch
from ccconsole.screening.primary_path import PathBatch, PrimaryPath, path_batch, primary_paths
from ccconsole.screening.propagation import Indices
from ccconsole.screening.sweep import OVERLAP_S, PairedStates, Task, sweep
from ccconsole.screening.trajectory import ElementOrbit, Trajectory, as_trajectory, utc
from ccconsole.workers import Workers, cores

STALE_AFTER = timedelta(days=7)
LONGEST_SPAN = timedelta(days=60)
_PRIMARY_DAYS_A_BATCH = 350  # their samples take 28 MB, and go to the worker with each task
_OBJECT_DAYS_A_TASK = 7000
_BRACKETS_AT_ONCE = 2000
_PATH_SHARE = 0.2  # of the progress
_SPANS_NAMED = 3

Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class Coverage:
    """The times for which a primary had states. Outside them it was not screened."""

    primary: Trajectory
    spans: tuple[Span, ...]
    whole: bool
    stale: ElementSet | None = None  # a set that it uses, which is stale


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
    secondaries: tuple[OrbitInForce, ...]  # every object of the catalogue, even with no orbit for the span
    approaches: tuple[Approach, ...]  # by TCA
    coverage: tuple[Coverage, ...]  # for each primary
    stale: tuple[
        ElementSet, ...
    ]  # screened, but their epoch is long before the start, or long after they come into force
    decayed: tuple[ElementSet, ...]  # screened only for as long as SGP4 gives them states

    @property
    def objects(self) -> int:
        return sum(bool(orbit.stretches) for orbit in self.secondaries)

    def limits(self) -> list[ScreeningLimit]:
        """Each reason why an approach may be missing from the list."""
        limits = []
        if not self.objects:
            limits.append(ScreeningLimit(LimitKind.CATALOGUE, "the catalogue is empty"))
        for coverage in self.coverage:
            limits += _limits_of_primary(coverage)
        if self.stale:
            text = f"stale element sets, screened all the same: {len(self.stale):,}"
            limits.append(ScreeningLimit(LimitKind.CATALOGUE, text))
        if self.decayed:
            text = f"objects that decay or that SGP4 loses, screened only until then: {len(self.decayed):,}"
            limits.append(ScreeningLimit(LimitKind.CATALOGUE, text))
        return limits

    def warnings(self) -> list[str]:
        return [limit.text for limit in self.limits()]


def _limits_of_primary(coverage: Coverage) -> Iterator[ScreeningLimit]:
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
    if coverage.stale:
        text = f"the element set of {who} is stale: its epoch is {coverage.stale.epoch:%Y-%m-%d}"
        yield ScreeningLimit(LimitKind.STALE_PRIMARY, text, primary.id)


def screen(
    primaries: Sequence[Trajectory | ElementSet],
    catalogue: OrbitCatalogue | Iterable[ElementSet],
    start: datetime,
    end: datetime,
    distance_m: float = 5000.0,
    *,
    stale_after: timedelta = STALE_AFTER,
    processes: int | None = None,
) -> Screening:
    """Every minimum of range within the distance, by the orbits in force. A primary does not meet its own id.

    Raises Cancelled, and ValueError for a span or a distance that makes no sense.
    """
    if start.tzinfo is None or end.tzinfo is None:
        raise ValueError("the start and the end need a time zone")
    if not timedelta(0) < end - start <= LONGEST_SPAN:
        raise ValueError(f"the span must end after it starts, and last at most {LONGEST_SPAN.days} days")
    if not 0 < distance_m < math.inf:
        raise ValueError("the screening distance must be above 0")
    known = catalogue if isinstance(catalogue, OrbitCatalogue) else OrbitCatalogue(catalogue)
    secondaries = tuple(known.in_force(object_id, start.timestamp(), end.timestamp()) for object_id in known.ids)
    own = [as_trajectory(primary) for primary in primaries]
    search = _Search(secondaries, (start, end), distance_m, len(own), stale_after)
    # For a task or two, starting a process takes longer than the work.
    processes = min(processes or cores(), max(search.tasks // 2, 1))
    with closing(Workers(processes - 1)) as workers:
        for first in range(0, len(own), search.batch_size):
            search.run(own[first : first + search.batch_size], workers)
    stale = [*search.stale_sets(), *(coverage.stale for coverage in search.coverage if coverage.stale)]
    return Screening(
        start,
        end,
        distance_m,
        secondaries=secondaries,
        approaches=tuple(
            sorted(search.approaches, key=lambda approach: (approach.tca, approach.primary.id, approach.secondary.id))
        ),
        coverage=tuple(search.coverage),
        stale=_one_for_each_object(stale),
        decayed=_one_for_each_object(search.sets[index] for index in sorted(search.decayed)),
    )


def _one_for_each_object(sets: Iterable[ElementSet]) -> tuple[ElementSet, ...]:
    return tuple({elements.id: elements for elements in sets}.values())


class _Leg(NamedTuple):
    """A part of a primary's span, on one element set or ephemeris."""

    trajectory: Trajectory
    path: PrimaryPath


class _Search:
    def __init__(
        self, secondaries: Sequence[OrbitInForce], span: Span, distance_m: float, own: int, stale_after: timedelta
    ) -> None:
        self._start, self._end = span
        self._distance_m = distance_m
        self._stale_after_s = stale_after.total_seconds()
        self.sets: list[ElementSet] = []
        self._stretches: list[Stretch] = []  # one for each of the sets
        on_ephemerides = []
        for orbit in secondaries:
            for stretch in orbit.stretches:
                if isinstance(stretch.source, ElementSet):
                    self.sets.append(stretch.source)
                    self._stretches.append(stretch)
                else:
                    on_ephemerides.append(stretch)
        self._ephemerides = EphemerisSecondaries(on_ephemerides, *span)
        self._rows = propagation.table(self.sets)
        self._ids = np.array([elements.id for elements in self.sets])
        self._spans_s = np.array([(stretch.start_s, stretch.end_s) for stretch in self._stretches]).reshape(-1, 2)
        days = (self._end - self._start) / timedelta(1)
        self._size = int(_OBJECT_DAYS_A_TASK / max(days, 2))
        batches = math.ceil(own * max(days, 0.5) / _PRIMARY_DAYS_A_BATCH)
        self.batch_size = math.ceil(own / batches) if own else 1
        self.tasks = math.ceil(len(self.sets) / self._size) * math.ceil(own / self.batch_size)
        self._steps = own
        self._done = 0.0
        self.approaches: list[Approach] = []
        self.coverage: list[Coverage] = []
        self.decayed: set[int] = set()

    def stale_sets(self) -> list[ElementSet]:
        epochs_s = self._rows[:, propagation.EPOCH]
        ages_s = np.maximum(self._start.timestamp() - epochs_s, epochs_s - self._spans_s[:, 0])
        return [self.sets[index] for index in np.flatnonzero(ages_s > self._stale_after_s).tolist()]

    def run(self, primaries: Sequence[Trajectory], workers: Workers) -> None:
        by_primary = []
        for primary in primaries:
            self._advance(0)
            by_primary.append(self._legs(primary))
            self._done += _PATH_SHARE
        legs = [leg for some in by_primary for leg in some]
        by_leg: list[list[Approach]] = [[] for _ in legs]
        if legs:
            own = path_batch([leg.path for leg in legs], self._start.timestamp())
            of_sets = self._sweep(own, workers, (1 - _PATH_SHARE) * len(primaries))
            of_ephemerides = self._ephemerides.brackets(own, self._distance_m)
            for path, approach in (
                *self._refine(legs, own, of_sets, self._stretches, lambda objects: set_states(self._rows[objects])),
                *self._refine(legs, own, of_ephemerides, self._ephemerides.stretches, self._ephemerides.states_of),
            ):
                by_leg[path].append(approach)
        found = iter(by_leg)
        for primary, some in zip(primaries, by_primary, strict=True):
            self.approaches += listed_once([approach for _ in some for approach in next(found)])
            self.coverage.append(self._coverage(primary, some))
        self._done = len(self.coverage)
        self._advance(0)

    def _sweep(self, own: PathBatch, workers: Workers, steps: float) -> Indices:
        """The brackets with the whole catalogue's element sets."""
        span_s = self._start.timestamp(), self._end.timestamp()
        parts = [slice(first, first + self._size) for first in range(0, len(self._rows), self._size)]
        tasks = [
            Task(self._rows[part], self._ids[part], self._spans_s[part], own, *span_s, self._distance_m)
            for part in parts
        ]
        brackets = [np.empty((0, 3), np.intp)]
        for place, findings in workers.share([partial(sweep, task) for task in tasks]):
            first = parts[place].start
            self.decayed.update((findings.decayed + first).tolist())
            brackets.append(findings.brackets + np.array([first, 0, 0]))
            self._advance(steps / (len(tasks) + 1))
        return np.concatenate(brackets)

    def _legs(self, primary: Trajectory) -> list[_Leg]:
        if not isinstance(primary, OrbitInForce):
            return [_Leg(primary, path) for path in primary_paths(primary, self._start, self._end)]
        legs = []
        for stretch, trajectory in zip(primary.stretches, primary.trajectories, strict=True):
            overlap_s = OVERLAP_S if isinstance(stretch.source, ElementSet) else 0.0
            within_s = stretch.start_s - overlap_s, stretch.end_s + overlap_s
            legs += [_Leg(trajectory, path) for path in primary_paths(trajectory, self._start, self._end, within_s)]
        return legs

    def _coverage(self, primary: Trajectory, legs: Sequence[_Leg]) -> Coverage:
        spans: list[Span] = []
        stale = None
        for trajectory, path in legs:
            first = utc(path.times_s[0])
            last = utc(path.times_s[-1])
            if spans and first <= spans[-1][1]:
                spans[-1] = spans[-1][0], max(last, spans[-1][1])
            else:
                spans.append((first, last))
            if isinstance(trajectory, ElementOrbit):
                epoch = trajectory.elements.epoch
                if max(self._start - epoch, epoch - first).total_seconds() > self._stale_after_s:
                    stale = trajectory.elements
        return Coverage(primary, tuple(spans), spans == [(self._start, self._end)], stale)

    def _refine(
        self,
        legs: Sequence[_Leg],
        own: PathBatch,
        brackets: Indices,
        stretches: Sequence[Stretch],
        states_of: Callable[[Indices], PairedStates],
    ) -> Iterator[tuple[int, Approach]]:
        """Each approach, with the index of its leg."""
        brackets = brackets[np.lexsort(brackets.T)]  # by path, and then by time
        for start in range(0, len(brackets), _BRACKETS_AT_ONCE):
            self._advance(0)
            objects, first, last = brackets[start : start + _BRACKETS_AT_ONCE].T
            paths = np.searchsorted(own.last, first).tolist()
            primaries = [legs[path].trajectory for path in paths]
            secondaries = [stretches[index] for index in objects.tolist()]
            some = Brackets(primaries, secondaries, own.times_s[first], own.times_s[last], states_of(objects))
            for index, approach in refine(some, self._distance_m).items():
                yield paths[index], approach

    def _advance(self, primaries: float) -> None:
        self._done += primaries
        checkpoint(self._done / self._steps)
