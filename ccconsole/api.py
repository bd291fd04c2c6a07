"""The Python API. Results are the same dictionaries as the commands' JSON."""

import os
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path

from ccconsole.desk import config as configuration
from ccconsole.desk import quantities
from ccconsole.desk.burns import given_burns
from ccconsole.desk.case import Case
from ccconsole.desk.errors import Rejected, UsageError
from ccconsole.formats.read import read_file
from ccconsole.formats.records import Message
from ccconsole.planning.table import burn_table
from ccconsole.reports.data import Record, assessment_record, burn_record
from ccconsole.triage.assessment import CHOOSABLE, Choices, Method

PathLike = str | os.PathLike[str]


def read(path: PathLike) -> list[Message]:
    """The messages of a file, to be passed to `assess` and `plan`. Raises ValueError if any of it is rejected."""
    _, reading = read_file(Path(path))
    if reading.rejections:
        raise Rejected(reading.rejections)
    return list(reading.messages)


def assess(
    message: Message, *, hbr_m: float | None = None, method: str = "auto", config: PathLike | None = None
) -> Record:
    """As `ccconsole assess --json` gives it. `config` is a ccconsole.toml; without one, the defaults hold."""
    return assessment_record(None, _case(message, hbr_m, method, config).assessment)


def plan(
    message: Message,
    *,
    dv_m_s: float | Sequence[float] | None = None,
    lead_s: float | None = None,
    burn_error: float | None = None,
    now: datetime | None = None,
    hbr_m: float | None = None,
    method: str = "auto",
    config: PathLike | None = None,
) -> list[Record]:
    """As `ccconsole maneuver --json` gives it: the table, or the given burn (along the velocity, or as V, N, C)."""
    case = _case(message, hbr_m, method, config)
    error = None if burn_error is None else quantities.fraction(str(burn_error))
    now = now or datetime.now(UTC)
    planner = case.planner(now if now.tzinfo else now.replace(tzinfo=UTC), error)
    parts = [dv_m_s] if isinstance(dv_m_s, int | float) else dv_m_s
    dvs = [] if parts is None else [quantities.dv_m_s(",".join(str(float(part)) for part in parts))]
    leads = [] if lead_s is None else [quantities.lead(str(lead_s))]
    settings = case.config.maneuver
    burns = given_burns(planner, settings, dvs, leads) if dvs or leads else burn_table(planner, settings).burns
    return list(map(burn_record, burns))


def _case(message: Message, hbr_m: float | None, method: str, config: PathLike | None) -> Case:
    if method not in CHOOSABLE:
        raise UsageError(f"{method!r} is not a method; expected {', '.join(CHOOSABLE)}")
    if config is not None and not os.path.exists(config):
        raise UsageError(f"{config}: there is no such file")
    settings = configuration.Config() if config is None else configuration.load(Path(config))
    choices = Choices(hbr_m=None if hbr_m is None else quantities.radius_m(str(hbr_m)), method=Method(method))
    return Case.of_messages([message], None, settings, choices)
