"""The input and the results as XML. report.xsd, beside this file, is the contract."""

import math
from collections.abc import Iterable
from datetime import datetime
from importlib.resources import files
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ccconsole import __version__
from ccconsole.assessment.flags import Flag
from ccconsole.assessment.records import Assessment
from ccconsole.config.policy import Level
from ccconsole.events.journal import JournalEntry
from ccconsole.export.reports.report import Report, advice_on, legible, offered
from ccconsole.export.reports.tables import Value
from ccconsole.formats.cdm.message import Message, SpaceObject
from ccconsole.formats.values import iso
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.views.advice import cautions, goal_text, remarks
from ccconsole.views.panes.maneuver import BurnOptions

NAMESPACE = "urn:ccconsole:report:1"

Field = Value | tuple[float, ...]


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
    _assessment(root, "results", case.assessment, event.flags)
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
        _fill(selected, miss_m=review.miss_m, pc=review.pc, level=review.level, warning=review.warning)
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
        case tuple():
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
    for each in message.objects:
        _object(parent, each)
    _fill(parent, original=original)


def _object(parent: Element, each: SpaceObject) -> None:
    element = _part(
        parent,
        "object",
        id=each.id,
        name=each.name,
        designator=each.designator,
        type=each.kind,
        operator=each.operator,
        ephemeris_name=each.ephemeris_name,
        maneuverable=each.maneuverable,
        radius_m=each.radius_m,
        area_m2=each.area_m2,
    )
    if state := each.state:
        _part(element, "state", frame=state.frame, position_m=state.position_m, velocity_m_s=state.velocity_m_s)
    if covariance := each.covariance:
        _part(element, "covariance", frame=covariance.frame, lower_triangle=covariance.lower)


def _assessment(parent: Element, tag: str, this: Assessment, flags: Iterable[Flag]) -> None:
    element = _part(
        parent, tag, message_id=this.message_id, source=this.source.name, created=this.created, tca=this.tca
    )
    for role, party in (("primary", this.primary), ("secondary", this.secondary)):
        _part(element, role, id=party.id, name=party.name, sigmas_m=party.sigmas_m)
    _fill(
        element,
        miss_m=this.miss_m,
        rtn_m=this.rtn_m,
        speed_m_s=this.speed_m_s,
        approach_angle_deg=this.approach_angle_deg,
        hbr_m=this.hbr.metres,
        hbr_source=this.hbr.source,
        pc=this.pc,
        pc_method=this.pc_method,
        pc_interval=this.pc_interval,
        pc_2d=this.pc_2d,
        pc_max=this.pc_max,
        pc_reported=this.pc_reported,
        pc_counted=this.pc_counted,
        diluted=this.diluted,
        level=this.level,
        raised_by=this.raised_by,
    )
    for flag in flags:
        _part(element, "flag", code=flag.code, text=flag.text)


def _entry(parent: Element, entry: JournalEntry) -> None:
    element = _part(parent, "entry", time=entry.time, user=entry.user, act=entry.act, value=entry.value)
    _fill(element, level=entry.level, note=entry.note or None)
    if burn := entry.burn:
        selected = _part(element, "burn", object=burn.object_id, epoch=burn.epoch, dv_m_s=burn.dv_m_s)
        _fill(selected, miss_m=burn.miss_m, pc=burn.pc, level=burn.level)


def _burn(parent: Element, tag: str, burn: AssessedBurn) -> None:
    element = _part(parent, tag, epoch=burn.epoch, lead_s=burn.lead_s, dv_m_s=burn.dv_m_s, past=burn.past)
    _fill(element, tca=burn.tca, miss_m=burn.miss_m, rtn_m=burn.rtn_m)
    _fill(element, pc=burn.pc, pc_method=burn.pc_method, pc_counted=burn.pc_counted, level=burn.level)
    _fill(element, pc_combined=burn.pc_combined, meets_goal=burn.meets_goal, cautions=" ".join(cautions(burn)) or None)
