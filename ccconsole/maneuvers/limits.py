"""Why a search finds no burn: the limits that stand in its way."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ccconsole.config.maneuver import AXES
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.maneuvers.constraints import LONGEST_LEAD_S
from ccconsole.maneuvers.drag import DragThruster
from ccconsole.maneuvers.search import GREATEST_DV_M_S, Search


def limits_of(search: Search) -> tuple[str, ...]:
    return tuple(_limits(search)) or (_last_limit(search),)


def _limits(search: Search) -> Iterator[str]:
    """Each limit without which the goal could be met, and what that would take."""
    planner = search.planner
    spacecraft = search.planner.spacecraft
    encounters = search.planner.encounters

    def search_for(freed: Spacecraft) -> Search:
        return replace(search, planner=replace(planner, spacecraft=freed))

    trials = {}
    if spacecraft.max_dv_m_s:
        trials[f"the greatest delta-v, {spacecraft.max_dv_m_s:g} m/s"] = search_for(
            replace(spacecraft, max_dv_m_s=None)
        )
    if spacecraft.blackouts:
        trials["the blackout windows"] = search_for(replace(spacecraft, blackouts=()))
    if not spacecraft.thrust_in_eclipse:
        trials["no thrust in eclipse"] = search_for(replace(spacecraft, thrust_in_eclipse=True))
    if spacecraft.max_firing_s:
        trials["the longest firing"] = search_for(replace(spacecraft, max_firing_s=None, min_rest_s=None))
    if math.isfinite(search.deliverable_m_s):
        instant = replace(spacecraft, thrust_n=None, max_firing_s=None, high_drag_area_m2=None, low_drag_area_m2=None)
        trials[_too_weak(search)] = replace(search, planner=replace(planner, spacecraft=instant, duration_s=None))
    if spacecraft.maneuvers_by_drag:
        exact = replace(planner, encounters=replace(encounters, burn_error=0.0))
        trials["the error of the density forecast"] = replace(search, planner=exact)
    elif search.axes != AXES:
        trials[f"burning only along {', '.join(search.axes)}"] = replace(search, axes=AXES)
    earlier_s = min(max(3 * search.max_lead_s, planner.period_s), LONGEST_LEAD_S)
    if search.max_lead_s < earlier_s:
        limit = "the time that is left" if earlier_s > planner.time_left_s else "the greatest lead time"
        trials[limit] = replace(search, min_lead_s=search.max_lead_s, max_lead_s=earlier_s, max_ignition_s=math.inf)
    if encounters.others:
        names = ", ".join(
            dict.fromkeys(
                exposure.name for exposure in encounters.others if exposure.before.counted > (planner.goal.pc or 0)
            )
        )
        alone = replace(search, planner=replace(planner, encounters=replace(encounters, others=())))
        trials["the satellite's other events" + (f" ({names})" if names else "")] = alone
    for limit, trial in trials.items():
        least_m_s = trial.survey().size_m_s.min()
        if np.isfinite(least_m_s):
            yield f"{limit} (without that limit, about {least_m_s:.2g} m/s would do)"


def _too_weak(search: Search) -> str:
    thruster = search.planner.thruster
    if not isinstance(thruster, DragThruster):
        return f"the thrust, which gives {search.deliverable_m_s:.2g} m/s in the time"
    moved_m = 1.5 * search.deliverable_m_s * min(search.max_ignition_s, 2 * search.max_lead_s)  # steadily, until TCA
    height = f"{thruster.airflow.perigee_height_m / 1000:.0f} km"
    return f"the air, which is too thin at {height}: drag moves the satellite at most {moved_m:.0f} m by TCA"


def _last_limit(search: Search) -> str:
    if search.planner.goal.pc is not None and search.planner.encounters.own.terms.covariances == 1:
        return "with one covariance there is only a bound on Pc, and it falls slowly; ask for tracking"
    if search.planner.spacecraft.maneuvers_by_drag and math.isfinite(search.deliverable_m_s):
        return _too_weak(search)
    greatest_m_s = min(search.planner.spacecraft.max_dv_m_s or GREATEST_DV_M_S, search.deliverable_m_s)
    return f"no single limit; nothing up to {greatest_m_s:.3g} m/s at these lead times is enough"
