"""A report's tables as values, for the spreadsheet and the page to write each in its own way."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from ccconsole.assessment.flags import FLAGS, tags
from ccconsole.config.policy import Level
from ccconsole.events.checks import event_flags
from ccconsole.export.reports.report import Report
from ccconsole.formats.cdm.message import SpaceObject
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.views import formatting as fmt
from ccconsole.views.advice import cautions
from ccconsole.views.panes.formation import detail
from ccconsole.views.panes.maneuver import BurnOptions
from ccconsole.workspace.maneuvers.formation import FormationPlan
from ccconsole.workspace.maneuvers.passes import Contacts

Value = str | float | bool | datetime | Level | None

RAISED = "RAISED"
_STATE_TERMS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_RTN_TERMS = ("R", "T", "N", "RDOT", "TDOT", "NDOT")
_NO_VECTOR = (None, None, None)


class ColumnKind(Enum):
    """How a column's numbers are best shown."""

    PLAIN = auto()
    PC = auto()
    METRES = auto()
    SIGNED_METRES = auto()


class ReportTable(NamedTuple):
    columns: dict[str, ColumnKind]
    rows: Sequence[Sequence[Value]]
    row_kinds: Sequence[ColumnKind] = ()  # where each row is a quantity of its own


def _columns(*titles: str) -> dict[str, ColumnKind]:
    return dict.fromkeys(titles, ColumnKind.PLAIN)


_MISS = {"Miss m": ColumnKind.METRES, **dict.fromkeys(("R m", "T m", "N m"), ColumnKind.SIGNED_METRES)}
_RESULT_KINDS = {
    **dict.fromkeys(("Pc", "2D Pc", "Maximum Pc", "Reported Pc", "Pc that counts"), ColumnKind.PC),
    "HBR m": ColumnKind.PLAIN,
}
_DILUTION = {True: "diluted", False: "not diluted", None: None}


def results(report: Report) -> ReportTable:
    event = report.case.event
    this = report.case.assessment
    thresholds = report.case.analysis.thresholds
    rows: list[tuple[str, Value, str | None]] = [
        ("Level", this.level, this.raised_by and f"raised: {this.raised_by}"),
        ("Status", event.status, event.reopened_by),
        ("Event", event.id or None, fmt.count(len(event.updates), "message")),
        ("Primary", this.primary.name, this.primary.id),
        ("Secondary", this.secondary.name, this.secondary.id),
        ("TCA", this.tca, "UTC"),
        ("Pc", this.pc, this.pc_method and fmt.METHODS[this.pc_method]),
        ("2D Pc", this.pc_2d, None),
        ("Maximum Pc", this.pc_max, _DILUTION[this.diluted]),
        ("Reported Pc", this.pc_reported, this.reported_remark),
        ("Pc that counts", this.pc_counted, f"amber from {thresholds.amber:g}, red from {thresholds.red:g}"),
        ("Miss m", this.miss_m, None),
        *((f"Miss {axis} m", part, None) for axis, part in zip("RTN", this.rtn_m or _NO_VECTOR, strict=True)),
        ("Speed m/s", this.speed_m_s, None),
        ("Approach angle deg", this.approach_angle_deg, None),
        ("HBR m", this.hbr.metres, this.hbr.source),
        ("Message", this.message_id, this.source.name),
        ("Created", this.created, "UTC"),
    ]
    kinds = [_RESULT_KINDS.get(label, ColumnKind.METRES) for label, *_ in rows]
    return ReportTable(_columns("Result", "Value", "Remark"), rows, kinds)


def header(report: Report) -> ReportTable:
    """What the message itself states."""
    message = report.case.message
    rows: list[tuple[str, Value]] = [
        ("File", report.case.file),
        ("Message", message.message_id),
        ("Originator", message.originator),
        ("Created UTC", message.created),
        ("TCA UTC", message.tca),
        ("Miss m", message.miss_m),
        *((f"Miss {axis} m", part) for axis, part in zip("RTN", message.rtn_m or _NO_VECTOR, strict=True)),
        ("Speed m/s", message.speed_m_s),
        ("Reported Pc", message.pc_reported),
        ("Reported method", message.pc_reported_method),
        ("HBR m", message.hbr_m),
    ]
    return ReportTable(_columns("Header", "Value"), rows)


def objects(report: Report) -> ReportTable:
    """In the message's order and frames."""
    first, second = (dict(_stated(space_object)) for space_object in report.case.message.objects)
    rows = [(label, first.get(label), second.get(label)) for label in first | second]
    return ReportTable(_columns("Object", "OBJECT1", "OBJECT2"), rows)


def _stated(space_object: SpaceObject) -> Iterator[tuple[str, Value]]:
    od = space_object.tracking
    yield from {
        "Id": space_object.id,
        "Name": space_object.name,
        "Designator": space_object.designator,
        "Type": space_object.kind,
        "Operator": space_object.operator,
        "Ephemeris": space_object.ephemeris_name,
        "Maneuverable": space_object.maneuverable,
        "Radius m": space_object.radius_m,
        "Area m2": space_object.area_m2,
        "Last observation UTC": od.last_observation,
        "OD span s": od.span_s,
        "Observations used": od.observations_used,
        "Residuals accepted %": od.residuals_accepted_percent,
        "Weighted RMS": od.weighted_rms,
    }.items()
    if state := space_object.state:
        yield "State frame", state.frame
        for place, value in enumerate(state.position_m + state.velocity_m_s):
            yield f"{_STATE_TERMS[place]} {'m' if place < 3 else 'm/s'}", value
    if covariance := space_object.covariance:
        yield "Covariance frame", covariance.frame
        terms = _RTN_TERMS if covariance.frame == "RTN" else [term.replace("_", "") for term in _STATE_TERMS]
        places = ((row, column) for row in range(6) for column in range(row + 1))
        for (row, column), value in zip(places, covariance.lower, strict=False):
            yield f"C{terms[row]}_{terms[column]} {('m2', 'm2/s', 'm2/s2')[row // 3 + column // 3]}", value


def history(report: Report) -> ReportTable:
    """Newest first. The sigmas are the secondary's."""
    event = report.case.event
    columns = {
        **_columns("Created UTC", "Source", "Level", "Sets the level"),
        "Pc": ColumnKind.PC,
        "Method": ColumnKind.PLAIN,
        **dict.fromkeys(("Maximum Pc", "Reported Pc"), ColumnKind.PC),
        **_MISS,
        **dict.fromkeys(("Sigma R m", "Sigma T m", "Sigma N m", "HBR m"), ColumnKind.METRES),
        **_columns("Flags", "TCA UTC", "Message"),
    }
    rows: list[list[Value]] = []
    for update in reversed(event.updates):
        this = update.assessment
        rows.append(
            [
                *(this.created, this.source.name, this.level, update is event.governing),
                *(this.pc, this.pc_method and fmt.METHODS[this.pc_method], this.pc_max, this.pc_reported),
                *(this.miss_m, *(this.rtn_m or _NO_VECTOR), *(this.secondary.sigmas_m or _NO_VECTOR), this.hbr.metres),
                *(tags(event_flags(event) if update is event.governing else this.flags), this.tca, this.message_id),
            ]
        )
    return ReportTable(columns, rows)


def checks(report: Report) -> ReportTable:
    """Those that raise a flag come first."""
    outcomes = {True: RAISED, False: "ok", None: "n/a"}
    rows = []
    for check in sorted(report.case.checks, key=lambda check: not check.raised):
        kind = FLAGS[check.code]
        advice = kind.advice if check.raised else ""
        rows.append((outcomes[check.raised], kind.tag, kind.title, check.subject, check.value, check.limit, advice))
    return ReportTable(_columns("Outcome", "Flag", "Check", "Of", "Value", "Limit", "What to do"), rows)


def journal(report: Report) -> ReportTable:
    rows = [
        (
            *(entry.time, entry.user, str(entry.act), entry.value, entry.level),
            f"{fmt.dv(entry.burn.dv_m_s)} at {fmt.moment(entry.burn.epoch)}" if entry.burn else None,
            entry.note,
        )
        for entry in report.case.event.journal
    ]
    return ReportTable(_columns("Time UTC", "User", "Act", "Value", "Level then", "Burn", "Note"), rows)


def burns(options: BurnOptions, listed: Sequence[AssessedBurn]) -> ReportTable:
    columns = {
        **_columns("Epoch UTC", "Lead s", "V m/s", "N m/s", "C m/s", "Level"),
        "Pc": ColumnKind.PC,
        "Method": ColumnKind.PLAIN,
        "Pc that counts": ColumnKind.PC,
        "Pc of all events": ColumnKind.PC,
        "Highest Pc if cut short": ColumnKind.PC,
        **_MISS,
        **_columns("Strategy", "Meets the goal", "Past", "Selected", "Take care"),
    }
    rows = [
        [
            *(burn.epoch, burn.lead_s, *burn.dv_m_s, burn.level),
            *(burn.pc, burn.pc_method and fmt.METHODS[burn.pc_method], burn.pc_counted, burn.pc_combined),
            burn.cut_off.pc,
            *(burn.miss_m, *burn.rtn_m, burn.strategy, burn.meets_goal, burn.past, options.is_selected(burn)),
            " ".join(cautions(burn)),
        ]
        for burn in listed
    ]
    return ReportTable(columns, rows)


def passes(found: Contacts) -> ReportTable:
    columns = {
        **_columns("Site", "Rises UTC", "Highest UTC", "Sets UTC"),
        **dict.fromkeys(("Elevation deg", "Range km"), ColumnKind.METRES),
        "In time": ColumnKind.PLAIN,
    }
    rows = [
        [
            *(site_pass.site.name, "in view" if site_pass.risen_before else site_pass.rise),
            *(site_pass.culmination, "in view" if site_pass.sets_after else site_pass.set),
            *(site_pass.elevation_deg, site_pass.range_m / 1e3, found.is_in_time(site_pass)),
        ]
        for site_pass in found.passes or ()
    ]
    return ReportTable(columns, rows)


def formation(report: Report, both: FormationPlan) -> ReportTable:
    columns = {
        **_columns("Choice", "Level"),
        "Pc": ColumnKind.PC,
        "Partner's level": ColumnKind.PLAIN,
        "Partner's Pc": ColumnKind.PC,
        **dict.fromkeys(("Delta-v cm/s", "Least m", "+1 day m"), ColumnKind.METRES),
        "Details": ColumnKind.PLAIN,
    }
    names = report.case.assessment.primary.name, both.partner.name
    rows = [
        [
            *(str(option.way), option.own.level, option.own.pc, option.partner.level, option.partner.pc),
            *(100 * option.dv_m_s, option.least_m, option.last_m, detail(option, names, both).plain),
        ]
        for option in both.options
    ]
    return ReportTable(columns, rows)
