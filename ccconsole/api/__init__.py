"""The Python API. Results are the same dictionaries as the commands' JSON."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from typing import Any, SupportsIndex, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ccconsole.api import arguments
from ccconsole.api.arguments import Number, PathLike, Time, choice, naming, parsed, texts
from ccconsole.assessment.bare_states import body_of, checked_covariances, checked_states, pc_of_states
from ccconsole.assessment.records import CHOOSABLE, Choices, Method
from ccconsole.astro.arrays import Array
from ccconsole.astro.burn import Dynamics
from ccconsole.config import quantities, screening
from ccconsole.config import settings as configuration
from ccconsole.config.maneuver import SearchRequest, parse_axes
from ccconsole.errors import PlanningError, StoreError, UsageError
from ccconsole.events.listing import SORT_KEYS, parse_filter
from ccconsole.events.sorted_rows import SortedRows
from ccconsole.export.records.assessments import ApproachRecord, AssessmentRecord, approach_record, assessment_record
from ccconsole.export.records.burns import BurnRecord, burn_record
from ccconsole.export.records.events import DetailedEventRecord, EventRecord, detailed_event_record, event_record
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.read import read_file
from ccconsole.formats.rejections import Rejected
from ccconsole.views.omissions import omissions
from ccconsole.workspace.case import Case
from ccconsole.workspace.clock import clock
from ccconsole.workspace.maneuvers.burns import asked_for, goal_of
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace

__all__ = [
    "ApproachRecord",
    "AssessmentRecord",
    "BurnRecord",
    "DetailedEventRecord",
    "EventRecord",
    "Message",
    "PcRecord",
    "PlanningError",
    "Rejected",
    "StoreError",
    "UsageError",
    "assess",
    "list_events",
    "pc",
    "plan",
    "read",
    "read_event",
    "screen",
]


class PcRecord(TypedDict):
    """Each value is an array with the shape of the cases; for a single case, a plain number, text or truth value."""

    pc: Any
    pc_method: Any
    pc_2d: Any
    miss_m: Any
    reliable: Any


def read(path: PathLike) -> list[Message]:
    """The messages of a file, to be passed to `assess` and `plan`. Raises Rejected if any of it is rejected."""
    _, reading = read_file(arguments.path("path", path))
    if reading.rejections:
        raise Rejected(reading.rejections)
    return list(reading.messages)


def assess(
    message: Message,
    *,
    hbr_m: Number | None = None,
    method: str = "auto",
    span_s: Number | None = None,
    config: PathLike | None = None,
) -> AssessmentRecord:
    """As `ccconsole assess --json` gives it. `config` is a ccconsole.toml; without one, the defaults apply."""
    return assessment_record(None, _case(message, hbr_m, method, span_s, config).assessment)


def plan(
    message: Message,
    *,
    dv_m_s: ArrayLike | None = None,
    lead_s: Number | None = None,
    target_pc: Number | None = None,
    target_miss_m: Number | None = None,
    target_radial_m: Number | None = None,
    leave_box: bool = False,
    axes: str | None = None,
    min_lead_s: Number | None = None,
    max_lead_s: Number | None = None,
    burn_error: Number | None = None,
    duration_s: Number | None = None,
    dynamics: str | None = None,
    now: Time | None = None,
    hbr_m: Number | None = None,
    method: str = "auto",
    span_s: Number | None = None,
    config: PathLike | None = None,
) -> list[BurnRecord]:
    """As `ccconsole maneuver --json` gives it: the table; the given burn (along the velocity, or as V, N, C); or,
    with a goal, the cheapest burn and then alternatives. Where no burn meets the goal, `meets_goal` is False."""
    case = _case(message, hbr_m, method, span_s, config)
    miss_m = parsed("target_miss_m", quantities.distance_m, target_miss_m)
    radial_m = parsed("target_radial_m", quantities.distance_m, target_radial_m)
    goal = goal_of(parsed("target_pc", quantities.probability, target_pc), miss_m, radial_m, bool(leave_box))
    planner = case.planner(
        arguments.time("now", now) or datetime.now(UTC),
        parsed("burn_error", quantities.fraction, burn_error),
        goal,
        None if dynamics is None else Dynamics(choice("dynamics", dynamics, list(Dynamics))),
        parsed("duration_s", quantities.span_s, duration_s),
    )
    dv = parsed("dv_m_s", quantities.dv_m_s, None if dv_m_s is None else ",".join(texts(dv_m_s)))
    lead = parsed("lead_s", quantities.lead, lead_s)
    least = parsed("min_lead_s", quantities.lead, min_lead_s)
    most = parsed("max_lead_s", quantities.lead, max_lead_s)
    request = SearchRequest(
        goal, parsed("axes", parse_axes, axes), least.amount if least else None, most.amount if most else None
    )
    burns, _ = asked_for(case, planner, case.config.maneuver, [dv] if dv else [], [lead] if lead else [], request)
    return list(map(burn_record, burns))


def screen(
    catalogue: PathLike | Sequence[PathLike],
    primaries: str | SupportsIndex | Iterable[str | SupportsIndex] = (),
    *,
    ephemerides: PathLike | Sequence[PathLike] = (),
    start: Time | None = None,
    days: Number | None = None,
    distance_km: Number | None = None,
    hbr_m: Number | None = None,
    sigmas_m: ArrayLike | None = None,
    config: PathLike | None = None,
) -> list[ApproachRecord]:
    """As `ccconsole screen --json` gives it. What the command writes to stderr comes as Python warnings.

    Raises UsageError where a primary could not be screened, since an empty list would look like no approaches.
    """
    from ccconsole.workspace.screening import results
    from ccconsole.workspace.screening.inputs import ScreeningRequest

    given_sigmas_m = None if sigmas_m is None else arguments.numbers("sigmas_m", sigmas_m).tolist()
    with naming("sigmas_m"):
        sigmas = None if given_sigmas_m is None else screening.sigmas_m(given_sigmas_m)
    request = ScreeningRequest(
        texts(catalogue),
        texts(primaries),
        texts(ephemerides),
        arguments.time("start", start),
        parsed("days", screening.days, days),
        parsed("distance_km", screening.distance_km, distance_km),
        parsed("hbr_m", quantities.radius_m, hbr_m),
        sigmas,
    )
    result = results.run(request, _settings(config), None, datetime.now(UTC))
    if not result.complete:
        raise UsageError("\n".join(map(str, (*result.rejections, *result.faults))))
    for remark in (*result.rejections, *result.faults, *result.notes):
        warnings.warn(str(remark), stacklevel=2)
    return list(map(approach_record, result.findings))


def pc(
    state_1: ArrayLike,
    covariance_1: ArrayLike,
    state_2: ArrayLike,
    covariance_2: ArrayLike,
    hbr_m: ArrayLike,
    *,
    covariance_frame: str = "inertial",
    method: str = "auto",
    span_s: Number | None = None,
) -> PcRecord:
    """The Pc of two objects at their closest approach. All is in m and m/s, and leading axes broadcast.

    A state is (..., 6), in an inertial frame. A covariance is (..., 6, 6) or (..., 3, 3), in that frame or, with
    `covariance_frame="rtn"`, in its own object's RTN frame. `reliable` is False where the 2D Pc is not valid and no
    other method could replace it, or where a slow encounter goes on beyond the span.
    """
    is_in_rtn = choice("covariance_frame", covariance_frame, ("inertial", "rtn")) == "rtn"
    chosen = Method(choice("method", method, CHOOSABLE))
    first = _state_and_covariance(1, state_1, covariance_1)
    second = _state_and_covariance(2, state_2, covariance_2)
    radii_m = arguments.numbers("hbr_m", hbr_m)
    for extreme_m in (radii_m.min(), radii_m.max()) if radii_m.size else ():
        parsed("hbr_m", quantities.radius_m, extreme_m)
    shapes = {
        "state_1": first[0].shape[:-1],
        "covariance_1": first[1].shape[:-2],
        "state_2": second[0].shape[:-1],
        "covariance_2": second[1].shape[:-2],
        "hbr_m": radii_m.shape,
    }
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} has {shape}" for name, shape in shapes.items() if shape)
        raise UsageError(f"the shapes of the cases do not broadcast: {listed}") from None
    span = parsed("span_s", quantities.span_s, span_s)
    found = pc_of_states(body_of(*first, is_in_rtn), body_of(*second, is_in_rtn), radii_m, chosen, span)
    method_names = np.vectorize(lambda used: used and str(used), [object])(found.method)
    return {
        "pc": _plain(found.pc),
        "pc_method": _plain(method_names),
        "pc_2d": _plain(found.pc_2d),
        "miss_m": _plain(found.miss_m),
        "reliable": _plain(found.is_reliable),
    }


def list_events(
    workspace: PathLike | None = None, *, filter: str = "", sort: str = "level", now: Time | None = None
) -> list[EventRecord]:
    """As `ccconsole events --json` gives it. Unread or rejected files and failing providers come as Python warnings."""
    with naming("filter"):
        test = parse_filter(str(filter))
    choice("sort", sort, SORT_KEYS)
    with _opened(workspace, now) as opened:
        now_s = opened.now().timestamp()
        rows = list(SortedRows.of((row for row in opened.rows() if test(row, now_s)), now_s, sort))
        records = [event_record(opened.file_of(event.governing), event) for event in opened.events(rows)]
        for omission in omissions(opened):
            warnings.warn(omission, stacklevel=2)
    return records


def read_event(event: str, workspace: PathLike | None = None, *, now: Time | None = None) -> DetailedEventRecord:
    """As `ccconsole show --json` gives it: with its history and its journal. `event` is an id, or the start of one."""
    with _opened(workspace, now) as opened:
        opened.rows()
        with naming("event"):
            found = opened.event(str(event))
        return detailed_event_record(opened.file_of(found.governing), found)


@contextmanager
def _opened(folder: PathLike | None, now: Time | None) -> Iterator[Workspace]:
    """It makes no workspace: a mistyped path would look like one with no events."""
    given = None if folder is None else arguments.path("workspace", folder)
    with naming("workspace"):
        paths = WorkspacePaths.locate(given)
        if not paths.database.is_file():
            raise UsageError(f"{paths.root} has no {paths.database.name}; check the path, or run `ccconsole ingest`")
    workspace = Workspace(paths, clock(arguments.time("now", now)))
    with closing(workspace.store):
        yield workspace


def _state_and_covariance(number: int, state: ArrayLike, covariance: ArrayLike) -> tuple[Array, Array]:
    states = arguments.numbers(f"state_{number}", state)
    covariances = arguments.numbers(f"covariance_{number}", covariance)
    with naming(f"state_{number}"):
        checked_states(states)
    with naming(f"covariance_{number}"):
        return states, checked_covariances(covariances)


def _plain(values: np.ndarray[Any, Any]) -> Any:
    return values if values.ndim else values.item()


def _settings(config: PathLike | None) -> configuration.Config:
    if config is None:
        return configuration.Config()
    path = arguments.path("config", config)
    if not path.exists():
        raise UsageError(f"config: there is no file {path}")
    return configuration.load(path)


def _case(message: Message, hbr_m: Number | None, method: str, span_s: Number | None, config: PathLike | None) -> Case:
    if not isinstance(message, Message):
        raise UsageError(f"message: expected one of the messages that `read` gives, and got a {type(message).__name__}")
    choices = Choices(
        hbr_m=parsed("hbr_m", quantities.radius_m, hbr_m),
        method=Method(choice("method", method, CHOOSABLE)),
        span_s=parsed("span_s", quantities.span_s, span_s),
    )
    return Case.of_messages([message], None, _settings(config), choices)
