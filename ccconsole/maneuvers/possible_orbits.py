"""The orbits that a satellite may still fly, each as the corrections that move a message onto it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

from ccconsole.events.burns import BurnInMessage, Correction, Corrections, ScheduledBurn, TrackingFinding
from ccconsole.events.journal import BurnState
from ccconsole.formats.values import Vector
from ccconsole.maneuvers.containment import NO_DV

_SAME_DV_M_S = 1e-9


class Outlook(Enum):
    """Which of the orbits are wanted."""

    POSSIBLE = auto()  # all of them, for the level
    INTENDED = auto()  # those with the schedule flown as intended, for a burn's goal
    TO_PLAN_ON = auto()  # as intended from now on, and whatever may have happened until now


class BurnOutcomes(NamedTuple):
    """One burn against one message."""

    burn: ScheduledBurn
    content: BurnInMessage
    flown_m_s: tuple[Vector, ...]  # each possibility, the most likely first
    tracked: bool  # the message rests on tracking, so it cannot contain more than was flown


class PossibleOrbit(NamedTuple):
    corrections: Corrections
    contents: tuple[int, ...]  # for each burn, which of its possible contents is taken
    missing: frozenset[str]  # the ids of the live burns that are not flown


def flown_dvs(burn: ScheduledBurn, now: datetime, outlook: Outlook) -> tuple[Vector, ...]:
    """Each delta-v that the satellite may fly for this burn, the most likely first."""
    expected = burn.expected_m_s
    tracking = burn.tracking
    if burn.state is BurnState.CANCELLED:
        return (NO_DV,)
    if tracking is None:
        if burn.state is BurnState.FAILED:
            return (NO_DV,)
        doubtful = outlook is Outlook.POSSIBLE or (outlook is Outlook.TO_PLAN_ON and burn.burn.start <= now)
        return (expected, NO_DV) if burn.is_lapsed(now) or (burn.is_pending and doubtful) else (expected,)
    if tracking.settled:
        return (tracking.dv_m_s,)
    if burn.state is BurnState.FAILED:
        return tuple(dict.fromkeys((tracking.dv_m_s, NO_DV)))
    if tracking.finding is TrackingFinding.CONFIRMED:
        return (tracking.dv_m_s,)
    # It may be a failed thruster, or an orbit determination that lags.
    return (expected,) if burn.is_overruled else (tracking.dv_m_s, expected)


def possible_orbits(outcomes: Sequence[BurnOutcomes]) -> list[PossibleOrbit]:
    """The combinations that matter, the most likely first: all burns, none, and each one missing.

    Where the message's contents are unknown, they vary in the same way.
    """
    orbits = []
    contents = _combinations([len(outcome.content.dvs_m_s) for outcome in outcomes])
    flights = _combinations([len(outcome.flown_m_s) for outcome in outcomes])
    for (content, content_varies), (flight, flight_varies) in product(contents, flights):
        if content_varies is None or flight_varies in (None, content_varies):
            corrections = (_correction(*choice) for choice in zip(outcomes, content, flight, strict=True))
            missing = frozenset(
                outcome.burn.id
                for outcome, option in zip(outcomes, flight, strict=True)
                if outcome.burn.is_live and outcome.flown_m_s[option] == NO_DV
            )
            orbits.append(PossibleOrbit(tuple(filter(None, corrections)), content, missing))
    return orbits


def _combinations(counts: Sequence[int]) -> list[tuple[tuple[int, ...], int | None]]:
    """All first options, all last options, and each option alone among the first; with the place of that one."""
    first = (0,) * len(counts)
    found: dict[tuple[int, ...], int | None] = {first: None, tuple(count - 1 for count in counts): None}
    for place, option in _alternatives(counts):
        found.setdefault((*first[:place], option, *first[place + 1 :]), place)
    return list(found.items())


def _alternatives(counts: Sequence[int]) -> Iterator[tuple[int, int]]:
    return ((place, option) for place, count in enumerate(counts) for option in range(1, count))


def _correction(outcome: BurnOutcomes, content: int, flight: int) -> Correction | None:
    contained = outcome.content.dvs_m_s[content]
    flown = outcome.flown_m_s[flight]
    if contained is None or math.dist(flown, contained) < _SAME_DV_M_S:
        return None
    adds = math.hypot(*flown) > math.hypot(*contained)
    if outcome.tracked and outcome.content.measured_m_s and not adds:
        return None
    burn = outcome.burn
    along, normal, conormal = (part - other for part, other in zip(flown, contained, strict=True))
    difference = replace(burn.burn, dv_m_s=(along, normal, conormal))
    return Correction(burn.id, burn.object_id, difference, burn.selection.burn_error if adds else 0.0)
