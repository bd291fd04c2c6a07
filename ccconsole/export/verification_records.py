"""Verifications, formations and passes as JSON. These keys are a public contract: add to them, and never change one."""

from collections.abc import Iterator

from ccconsole.assessment.records import Assessment
from ccconsole.export.records import Record, assessment_record, burn_record, goal_record
from ccconsole.formats.values import iso
from ccconsole.screening.changes import ComparedApproach
from ccconsole.workspace.maneuvers.formation import FormationPlan
from ccconsole.workspace.maneuvers.passes import Contacts
from ccconsole.workspace.maneuvers.verify import Verification


def verification_record(found: Verification) -> Record:
    done = found.screening
    return {
        "finding": str(found.finding),
        "goal": goal_record(found.planner.goal),
        "meets_goal": found.full_force.meets_goal,
        "two_body": burn_record(found.two_body),
        "flown": burn_record(found.full_force),
        "in_message": found.contained,
        "forces": found.forces,
        "closure_m": found.closure_m,
        "screened": done
        and {"objects": done.objects, "start": iso(done.start), "end": iso(done.end), "distance_m": done.distance_m},
        "approaches": done and list(map(_approach, found.approaches)),
        "warnings": list(found.warnings),
        "formation": found.both and formation_record(found.both),
    }


def _approach(each: ComparedApproach) -> Record:
    other = each.after.secondary
    return {
        "change": str(each.change),
        "secondary": {"id": other.id, "name": other.name},
        **_figures(each.after),
        "before": each.before and _figures(each.before),
    }


def _figures(this: Assessment) -> Record:
    whole = assessment_record(None, this)
    return {key: whole[key] for key in ("tca", "miss_m", "speed_m_s", "pc", "pc_max", "level")}


def formation_record(both: FormationPlan) -> Record:
    partner = both.partner
    return {
        "formation": partner.formation.name,
        "partner": {"id": partner.id, "name": partner.name},
        "level": partner.level.word,
        "prediction": partner.case and assessment_record(None, partner.case.assessment),
        "basis": partner.basis,
        "problem": both.problem,
        "choices": [
            {
                "choice": str(each.way),
                "primary": burn_record(each.own),
                "partner": burn_record(each.partner),
                "dv_m_s": each.dv_m_s,
                "regain_m_s": each.regain_m_s,
                "least_separation_m": each.least_m,
                "least_at": iso(each.least_at),
                "last_separation_m": each.last_m,
                "too_close": each.too_close,
            }
            for each in both.options
        ],
    }


def pass_records(found: Contacts) -> Iterator[Record]:
    for each in found.passes or ():
        yield {
            "kind": found.kind,
            "site": each.site.name,
            "object": {"id": found.party.id, "name": found.party.name},
            "rise": iso(each.rise),
            "culmination": iso(each.culmination),
            "set": iso(each.set),
            "elevation_deg": each.elevation_deg,
            "range_m": each.range_m,
            "cut_off": each.risen_before or each.sets_after,
            "due": iso(found.due),
            "in_time": found.is_in_time(each),
            "orbit": found.orbit,
        }
