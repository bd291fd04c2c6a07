"""The orbit in force for an object at each time, and what was ignored.

It is the newest operational ephemeris that has states then; else the latest element set whose epoch is not after
that time; else the earliest set. Screening, verification, passes, partners and overlays all ask `orbit_in_force`.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum, auto
from itertools import islice
from statistics import median_low
from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array
from ccconsole.errors import UsageError
from ccconsole.formats.elements.records import ElementSet
from ccconsole.lazy import cached_property
from ccconsole.screening.trajectory import EphemerisOrbit, EphemerisOrigin, Trajectory, as_trajectory

WHAT_IF_LASTS_S = 86400.0  # until an operational ephemeris is this much newer

SpanS = tuple[float, float]


@dataclass(frozen=True, eq=False)
class KnownEphemeris:
    """An ephemeris that is read only if it is needed."""

    object_id: str
    origin: EphemerisOrigin
    start_s: float
    end_s: float
    open: Callable[[], EphemerisOrbit]  # raises UsageError

    @classmethod
    def of(cls, orbit: EphemerisOrbit, origin: EphemerisOrigin) -> "KnownEphemeris":
        """One that has been read."""
        return cls(orbit.id, origin, orbit.start_s, orbit.end_s, lambda: orbit)


class Stretch(NamedTuple):
    """The times for which one element set or one ephemeris is in force."""

    source: ElementSet | EphemerisOrbit
    start_s: float
    end_s: float


class Unused(Enum):
    """Why an element set or an ephemeris is not in force at any time of a span."""

    SUPERSEDED = auto()  # by a newer one of its kind
    LATER_EPOCH = auto()  # an element set that comes into force only after the span
    HAS_EPHEMERIS = auto()  # an element set, where an ephemeris is in force
    OUTSIDE_SPAN = auto()  # an ephemeris with no states in the span
    WHAT_IF = auto()
    UNREADABLE = auto()


class PassedOver(NamedTuple):
    source: ElementSet | KnownEphemeris
    reason: Unused
    error: str = ""  # for one that is unreadable


@dataclass(frozen=True, eq=False)
class OrbitInForce:
    """One object over a span. It is a Trajectory, which may jump from one stretch to the next."""

    id: str
    start_s: float
    end_s: float
    stretches: tuple[Stretch, ...]  # in order of time; none if nothing is known for the span
    passed_over: tuple[PassedOver, ...] = ()

    @property
    def name(self) -> str:
        return self.stretches[0].source.name if self.stretches else self.id

    def at(self, time_s: float) -> ElementSet | EphemerisOrbit | None:
        """Where two stretches meet, the later one."""
        covering = (stretch for stretch in reversed(self.stretches) if stretch.start_s <= time_s <= stretch.end_s)
        return next((stretch.source for stretch in covering), None)

    def states(self, times_s: Array) -> tuple[Array, Array]:
        r_m, v_m_s = np.full((2, len(times_s), 3), np.nan)
        for stretch, trajectory in zip(self.stretches, self.trajectories, strict=True):
            inside = (stretch.start_s <= times_s) & (times_s <= stretch.end_s)
            if inside.any():
                r_m[inside], v_m_s[inside] = trajectory.states(times_s[inside])
        return r_m, v_m_s

    def covariance_rtn(self, time_s: float) -> Array | None:
        source = self.at(time_s)
        return source.covariance_rtn(time_s) if isinstance(source, EphemerisOrbit) else None

    @cached_property
    def trajectories(self) -> list[Trajectory]:
        """One for each stretch."""
        return [as_trajectory(stretch.source) for stretch in self.stretches]


def orbit_in_force(
    object_id: str, sets: Sequence[ElementSet], ephemerides: Sequence[KnownEphemeris], start_s: float, end_s: float
) -> OrbitInForce:
    """The span may be one instant. The ephemerides come newest first; of two sets with one epoch, the last counts."""
    if len(sets) == 1 and not ephemerides:  # as for nearly all of a catalogue
        return OrbitInForce(object_id, start_s, end_s, (Stretch(sets[0], start_s, end_s),))
    stretches: list[Stretch] = []
    passed_over: list[PassedOver] = []
    free = [(start_s, end_s)]
    for known in ephemerides:
        outcome = _ephemeris_stretches(known, free, (start_s, end_s))
        if isinstance(outcome, PassedOver):
            passed_over.append(outcome)
            continue
        stretches += outcome
        for stretch in outcome:
            free = _without(free, stretch)
    for elements, first_s, next_s in _reigns(sets):
        shared = [span for span in _overlaps(free, first_s, next_s) if span[0] < next_s]
        stretches += [Stretch(elements, *span) for span in shared]
        if shared:
            continue
        if next_s <= start_s:
            passed_over.append(PassedOver(elements, Unused.SUPERSEDED))
        else:
            passed_over.append(PassedOver(elements, Unused.LATER_EPOCH if first_s >= end_s else Unused.HAS_EPHEMERIS))
    stretches.sort(key=lambda stretch: stretch.start_s)
    return OrbitInForce(object_id, start_s, end_s, tuple(stretches), tuple(passed_over))


def what_ifs(ephemerides: Sequence[KnownEphemeris], start_s: float, end_s: float) -> list[KnownEphemeris]:
    """Of one object's ephemerides, newest first: the what-ifs that reach into the span, the newest of each name."""
    operational = (known.origin.created_s for known in ephemerides if not known.origin.what_if)
    oldest_s = max(operational, default=-math.inf) - WHAT_IF_LASTS_S
    by_name: dict[str, KnownEphemeris] = {}
    for known in ephemerides:
        if known.origin.what_if and known.origin.created_s > oldest_s:
            by_name.setdefault(known.origin.name, known)
    return [known for known in by_name.values() if known.start_s <= end_s and start_s <= known.end_s]


def what_if_orbit(known: KnownEphemeris, start_s: float, end_s: float) -> OrbitInForce:
    """The orbit as it would be if this ephemeris were adopted, and nothing else were known."""
    adopted = replace(known, origin=known.origin._replace(what_if=False))
    return orbit_in_force(known.object_id, (), [adopted], start_s, end_s)


def median_epoch(orbits: Iterable[OrbitInForce]) -> datetime | None:
    """Of the first element set that each object uses."""
    epochs = []
    for orbit in orbits:
        sets = (stretch.source for stretch in orbit.stretches if isinstance(stretch.source, ElementSet))
        epochs += [elements.epoch for elements in islice(sets, 1)]
    return median_low(epochs) if epochs else None


def what_if_name(orbit: Trajectory | ElementSet) -> str | None:
    """The name of the ephemeris, if it is a what-if."""
    origin = orbit.origin if isinstance(orbit, EphemerisOrbit) else None
    return origin.name if origin and origin.what_if else None


def _ephemeris_stretches(known: KnownEphemeris, free: list[SpanS], whole: SpanS) -> list[Stretch] | PassedOver:
    if known.origin.what_if:
        return PassedOver(known, Unused.WHAT_IF)
    if not _overlaps([whole], known.start_s, known.end_s):
        return PassedOver(known, Unused.OUTSIDE_SPAN)
    if not _overlaps(free, known.start_s, known.end_s):
        return PassedOver(known, Unused.SUPERSEDED)
    try:
        orbit = known.open()
    except UsageError as error:
        return PassedOver(known, Unused.UNREADABLE, str(error))
    stretches = [Stretch(orbit, *span) for covered in orbit.ephemeris.spans_s for span in _overlaps(free, *covered)]
    return stretches or PassedOver(known, Unused.OUTSIDE_SPAN)


def _reigns(sets: Sequence[ElementSet]) -> Iterator[tuple[ElementSet, float, float]]:
    """Each set, with its epoch and the next set's. The earliest also stands for all time before it."""
    by_epoch = {elements.epoch.timestamp(): elements for elements in sets}
    epochs_s = sorted(by_epoch)
    edges_s = [-math.inf, *epochs_s[1:], math.inf]
    for place, epoch_s in enumerate(epochs_s):
        yield by_epoch[epoch_s], edges_s[place], edges_s[place + 1]


def _overlaps(spans: list[SpanS], start_s: float, end_s: float) -> list[SpanS]:
    """To touch a span is not enough, unless that span is one instant."""
    found = []
    for span in spans:
        first_s = max(span[0], start_s)
        last_s = min(span[1], end_s)
        if first_s < last_s or (first_s, last_s) == span:
            found.append((first_s, last_s))
    return found


def _without(spans: list[SpanS], taken: Stretch) -> list[SpanS]:
    before = [(first_s, min(last_s, taken.start_s)) for first_s, last_s in spans if first_s < taken.start_s]
    after = [(max(first_s, taken.end_s), last_s) for first_s, last_s in spans if last_s > taken.end_s]
    return before + after


class OrbitCatalogue:
    """The element sets and the ephemerides that are known, by object."""

    def __init__(self, sets: Iterable[ElementSet] = (), ephemerides: Iterable[KnownEphemeris] = ()) -> None:
        """Of two ephemerides with one creation date, the one that is given first counts."""
        by_id: defaultdict[str, list[ElementSet]] = defaultdict(list)
        for elements in sets:
            by_id[elements.id].append(elements)
        self.sets = dict(by_id)
        self.ephemerides: dict[str, list[KnownEphemeris]] = {}
        for known in sorted(ephemerides, key=lambda known: -known.origin.created_s):
            self.ephemerides.setdefault(known.object_id, []).append(known)

    @property
    def ids(self) -> list[str]:
        return list(self.sets | self.ephemerides)

    def without(self, object_id: str) -> "OrbitCatalogue":
        others = OrbitCatalogue()
        others.sets = {id: sets for id, sets in self.sets.items() if id != object_id}
        others.ephemerides = {id: known for id, known in self.ephemerides.items() if id != object_id}
        return others

    def in_force(self, object_id: str, start_s: float, end_s: float) -> OrbitInForce:
        sets = self.sets.get(object_id, ())
        return orbit_in_force(object_id, sets, self.ephemerides.get(object_id, ()), start_s, end_s)

    def set_at(self, object_id: str, time_s: float) -> ElementSet | None:
        """The element set that is in force, or would be without the object's ephemerides."""
        source = orbit_in_force(object_id, self.sets.get(object_id, ()), (), time_s, time_s).at(time_s)
        return source if isinstance(source, ElementSet) else None
