"""Turns the options of `maneuver`, `decide` and `verify` into burns: given ones, a table, or a search."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import product

from ccconsole.astro.burn import Burn, Dynamics
from ccconsole.config.maneuver import Goal, ManeuverSettings, SearchRequest
from ccconsole.config.quantities import Lead
from ccconsole.errors import UsageError
from ccconsole.formats.values import Vector
from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.table import signed_sizes_m_s, table_leads_s
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.selection import recommended
from ccconsole.workspace.maneuvers.separation import with_breaches


def goal_of(pc: float | None, miss_m: float | None, radial_m: float | None, leave_box: bool) -> Goal | None:
    """None where no part is given."""
    goal = Goal(pc, miss_m, radial_m, leave_box)
    return None if goal == Goal() else goal


def named_burn(
    case: Case,
    now: datetime,
    dv_m_s: Vector | None,
    lead: Lead | None,
    burn_error: float | None,
    goal: Goal | None,
    dynamics: Dynamics | None = None,
    duration_s: float | None = None,
) -> tuple[Planner, Burn | None]:
    """The given burn, else the selected one, with the planner that judges it."""
    if (dv_m_s is None) != (lead is None):
        raise UsageError("a burn takes both --dv and --lead")
    if dv_m_s is None and duration_s is not None:
        raise UsageError("--duration goes with --dv and --lead; a selected burn keeps its own")
    if dv_m_s is None and case.review:
        planner, burn = case.selected()
        encounters = planner.encounters if burn_error is None else replace(planner.encounters, burn_error=burn_error)
        dynamics = dynamics or planner.dynamics
        return replace(planner, encounters=encounters, goal=goal or planner.goal, dynamics=dynamics), burn
    planner = case.planner(now, burn_error, goal, dynamics, duration_s)
    if dv_m_s is None or lead is None:
        return planner, None
    if not any(dv_m_s):
        raise UsageError("a burn of zero is no burn")
    (assessed,) = planner.burns([lead.seconds(planner.period_s)], [dv_m_s])
    planner.require_possible(assessed)
    return planner, assessed.burn


def asked_for(
    case: Case,
    planner: Planner,
    settings: ManeuverSettings,
    dvs_m_s: Sequence[Vector],
    leads: Sequence[Lead],
    request: SearchRequest,
) -> tuple[Sequence[AssessedBurn], Advice | None]:
    """Given delta-vs are judged. A goal, axes or a least lead start a search. Otherwise it is the table."""
    bounded = request.min_lead_s is not None
    if dvs_m_s and (request.axes or bounded):
        raise UsageError("a delta-v gives the burn, so there is nothing to search for with axes or a least lead time")
    if dvs_m_s or not (request.goal or request.axes or bounded):
        settings = settings if request.max_lead_s is None else replace(settings, span_s=request.max_lead_s)
        burns = given_burns(planner, settings, dvs_m_s, leads)
        if not (dvs_m_s and leads):  # in a table, an impossible burn is only marked as ruled out
            return burns, None
        for burn in burns:
            planner.require_possible(burn)
        return with_breaches(case, planner, burns), None
    if leads:
        if len(leads) > 1 or bounded or request.max_lead_s is not None:
            raise UsageError("a search takes one lead, or else a least and a greatest")
        lead_s = leads[0].seconds(planner.period_s)
        request = replace(request, min_lead_s=lead_s, max_lead_s=lead_s)
    advice = recommended(case, planner, request)
    return advice.burns, advice


def given_burns(
    planner: Planner, settings: ManeuverSettings, dvs_m_s: Sequence[Vector], leads: Sequence[Lead]
) -> list[AssessedBurn]:
    """Delta-vs and lead times are paired in order. A single one serves for all; with none, the table's are used."""
    if min(len(dvs_m_s), len(leads)) > 1 and len(dvs_m_s) != len(leads):
        raise UsageError(
            f"{len(dvs_m_s)} delta-vs and {len(leads)} lead times cannot be paired; give one lead time, or one each"
        )
    leads_s = [lead.seconds(planner.period_s) for lead in leads] or table_leads_s(planner, settings.span_s)
    if dvs_m_s and len(dvs_m_s) == len(leads):
        return planner.burns(leads_s, dvs_m_s)
    pairs = list(product(leads_s, dvs_m_s or [(size, 0.0, 0.0) for size in signed_sizes_m_s(settings)]))
    return planner.burns([lead_s for lead_s, _ in pairs], [dv_m_s for _, dv_m_s in pairs])
