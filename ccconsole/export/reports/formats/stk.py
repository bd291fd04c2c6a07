"""For STK: an ephemeris file (*.e) with covariance for each object, and a Connect script that loads them.

A selected burn gives a third file: the satellite with that burn, to be screened in STK (Alfano, section 4).

The layout follows the STK help: "Ephemeris File Format", ConFile, New, SetAnalysisTimePeriod and SetState FromFile.
"""

import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.earth_fixed import orientation_warning
from ccconsole.assessment.records import AssessedObject
from ccconsole.astro.arrays import Array, cross, norm
from ccconsole.astro.covariance import to_triangle
from ccconsole.astro.two_body import apsides_m, period_s, propagate
from ccconsole.errors import PlanningError, UsageError
from ccconsole.export.reports.report import Report
from ccconsole.probability.dispersion import inertial_covariances
from ccconsole.probability.encounter import Body
from ccconsole.probability.pc_3d.equinoctial import has_velocity_covariance
from ccconsole.views import formatting as fmt
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.export_basis import basis_of_case
from ccconsole.workspace.maneuvers.export_trajectory import trajectory

_STEP_RAD = math.radians(2.0)  # at perigee; STK asks for at least 90 points to a revolution
_LONGEST_REACH_S = 86400.0
_HEADING = ("stk.v.11.0", "# ORIGINATOR = CCCONSOLE")  # so that it is never taken for the operational orbit
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def document(report: Report) -> dict[str, bytes]:
    """The message's two objects are given for half a revolution either side of TCA."""
    analysis = report.case.analysis
    this = report.case.assessment
    if analysis.encounter is None:
        raise UsageError(f"STK files need both objects' states. {analysis.obstacle}")
    bodies = analysis.encounter.primary, analysis.encounter.secondary
    reach_s = math.ceil(min(_LONGEST_REACH_S, *(float(period_s(body.r_m, body.v_m_s)) / 2 for body in bodies)))
    start = this.tca - timedelta(seconds=reach_s)
    stop = this.tca + timedelta(seconds=reach_s)
    burned = None
    warning = orientation_warning(report.case.message)
    caveats = [f"# Take care: {warning}."] if warning else []
    remarks = list(caveats)
    if report.case.event.order:
        try:
            burned = _with_burn(report.case, reach_s)
        except (PlanningError, UsageError) as error:
            remarks.append(f"# The selected burn is left out: {_words(str(error))}.")
    period = (min(start, burned.start), max(stop, burned.stop)) if burned else (start, stop)
    script = [
        f"# {report.imprint}. TCA is {_date(this.tca)} UTC.",
        '# With no scenario open: ConFile / "<the path of this file>"',
        "# If STK does not find the ephemeris files, write their folder in front of their names below.",
        *remarks,
        "Units_SetConnect / Default",
        f"New / Scenario Conjunction_{report.stem}",
        f'SetAnalysisTimePeriod * "{_date(period[0])}" "{_date(period[1])}"',
    ]
    files = {}
    for role, party, body in zip(("primary", "secondary"), (this.primary, this.secondary), bodies, strict=True):
        name = _identifier(f"{role.title()}_{party.id[:24]}_{party.name[:32]}")
        file = f"{report.stem}-{role}.e"
        files[file] = [*_HEADING, *caveats, *_ephemeris(name, party, body, start, reach_s)]
        script += _load(name, file)
    if burned:
        file = f"{report.stem}-burn.e"
        files[file] = [*_HEADING, *caveats, *burned.lines]
        script += _load(burned.name, file)
    files[f"{report.stem}.connect"] = script
    return {name: "".join(f"{line}\n" for line in lines).encode("ascii") for name, lines in files.items()}


def _load(name: str, file: str) -> list[str]:
    return [f"New / */Satellite {name}", f'SetState */Satellite/{name} FromFile "{file}"']


class _BurnedSatellite(NamedTuple):
    name: str
    start: datetime
    stop: datetime
    lines: list[str]


def _with_burn(case: Case, reach_s: int) -> _BurnedSatellite:
    """The trajectory that `burn export` writes. Its covariance, with the burn's error, is given near TCA only."""
    planner, burn = case.selected()
    path = trajectory(basis_of_case(case))
    party = planner.analysis.assessment.primary
    name = _identifier(f"Burn_{party.id[:24]}_{party.name[:32]}")
    first_s = float(path.arcs[0].times_s[0])
    start = datetime.fromtimestamp(first_s, UTC)
    time_s = np.concatenate([arc.times_s for arc in path.arcs]) - first_s
    states = np.vstack([np.hstack([arc.r_m, arc.v_m_s]) for arc in path.arcs])
    after = planner.encounters.own.after(burn, planner.burn_error)
    tca_s = after.tca.timestamp() - first_s
    near_s = _times_s(after.encounter.primary, reach_s)
    near_s = near_s[(near_s >= -tca_s) & (near_s <= time_s[-1] - tca_s)]
    boundaries_s = [*(arc.times_s[0] - first_s for arc in path.arcs), time_s[-1]]
    lines = [
        f"# {name}: with the selected burn, {fmt.dv(burn.dv_m_s)} at {_date(burn.epoch)} UTC.",
        f"# {_words(path.model)}",
        *_keywords(start, len(time_s), len(near_s) if party.sigmas_m else 0),
        "BEGIN SegmentBoundaryTimes",
        *(f"{boundary_s:.15e}" for boundary_s in boundaries_s),
        "END SegmentBoundaryTimes",
        *_block("EphemerisTimePosVel", time_s, states),
        *(_covariances(after.encounter.primary, near_s, tca_s) if party.sigmas_m else ()),
        "",
        "END Ephemeris",
    ]
    return _BurnedSatellite(name, start, start + timedelta(seconds=float(time_s[-1])), lines)


def _words(text: str) -> str:
    """For a comment: one line of printable ASCII."""
    return re.sub(r"[^ -~]+", " ", text)


def _identifier(text: str) -> str:
    """Letters, digits and `_` only. All text from a message goes through here, so it cannot add an STK command."""
    return re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")


def _date(time: datetime) -> str:
    return f"{time.day} {_MONTHS[time.month - 1]} {time:%Y %H:%M:%S.%f}"


def _times_s(body: Body, reach_s: int) -> Array:
    """From TCA, which is one of them."""
    perigee_rate_rad_s = float(norm(cross(body.r_m, body.v_m_s)) / apsides_m(body.r_m, body.v_m_s)[0] ** 2)
    steps = max(math.ceil(reach_s * perigee_rate_rad_s / _STEP_RAD), 10)
    return np.arange(-steps, steps + 1) / steps * reach_s


def _ephemeris(name: str, party: AssessedObject, body: Body, start: datetime, reach_s: int) -> Iterator[str]:
    time_s = _times_s(body, reach_s)
    yield f"# {name}: two-body motion from the message's state at TCA, {reach_s} s after the epoch."
    if party.sigmas_m is None:
        yield "# The message has no usable covariance for this object."
    elif not has_velocity_covariance(body):
        yield "# The message has no usable velocity covariance. Away from TCA the covariance rests on an assumed one."
    yield from _keywords(start, len(time_s), len(time_s) if party.sigmas_m else 0)
    yield from _block("EphemerisTimePosVel", time_s + reach_s, np.hstack(propagate(body.r_m, body.v_m_s, time_s)))
    if party.sigmas_m:
        yield from _covariances(body, time_s, reach_s)
    yield from ("", "END Ephemeris")


def _keywords(start: datetime, states: int, covariances: int) -> Iterator[str]:
    yield from ("BEGIN Ephemeris", f"ScenarioEpoch {_date(start)}", "CentralBody Earth", "CoordinateSystem ICRF")
    yield from ("DistanceUnit Meters", "InterpolationMethod Lagrange", "InterpolationSamplesM1 7")
    yield f"NumberOfEphemerisPoints {states}"
    if covariances:
        yield from (f"NumberOfCovariancePoints {covariances}", "CovarianceFormat LowerTriangular")


def _covariances(body: Body, time_s: Array, tca_s: float) -> Iterator[str]:
    """At `time_s` from TCA, which is `tca_s` after the file's epoch."""
    terms = np.array([to_triangle(covariance) for covariance in inertial_covariances(body, time_s)])
    if has_velocity_covariance(body):
        return _block("CovarianceTimePosVel", time_s + tca_s, terms)
    return _block("CovarianceTimePos", time_s + tca_s, terms[:, :6])


def _block(keyword: str, time_s: Array, values: Array) -> Iterator[str]:
    yield from ("", keyword, "")
    for row in np.column_stack([time_s, values]).tolist():
        yield " ".join(f"{value:.15e}" for value in row)
