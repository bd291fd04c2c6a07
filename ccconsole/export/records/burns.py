"""The records of burns: a burn and what it does, its mission cost, and the review of a selected one."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import NotRequired, TypedDict

from ccconsole.astro.burn import Burn
from ccconsole.events.exports import Reply, SentExport
from ccconsole.events.journal import FormationBreach
from ccconsole.export.records.events import OrderRecord, order_record
from ccconsole.formats.values import iso
from ccconsole.maneuvers.mission_cost import MissionCost
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.maneuvers.review import Review


class ReturnBurnRecord(TypedDict):
    epoch: str
    dv_m_s: list[float]


class ReturnRecord(TypedDict):
    burns: list[ReturnBurnRecord]
    total_dv_m_s: float


def _return_record(cost: MissionCost, burns: Sequence[Burn]) -> ReturnRecord:
    return {
        "burns": [{"epoch": iso(burn.epoch), "dv_m_s": list(burn.dv_m_s)} for burn in burns],
        "total_dv_m_s": cost.total_m_s(burns),
    }


class CostRecord(TypedDict):
    axis_m: float
    period_s: float
    along_track_m_day: float
    ground_track_m_day: float
    solar_time_s_day: float
    return_to_orbit: ReturnRecord
    return_to_slot: ReturnRecord


def cost_record(cost: MissionCost) -> CostRecord:
    drift = cost.drift
    return {
        "axis_m": drift.axis_m,
        "period_s": drift.period_s,
        "along_track_m_day": drift.along_track_m_day,
        "ground_track_m_day": drift.ground_track_m_day,
        "solar_time_s_day": drift.solar_time_s_day,
        "return_to_orbit": _return_record(cost, cost.to_orbit),
        "return_to_slot": _return_record(cost, cost.to_slot),
    }


class OtherEventRecord(TypedDict):
    id: str | None
    name: str
    tca: str
    pc_before: float | None
    pc: float | None
    level: str
    worse: bool
    after_burn: bool


class BreachRecord(TypedDict):
    partner: str
    least_separation_m: float
    limit_m: float


def _breach_record(breach: FormationBreach) -> BreachRecord:
    return {"partner": breach.partner_id, "least_separation_m": breach.least_m, "limit_m": breach.limit_m}


class FiringRecord(TypedDict):
    start: str
    duration_s: float


def firing_records(burn: Burn) -> list[FiringRecord]:
    return [
        {"start": iso(burn.epoch + timedelta(seconds=start_s)), "duration_s": end_s - start_s}
        for start_s, end_s in burn.spans_s
    ]


class BurnRecord(TypedDict):
    epoch: str
    lead_s: float
    dv_m_s: list[float]
    tca: str
    miss_m: float
    rtn_m: list[float]
    pc: float | None
    pc_method: str | None
    level: str
    past: bool
    pc_counted: float | None
    pc_max: float | None
    pc_combined: float | None
    pc_partial: float | None
    worse_if_cut_off: bool
    meets_goal: bool
    strategy: str
    ruled_out: list[str]
    off_plane_m: float
    duration_s: float
    firings: list[FiringRecord]
    attitude: str | None
    length_s: float | None
    propellant_kg: float | None
    too_long: bool
    breach: BreachRecord | None
    other_events: list[OtherEventRecord]
    cost: NotRequired[CostRecord]


def burn_record(burn: AssessedBurn) -> BurnRecord:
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
        "pc_max": burn.pc_max,
        "pc_combined": burn.pc_combined,
        "pc_partial": burn.cut_off.pc,
        "worse_if_cut_off": burn.cut_off.worse is not None,
        "meets_goal": burn.meets_goal,
        "strategy": burn.strategy,
        "ruled_out": list(burn.ruled_out),
        "off_plane_m": burn.off_plane_m,
        "duration_s": burn.burn.duration_s,
        "firings": firing_records(burn.burn),
        "attitude": burn.burn.attitude and str(burn.burn.attitude),
        "length_s": burn.length_s,
        "propellant_kg": burn.propellant_kg,
        "too_long": burn.too_long,
        "breach": _breach_record(burn.breach) if burn.breach else None,
        "other_events": [
            {
                "id": other.event_id or None,
                "name": other.name,
                "tca": iso(other.tca),
                "pc_before": other.pc_before,
                "pc": other.pc,
                "level": other.level.word,
                "worse": other.worse,
                "after_burn": other.reached,
            }
            for other in burn.others
        ],
    }


class ReplyRecord(TypedDict):
    event: str
    name: str
    tca: str
    miss_m: float | None
    pc: float | None
    level: str
    new: bool


def _reply_record(reply: Reply) -> ReplyRecord:
    message = reply.message
    return {
        "event": reply.event_id,
        "name": reply.other.name,
        "tca": iso(message.tca),
        "miss_m": message.miss_m,
        "pc": message.pc,
        "level": message.level.word,
        "new": reply.is_new,
    }


class ExportRecord(TypedDict):
    provider: str | None
    name: str
    time: str
    what_if: bool
    outdated: bool
    replies: list[ReplyRecord]


def _export_record(sent: SentExport) -> ExportRecord:
    entry = sent.entry
    return {
        "provider": entry.provider and str(entry.provider),
        "name": entry.value,
        "time": iso(entry.time),
        "what_if": entry.what_if,
        "outdated": sent.superseded is not None or not sent.is_latest,
        "replies": list(map(_reply_record, sent.replies)),
    }


class ReviewRecord(OrderRecord):
    pc_combined: float | None
    meets_goal: bool
    in_message: str
    warning: str | None
    warnings: list[str]
    files: list[str]
    exports: list[ExportRecord]


def review_record(review: Review, files: Iterable[object] = ()) -> ReviewRecord:
    """The selected burn, with its figures by the latest message."""
    return {
        **order_record(review.order),
        "miss_m": review.miss_m,
        "pc": review.pc,
        "pc_combined": review.pc_combined,
        "level": review.level.word,
        "meets_goal": review.meets_goal,
        "in_message": str(review.contains),
        "warning": review.warning,
        "warnings": list(review.warnings),
        "files": list(map(str, files)),
        "exports": list(map(_export_record, review.exports)),
    }
