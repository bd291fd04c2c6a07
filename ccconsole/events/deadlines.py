"""The next step that an event waits for, and when it is due (Channumsin, 2.1)."""

from enum import StrEnum
from typing import NamedTuple

from ccconsole.config.maneuver import Timeline
from ccconsole.events.event import EventStatus
from ccconsole.events.journal import BurnState
from ccconsole.events.rows import EventRow


class DeadlineStep(StrEnum):
    ASSESS = "assess"
    PLAN = "plan"
    COMMAND = "command"
    UPLINK = "uplink"
    BURN = "burn"


class Deadline(NamedTuple):
    step: DeadlineStep
    due_s: float
    pressing: bool  # somebody has to act
    is_cut_off: bool = False  # the burn has ignited, and this is its end


class BurnDeadlines(NamedTuple):
    command_s: float
    uplink_s: float


def burn_deadlines(timeline: Timeline, tca_s: float, last_command_s: float, now_s: float) -> BurnDeadlines:
    """`last_command_s` is the command lead time before ignition. Where that is before the usual uplink, both move up.

    A deadline that has passed gives way to that last moment.
    """
    uplink_s = _uplink_s(timeline, tca_s, last_command_s)
    command_s = uplink_s - (timeline.command_s - timeline.uplink_s)
    return BurnDeadlines(*(due_s if due_s > now_s else last_command_s for due_s in (command_s, uplink_s)))


def _uplink_s(timeline: Timeline, tca_s: float, last_command_s: float) -> float:
    return min(tca_s - timeline.uplink_s, last_command_s)


def next_deadline(row: EventRow, timeline: Timeline, now_s: float) -> Deadline | None:
    if row.tca_s <= now_s:
        return None
    if row.burn_due_s is not None and not row.is_open:
        if row.burn_state == BurnState.PLANNED:
            due = burn_deadlines(timeline, row.tca_s, row.burn_due_s, now_s)
            return Deadline(DeadlineStep.COMMAND, due.command_s, True)
        if row.burn_state == BurnState.COMMANDED:
            assert row.burn_start_s is not None and row.burn_end_s is not None
            if now_s < (uplink_s := _uplink_s(timeline, row.tca_s, row.burn_due_s)):
                return Deadline(DeadlineStep.UPLINK, uplink_s, True)
            if now_s < row.burn_start_s:
                return Deadline(DeadlineStep.BURN, row.burn_start_s, False)
            return Deadline(DeadlineStep.BURN, row.burn_end_s, False, is_cut_off=True)
        return None
    if row.status in (EventStatus.NEW, EventStatus.IGNORE) and not row.is_open:
        return None
    if row.status == EventStatus.NEW and row.tca_s - timeline.assess_s > now_s:
        return Deadline(DeadlineStep.ASSESS, row.tca_s - timeline.assess_s, True)
    return Deadline(DeadlineStep.PLAN, row.tca_s - timeline.plan_s, row.is_open or row.status == EventStatus.MITIGATE)
