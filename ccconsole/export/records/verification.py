"""The records of a verification, of a formation's choices, and of passes."""

from collections.abc import Iterator
from typing import TypedDict

from ccconsole.assessment.records import Assessment
from ccconsole.export.records.assessments import AssessmentRecord, ObjectRecord, assessment_record, object_record
from ccconsole.export.records.burns import BurnRecord, burn_record
from ccconsole.export.records.events import GoalRecord, goal_record
from ccconsole.formats.values import iso
from ccconsole.screening.changes import ComparedApproach
from ccconsole.workspace.maneuvers.formation import FormationPlan
from ccconsole.workspace.maneuvers.passes import Contacts
from ccconsole.workspace.maneuvers.verify import Verification


class ChoiceRecord(TypedDict):
    choice: str
    primary: BurnRecord
    partner: BurnRecord
    dv_m_s: float
    regain_m_s: float
    least_separation_m: float
    least_at: str
    last_separation_m: float
    too_close: bool


class FormationRecord(TypedDict):
    formation: str
    partner: ObjectRecord
    level: str
    prediction: AssessmentRecord | None
    basis: str
    problem: str | None
    choices: list[ChoiceRecord]


def formation_record(both: FormationPlan) -> FormationRecord:
    partner = both.partner
    return {
        "formation": partner.formation.name,
        "partner": object_record(partner.id, partner.name),
        "level": partner.level.word,
        "prediction": assessment_record(None, partner.case.assessment) if partner.case else None,
        "basis": partner.basis,
        "problem": both.problem,
        "choices": [
            {
                "choice": str(option.way),
                "primary": burn_record(option.own),
                "partner": burn_record(option.partner),
                "dv_m_s": option.dv_m_s,
                "regain_m_s": option.regain_m_s,
                "least_separation_m": option.least_m,
                "least_at": iso(option.least_at),
                "last_separation_m": option.last_m,
                "too_close": option.too_close,
            }
            for option in both.options
        ],
    }


class EncounterRecord(TypedDict):
    tca: str
    miss_m: float | None
    speed_m_s: float | None
    pc: float | None
    pc_max: float | None
    level: str


def _encounter_record(assessment: Assessment) -> EncounterRecord:
    return {
        "tca": iso(assessment.tca),
        "miss_m": assessment.miss_m,
        "speed_m_s": assessment.speed_m_s,
        "pc": assessment.pc,
        "pc_max": assessment.pc_max,
        "level": assessment.level.word,
    }


class ComparedApproachRecord(EncounterRecord):
    change: str
    secondary: ObjectRecord
    before: EncounterRecord | None


def _compared_approach_record(approach: ComparedApproach) -> ComparedApproachRecord:
    other = approach.after.secondary
    return {
        "change": str(approach.change),
        "secondary": object_record(other.id, other.name),
        **_encounter_record(approach.after),
        "before": _encounter_record(approach.before) if approach.before else None,
    }


class CompanionRecord(TypedDict):
    secondary: ObjectRecord
    companion: str


class ScreenedRecord(TypedDict):
    companions: list[CompanionRecord]
    notes: list[str]
    objects: int
    start: str
    end: str
    distance_m: float


class VerificationRecord(TypedDict):
    finding: str
    goal: GoalRecord
    meets_goal: bool
    planned: BurnRecord
    two_body: BurnRecord
    flown: BurnRecord
    in_message: bool
    forces: str
    closure_m: float
    screened: ScreenedRecord | None
    approaches: list[ComparedApproachRecord] | None
    warnings: list[str]
    formation: FormationRecord | None


def verification_record(found: Verification) -> VerificationRecord:
    screened = found.screening
    return {
        "finding": str(found.finding),
        "goal": goal_record(found.planner.goal),
        "meets_goal": found.full_force.meets_goal,
        "planned": burn_record(found.planned),
        "two_body": burn_record(found.two_body),
        "flown": burn_record(found.full_force),
        "in_message": found.contained,
        "forces": found.forces,
        "closure_m": found.closure_m,
        "screened": {
            "objects": screened.objects,
            "start": iso(screened.start),
            "end": iso(screened.end),
            "distance_m": screened.distance_m,
            "companions": [
                {"secondary": object_record(approach.secondary.id, approach.secondary.name), "companion": str(kind)}
                for approach, kind in found.companions
            ],
            "notes": list(found.orbit_notes),
        }
        if screened
        else None,
        "approaches": list(map(_compared_approach_record, found.approaches)) if screened else None,
        "warnings": list(found.warnings),
        "formation": formation_record(found.both) if found.both else None,
    }


class PassRecord(TypedDict):
    kind: str
    site: str
    object: ObjectRecord
    rise: str
    culmination: str
    set: str
    elevation_deg: float
    range_m: float
    cut_off: bool
    due: str
    in_time: bool
    orbit: str


def pass_records(found: Contacts) -> Iterator[PassRecord]:
    for site_pass in found.passes or ():
        yield {
            "kind": found.kind,
            "site": site_pass.site.name,
            "object": object_record(found.party.id, found.party.name),
            "rise": iso(site_pass.rise),
            "culmination": iso(site_pass.culmination),
            "set": iso(site_pass.set),
            "elevation_deg": site_pass.elevation_deg,
            "range_m": site_pass.range_m,
            "cut_off": site_pass.risen_before or site_pass.sets_after,
            "due": iso(found.due),
            "in_time": found.is_in_time(site_pass),
            "orbit": found.orbit,
        }
