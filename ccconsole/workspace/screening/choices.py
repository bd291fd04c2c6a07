"""In words: which orbit each object used, and what was ignored."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import assert_never

from ccconsole.formats.elements.records import ElementSet
from ccconsole.screening.approaches import Approach
from ccconsole.screening.companions import Companion
from ccconsole.screening.in_force import KnownEphemeris, OrbitInForce, PassedOver, Stretch, Unused
from ccconsole.screening.trajectory import EphemerisOrbit, utc

_OBJECTS_NAMED = 10
_SOURCES_NAMED = 4


def orbit_notes(primaries: Sequence[OrbitInForce], secondaries: Sequence[OrbitInForce]) -> list[str]:
    """A line for each object that had a choice. Of many, those with ephemerides are named, and the rest are counted."""
    own_ids = {orbit.id for orbit in primaries}
    own = sorted(filter(_had_choice, primaries), key=lambda orbit: not _has_ephemeris(orbit))
    others = [orbit for orbit in secondaries if _had_choice(orbit) and orbit.id not in own_ids]
    notable = others if len(others) <= _OBJECTS_NAMED else list(filter(_has_ephemeris, others))
    named = [*own[:_OBJECTS_NAMED], *notable[:_OBJECTS_NAMED]]
    notes = [f"{orbit.name} ({orbit.id}) {described(orbit)}" for orbit in named]
    rest = [orbit for orbit in (*own, *others) if orbit not in named]
    if rest:
        notes.append(_counted(rest))
    return notes


def unreadable(orbits: Iterable[OrbitInForce]) -> list[str]:
    """The errors of the ephemerides that should have been used."""
    errors = (passed.error for orbit in orbits for passed in orbit.passed_over if passed.reason is Unused.UNREADABLE)
    return list(dict.fromkeys(errors))


def described(orbit: OrbitInForce) -> str:
    text = f"uses {sources_used(orbit)}" if orbit.stretches else "has no orbit for this time"
    by_reason: dict[tuple[Unused, bool], list[PassedOver]] = {}
    for passed in orbit.passed_over:
        by_reason.setdefault((passed.reason, isinstance(passed.source, ElementSet)), []).append(passed)
    unused = [f"{_group(group)}, {_why(reason)}" for (reason, _), group in by_reason.items()]
    return f"{text}. Not used: {'; '.join(unused)}" if unused else text


def sources_used(orbit: OrbitInForce) -> str:
    first, *later = orbit.stretches
    if len(later) >= _SOURCES_NAMED:
        sources = Counter(isinstance(source, ElementSet) for source in {stretch.source for stretch in orbit.stretches})
        return f"{_source(first.source)} at first, and in all by {_amounts(sources[True], sources[False])} in turn"
    return ", then by ".join([_source(first.source), *map(_from, later)])


def companion_note(approach: Approach, companion: Companion) -> str:
    primary_name = approach.primary.name
    other = f"{approach.secondary.name} ({approach.secondary.id})"
    match companion:
        case Companion.DOCKED:
            return (
                f"{other} is docked to {primary_name}, or is the same satellite under a second number: no Pc is given"
            )
        case Companion.SECOND_NUMBER:
            return f"{other} has the designator of {primary_name}, so it is that satellite under a second number"
        case Companion.FORMATION if isinstance(approach.secondary, EphemerisOrbit) and isinstance(
            approach.primary, EphemerisOrbit
        ):
            return f"{other} flies in formation with {primary_name}, and their ephemerides keep the least separation"
        case Companion.FORMATION:
            return (
                f"{other} flies in formation with {primary_name}, or is the same satellite. Element sets cannot "
                "resolve such a pair, so no Pc is given: judge it by an ephemeris of each"
            )
        case _:
            assert_never(companion)


def _had_choice(orbit: OrbitInForce) -> bool:
    return bool(orbit.passed_over) or len(orbit.stretches) > 1 or _has_ephemeris(orbit)


def _has_ephemeris(orbit: OrbitInForce) -> bool:
    return not all(isinstance(source, ElementSet) for source in _sources(orbit))


def _sources(orbit: OrbitInForce) -> Iterator[object]:
    yield from (stretch.source for stretch in orbit.stretches)
    yield from (passed.source for passed in orbit.passed_over)


def _source(source: ElementSet | EphemerisOrbit) -> str:
    if isinstance(source, ElementSet):
        return f"its element set of {source.epoch:%m-%d %H:%M}Z"
    return f"its ephemeris {source.origin.name}" if source.origin else "its ephemeris"


def _from(stretch: Stretch) -> str:
    return f"{_source(stretch.source)} from {utc(stretch.start_s):%m-%d %H:%M}Z"


def _group(group: Sequence[PassedOver]) -> str:
    """Element sets, or ephemerides, that were ignored for one reason."""
    sources = [passed.source for passed in group]
    epochs = [f"{source.epoch:%m-%d %H:%M}Z" for source in sources if isinstance(source, ElementSet)]
    if len(epochs) == 1:
        return f"the element set of {epochs[0]}"
    if epochs:
        return f"{len(epochs)} element sets of {epochs[0]} to {epochs[-1]}"
    names = [
        f"{source.origin.name} ({utc(source.start_s):%m-%d %H:%M}Z to {utc(source.end_s):%m-%d %H:%M}Z)"
        for source in sources
        if isinstance(source, KnownEphemeris)
    ]
    more = f" and {len(names) - _SOURCES_NAMED} more" if names[_SOURCES_NAMED:] else ""
    return ", ".join(names[:_SOURCES_NAMED]) + more


def _why(reason: Unused) -> str:
    match reason:
        case Unused.SUPERSEDED:
            return "superseded"
        case Unused.LATER_EPOCH:
            return "dated after the span"
        case Unused.HAS_EPHEMERIS:
            return "since an ephemeris goes first"
        case Unused.OUTSIDE_SPAN:
            return "not covering the span"
        case Unused.WHAT_IF:
            return "only a what-if"
        case Unused.UNREADABLE:
            return "unreadable"
        case _:
            assert_never(reason)


def _counted(orbits: Sequence[OrbitInForce]) -> str:
    used = Counter(
        isinstance(source, ElementSet) for orbit in orbits for source in {stretch.source for stretch in orbit.stretches}
    )
    passed_over = [passed for orbit in orbits for passed in orbit.passed_over]
    unused = Counter((passed.reason, isinstance(passed.source, ElementSet)) for passed in passed_over)
    parts = [
        f"{_amounts(unused[reason, True], unused[reason, False])}, {_why(reason)}"
        for reason in Unused
        if unused[reason, True] or unused[reason, False]
    ]
    text = f"other objects with a choice of orbits: {len(orbits):,}, by {_amounts(used[True], used[False]) or 'none'}"
    return f"{text}. Not used: {'; '.join(parts)}" if parts else text


def _amounts(sets: int, ephemerides: int) -> str:
    parts = []
    if sets:
        parts.append(f"{sets:,} element {'set' if sets == 1 else 'sets'}")
    if ephemerides:
        parts.append(f"{ephemerides:,} {'ephemeris' if ephemerides == 1 else 'ephemerides'}")
    return " and ".join(parts)
