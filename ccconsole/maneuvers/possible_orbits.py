"""The orbits that a satellite may still fly, each as the corrections that move a message onto it."""

import math
from collections.abc import Sequence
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
_MOST_DOUBTS_COMBINED = 3  # with more, each is taken alone, and all are taken together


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
    is_past: bool  # its epoch is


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
    """The combinations that matter, the most likely first: all the burns to come, none, and each one missing.

    Each is combined with the doubts about the past: what the message contains, and what was flown.
    """
    doubts = [len(outcome.content.dvs_m_s) for outcome in outcomes]
    doubts += [len(outcome.flown_m_s) if outcome.is_past else 1 for outcome in outcomes]
    choices = [1 if outcome.is_past else len(outcome.flown_m_s) for outcome in outcomes]
    are_few = sum(count > 1 for count in doubts) <= _MOST_DOUBTS_COMBINED
    pasts = list(product(*map(range, doubts))) if are_few else _combinations(doubts)
    corrections = [_corrections(outcome) for outcome in outcomes]
    orbits = []
    for past, future in product(pasts, _combinations(choices)):
        content = past[: len(outcomes)]
        flight = list(map(max, past[len(outcomes) :], future))
        chosen = (table[row][column] for table, row, column in zip(corrections, content, flight, strict=True))
        missing = frozenset(
            outcome.burn.id
            for outcome, option in zip(outcomes, flight, strict=True)
            if outcome.burn.is_live and outcome.flown_m_s[option] == NO_DV
        )
        orbits.append(PossibleOrbit(tuple(filter(None, chosen)), content, missing))
    return orbits


def _combinations(counts: Sequence[int]) -> list[tuple[int, ...]]:
    """All first options, all last options, and each other option alone among the first."""
    first = (0,) * len(counts)
    last = tuple(count - 1 for count in counts)
    alone = [
        (*first[:place], option, *first[place + 1 :])
        for place, count in enumerate(counts)
        for option in range(1, count)
    ]
    return list(dict.fromkeys([first, last, *alone]))


def _corrections(outcome: BurnOutcomes) -> list[list[Correction | None]]:
    """A row for each delta-v that the message may contain, and a column for each that may be flown."""
    return [
        [_correction(outcome, contained, flown) for flown in outcome.flown_m_s] for contained in outcome.content.dvs_m_s
    ]


def _correction(outcome: BurnOutcomes, contained: Vector | None, flown: Vector) -> Correction | None:
    if contained is None or math.dist(flown, contained) < _SAME_DV_M_S:
        return None
    adds = math.hypot(*flown) > math.hypot(*contained)
    if outcome.tracked and outcome.content.measured_m_s and not adds:
        return None
    burn = outcome.burn
    along, normal, conormal = (part - other for part, other in zip(flown, contained, strict=True))
    difference = replace(burn.burn, dv_m_s=(along, normal, conormal))
    return Correction(burn.id, burn.object_id, difference, burn.selection.burn_error if adds else 0.0)
