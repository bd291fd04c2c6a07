"""For STK: an ephemeris file (*.e) with covariance for each object, and a Connect script that loads both.

The layout follows the STK help: "Ephemeris File Format", ConFile, New, SetAnalysisTimePeriod and SetState FromFile.
"""

import math
import re
from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np

from ccconsole.assessment.records import AssessedObject
from ccconsole.astro.arrays import Array, cross, norm
from ccconsole.astro.covariance import to_triangle
from ccconsole.astro.two_body import apsides_m, period_s, propagate
from ccconsole.errors import UsageError
from ccconsole.export.reports.report import Report
from ccconsole.probability.dispersion import inertial_covariances
from ccconsole.probability.encounter import Body
from ccconsole.probability.pc_3d.equinoctial import has_velocity_covariance

_STEP_RAD = math.radians(2.0)  # at perigee; STK asks for at least 90 points to a revolution
_LONGEST_REACH_S = 86400.0
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def document(report: Report) -> dict[str, bytes]:
    """Half a revolution either side of TCA, with no burn applied."""
    analysis = report.case.analysis
    this = report.case.assessment
    if analysis.encounter is None:
        raise UsageError(f"STK files need both objects' states. {analysis.obstacle}")
    bodies = analysis.encounter.primary, analysis.encounter.secondary
    reach_s = math.ceil(min(_LONGEST_REACH_S, *(float(period_s(body.r_m, body.v_m_s)) / 2 for body in bodies)))
    start = this.tca - timedelta(seconds=reach_s)
    stop = this.tca + timedelta(seconds=reach_s)
    script = [
        f"# {report.imprint}. TCA is {_date(this.tca)} UTC.",
        '# With no scenario open: ConFile / "<the path of this file>"',
        "# If STK does not find the two ephemeris files, write their folder in front of their names below.",
        "Units_SetConnect / Default",
        f"New / Scenario Conjunction_{report.stem}",
        f'SetAnalysisTimePeriod * "{_date(start)}" "{_date(stop)}"',
    ]
    files = {}
    for role, party, body in zip(("primary", "secondary"), (this.primary, this.secondary), bodies, strict=True):
        name = _identifier(f"{role.title()}_{party.id[:24]}_{party.name[:32]}")
        file = f"{report.stem}-{role}.e"
        files[file] = list(_ephemeris(name, party, body, start, reach_s))
        script += [f"New / */Satellite {name}", f'SetState */Satellite/{name} FromFile "{file}"']
    files[f"{report.stem}.connect"] = script
    return {name: "".join(f"{line}\n" for line in lines).encode("ascii") for name, lines in files.items()}


def _identifier(text: str) -> str:
    """Letters, digits and `_` only. All text from a message goes through here, so it cannot add an STK command."""
    return re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")


def _date(time: datetime) -> str:
    return f"{time.day} {_MONTHS[time.month - 1]} {time:%Y %H:%M:%S.%f}"


def _ephemeris(name: str, party: AssessedObject, body: Body, start: datetime, reach_s: int) -> Iterator[str]:
    perigee_rate_rad_s = float(norm(cross(body.r_m, body.v_m_s)) / apsides_m(body.r_m, body.v_m_s)[0] ** 2)
    steps = max(math.ceil(reach_s * perigee_rate_rad_s / _STEP_RAD), 10)
    time_s = np.arange(-steps, steps + 1) / steps * reach_s  # TCA is one of the points
    whole = has_velocity_covariance(body)
    yield from (
        "stk.v.11.0",
        f"# {name}: two-body motion from the message's state at TCA, {reach_s} s after the epoch.",
    )
    if party.sigmas_m is None:
        yield "# The message has no usable covariance for this object."
    elif not whole:
        yield "# The message has no usable velocity covariance. Away from TCA the covariance rests on an assumed one."
    yield from ("BEGIN Ephemeris", f"ScenarioEpoch {_date(start)}", "CentralBody Earth", "CoordinateSystem ICRF")
    yield from ("DistanceUnit Meters", "InterpolationMethod Lagrange", "InterpolationSamplesM1 7")
    yield f"NumberOfEphemerisPoints {len(time_s)}"
    if party.sigmas_m:
        yield from (f"NumberOfCovariancePoints {len(time_s)}", "CovarianceFormat LowerTriangular")
    yield from _block("EphemerisTimePosVel", time_s + reach_s, np.hstack(propagate(body.r_m, body.v_m_s, time_s)))
    if party.sigmas_m:
        terms = np.array([to_triangle(covariance) for covariance in inertial_covariances(body, time_s)])
        if whole:
            yield from _block("CovarianceTimePosVel", time_s + reach_s, terms)
        else:
            yield from _block("CovarianceTimePos", time_s + reach_s, terms[:, :6])
    yield from ("", "END Ephemeris")


def _block(keyword: str, time_s: Array, values: Array) -> Iterator[str]:
    yield from ("", keyword, "")
    for row in np.column_stack([time_s, values]).tolist():
        yield " ".join(f"{value:.15e}" for value in row)
