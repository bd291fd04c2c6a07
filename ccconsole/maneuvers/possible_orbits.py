"""The orbits that a satellite may still fly, each as the corrections that move a message onto it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

from ccconsole.events.burns import BurnInMessage, Correction, Corrections, ScheduledBurn
from ccconsole.events.journal import BurnState
from ccconsole.formats.values import Vector
from ccconsole.maneuvers.containment import NO_DV

_SAME_DV_M_S = 1e-9
_MOST_ORBITS = 64  # up to which every combination of doubts is judged

# For one burn: a row for each delta-v that the message may contain, and a column for each that may be flown.
_Table = list[list[Correction | None]]
_Cell = tuple[int, int]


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
    if burn.is_confirmed:
        return (tracking.dv_m_s,)
    # It may be a failed thruster, or an orbit determination that lags.
    return (expected,) if burn.is_overruled else (tracking.dv_m_s, expected)


def possible_orbits(outcomes: Sequence[BurnOutcomes]) -> list[PossibleOrbit]:
    """The combinations that matter, the most likely first: all the burns to come, none, and each one missing.

    Each is combined with the doubts about the past: what the message contains, and what was flown.
    """
    tables = [_corrections(outcome) for outcome in outcomes]
    choices = [1 if outcome.is_past else len(outcome.flown_m_s) for outcome in outcomes]
    futures = _combinations(choices, (0,) * len(outcomes))
    orbits = []
    for past, future in product(_pasts(outcomes, tables, _MOST_ORBITS // len(futures)), futures):
        contents = tuple(content for content, _ in past)
        flights = [max(flown, to_come) for (_, flown), to_come in zip(past, future, strict=True)]
        chosen = (table[content][flight] for table, content, flight in zip(tables, contents, flights, strict=True))
        missing = frozenset(
            outcome.burn.id
            for outcome, flight in zip(outcomes, flights, strict=True)
            if outcome.burn.is_live and outcome.flown_m_s[flight] == NO_DV
        )
        orbits.append(PossibleOrbit(tuple(filter(None, chosen)), contents, missing))
    return orbits


def _pasts(outcomes: Sequence[BurnOutcomes], tables: Sequence[_Table], most: int) -> list[tuple[_Cell, ...]]:
    """Each has, for every burn, one of its possible contents and one of the ways in which it may have gone.

    Of too many, those are kept in which at most one burn departs from the most likely, or from the message's orbit.
    """
    cells = [
        list(product(range(len(table)), range(len(outcome.flown_m_s) if outcome.is_past else 1)))
        for outcome, table in zip(outcomes, tables, strict=True)
    ]
    counts = list(map(len, cells))
    if math.prod(counts) <= most:
        return list(product(*cells))
    as_stated = tuple(
        next((option for option, (row, column) in enumerate(own) if table[row][column] is None), 0)
        for own, table in zip(cells, tables, strict=True)
    )
    kept = dict.fromkeys(_combinations(counts, (0,) * len(counts)) + _combinations(counts, as_stated))
    return [tuple(own[option] for own, option in zip(cells, options, strict=True)) for options in kept]


def _combinations(counts: Sequence[int], usual: tuple[int, ...]) -> list[tuple[int, ...]]:
    """The usual options, all the last options, and each other option alone among the usual ones."""
    last = tuple(count - 1 for count in counts)
    alone = [
        (*usual[:place], option, *usual[place + 1 :]) for place, count in enumerate(counts) for option in range(count)
    ]
    return list(dict.fromkeys([usual, last, *alone]))


def _corrections(outcome: BurnOutcomes) -> _Table:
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
