"""Which changes of an event raise an alert, and its text."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from ccconsole.alerts.mailed_burns import FailedBurn
from ccconsole.alerts.marks import DueStep, EventMark
from ccconsole.config.policy import Level
from ccconsole.config.settings import Config
from ccconsole.events.burns import BurnProblem, ScheduledBurn
from ccconsole.events.deadlines import DeadlineStep, next_deadline
from ccconsole.events.rows import EventRow
from ccconsole.store.outbox import Alert, AlertKind

_WORSE_BY = 10.0
_NOTEWORTHY_PC = 1e-7  # a red by a rule on the miss can have a far lower Pc, whose changes mean nothing
_DUE_STEPS = {  # the steps of the timeline that raise alerts
    DeadlineStep.ASSESS: DueStep.ASSESS,
    DeadlineStep.PLAN: DueStep.PLAN,
    DeadlineStep.COMMAND: DueStep.COMMAND,
}
DUE_TEXTS = {
    DueStep.ASSESS: "Undecided; a first assessment",
    DueStep.PLAN: "Undecided; the decision",
    DueStep.COMMAND: "The selected burn is not commanded; the command",
    DueStep.LAST_COMMAND: "The selected burn is not commanded; at the very latest, the command",
}


class WatchedEvent(NamedTuple):
    """An upcoming event's row, and the facts that the row lacks."""

    row: EventRow
    decisions: int = 0  # how many its journal has, if it is reopened
    reopened_by: str | None = None
    failed: FailedBurn | None = None


class _Due(NamedTuple):
    step: DueStep
    time_s: float


def mark_of(watched: WatchedEvent, before: EventMark, now_s: float, config: Config) -> EventMark:
    row = watched.row
    due = _due(row, now_s, config)
    return EventMark(
        level=Level(row.level),
        reopened_after=watched.decisions,
        due=due.step if due else None,
        is_overdue=due is not None and due.time_s <= now_s,
        burn_problem=BurnProblem(row.burn_problem) if row.burn_problem else None,
        messages=row.messages if row.level >= Level.AMBER else 0,
        least_pc=_least_pc(row, before),
        failed_burn=watched.failed.burn if watched.failed else None,
    )


def needs_report(before: EventMark, after: EventMark) -> bool:
    return after.level >= Level.AMBER and (after.level != before.level or after.messages != before.messages)


def alert_for(
    watched: WatchedEvent, before: EventMark, after: EventMark, now: datetime, config: Config
) -> Alert | None:
    """One alert gives all the reasons. None if there is no reason."""
    reasons = dict(_reasons(watched, before, after, now, config))
    if not reasons:
        return None
    row = watched.row
    title = event_title(after.level, row.primary_name, row.secondary_name)
    text = " ".join([*reasons.values(), figures(row.pc, row.pc_method, row.raised, row.miss_m, row.tca_s)])
    return Alert(now, tuple(reasons), title, text, after.level, row.id, (row.primary_id, row.secondary_id))


def event_title(level: Level, primary_name: str, secondary_name: str) -> str:
    return f"{level.name}: {primary_name} and {secondary_name}"


def figures(pc: float | None, method: str | None, is_raised: bool, miss_m: float | None, tca_s: float) -> str:
    numbers = ["No Pc" if pc is None else f"Pc {pc:.1e} ({method})"]
    if is_raised:
        numbers.append("level raised by a rule")
    if miss_m is not None:
        numbers.append(f"miss {miss_m:.0f} m")
    return f"{', '.join(numbers)}, TCA {_minute(tca_s)}."


def short_burn_alert(burn: ScheduledBurn, row: EventRow, now: datetime) -> Alert:
    """`row` is any event of the burn's satellite."""
    name = row.primary_name if row.primary_id == burn.object_id else row.secondary_name
    text = f"Burn {burn.id}, at {_minute(burn.burn.epoch.timestamp())}: {burn.tracking_text}."
    return Alert(now, (AlertKind.BURN,), f"Short burn: {name}, {burn.id}", text, Level.AMBER, None, (burn.object_id,))


def _least_pc(row: EventRow, before: EventMark) -> float | None:
    """A rise in small steps adds up, and a rise after a fall counts from the lowest."""
    if row.level != Level.RED:
        return None
    pc = row.pc if row.pc_counted is None else row.pc_counted  # a summary has only the one that it reports
    if pc is None:
        return before.least_pc
    is_worse = before.least_pc is not None and pc >= max(_WORSE_BY * before.least_pc, _NOTEWORTHY_PC)
    return pc if before.least_pc is None or is_worse else min(pc, before.least_pc)


def _due(row: EventRow, now_s: float, config: Config) -> _Due | None:
    """The event's next step, if somebody has to act and its time is near or past."""
    deadline = next_deadline(row, config.timeline, now_s)
    if deadline is None or not deadline.pressing or deadline.step not in _DUE_STEPS:
        return None
    if deadline.due_s - now_s > config.alerts.deadline_warning_s:
        return None
    step = DueStep.LAST_COMMAND if deadline.due_s == row.burn_due_s else _DUE_STEPS[deadline.step]
    return _Due(step, deadline.due_s)


def _reasons(
    watched: WatchedEvent, before: EventMark, after: EventMark, now: datetime, config: Config
) -> Iterator[tuple[AlertKind, str]]:
    if after.level != before.level and (after.level > Level.GREEN or before.level >= Level.AMBER):
        earlier = "" if before.level is Level.GREEN else f"; it was {before.level.word}"
        covered = f" Burn {watched.row.covered_by} is to clear it." if watched.row.covered_by else ""
        yield AlertKind.LEVEL, f"Now {after.level.word}{earlier}.{covered}"
    has_new_problem = after.burn_problem is not None and after.burn_problem != before.burn_problem
    if after.reopened_after and after.reopened_after != before.reopened_after:
        is_the_problem = has_new_problem and watched.reopened_by == watched.row.burn_warning
        cause = None if is_the_problem else watched.reopened_by
        yield AlertKind.REOPENED, f"Reopened: {cause}." if cause else "Reopened."
    elif before.least_pc is not None and after.least_pc is not None and after.least_pc > before.least_pc:
        which = "Its Pc" if after.least_pc == watched.row.pc else "The Pc that sets its level"
        yield AlertKind.WORSE, f"{which} rose from {before.least_pc:.1e} to {after.least_pc:.1e}, tenfold or more."
    if watched.failed and after.failed_burn != before.failed_burn:
        yield AlertKind.RECOMMENDATION, str(watched.failed)
    if has_new_problem:
        stop = "" if after.burn_problem is BurnProblem.UNSURE else "."  # that warning is a question
        which = "selected burn" if watched.row.burn_state else "schedule"
        yield AlertKind.BURN, f"Look at the {which}: {watched.row.burn_warning}{stop}"
    due = _due(watched.row, now.timestamp(), config)
    if due and (after.due != before.due or after.is_overdue != before.is_overdue):
        tense = "was" if after.is_overdue else "is"
        yield AlertKind.DEADLINE, f"{DUE_TEXTS[due.step]} {tense} due at {_minute(due.time_s)}."


def _minute(time_s: float) -> str:
    return f"{datetime.fromtimestamp(time_s, UTC):%Y-%m-%d %H:%M}Z"
