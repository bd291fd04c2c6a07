"""The Python API. Results are the same dictionaries as the commands' JSON."""

import os
import warnings
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import TypeVar

from ccconsole.assessment.records import CHOOSABLE, Choices, Method
from ccconsole.astro.burn import Dynamics
from ccconsole.config import quantities, screening
from ccconsole.config import settings as configuration
from ccconsole.config.maneuver import SearchRequest, parse_axes
from ccconsole.errors import UsageError
from ccconsole.export.records.assessments import ApproachRecord, AssessmentRecord, approach_record, assessment_record
from ccconsole.export.records.burns import BurnRecord, burn_record
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.read import read_file
from ccconsole.formats.rejections import Rejected
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.burns import asked_for, goal_of

T = TypeVar("T")
PathLike = str | os.PathLike[str]


def read(path: PathLike) -> list[Message]:
    """The messages of a file, to be passed to `assess` and `plan`. Raises ValueError if any of it is rejected."""
    _, reading = read_file(Path(path))
    if reading.rejections:
        raise Rejected(reading.rejections)
    return list(reading.messages)


def assess(
    message: Message,
    *,
    hbr_m: float | None = None,
    method: str = "auto",
    span_s: float | None = None,
    config: PathLike | None = None,
) -> AssessmentRecord:
    """As `ccconsole assess --json` gives it. `config` is a ccconsole.toml; without one, the defaults apply."""
    return assessment_record(None, _case(message, hbr_m, method, span_s, config).assessment)


def plan(
    message: Message,
    *,
    dv_m_s: float | Sequence[float] | None = None,
    lead_s: float | None = None,
    target_pc: float | None = None,
    target_miss_m: float | None = None,
    target_radial_m: float | None = None,
    leave_box: bool = False,
    axes: str | None = None,
    min_lead_s: float | None = None,
    max_lead_s: float | None = None,
    burn_error: float | None = None,
    duration_s: float | None = None,
    dynamics: str | None = None,
    now: datetime | None = None,
    hbr_m: float | None = None,
    method: str = "auto",
    span_s: float | None = None,
    config: PathLike | None = None,
) -> list[BurnRecord]:
    """As `ccconsole maneuver --json` gives it: the table; the given burn (along the velocity, or as V, N, C); or,
    with a goal, the cheapest burn and then alternatives. Where no burn meets the goal, `meets_goal` is False."""
    case = _case(message, hbr_m, method, span_s, config)
    now = now or datetime.now(UTC)
    miss_m = _checked(quantities.distance_m, target_miss_m)
    radial_m = _checked(quantities.distance_m, target_radial_m)
    goal = goal_of(_checked(quantities.probability, target_pc), miss_m, radial_m, leave_box)
    if dynamics is not None and dynamics not in list(Dynamics):
        raise UsageError(f"{dynamics!r} is no choice of dynamics; expected {' or '.join(Dynamics)}")
    planner = case.planner(
        now if now.tzinfo else now.replace(tzinfo=UTC),
        _checked(quantities.fraction, burn_error),
        goal,
        Dynamics(dynamics) if dynamics else None,
        _checked(quantities.span_s, duration_s),
    )
    parts = [dv_m_s] if isinstance(dv_m_s, int | float) else dv_m_s
    dvs = [] if parts is None else [quantities.dv_m_s(",".join(str(float(part)) for part in parts))]
    lead = _checked(quantities.lead, lead_s)
    least = _checked(quantities.lead, min_lead_s)
    most = _checked(quantities.lead, max_lead_s)
    request = SearchRequest(
        goal, _checked(parse_axes, axes), least.amount if least else None, most.amount if most else None
    )
    return list(
        map(burn_record, asked_for(case, planner, case.config.maneuver, dvs, [lead] if lead else [], request)[0])
    )


def screen(
    catalogue: PathLike | Sequence[PathLike],
    primaries: str | int | Sequence[str | int] = (),
    *,
    ephemerides: PathLike | Sequence[PathLike] = (),
    start: datetime | None = None,
    days: float | None = None,
    distance_km: float | None = None,
    hbr_m: float | None = None,
    sigmas_m: Sequence[float] | None = None,
    config: PathLike | None = None,
) -> list[ApproachRecord]:
    """As `ccconsole screen --json` gives it. What the command writes to stderr comes as Python warnings.

    Raises ValueError where a primary could not be screened, since an empty list would look like no approaches.
    """
    from ccconsole.workspace.screening import results
    from ccconsole.workspace.screening.inputs import ScreeningRequest

    request = ScreeningRequest(
        _texts(catalogue),
        _texts(primaries),
        _texts(ephemerides),
        _in_utc(start) if start else None,
        _checked(screening.days, days),
        _checked(screening.distance_km, distance_km),
        _checked(quantities.radius_m, hbr_m),
        None if sigmas_m is None else screening.sigmas_m(list(map(float, sigmas_m))),
    )
    result = results.run(request, _settings(config), None, datetime.now(UTC))
    if not result.complete:
        raise UsageError("\n".join(map(str, (*result.rejections, *result.faults))))
    for remark in (*result.rejections, *result.faults, *result.notes):
        warnings.warn(str(remark), stacklevel=2)
    return list(map(approach_record, result.findings))


def _in_utc(time: datetime) -> datetime:
    """A time with no zone is taken as UTC."""
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)


def _texts(given: PathLike | int | Sequence[PathLike | int]) -> list[str]:
    return list(map(str, [given] if isinstance(given, str | int | os.PathLike) else given))


def _settings(config: PathLike | None) -> configuration.Config:
    if config is not None and not os.path.exists(config):
        raise UsageError(f"{config}: there is no such file")
    return configuration.Config() if config is None else configuration.load(Path(config))


def _checked(parse: Callable[[str], T], value: float | str | None) -> T | None:
    return None if value is None else parse(str(value))


def _case(message: Message, hbr_m: float | None, method: str, span_s: float | None, config: PathLike | None) -> Case:
    if method not in CHOOSABLE:
        raise UsageError(f"{method!r} is not a method; expected {', '.join(CHOOSABLE)}")
    choices = Choices(None, _checked(quantities.radius_m, hbr_m), Method(method), _checked(quantities.span_s, span_s))
    return Case.of_messages([message], None, _settings(config), choices)
