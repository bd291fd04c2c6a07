"""A report's tables as values, for the spreadsheet and the page to write each in its own way."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from enum import Enum, auto
from typing import NamedTuple

from ccconsole.formats.records import SpaceObject
from ccconsole.planning.burns import Burn
from ccconsole.reports import words
from ccconsole.reports.advice import cautions
from ccconsole.reports.documents.report import Report
from ccconsole.reports.panes.maneuver import Options
from ccconsole.triage.flags import KINDS, tags
from ccconsole.triage.policy import Level

Value = str | float | bool | datetime | Level | None

RAISED = "RAISED"
_STATE_TERMS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
_RTN_TERMS = ("R", "T", "N", "RDOT", "TDOT", "NDOT")
_NO_VECTOR = (None, None, None)


class Kind(Enum):
    """How a column's numbers are best shown."""

    PLAIN = auto()
    PC = auto()
    METRES = auto()
    SIGNED_METRES = auto()


class Table(NamedTuple):
    columns: dict[str, Kind]
    rows: Sequence[Sequence[Value]]
    row_kinds: Sequence[Kind] = ()  # where each row is a quantity of its own


def _columns(*titles: str) -> dict[str, Kind]:
    return dict.fromkeys(titles, Kind.PLAIN)


_MISS = {"Miss m": Kind.METRES, **dict.fromkeys(("R m", "T m", "N m"), Kind.SIGNED_METRES)}


def results(report: Report) -> Table:
    event, this = report.case.event, report.case.assessment
    thresholds = report.case.analysis.thresholds
    rows: list[tuple[str, Value, str | None]] = [
        ("Level", this.level, this.raised_by and f"raised: {this.raised_by}"),
        ("Status", event.status, event.reopened_by),
        ("Event", event.id or None, words.count(len(event.updates), "message")),
        ("Primary", this.primary.name, this.primary.id),
        ("Secondary", this.secondary.name, this.secondary.id),
        ("TCA", this.tca, "UTC"),
        ("Pc", this.pc, this.pc_method and words.METHODS[this.pc_method]),
        ("Straight-line Pc", this.pc_2d, None),
        ("Maximum Pc", this.pc_max, None if this.diluted is None else "diluted" if this.diluted else "not diluted"),
        ("Reported Pc", this.pc_reported, this.reported_remark),
        ("Pc that counts", this.pc_counted, f"amber from {thresholds.amber:g}, red from {thresholds.red:g}"),
        ("Miss m", this.miss_m, None),
        *((f"Miss {axis} m", part, None) for axis, part in zip("RTN", this.rtn_m or _NO_VECTOR, strict=True)),
        ("Speed m/s", this.speed_m_s, None),
        ("Approach angle deg", this.approach_angle_deg, None),
        ("HBR m", this.hbr.metres, this.hbr.source),
        ("Message", this.message_id, this.source),
        ("Created", this.created, "UTC"),
    ]
    kinds = [Kind.PC if "Pc" in label else Kind.PLAIN if "HBR" in label else Kind.METRES for label, *_ in rows]
    return Table(_columns("Result", "Value", "Remark"), rows, kinds)


def header(report: Report) -> Table:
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
    return Table(_columns("Header", "Value"), rows)


def objects(report: Report) -> Table:
    """In the message's order and frames."""
    first, second = (dict(_stated(each)) for each in report.case.message.objects)
    rows = [(label, first.get(label), second.get(label)) for label in first | second]
    return Table(_columns("Object", "OBJECT1", "OBJECT2"), rows)


def _stated(each: SpaceObject) -> Iterator[tuple[str, Value]]:
    fit = each.tracking
    yield from {
        "Id": each.id,
        "Name": each.name,
        "Designator": each.designator,
        "Type": each.kind,
        "Operator": each.operator,
        "Ephemeris": each.ephemeris_name,
        "Maneuverable": each.maneuverable,
        "Radius m": each.radius_m,
        "Area m2": each.area_m2,
        "Last observation UTC": fit.last_observation,
        "Fit span s": fit.span_s,
        "Observations used": fit.observations_used,
        "Residuals accepted %": fit.residuals_accepted_percent,
        "Weighted RMS": fit.weighted_rms,
    }.items()
    if state := each.state:
        yield "State frame", state.frame
        for place, value in enumerate(state.position_m + state.velocity_m_s):
            yield f"{_STATE_TERMS[place]} {'m' if place < 3 else 'm/s'}", value
    if covariance := each.covariance:
        yield "Covariance frame", covariance.frame
        terms = _RTN_TERMS if covariance.frame == "RTN" else [term.replace("_", "") for term in _STATE_TERMS]
        places = ((row, column) for row in range(6) for column in range(row + 1))
        for (row, column), value in zip(places, covariance.lower, strict=False):
            yield f"C{terms[row]}_{terms[column]} {('m2', 'm2/s', 'm2/s2')[row // 3 + column // 3]}", value


def history(report: Report) -> Table:
    """Newest first. The sigmas are the secondary's."""
    event = report.case.event
    columns = {
        **_columns("Created UTC", "Source", "Level", "Sets the level"),
        "Pc": Kind.PC,
        "Method": Kind.PLAIN,
        **dict.fromkeys(("Maximum Pc", "Reported Pc"), Kind.PC),
        **_MISS,
        **dict.fromkeys(("Sigma R m", "Sigma T m", "Sigma N m", "HBR m"), Kind.METRES),
        **_columns("Flags", "TCA UTC", "Message"),
    }
    rows = [
        [
            *((this := update.assessment).created, this.source, this.level, update is event.lead),
            *(this.pc, this.pc_method and words.METHODS[this.pc_method], this.pc_max, this.pc_reported),
            *(this.miss_m, *(this.rtn_m or _NO_VECTOR), *(this.secondary.sigmas_m or _NO_VECTOR), this.hbr.metres),
            *(tags(event.flags if update is event.lead else this.flags), this.tca, this.message_id),
        ]
        for update in reversed(event.updates)
    ]
    return Table(columns, rows)


def checks(report: Report) -> Table:
    """Those that raise a flag come first."""
    outcomes = {True: RAISED, False: "ok", None: "n/a"}
    rows = [
        (
            *(outcomes[check.raised], (kind := KINDS[check.code]).tag, kind.title, check.subject),
            *(check.value, check.limit, kind.advice if check.raised else ""),
        )
        for check in sorted(report.case.checks, key=lambda check: not check.raised)
    ]
    return Table(_columns("Outcome", "Flag", "Check", "Of", "Value", "Limit", "What to do"), rows)


def journal(report: Report) -> Table:
    rows = [
        (
            *(entry.time, entry.user, str(entry.act), entry.value, entry.level),
            f"{words.dv(entry.burn.dv_m_s)} at {words.moment(entry.burn.epoch)}" if entry.burn else None,
            entry.note,
        )
        for entry in report.case.event.journal
    ]
    return Table(_columns("Time UTC", "User", "Act", "Value", "Level then", "Burn", "Note"), rows)


def burns(options: Options, listed: Sequence[Burn]) -> Table:
    columns = {
        **_columns("Epoch UTC", "Lead s", "V m/s", "N m/s", "C m/s", "Level"),
        "Pc": Kind.PC,
        "Method": Kind.PLAIN,
        "Pc that counts": Kind.PC,
        "Pc of all events": Kind.PC,
        **_MISS,
        **_columns("Strategy", "Meets the goal", "Past", "Selected", "Take care"),
    }
    rows = [
        [
            *(burn.epoch, burn.lead_s, *burn.dv_m_s, burn.level),
            *(burn.pc, burn.pc_method and words.METHODS[burn.pc_method], burn.pc_counted, burn.pc_combined),
            *(burn.miss_m, *burn.rtn_m, burn.strategy, burn.meets_goal, burn.past, options.is_selected(burn)),
            " ".join(cautions(burn)),
        ]
        for burn in listed
    ]
    return Table(columns, rows)
