"""Results as JSON and CSV. These keys are a public contract: add to them, and never change one."""

import csv
import json
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TextIO

from ccconsole.assessment.flags import Flag
from ccconsole.assessment.records import Assessment
from ccconsole.config.maneuver import Goal
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnSelection, JournalEntry, ScheduledBurn
from ccconsole.formats.rejections import Rejection
from ccconsole.formats.values import iso

if TYPE_CHECKING:
    from ccconsole.astro.burn import Burn
    from ccconsole.maneuvers.mission_cost import MissionCost
    from ccconsole.maneuvers.planner import AssessedBurn
    from ccconsole.maneuvers.review import Review

Record = dict[str, Any]

CSV_COLUMNS = (
    *("id", "level", "status", "messages", "tca", "primary_id", "primary_name", "secondary_id", "secondary_name"),
    *("miss_m", "speed_m_s", "hbr_m", "hbr_source", "pc", "pc_method", "pc_2d", "pc_max", "pc_reported", "diluted"),
    *("raised_by", "flags", "source", "created", "message_id", "file"),
)


def assessment_record(file: str | None, assessment: Assessment) -> Record:
    return {
        "file": file,
        "message_id": assessment.message_id,
        "source": assessment.source.name,
        "created": iso(assessment.created),
        "tca": iso(assessment.tca),
        "primary": {"id": assessment.primary.id, "name": assessment.primary.name},
        "secondary": {"id": assessment.secondary.id, "name": assessment.secondary.name},
        "miss_m": assessment.miss_m,
        "rtn_m": assessment.rtn_m and list(assessment.rtn_m),
        "speed_m_s": assessment.speed_m_s,
        "hbr_m": assessment.hbr.metres,
        "hbr_source": assessment.hbr.source,
        "pc": assessment.pc,
        "pc_method": assessment.pc_method and str(assessment.pc_method),
        "pc_interval": assessment.pc_interval and list(assessment.pc_interval),
        "pc_2d": assessment.pc_2d,
        "pc_max": assessment.pc_max,
        "pc_reported": assessment.pc_reported,
        "diluted": assessment.diluted,
        "level": assessment.level.word,
        "raised_by": assessment.raised_by,
        "flags": _flags(assessment.flags),
    }


def _flags(flags: Iterable[Flag]) -> list[Record]:
    return [{"code": flag.code, "text": flag.text} for flag in flags]


def rejection_record(rejection: Rejection) -> Record:
    place = f"line {rejection.line}: " if rejection.line else ""
    return {"file": rejection.file, "error": place + rejection.cause, "line": rejection.line}


def event_record(file: str | None, event: Event) -> Record:
    return {
        "id": event.id or None,
        "messages": len(event.updates),
        "status": event.status,
        **assessment_record(file, event.assessment),
        "flags": _flags(event.flags),
        "sources": list(event.sources),
        "pinned": event.pinned,
        "decision": event.decision and entry_record(event.decision),
        "burn": event.order and _order(event.order),
    }


def detailed_event_record(file: str | None, event: Event) -> Record:
    history = [assessment_record(None, each.assessment) for each in event.updates]
    return {**event_record(file, event), "history": history, "journal": list(map(entry_record, event.journal))}


def entry_record(entry: JournalEntry) -> Record:
    return {
        "act": str(entry.act),
        "value": entry.value,
        "note": entry.note,
        "user": entry.user,
        "time": iso(entry.time),
        "level": entry.level.word,
        "burn": entry.burn and _selected(entry.burn),
    }


def _selected(burn: BurnSelection) -> Record:
    return {
        "object": burn.object_id,
        "epoch": iso(burn.epoch),
        "dv_m_s": list(burn.dv_m_s),
        "miss_m": burn.miss_m,
        "pc": burn.pc,
        "level": burn.level.word,
        "goal": goal_record(burn.goal),
    }


def goal_record(goal: Goal) -> Record:
    return {"pc": goal.pc, "miss_m": goal.miss_m, "radial_m": goal.radial_m, "leave_box": goal.leave_box}


def _order(order: ScheduledBurn) -> Record:
    return {**_selected(order.selection), "goal": goal_record(order.goal), "state": str(order.state)}


def review_record(review: "Review", files: Iterable[object] = ()) -> Record:
    """The selected burn, with its figures by the latest message."""
    return {
        **_order(review.order),
        "miss_m": review.miss_m,
        "pc": review.pc,
        "pc_combined": review.pc_combined,
        "level": review.level.word,
        "meets_goal": review.meets_goal,
        "in_message": str(review.contains),
        "warning": review.warning,
        "files": list(map(str, files)),
    }


def burn_record(burn: "AssessedBurn") -> Record:
    return {
        "epoch": iso(burn.epoch),
        "lead_s": burn.lead_s,
        "dv_m_s": list(burn.dv_m_s),
        "tca": iso(burn.tca),
        "miss_m": burn.miss_m,
        "rtn_m": list(burn.rtn_m),
        "pc": burn.pc,
        "pc_method": burn.pc_method and str(burn.pc_method),
        "level": burn.level.word,
        "past": burn.past,
        "pc_counted": burn.pc_counted,
        "pc_combined": burn.pc_combined,
        "meets_goal": burn.meets_goal,
        "strategy": burn.strategy,
        "ruled_out": list(burn.ruled_out),
        "off_plane_m": burn.off_plane_m,
        "length_s": burn.length_s,
        "propellant_kg": burn.propellant_kg,
        "too_long": burn.too_long,
        "other_events": [
            {
                "id": each.event_id or None,
                "name": each.name,
                "tca": iso(each.tca),
                "pc_before": each.pc_before,
                "pc": each.pc,
                "level": each.level.word,
                "worse": each.worse,
                "after_burn": each.reached,
            }
            for each in burn.others
        ],
    }


def cost_record(cost: "MissionCost") -> Record:
    def way_back(returns: "Sequence[Burn]") -> Record:
        burns = [{"epoch": iso(each.epoch), "dv_m_s": list(each.dv_m_s)} for each in returns]
        return {"burns": burns, "total_dv_m_s": cost.total_m_s(returns)}

    return {
        **cost.drift._asdict(),
        "return_to_orbit": way_back(cost.to_orbit),
        "return_to_slot": way_back(cost.to_slot),
    }


def write_json(records: Iterable[Record], stream: TextIO) -> None:
    stream.write(json.dumps(list(records), indent=2, allow_nan=False) + "\n")


def write_events_csv(records: Iterable[Record], stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(CSV_COLUMNS)
    for record in records:
        flat = {f"{key}_{part}": record[key][part] for key in ("primary", "secondary") for part in ("id", "name")}
        cells: Mapping[str, Any] = record | flat | {"flags": " ".join(flag["code"] for flag in record["flags"])}
        writer.writerow(_inert(cells[column]) for column in CSV_COLUMNS)


def _inert(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return "'" + value if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
