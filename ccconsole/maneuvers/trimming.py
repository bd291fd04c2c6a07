"""Trims the burns that a search finds, until they also meet their goal with the full force model.

A burn is only ever made larger. So it meets its goal by both models, and the schedule, which uses the quick one,
agrees with the planner.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ccconsole.astro.propagator.forces import Forces
from ccconsole.maneuvers.full_force import PropagatedBurn
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.search import Search
from ccconsole.maneuvers.shortcut import MINOR_SHARE, events_that_matter

_ROUNDS = 4
_SPARE = 0.1  # of the search's margin: `verify` propagates further, and so cuts the orbit into other steps
_OVERSHOOT = 1.1  # of the difference between the models, which grows with the burn


def trimmed(search: Search, burns: Sequence[AssessedBurn]) -> list[AssessedBurn]:
    """Without those that no larger burn at the same epoch can replace. Raises PlanningError and UsageError."""
    planner = search.without_sampling
    if planner.forces is None or not search.is_trimmed:
        return list(burns)
    forces = planner.forces()
    leads_s = np.array([burn.lead_s for burn in burns])
    matter = events_that_matter(planner, leads_s, np.array([burn.dv_m_s for burn in burns]))
    least_pc = MINOR_SHARE * (planner.goal.pc or np.inf)
    kept = []
    for burn, exposures in zip(burns, matter, strict=True):  # the orbit is propagated only as far as these need
        by_full_method = {event.event_id for event in burn.others if event.reached and (event.pc or 0.0) > least_pc}
        exposures |= {exposure for exposure in planner.encounters.others if exposure.event_id in by_full_method}
        if found := _trimmed(search, _with_room_for_the_rest(search.among(exposures).planner, burn), burn, forces):
            kept.append(found)
    return kept


def _with_room_for_the_rest(watched: Planner, burn: AssessedBurn) -> Planner:
    """With a goal that is stricter by twice the Pc of the events that are left out."""
    goal = watched.goal
    if goal.pc is None or burn.pc_combined is None:
        return watched
    left_out = max(burn.pc_combined - (watched.assess(burn.burn).pc_combined or 0.0), 0.0) if burn.others else 0.0
    return replace(watched, goal=replace(goal, pc=max(goal.pc - 2 * left_out, goal.pc / 2)))


def _trimmed(search: Search, watched: Planner, burn: AssessedBurn, forces: Forces) -> AssessedBurn | None:
    spare = _SPARE * search.forces_margin
    for _ in range(_ROUNDS):
        shortfall = PropagatedBurn(watched, burn.burn, forces, after_s=0.0).full_force().shortfall
        if shortfall <= -spare:
            return burn
        margin = _OVERSHOOT * (shortfall - burn.shortfall) + 2 * spare
        larger = replace(search, margin=margin).resized(burn)
        if larger is None or larger.size_m_s <= burn.size_m_s:
            return burn if shortfall <= 0 else None
        burn = larger
    return None
