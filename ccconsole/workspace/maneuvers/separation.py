"""Whether a burn brings a formation's partner, which stays passive, under the least separation."""

from collections.abc import Sequence
from dataclasses import replace

from ccconsole.astro.burn import Burn
from ccconsole.astro.ephemeris import Ephemeris
from ccconsole.errors import PlanningError
from ccconsole.events.journal import FormationBreach
from ccconsole.maneuvers.force_model import forces_on
from ccconsole.maneuvers.formation import separations_m
from ccconsole.maneuvers.full_force import PropagatedBurn
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.partners import partner_of

_AFTER_S = 86400.0  # the separation is followed until this long after TCA


def propagated_for_separation(case: Case, planner: Planner, burn: Burn) -> PropagatedBurn:
    forces = forces_on(planner.analysis.assessment.primary.id, case.config, planner.encounters.tca)
    return PropagatedBurn(planner, burn, forces, _AFTER_S, others=False)


def separations_after(burn: Burn, one: Ephemeris, other: Ephemeris) -> tuple[float, float, float]:
    """As `separations_m`, from the burn's ignition for as long as both orbits go."""
    start_s = max(burn.start.timestamp(), one.start_s, other.start_s)
    return separations_m(one, other, start_s, min(one.end_s, other.end_s))


def with_breaches(case: Case, planner: Planner, burns: Sequence[AssessedBurn]) -> list[AssessedBurn]:
    """The burns, each with its breach if it has one. Without a prediction for the partner, none is known."""
    partner = partner_of(case)
    real = [burn.burn for burn in burns if burn.size_m_s]
    if not (real and partner and partner.case) or planner.analysis.assessment.primary.id != case.assessment.primary.id:
        return list(burns)
    limit_m = partner.formation.least_separation_m
    earliest = min(real, key=lambda burn: burn.start)
    breaches = {}
    try:
        idle = Burn(earliest.start, earliest.dv_m_s)
        theirs = propagated_for_separation(case, partner.case.planner(planner.now), idle).coasting
        ours = propagated_for_separation(case, planner, earliest).coasting
        for burn in real:
            least_m, _, _ = separations_after(burn, propagated_for_separation(case, planner, burn).burned, theirs)
            if least_m < limit_m and least_m < separations_after(burn, ours, theirs)[0]:
                breaches[burn] = FormationBreach(partner.id, partner.name, least_m, limit_m)
    except PlanningError:  # the Formation view and `verify` give the cause
        return list(burns)
    return [replace(burn, breach=breaches.get(burn.burn)) for burn in burns]
