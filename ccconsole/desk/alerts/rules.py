"""Which changes of an event are worth an alert."""

from collections.abc import Iterator
from datetime import UTC, datetime
from enum import IntEnum
from typing import NamedTuple

from ccconsole.desk.config import Config
from ccconsole.store.outbox import Alert
from ccconsole.triage.policy import Level
from ccconsole.triage.rows import EventRow


class Due(IntEnum):
    NO = 0
    SOON = 1
    PASSED = 2


class Watched(NamedTuple):
    """An upcoming event, with what its row does not say."""

    row: EventRow
    decisions: int = 0  # how many its journal had, if it is reopened
    reopened_by: str | None = None


class Mark(NamedTuple):
    """What was last said of an event. One that was never heard of counts as green."""

    level: int = 0
    reopened: int = 0  # after which decision
    due: int = 0
    burn_fails: int = 0
    messages: int = 0  # from amber up, where each new one gets a report

    def __str__(self) -> str:
        return " ".join(str(int(each)) for each in self) if any(self) else ""

    @classmethod
    def parse(cls, text: str) -> "Mark":
        return cls(*map(int, text.split()))


def _burn_warning(row: EventRow) -> str | None:
    return getattr(row, "burn_warning", None)


def mark_of(watched: Watched, now_s: float, config: Config) -> Mark:
    row = watched.row
    left_s = row.tca_s - config.timeline.decide_s - now_s
    due = Due.PASSED if left_s <= 0 else Due.SOON if left_s <= config.alerts.deadline_warning_s else Due.NO
    messages = row.messages if row.level >= Level.AMBER else 0
    return Mark(row.level, watched.decisions, due if row.is_open else Due.NO, bool(_burn_warning(row)), messages)


def alert_for(watched: Watched, before: Mark, after: Mark, now: datetime, config: Config) -> Alert | None:
    """One alert gives all the reasons."""
    reasons, row = dict(_reasons(watched, before, after, config)), watched.row
    if not reasons:
        return None
    level = Level(row.level)
    numbers = [
        "no Pc" if row.pc is None else f"Pc {row.pc:.1e} ({row.pc_method})",
        *(["level raised by a rule"] if row.raised else []),
        *([] if row.miss_m is None else [f"miss {row.miss_m:.0f} m"]),
        f"TCA {_minute(row.tca_s)}",
    ]
    title = f"{level.name}: {row.primary_name} and {row.secondary_name}"
    text = f"{' '.join(reasons.values())} {', '.join(numbers)}.".replace(". no Pc", ". No Pc")
    return Alert(now, tuple(reasons), title, text, level, row.id, (row.primary_id, row.secondary_id))


def _reasons(watched: Watched, before: Mark, after: Mark, config: Config) -> Iterator[tuple[str, str]]:
    old, new = Level(before.level), Level(after.level)
    if new != old and (new > Level.GREEN or old >= Level.AMBER):
        yield "level", f"Now {new.word}." if old is Level.GREEN else f"Now {new.word}; it was {old.word}."
    if after.reopened and after.reopened != before.reopened:
        yield "reopened", f"Reopened: {watched.reopened_by}."
    if after.burn_fails and not before.burn_fails:
        yield "burn", f"The selected burn is no longer enough: {(_burn_warning(watched.row) or '').rstrip('.')}."
    if after.due > before.due:
        deadline = _minute(watched.row.tca_s - config.timeline.decide_s)
        yield "deadline", f"Undecided; the decision {'is' if after.due == Due.SOON else 'was'} due at {deadline}."


def _minute(time_s: float) -> str:
    return f"{datetime.fromtimestamp(time_s, UTC):%Y-%m-%d %H:%M}Z"
