"""The demo's two burns, which the shift before selected: one fails, and one endangers a second event."""

import math
from dataclasses import replace
from datetime import datetime, timedelta

from ccconsole.assessment import identity
from ccconsole.assessment.records import Choices
from ccconsole.config.maneuver import SearchRequest
from ccconsole.demo.conjunctions import Conjunction, Craft
from ccconsole.demo.scenario import ENDANGERING, FAILING, GeneratedFile
from ccconsole.events.burns import JournalPlace
from ccconsole.events.journal import BurnMarked, BurnSelection, BurnState, Decided, Decision, JournalEntry, Stamp
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.workspace.case import Case
from ccconsole.workspace.workspace import Workspace

_HOUR = timedelta(hours=1)
_EVERY_MESSAGE = 2**31  # a serial number; the messages are not stored yet when the decisions are


def deliveries(workspace: Workspace, start: datetime) -> list[GeneratedFile]:
    """Records the burns in the journal, and returns their messages."""
    start = start.replace(microsecond=0)
    conjunctions = [*_failing(workspace, start), *_endangering(workspace, start)]
    return [
        GeneratedFile(0.0, f"burn-{item.secondary.id}-{item.created:%m%dT%H%M%S}.cdm", to_kvn(item.message()))
        for item in conjunctions
    ]


def _failing(workspace: Workspace, start: datetime) -> list[Conjunction]:
    """Tracking after the burn finds the satellite on its old orbit."""
    first = Conjunction(start + 26 * _HOUR, start - 22 * _HOUR, FAILING, Craft("91606", "FRAGMENT 606"), 12.0, 80.0)
    planner = _case(workspace, first).planner(first.created + _HOUR)
    (burn,) = planner.burns([(35 * _HOUR).total_seconds()], [(0.02, 0.0, 0.0)])
    _record(workspace, first, planner.select(burn), BurnState.COMMANDED)
    return [first, replace(first, created=start - _HOUR, radial_m=11.0, horizontal_m=84.0)]


def _endangering(workspace: Workspace, start: datetime) -> list[Conjunction]:
    """The second object is put where the burn takes the satellite."""
    first = Conjunction(start + 42 * _HOUR, start - 9 * _HOUR, ENDANGERING, Craft("91701", "FRAGMENT 701"), 15.0, 60.0)
    case = _case(workspace, first)
    planner = case.planner(first.created + _HOUR)
    burn = case.advice(planner, SearchRequest(min_lead_s=4 * planner.period_s, max_lead_s=5 * planner.period_s)).burns[
        0
    ]
    _record(workspace, first, planner.select(burn), BurnState.PLANNED)
    head_on = replace(
        first,
        tca=first.tca + timedelta(seconds=round(12 * planner.period_s)),
        created=start - _HOUR / 2,
        secondary=Craft("91702", "FRAGMENT 702"),
        radial_m=0.0,
        horizontal_m=0.0,
        approach_angle_deg=70.0,
    )
    moved = _case(workspace, head_on).planner(start).assess(burn.burn)
    radial_m = moved.rtn_m[0]
    aside_m = math.sqrt(moved.miss_m**2 - radial_m**2)
    sides = [replace(head_on, radial_m=8.0 - radial_m, horizontal_m=side * aside_m) for side in (1, -1)]
    return [first, min(sides, key=lambda side: _case(workspace, side).planner(start).assess(burn.burn).miss_m)]


def _case(workspace: Workspace, conjunction: Conjunction) -> Case:
    return Case.of_messages([conjunction.message()], None, workspace.config, Choices())


def _record(workspace: Workspace, conjunction: Conjunction, burn: BurnSelection, state: BurnState) -> None:
    seen = _case(workspace, conjunction).assessment
    time = conjunction.created + _HOUR
    stamp = Stamp(user="demo", time=time, level=seen.level, seen=_EVERY_MESSAGE, seen_until=seen.created, note="")
    entries: list[JournalEntry] = [Decided(Decision.MITIGATE, burn, seen.pc, seen.pc_counted, **stamp)]
    if state is not BurnState.PLANNED:
        entries.append(BurnMarked(burn, state, **stamp))
    workspace.record(JournalPlace(identity.pair_key(conjunction.message()), seen.tca.timestamp()), *entries)
