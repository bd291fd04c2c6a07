"""The records of one message: its assessment or its rejection, and a screening result in the same form."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, TypedDict, cast

from ccconsole.assessment.flags import Flag
from ccconsole.assessment.records import Assessment
from ccconsole.assessment.source import is_what_if
from ccconsole.formats.cdm.message import SpaceObject
from ccconsole.formats.rejections import Rejection
from ccconsole.formats.values import iso

if TYPE_CHECKING:
    from ccconsole.workspace.screening.results import AssessedApproach


class ObjectRecord(TypedDict):
    id: str
    name: str


def object_record(object_id: str, name: str) -> ObjectRecord:
    return {"id": object_id, "name": name}


class FlagRecord(TypedDict):
    code: str
    text: str
    weight: str


def flag_records(flags: Iterable[Flag]) -> list[FlagRecord]:
    return [{"code": str(flag.code), "text": flag.text, "weight": str(flag.weight)} for flag in flags]


class ConsequenceRecord(TypedDict):
    catastrophic: bool
    fragments: int


class _Risk(TypedDict):
    """The keys that a message's assessment shares with a screening result."""

    message_id: str | None
    source: str
    tca: str
    primary: ObjectRecord
    secondary: ObjectRecord
    miss_m: float | None
    rtn_m: list[float] | None
    speed_m_s: float | None
    hbr_m: float
    hbr_source: str
    pc: float | None
    pc_method: str | None
    pc_interval: list[float] | None
    pc_2d: float | None
    pc_max: float | None
    pc_correlated: float | None
    diluted: bool | None
    level: str
    raised_by: str | None
    flags: list[FlagRecord]
    consequence: ConsequenceRecord | None


class AssessmentRecord(_Risk):
    file: str | None
    created: str
    pc_reported: float | None


def assessment_record(file: str | None, assessment: Assessment) -> AssessmentRecord:
    consequence = assessment.consequence
    return {
        "file": file,
        "message_id": assessment.message_id,
        "source": assessment.source.name,
        "created": iso(assessment.source.postdated or assessment.created),
        "tca": iso(assessment.tca),
        "primary": object_record(assessment.primary.id, assessment.primary.name),
        "secondary": object_record(assessment.secondary.id, assessment.secondary.name),
        "miss_m": assessment.miss_m,
        "rtn_m": assessment.rtn_m and list(assessment.rtn_m),
        "speed_m_s": assessment.speed_m_s,
        "hbr_m": assessment.hbr.metres,
        "hbr_source": assessment.hbr.source,
        "pc": assessment.pc,
        "pc_method": assessment.pc_method and str(assessment.pc_method),
        "pc_interval": assessment.pc_interval and list(assessment.pc_interval),
        "pc_2d": assessment.pc_2d,
        "pc_max": assessment.pc_max,
        "pc_correlated": assessment.correlation.pc if assessment.correlation else None,
        "pc_reported": assessment.pc_reported,
        "diluted": assessment.diluted,
        "level": assessment.level.word,
        "raised_by": assessment.raised_by,
        "flags": flag_records(assessment.flags),
        "consequence": {"catastrophic": consequence.catastrophic, "fragments": consequence.fragments}
        if consequence
        else None,
    }


class OrbitRecord(TypedDict):
    """What an object was screened by: an element set, or the ephemeris that is named."""

    ephemeris: str | None
    dated: str | None
    what_if: bool


def _orbit_record(screened: SpaceObject) -> OrbitRecord:
    dated = screened.tracking.last_observation
    name = screened.ephemeris_name
    return {"ephemeris": name, "dated": iso(dated) if dated else None, "what_if": is_what_if(name or "")}


class ApproachRecord(_Risk):
    slow: bool
    docked: bool
    companion: str | None
    orbits: list[OrbitRecord]


def approach_record(finding: "AssessedApproach") -> ApproachRecord:
    """The miss and the speed are those that screening found, at its own TCA."""
    whole = assessment_record(None, finding.assessment)
    risk = cast(_Risk, {key: value for key, value in whole.items() if key in _Risk.__annotations__})
    return {
        **risk,
        "miss_m": finding.approach.miss_m,
        "speed_m_s": finding.approach.speed_m_s,
        "slow": finding.approach.slow,
        "docked": finding.docked,
        "companion": finding.companion and str(finding.companion),
        "orbits": list(map(_orbit_record, finding.message.objects)),
    }


class RejectionRecord(TypedDict):
    file: str
    error: str
    line: int | None


def rejection_record(rejection: Rejection) -> RejectionRecord:
    place = f"line {rejection.line}: " if rejection.line else ""
    return {"file": rejection.file, "error": place + rejection.cause, "line": rejection.line}
