"""What the next shift must know: what is open, what stands decided, and what changed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from ccconsole.assessment.records import Assessment
from ccconsole.config import quantities
from ccconsole.config.policy import Level
from ccconsole.errors import UsageError
from ccconsole.events.burns import RECENT_BURNS, ScheduledBurn
from ccconsole.events.deadlines import Deadline, DeadlineStep, next_deadline
from ccconsole.events.event import Event, EventStatus
from ccconsole.events.journal import JournalEntry
from ccconsole.events.rows import EventRow
from ccconsole.formats.rejections import Rejection
from ccconsole.formats.text import quote
from ccconsole.store import activity
from ccconsole.workspace import intake, schedule
from ccconsole.workspace.workspace import Workspace

SHIFT = timedelta(hours=12)
_NOTABLE_RATIO = 10.0


class HandoverItem(NamedTuple):
    """An event that is to come, and the next step on it."""

    event: Event
    deadline: Deadline | None
    burn_warning: str | None

    @property
    def due(self) -> datetime | None:
        return datetime.fromtimestamp(self.deadline.due_s, UTC) if self.deadline else None

    def is_late(self, now: datetime) -> bool:
        """Whether the deadline has gone by, on a step that the operator still has to take."""
        if self.deadline is None or self.deadline.due_s > now.timestamp():
            return False
        return self.deadline.pressing or self.deadline.step == DeadlineStep.BURN


class HandoverBurn(NamedTuple):
    burn: ScheduledBurn
    satellite_name: str
    warnings: list[str]


class ChangeKind(StrEnum):
    NEW = "new"
    ROSE = "rose"
    FELL = "fell"
    UNKNOWN = "unknown"
    PC_ROSE = "pc_rose"
    PC_FELL = "pc_fell"
    PASSED = "passed"


class EventChange(NamedTuple):
    kind: ChangeKind
    event: Event
    before: Assessment | None


@dataclass(frozen=True)
class Handover:
    since: datetime
    now: datetime
    rows: list[EventRow]  # every event
    open: list[HandoverItem]  # to come, and waiting for a decision; the nearest deadline first
    decided: list[HandoverItem]  # to come; green events that are ignored are left out
    burns: list[HandoverBurn]  # flown in the shift or to come, by epoch; routine ones only with a warning
    changes: list[EventChange]
    journal: list[tuple[Event, JournalEntry]]  # since then, oldest first
    messages: int  # new since then
    last_arrival: datetime | None
    rejections: list[Rejection]
    unread: int


def shift_start(text: str) -> datetime | timedelta:
    """A time, or how long ago. A bare number is refused: it would be read as seconds, and hide the shift."""
    try:
        if text.strip().lower().endswith(("s", "min", "h", "d")):
            return timedelta(seconds=quantities.span_s(text))
        return quantities.instant(text)
    except UsageError:
        raise UsageError(f"{quote(text)} is not understood; expected 8h, 2d or a time like 2026-03-12T06:00") from None


def handover(workspace: Workspace, start: datetime | timedelta = SHIFT) -> Handover:
    now = workspace.now()
    since = now - start if isinstance(start, timedelta) else start
    if since > now:
        raise UsageError(f"the shift cannot start at {since:%Y-%m-%d %H:%M}Z, which is after now")
    now_s = now.timestamp()
    since_s = since.timestamp()
    for _ in workspace.reassess():  # it writes, so it goes before the one reading that the rest shares
        pass
    with workspace.store.reading():
        rows = sorted(workspace.rows(), key=lambda row: (row.tca_s, row.id))
        arrivals = activity.arrivals(workspace.store, since_s, now_s)
        peaks = activity.peaks(workspace.store, now_s, since_s)
        acted = activity.acted_on(workspace.store, since_s)
        received_s = workspace.view().last_message_s()
        waiting = [row for row in rows if row.tca_s > now_s and row.is_open]
        decided = [row for row in rows if row.tca_s > now_s and _is_followed(row)]
        notable = {event_id for event_id, highest in peaks.items() if highest.peak > Level.GREEN}
        acted &= {row.id for row in rows}
        changed = [
            row.id
            for row in rows
            if row.tca_s > since_s
            and (row.id in notable or row.id in acted or row.level > Level.GREEN or row.status != EventStatus.NEW)
            and (row.id in arrivals or row.id in acted or row.has_burns or row.tca_s <= now_s)
        ]
        events = {
            event_id: workspace.event(event_id)
            for event_id in {*(row.id for row in waiting + decided), *changed, *acted}
        }

    def items(chosen: list[EventRow]) -> list[HandoverItem]:
        found = [
            HandoverItem(events[row.id], next_deadline(row, workspace.config.timeline, now_s), row.burn_warning)
            for row in chosen
        ]
        return sorted(found, key=lambda item: item.deadline.due_s if item.deadline else math.inf)

    entries = [(event, entry) for event in events.values() for entry in event.journal if since < entry.time <= now]
    changes = [
        change
        for event_id in changed
        for change in _changes(events[event_id], arrivals.get(event_id, set()), since, now)
    ]
    return Handover(
        since=since,
        now=now,
        rows=rows,
        open=items(waiting),
        decided=items(decided),
        burns=sorted(_burns(workspace, since), key=lambda item: item.burn.burn.epoch),
        changes=sorted(changes, key=lambda change: -change.event.assessment.level),
        journal=sorted(entries, key=lambda item: (item[1].time, item[0].id)),
        messages=sum(map(len, arrivals.values())),
        last_arrival=None if received_s is None else datetime.fromtimestamp(received_s, UTC),
        rejections=workspace.rejections(),
        unread=intake.count_unread(workspace),
    )


def _burns(workspace: Workspace, since: datetime) -> Iterator[HandoverBurn]:
    for satellite_id in workspace.store.journal.satellites():
        name = schedule.satellite_name(workspace.config, satellite_id, workspace.upcoming_rows(satellite_id))
        for burn in schedule.burns_of(workspace, satellite_id, since - RECENT_BURNS):
            warnings = schedule.warnings_of(workspace, burn)
            news = burn.is_live or (burn.changed is not None and burn.changed > since and not burn.replaced_by)
            if burn.is_short or (burn.burn.epoch > since and (warnings if burn.is_configured else news)):
                yield HandoverBurn(burn, name, warnings)


def _is_followed(row: EventRow) -> bool:
    return not row.is_open and (
        row.status not in (EventStatus.NEW, EventStatus.IGNORE) or row.level > Level.GREEN or bool(row.burn_state)
    )


def _changes(event: Event, arrived: set[int], since: datetime, now: datetime) -> Iterator[EventChange]:
    """The event now, against the event as it was known then. What stayed green is no news."""
    known = tuple(copy for copy in event.copies if copy.serial not in arrived)
    if any(max(burn.entry.time, burn.changed or since) > since for burn in event.burns):
        known = tuple(replace(copy, assessment=copy.received, on_schedule=None) for copy in known)
    journal = tuple(entry for entry in event.journal if entry.time <= since)
    before = replace(event, copies=known, journal=journal).assessment if known else None
    after = event.assessment
    if before is None:
        if any(update.assessment.level > Level.GREEN for update in event.updates):
            yield EventChange(ChangeKind.NEW, event, None)
    elif after.level != before.level:
        yield EventChange(_level_change(before.level, after.level), event, before)
    elif after.level > Level.GREEN and after.pc_counted and before.pc_counted:
        ratio = after.pc_counted / before.pc_counted
        if not 1 / _NOTABLE_RATIO < ratio < _NOTABLE_RATIO:
            yield EventChange(ChangeKind.PC_ROSE if ratio > 1 else ChangeKind.PC_FELL, event, before)
    if after.tca <= now and (after.level > Level.GREEN or event.status == EventStatus.MITIGATE):
        yield EventChange(ChangeKind.PASSED, event, before)


def _level_change(before: Level, after: Level) -> ChangeKind:
    if after is Level.UNKNOWN:  # an amber or red event that has lost its Pc has not fallen
        return ChangeKind.UNKNOWN
    return ChangeKind.ROSE if after > before else ChangeKind.FELL
