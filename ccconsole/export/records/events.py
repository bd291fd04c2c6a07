"""The records of an event, and of what its journal has: entries, the selected burn and its goal."""

from typing import TypedDict

from ccconsole.config.maneuver import Goal
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.checks import event_flags
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnSelection, JournalEntry
from ccconsole.events.rows import row_of
from ccconsole.export.records.assessments import AssessmentRecord, assessment_record, flag_records
from ccconsole.formats.values import iso


class GoalRecord(TypedDict):
    pc: float | None
    miss_m: float | None
    radial_m: float | None
    leave_box: bool


def goal_record(goal: Goal) -> GoalRecord:
    return {"pc": goal.pc, "miss_m": goal.miss_m, "radial_m": goal.radial_m, "leave_box": goal.leave_box}


class SelectedBurnRecord(TypedDict):
    object: str
    epoch: str
    dv_m_s: list[float]
    miss_m: float | None
    pc: float | None
    level: str | None
    goal: GoalRecord


def selected_burn_record(burn: BurnSelection) -> SelectedBurnRecord:
    return {
        "object": burn.object_id,
        "epoch": iso(burn.epoch),
        "dv_m_s": list(burn.dv_m_s),
        "miss_m": burn.miss_m,
        "pc": burn.pc,
        "level": None if burn.level is None else burn.level.word,
        "goal": goal_record(burn.goal),
    }


class FindingRecord(TypedDict):
    finding: str
    time: str
    outdated: bool


def _finding_record(order: ScheduledBurn) -> FindingRecord | None:
    entry = order.verification
    return {"finding": entry.value, "time": iso(entry.time), "outdated": bool(order.outdated_by)} if entry else None


class OrderRecord(SelectedBurnRecord):
    id: str
    state: str
    purpose: str
    event: str | None
    duration_s: float
    attitude: str | None
    achieved_dv_m_s: list[float] | None
    replaced_by: str | None
    tracking: str | None
    delivered: float | None
    verification: FindingRecord | None


def order_record(order: ScheduledBurn) -> OrderRecord:
    return {
        "id": order.id,
        **selected_burn_record(order.selection),
        "goal": goal_record(order.goal),
        "state": str(order.state),
        "purpose": str(order.purpose),
        "event": order.place.event_id or None,
        "duration_s": order.burn.duration_s,
        "attitude": order.burn.attitude and str(order.burn.attitude),
        "achieved_dv_m_s": list(order.achieved_m_s) if order.achieved_m_s else None,
        "replaced_by": order.replaced_by,
        "tracking": str(order.tracking.finding) if order.tracking else None,
        "delivered": order.delivered_share,
        "verification": _finding_record(order),
    }


class ScheduledRiskRecord(TypedDict):
    pc: float | None
    miss_m: float | None
    level: str


def _scheduled_record(event: Event) -> ScheduledRiskRecord | None:
    risk = event.scheduled
    return {"pc": risk.pc, "miss_m": risk.miss_m, "level": risk.level.word} if risk else None


class TotalRecord(TypedDict):
    least: float
    most: float
    level: str
    events: int


def _total_record(event: Event) -> TotalRecord | None:
    total = event.total
    if total is None:
        return None
    return {"least": total.pc.least, "most": total.pc.most, "level": total.level.word, "events": total.pc.events}


class EntryRecord(TypedDict):
    act: str
    value: str
    note: str
    user: str
    time: str
    level: str
    burn: SelectedBurnRecord | None


def entry_record(entry: JournalEntry) -> EntryRecord:
    return {
        "act": str(entry.act),
        "value": entry.value,
        "note": entry.note,
        "user": entry.user,
        "time": iso(entry.time),
        "level": entry.level.word,
        "burn": selected_burn_record(entry.burn) if entry.burn else None,
    }


class EventRecord(AssessmentRecord):
    """The keys of the assessment are those of the message that sets the level."""

    id: str | None
    messages: int
    status: str
    sources: list[str]
    pinned: str | None
    decision: EntryRecord | None
    burn: OrderRecord | None
    scheduled: ScheduledRiskRecord | None
    covered_by: list[str]
    open: bool
    total: TotalRecord | None
    quiet_s: float | None
    linked_events: list[str]


def event_record(file: str | None, event: Event) -> EventRecord:
    return {
        "id": event.id or None,
        "messages": len(event.updates),
        "status": event.status,
        **assessment_record(file, event.assessment),
        "flags": flag_records(event_flags(event)),
        "sources": list(event.sources),
        "pinned": event.pinned,
        "decision": entry_record(event.decision) if event.decision else None,
        "burn": order_record(event.order) if event.order else None,
        "scheduled": _scheduled_record(event),
        "covered_by": [burn.id for burn in event.covered_by],
        "open": row_of(event).is_open,
        "quiet_s": event.quiet_s,
        "linked_events": [link.event_id for link in event.drifts if link.event_id],
        "total": _total_record(event),
    }


class DetailedEventRecord(EventRecord):
    history: list[AssessmentRecord]
    journal: list[EntryRecord]


def detailed_event_record(file: str | None, event: Event) -> DetailedEventRecord:
    history = [assessment_record(None, update.received) for update in event.updates]
    return {**event_record(file, event), "history": history, "journal": list(map(entry_record, event.journal))}
