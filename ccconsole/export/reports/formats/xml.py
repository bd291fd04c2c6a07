"""The input and the results as XML. report.xsd, beside this file, is the contract."""

import math
from collections.abc import Iterable, Mapping
from datetime import datetime
from importlib.resources import files
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ccconsole import __version__
from ccconsole.assessment.flags import Flag
from ccconsole.assessment.records import Assessment
from ccconsole.config.policy import Level
from ccconsole.events.checks import event_flags
from ccconsole.events.journal import JournalEntry
from ccconsole.export.records.assessments import assessment_record, flag_records
from ccconsole.export.records.burns import burn_record
from ccconsole.export.records.events import entry_record
from ccconsole.export.records.verification import pass_records
from ccconsole.export.reports.report import Report, advice_on, legible, offered
from ccconsole.export.reports.tables import Value
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.values import iso
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.views.advice import cautions, goal_text, remarks
from ccconsole.views.panes.maneuver import BurnOptions
from ccconsole.workspace.maneuvers.formation import FormationPlan
from ccconsole.workspace.maneuvers.passes import Contacts

NAMESPACE = "urn:ccconsole:report:1"

Field = Value | tuple[float, ...] | list[float]


def schema() -> str:
    return files(__package__).joinpath("report.xsd").read_text("utf-8")


def document(report: Report) -> bytes:
    case = report.case
    event = report.case.event
    root = Element("report", xmlns=NAMESPACE)
    _fill(root, as_of=report.now, generator=f"ccconsole {__version__}")
    _part(
        root,
        "event",
        id=event.id or None,
        level=case.assessment.level,
        status=event.status,
        reopened_by=event.reopened_by,
        pinned=event.pinned,
        verdict="\n".join(report.verdict),
    )
    _input(_part(root, "input", file=case.file), case.message, report.original)
    _assessment(root, "results", case.assessment, event_flags(event))
    quality = _part(root, "quality")
    for check in case.checks:
        subject = check.subject or None
        limit = check.limit or None
        _part(quality, "check", code=check.code, subject=subject, value=check.value, limit=limit, raised=check.raised)
    history = _part(root, "history")
    for update in event.updates:
        _assessment(history, "assessment", update.assessment, update.assessment.flags)
    journal = _part(root, "journal")
    for entry in event.journal:
        _entry(journal, entry)
    if review := case.review:
        chosen = review.order.burn
        selected = _part(root, "selected_burn", epoch=chosen.epoch, dv_m_s=chosen.dv_m_s, state=review.order.state)
        _fill(
            selected, miss_m=review.miss_m, pc=review.pc, level=review.level, warning="; ".join(review.warnings) or None
        )
    if isinstance(report.maneuver, BurnOptions):
        planner = report.maneuver.planner
        maneuver = _part(root, "maneuver", planned_from=planner.now, burn_error=planner.burn_error)
        _fill(maneuver, goal=goal_text(planner.goal), remarks=" ".join(remarks(planner)) or None)
        _fill(maneuver, limits="; ".join(advice_on(report.maneuver).limits) or None)
        for tag, burns in (("cheapest", offered(report.maneuver)), ("burn", report.maneuver.table.burns)):
            for burn in burns:
                _burn(maneuver, tag, burn)
    else:
        _fill(root, no_maneuver=report.maneuver)
    if report.formation:
        _formation(root, report.formation)
    for found in report.passes:
        _passes(root, found)
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _part(parent: Element, tag: str, **fields: Field) -> Element:
    return _fill(SubElement(parent, tag), **fields)


def _fill(parent: Element, **fields: Field) -> Element:
    """What is not known is left out."""
    for tag, value in fields.items():
        if value is not None:
            SubElement(parent, tag).text = _spell(value)
    return parent


def _spell(value: Field) -> str:
    match value:
        case tuple() | list():
            return " ".join(map(_spell, value))
        case Level():
            return value.word
        case bool():
            return str(value).lower()
        case datetime():
            return iso(value)
        case float() | int():
            return repr(float(value)) if math.isfinite(value) else "NaN"
    return legible(str(value))


def _input(parent: Element, message: Message, original: str) -> None:
    _fill(
        parent,
        message_id=message.message_id,
        originator=message.originator,
        created=message.created,
        tca=message.tca,
        miss_m=message.miss_m,
        rtn_m=message.rtn_m,
        speed_m_s=message.speed_m_s,
        pc_reported=message.pc_reported,
        pc_reported_method=message.pc_reported_method,
        hbr_m=message.hbr_m,
    )
    for space_object in message.objects:
        _object(parent, space_object)
    _fill(parent, original=original)


def _object(parent: Element, space_object: SpaceObject) -> None:
    element = _part(
        parent,
        "object",
        id=space_object.id,
        name=space_object.name,
        designator=space_object.designator,
        type=space_object.kind,
        operator=space_object.operator,
        ephemeris_name=space_object.ephemeris_name,
        maneuverable=space_object.maneuverable,
        radius_m=space_object.radius_m,
        area_m2=space_object.area_m2,
    )
    if state := space_object.state:
        _part(element, "state", frame=state.frame, position_m=state.position_m, velocity_m_s=state.velocity_m_s)
    if covariance := space_object.covariance:
        _part(element, "covariance", frame=covariance.frame, lower_triangle=covariance.lower)


def _copy(parent: Element, record: Mapping[str, Any], *keys: str) -> Element:
    """Elements with the names and values that the JSON record has, in the schema's order."""
    return _fill(parent, **{key: record[key] for key in keys})


def _assessment(parent: Element, tag: str, assessment: Assessment, flags: Iterable[Flag]) -> None:
    record = assessment_record(None, assessment)
    element = _copy(_part(parent, tag), record, "message_id", "source", "created", "tca")
    for role, party in (("primary", assessment.primary), ("secondary", assessment.secondary)):
        _part(element, role, id=party.id, name=party.name, sigmas_m=party.sigmas_m)
    _copy(element, record, "miss_m", "rtn_m", "speed_m_s")
    _fill(element, approach_angle_deg=assessment.approach_angle_deg)
    _copy(element, record, "hbr_m", "hbr_source", "pc", "pc_method", "pc_interval", "pc_2d", "pc_max", "pc_reported")
    _fill(element, pc_counted=assessment.pc_counted)
    _copy(element, record, "diluted", "level", "raised_by")
    for flag in flag_records(flags):
        _copy(_part(element, "flag"), flag, "code", "text")


def _entry(parent: Element, entry: JournalEntry) -> None:
    record = entry_record(entry)
    element = _copy(_part(parent, "entry"), record, "time", "user", "act", "value", "level")
    _fill(element, note=record["note"] or None)
    if record["burn"]:
        _copy(_part(element, "burn"), record["burn"], "object", "epoch", "dv_m_s", "miss_m", "pc", "level")


def _burn(parent: Element, tag: str, burn: AssessedBurn) -> None:
    record = burn_record(burn)
    element = _copy(_part(parent, tag), record, "epoch", "lead_s", "dv_m_s", "past", "tca", "miss_m", "rtn_m")
    _copy(element, record, "pc", "pc_method", "pc_counted", "level", "pc_combined", "meets_goal")
    _fill(element, cautions=" ".join(cautions(burn)) or None)


def _formation(parent: Element, both: FormationPlan) -> None:
    partner = both.partner
    element = _part(parent, "formation", partner_id=partner.id, partner_name=partner.name, level=partner.level)
    _fill(element, basis=partner.basis, problem=both.problem)
    for option in both.options:
        choice = _part(element, "choice", way=option.way)
        _burn(choice, "primary", option.own)
        _burn(choice, "partner", option.partner)
        _fill(choice, least_separation_m=option.least_m, least_at=option.least_at)
        _fill(choice, last_separation_m=option.last_m, too_close=option.too_close)


def _passes(parent: Element, found: Contacts) -> None:
    element = _part(parent, "passes", kind=found.kind, object=found.party.id, due=found.due)
    if found.passes is None:
        _fill(element, problem=found.orbit)
        return
    _fill(element, orbit=found.orbit)
    keys = ("site", "rise", "culmination", "set", "elevation_deg", "range_m", "cut_off", "in_time")
    for record in pass_records(found):
        _copy(_part(element, "pass"), record, *keys)
