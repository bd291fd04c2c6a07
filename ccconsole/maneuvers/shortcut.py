"""Speeds up a search: it leaves out events that do not matter, and the validity test of the 2D Pc where it passes."""

from dataclasses import replace

import numpy as np

from ccconsole.assessment.records import Method
from ccconsole.assessment.risk import assess_risk
from ccconsole.astro.arrays import Array
from ccconsole.maneuvers.encounters import EncounterSet, Exposure
from ccconsole.maneuvers.planner import Planner
from ccconsole.probability.window import flattened

_SAMPLE = 600
_TELLING = 32  # of the sample, the burns that are checked among those whose Pc matters
_OTHERS = 16  # those checked just under that Pc, and again far under it
_AGREEMENT = 0.05
_NEGLIGIBLE = 1e-10
_NEARBY = np.linspace(0.97, 1.03, 7)  # of a burn's size: this covers what the forces beyond J2 do to a displacement
MINOR_SHARE = 0.01  # of the target, the Pc of an event that can be left for the last check


def events_that_matter(planner: Planner, leads_s: Array, dvs_m_s: Array) -> list[set[Exposure]]:
    """For each burn, the other exposures that a burn of nearly its size brings near the goal, or raises in level."""
    encounters = planner.encounters
    matter: list[set[Exposure]] = [set() for _ in leads_s]
    if not encounters.others:
        return matter
    ignition_s = (leads_s + planner.thrust(leads_s, _NEARBY[-1] * dvs_m_s).firings.before_s).max()
    quick = tuple(
        exposure.by(Method.TWO_D)
        if exposure.before.method.item() is Method.TWO_D and exposure.tca > planner.epoch(float(ignition_s))
        else exposure
        for exposure in encounters.others
    )
    planner = replace(planner, encounters=replace(encounters, own=encounters.own.by(Method.TWO_D), others=quick))
    least_pc = MINOR_SHARE * (planner.goal.pc or np.inf)
    effects = planner.judge(leads_s, _NEARBY[:, None, None] * dvs_m_s, rough=True).effects
    for exposure, effect in zip(encounters.others, effects, strict=True):
        near = effect.reached & ((effect.counted > least_pc) | (effect.level > exposure.before.level))
        for place in np.flatnonzero(near.any(axis=0) | (exposure.event_id == encounters.own.event_id)):
            matter[place].add(exposure)
    return matter


def with_2d_where_valid(planner: Planner, leads_s: Array, dvs_m_s: Array) -> EncounterSet:
    """Each event that has a 2D Pc keeps that method for all these burns, if it is valid for a sample of them.

    Testing every burn costs several times as much as its Pc. No burn is offered or selected on this alone.
    """
    encounters = planner.encounters
    cells = np.random.default_rng(0).permutation(leads_s.size)[:_SAMPLE]
    lead_s = leads_s.ravel()[cells]
    dv_m_s = dvs_m_s.reshape(-1, 3)[cells]
    thrust = planner.thrust(lead_s, dv_m_s)

    def choose(exposure: Exposure) -> Exposure:
        if exposure.before.method.item() is not Method.TWO_D:
            return exposure
        own_lead_s = lead_s + (exposure.tca - encounters.tca).total_seconds()
        by_2d = exposure.by(Method.TWO_D)
        moved = exposure.apply(own_lead_s, dv_m_s, encounters.burn_error, thrust).encounter
        every = assess_risk(moved, by_2d.terms, rough=True).pc
        order = np.argsort(np.digitize(-every, [-_NEGLIGIBLE, -(_NEGLIGIBLE**2)]), kind="stable")
        rows = np.concatenate([order[:_TELLING], order[every[order] < _NEGLIGIBLE][:_OTHERS], order[-_OTHERS:]])
        full = assess_risk(flattened(moved)[0].rows(rows), exposure.terms, rough=True)
        pc = np.fmax(full.pc, full.estimate.unchecked if full.estimate else np.nan)
        agrees = (np.abs(every[rows] - pc) <= _AGREEMENT * pc) | (np.maximum(every[rows], pc) < _NEGLIGIBLE)
        return by_2d if agrees.all() else exposure

    return replace(encounters, own=choose(encounters.own), others=tuple(map(choose, encounters.others)))
