"""Which changes of an event are worth an alert."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from ccconsole.config.policy import Level
from ccconsole.config.settings import Config
from ccconsole.events.deadlines import Deadline, next_deadline
from ccconsole.events.rows import EventRow
from ccconsole.store.outbox import Alert

_STEPS = {  # what is due, by the timeline's name for it
    "assess": "Undecided; a first assessment",
    "plan": "Undecided; the decision",
    "command": "The selected burn is not commanded; the command",
    "last": "The selected burn is not commanded; at the very latest, the command",
}


class Watched(NamedTuple):
    """An upcoming event, with what its row does not say."""

    row: EventRow
    decisions: int = 0  # how many its journal had, if it is reopened
    reopened_by: str | None = None


class Mark(NamedTuple):
    """What was last said of an event. One that was never heard of counts as green."""

    level: int = 0
    reopened: int = 0  # after which decision
    due: str = ""  # the step, and whether it "is" or "was" due
    burn: str = ""  # what is wrong with it, less the numbers
    messages: int = 0  # from amber up, where each new one gets a report

    def __str__(self) -> str:
        return "|".join(map(str, self)) if any(self) else ""

    @classmethod
    def parse(cls, text: str) -> "Mark":
        if not text:
            return cls()
        level, reopened, due, burn, messages = text.split("|")
        return cls(int(level), int(reopened), due, burn, int(messages))


def mark_of(watched: Watched, now_s: float, config: Config) -> Mark:
    row = watched.row
    due = ""
    deadline = _deadline(row, now_s, config)
    if deadline and deadline.due_s - now_s <= config.alerts.deadline_warning_s:
        step = "last" if deadline.due_s == row.burn_due_s else deadline.step
        due = f"{step} {'is' if deadline.due_s > now_s else 'was'}"
    burn = (row.burn_warning or "").partition(":")[0]
    return Mark(int(row.level), watched.decisions, due, burn, row.messages if row.level >= Level.AMBER else 0)


def _deadline(row: EventRow, now_s: float, config: Config) -> Deadline | None:
    deadline = next_deadline(row, config.timeline, now_s)
    return deadline if deadline and deadline.pressing and deadline.step in _STEPS else None


def alert_for(watched: Watched, before: Mark, after: Mark, now: datetime, config: Config) -> Alert | None:
    """One alert gives all the reasons."""
    reasons = dict(_reasons(watched, before, after, now, config))
    row = watched.row
    if not reasons:
        return None
    level = Level(row.level)
    numbers = [
        "No Pc" if row.pc is None else f"Pc {row.pc:.1e} ({row.pc_method})",
        *(["level raised by a rule"] if row.raised else []),
        *([] if row.miss_m is None else [f"miss {row.miss_m:.0f} m"]),
        f"TCA {_minute(row.tca_s)}",
    ]
    title = f"{level.name}: {row.primary_name} and {row.secondary_name}"
    text = f"{' '.join(reasons.values())} {', '.join(numbers)}."
    return Alert(now, tuple(reasons), title, text, level, row.id, (row.primary_id, row.secondary_id))


def _reasons(watched: Watched, before: Mark, after: Mark, now: datetime, config: Config) -> Iterator[tuple[str, str]]:
    old = Level(before.level)
    new = Level(after.level)
    if new != old and (new > Level.GREEN or old >= Level.AMBER):
        yield "level", f"Now {new.word}." if old is Level.GREEN else f"Now {new.word}; it was {old.word}."
    if after.reopened and after.reopened != before.reopened:
        yield "reopened", f"Reopened: {watched.reopened_by}."
    if after.burn and after.burn != before.burn:
        yield "burn", f"Look at the selected burn: {watched.row.burn_warning}" + "." * (after.burn[-1] != "?")
    if after.due and after.due != before.due and (deadline := _deadline(watched.row, now.timestamp(), config)):
        step, tense = after.due.split()
        yield "deadline", f"{_STEPS[step]} {tense} due at {_minute(deadline.due_s)}."


def _minute(time_s: float) -> str:
    return f"{datetime.fromtimestamp(time_s, UTC):%Y-%m-%d %H:%M}Z"
