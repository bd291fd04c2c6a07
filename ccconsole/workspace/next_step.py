"""The one thing that an operator should do next about an event."""

from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple, assert_never

from ccconsole.config.policy import Level
from ccconsole.events.burns import BurnProblem, BurnWarning, ScheduledBurn
from ccconsole.events.event import EventStatus
from ccconsole.events.journal import BurnState
from ccconsole.events.rows import row_of
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.partners import partner_of


class Task(Enum):
    NOTHING = auto()
    WAIT_FOR_MESSAGE = auto()
    WAIT_FOR_BURN = auto()
    DECIDE = auto()
    GET_BETTER_DATA = auto()  # there is no Pc, or only one from element sets
    DECIDE_ON_TOTAL = auto()  # it is green, and its pair's total is not
    DECIDE_AGAIN = auto()  # it was only watched, and the time for a plan has come
    CHECK_PARTNER = auto()
    SELECT_BURN = auto()
    REPLACE_BURN = auto()
    VERIFY = auto()
    EXPORT = auto()
    COMMAND = auto()
    COMMAND_OTHER = auto()  # the burn of another event, which covers this one
    SETTLE_LAPSED = auto()
    REPORT_OUTCOME = auto()
    SETTLE_SHORT = auto()
    ANSWER = auto()  # whether a message contains the burn


class NextStep(NamedTuple):
    task: Task
    burn_id: str | None = None


def next_step(case: Case, now: datetime) -> NextStep:
    """A problem with a burn comes first, then an open decision, then the burn's own steps."""
    event = case.event
    order = event.order
    if event.assessment.tca <= now:
        return NextStep(Task.REPORT_OUTCOME, order.id) if order and order.is_pending else NextStep(Task.NOTHING)
    if event.warning:
        return _for_warning(case, event.warning)
    if row_of(event).is_open:
        return NextStep(_decision(case))
    if order and order.is_pending:
        return NextStep(_for_own_burn(order, now), order.id)
    for burn in event.covered_by:
        if burn.is_pending:
            return NextStep(Task.COMMAND_OTHER if burn.state is BurnState.PLANNED else Task.WAIT_FOR_BURN, burn.id)
    return NextStep(_without_pending_burn(case, now))


def _for_warning(case: Case, warning: BurnWarning) -> NextStep:
    order = case.event.order
    match warning.problem:
        case BurnProblem.UNSURE:
            task = Task.ANSWER
        case BurnProblem.SHORT:
            task = Task.SETTLE_SHORT
        case BurnProblem.LAPSED:
            task = Task.SETTLE_LAPSED
        case BurnProblem.MISSES_GOAL:
            task = Task.REPLACE_BURN if order and order.state is BurnState.PLANNED else _decision(case)
        case BurnProblem.UNCHECKED:
            task = Task.DECIDE
        case _:
            assert_never(warning.problem)
    return NextStep(task, warning.burn_id)


def _decision(case: Case) -> Task:
    level = case.event.assessment.level
    if level is Level.UNKNOWN or case.is_from_element_sets:
        return Task.GET_BETTER_DATA
    return Task.SELECT_BURN if level is Level.RED and _can_burn(case) else Task.DECIDE


def _can_burn(case: Case) -> bool:
    return case.spacecraft.maneuverable and case.analysis.encounter is not None


def _for_own_burn(order: ScheduledBurn, now: datetime) -> Task:
    if order.burn.end <= now:
        return Task.REPORT_OUTCOME
    if order.state is BurnState.COMMANDED:
        return Task.WAIT_FOR_BURN
    if order.verification is None or order.outdated_by:
        return Task.VERIFY
    if order.verification.finding.is_failure:
        return Task.REPLACE_BURN
    return Task.COMMAND if order.exports else Task.EXPORT


def _without_pending_burn(case: Case, now: datetime) -> Task:
    event = case.event
    level = event.assessment.level
    if level is Level.GREEN:
        if event.status == EventStatus.NEW and event.total and event.total.is_flagged:
            return Task.GET_BETTER_DATA if case.is_from_element_sets else Task.DECIDE_ON_TOTAL
        partner = partner_of(case) if event.status == EventStatus.NEW else None
        return Task.CHECK_PARTNER if partner and partner.level > Level.GREEN else Task.NOTHING
    if event.status == EventStatus.IGNORE:
        return Task.NOTHING
    if event.order or event.covered_by:
        return Task.WAIT_FOR_MESSAGE
    if event.status == EventStatus.MITIGATE:
        return Task.SELECT_BURN if _can_burn(case) else Task.DECIDE
    plan_due_s = event.assessment.tca.timestamp() - case.config.timeline.plan_s
    decided_s = min(event.decision.time, now).timestamp() if event.decision else 0.0
    return Task.DECIDE_AGAIN if decided_s < plan_due_s <= now.timestamp() else Task.WAIT_FOR_MESSAGE
