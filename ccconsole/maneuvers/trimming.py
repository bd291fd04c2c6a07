"""Trims the burns that a search finds, until they also meet their goal with the full force model.

A burn is only ever made larger. So it meets its goal by both models, and the schedule, which uses the quick one,
agrees with the planner.
"""

from dataclasses import replace

import numpy as np

from ccconsole.maneuvers.full_force import PropagatedBurn
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.search import Search

_ROUNDS = 4
_SPARE = 0.1  # of the search's margin: `verify` propagates further, and so cuts the orbit into other steps
_OVERSHOOT = 1.3  # of the difference between the models, which grows with the burn
_NEARBY = np.linspace(0.97, 1.03, 7)  # sizes that cover what the quick model leaves out
_NEGLIGIBLE = 1e-4  # of the target


def trimmed(search: Search, burn: AssessedBurn) -> AssessedBurn | None:
    """None where no larger burn at this epoch meets the goal by both models. Raises PlanningError and UsageError."""
    planner = search.planner
    if planner.forces is None or not search.is_trimmed:
        return burn
    forces = planner.forces()
    spare = _SPARE * search.forces_margin
    for _ in range(_ROUNDS):
        watched = _with_events_that_matter(search.without_sampling, burn)
        shortfall = PropagatedBurn(watched, burn.burn, forces, after_s=0.0).full_force().shortfall
        if shortfall <= -spare:
            return burn
        margin = _OVERSHOOT * (shortfall - watched.assess(burn.burn).shortfall) + 2 * spare
        if (larger := replace(search, margin=margin).resized(burn)) is None or larger.size_m_s <= burn.size_m_s:
            return burn if shortfall <= 0 else None
        burn = larger
    return None


def _with_events_that_matter(planner: Planner, burn: AssessedBurn) -> Planner:
    """Without the events that no burn of nearly this size brings near the goal, so that less has to be propagated."""
    encounters = planner.encounters
    if not encounters.others:
        return planner
    dvs_m_s = _NEARBY[:, None] * np.array(burn.dv_m_s)
    leads_s = np.full(len(dvs_m_s), burn.lead_s)
    least_pc = _NEGLIGIBLE * (planner.goal.pc or np.inf)
    others = tuple(
        effect.exposure
        for effect in planner.judge(leads_s, dvs_m_s, rough=True).effects
        if effect.exposure.event_id == encounters.own.event_id
        or np.any(effect.reached & ((effect.counted > least_pc) | (effect.level > effect.exposure.before.level)))
    )
    return replace(planner, encounters=replace(encounters, others=others))
