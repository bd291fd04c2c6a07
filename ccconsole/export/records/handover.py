"""The records of the shift handover. Each has a `section`, which says which of them it is."""

from collections.abc import Iterator
from datetime import datetime
from typing import Literal, TypedDict

from ccconsole.export.records.assessments import RejectionRecord, rejection_record
from ccconsole.export.records.events import (
    EntryRecord,
    EventRecord,
    OrderRecord,
    entry_record,
    event_record,
    order_record,
)
from ccconsole.formats.values import iso
from ccconsole.workspace.handover import EventChange, Handover, HandoverItem


class HandoverBurnRecord(OrderRecord):
    warnings: list[str]


class HandoverShiftRecord(TypedDict):
    section: Literal["shift"]
    since: str
    now: str
    messages: int
    last_arrival: str | None
    unread_files: int
    burns: list[HandoverBurnRecord]


def _shift_record(shift: Handover) -> HandoverShiftRecord:
    return {
        "section": "shift",
        "since": iso(shift.since),
        "now": iso(shift.now),
        "messages": shift.messages,
        "last_arrival": iso(shift.last_arrival) if shift.last_arrival else None,
        "unread_files": shift.unread,
        "burns": [{**order_record(item.burn), "warnings": item.warnings} for item in shift.burns],
    }


class HandoverEventRecord(EventRecord):
    section: Literal["open", "decided"]
    step: str | None
    deadline: str | None
    late: bool
    reopened_by: str | None
    burn_warning: str | None


def _item_record(section: Literal["open", "decided"], item: HandoverItem, now: datetime) -> HandoverEventRecord:
    return {
        "section": section,
        **event_record(None, item.event),
        "step": item.deadline.step if item.deadline else None,
        "deadline": iso(item.due) if item.due else None,
        "late": item.is_late(now),
        "reopened_by": item.event.reopened_by,
        "burn_warning": item.burn_warning,
    }


class EarlierRiskRecord(TypedDict):
    level: str
    pc: float | None


class HandoverChangeRecord(EventRecord):
    section: Literal["changed"]
    change: str
    before: EarlierRiskRecord | None


def _change_record(change: EventChange) -> HandoverChangeRecord:
    before = change.before
    return {
        "section": "changed",
        **event_record(None, change.event),
        "change": change.kind,
        "before": {"level": before.level.word, "pc": before.pc} if before else None,
    }


class HandoverEntryRecord(EntryRecord):
    section: Literal["journal"]
    id: str


class HandoverRejectionRecord(RejectionRecord):
    section: Literal["rejected"]


HandoverRecord = (
    HandoverShiftRecord | HandoverEventRecord | HandoverChangeRecord | HandoverEntryRecord | HandoverRejectionRecord
)


def handover_records(shift: Handover) -> Iterator[HandoverRecord]:
    """The shift itself comes first."""
    yield _shift_record(shift)
    for item in shift.open:
        yield _item_record("open", item, shift.now)
    for item in shift.decided:
        yield _item_record("decided", item, shift.now)
    yield from map(_change_record, shift.changes)
    for event, entry in shift.journal:
        yield {"section": "journal", "id": event.id, **entry_record(entry)}
    for rejection in shift.rejections:
        yield {"section": "rejected", **rejection_record(rejection)}
