"""The best estimate of Pc where both covariances are known: the method is chosen case by case."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ccconsole.assessment.records import Method
from ccconsole.astro.arrays import Array, Mask
from ccconsole.probability.encounter import LEAST_SPEED_M_S, Body, Encounter
from ccconsole.probability.monte_carlo import MonteCarlo, pc_monte_carlo
from ccconsole.probability.pc_2d import pc_2d
from ccconsole.probability.pc_3d.integral import pc_3d, pc_3d_fast
from ccconsole.probability.pc_3d.linearity import Doubt, straight_line_doubt
from ccconsole.probability.window import flattened

_SAMPLING_S, _LEAST_SAMPLING_S = 9.5, 1.0  # shared among the cases; the least for each

Sampled = MonteCarlo
Progress = Callable[[Sampled], bool]


@dataclass(frozen=True)
class PcSettings:
    hbr_m: float
    method: Method
    velocity_known: bool  # both covariances have usable velocity terms
    span_s: float | None = None


@dataclass(frozen=True)
class Estimate:
    """Arrays of the encounter's shape. NaN stands for a probability that cannot be had or was not needed."""

    pc: Array
    method: NDArray[np.object_]
    pc_2d: Array
    doubt: NDArray[np.int8]  # a Doubt about the straight line
    failed: Mask  # the method that was needed did not converge, so `pc` is a lesser one's
    open_ended: Mask
    unchecked: Array  # the curvilinear Pc on assumed velocity terms, where `pc` stays the straight line's
    interval: Array  # (..., 2), of Monte Carlo


def estimate(
    encounter: Encounter, recipe: PcSettings, rough: bool = False, progress: Progress | None = None
) -> Estimate:
    """`rough` is for maps and traces: it trades up to 10 % of a curvilinear Pc for speed, and never samples."""
    shape = encounter.miss_m.shape
    moving = encounter.speed_m_s >= LEAST_SPEED_M_S
    straight = np.where(moving, pc_2d(encounter.principal, recipe.hbr_m), np.nan)
    untested = rough and recipe.method is Method.TWO_D
    found = Estimate(
        pc=straight.copy(),
        method=np.where(moving, np.array(Method.TWO_D, dtype=object), np.array(None)),
        pc_2d=straight,
        doubt=np.zeros(shape, np.int8) if untested else straight_line_doubt(encounter, recipe.hbr_m, recipe.span_s),
        failed=np.zeros(shape, dtype=bool),
        open_ended=np.zeros(shape, dtype=bool),
        unchecked=np.full(shape, np.nan),
        interval=np.full((*shape, 2), np.nan),
    )
    if recipe.method is Method.TWO_D:
        return found
    needed = np.asarray((found.doubt != Doubt.HOLDS) | (recipe.method is Method.THREE_D))
    if needed.any():
        _bend(found, encounter, needed, recipe, rough)
    if recipe.method is Method.MONTE_CARLO and not rough:
        _sample(found, encounter, recipe, progress)
    return found


def _bend(found: Estimate, encounter: Encounter, needed: Mask, recipe: PcSettings, rough: bool) -> None:
    pc = np.full(needed.shape, np.nan)
    settled = np.zeros(needed.shape, dtype=bool)
    for method in (pc_3d_fast, pc_3d) if rough else (pc_3d,):
        if (todo := np.asarray(needed & ~settled)).any():
            curved = method(some(encounter, todo), recipe.hbr_m, recipe.span_s)
            pc[todo] = curved.pc
            settled[todo] = curved.converged
            found.open_ended[todo] = curved.open_ended
    found.failed[needed & ~settled] = True
    if recipe.velocity_known or recipe.method is Method.THREE_D:
        found.pc[settled] = pc[settled]
        found.method[settled] = np.array(Method.THREE_D, dtype=object)
    else:
        found.unchecked[settled] = pc[settled]


def _sample(found: Estimate, encounter: Encounter, recipe: PcSettings, progress: Progress | None) -> None:
    """With no hits there is no estimate, and the other methods' value stays."""
    limit_s = max(_SAMPLING_S / found.pc.size, _LEAST_SAMPLING_S)
    for place in np.ndindex(found.pc.shape):
        only = np.zeros(found.pc.shape, dtype=bool)
        only[place] = True
        result = pc_monte_carlo(
            some(encounter, only), recipe.hbr_m, recipe.span_s, time_limit_s=limit_s, progress=progress
        )
        found.interval[place] = (result.low, result.high)
        found.failed[place] = not result.hits
        if result.hits:
            found.pc[place] = result.pc
            found.method[place] = Method.MONTE_CARLO


def some(encounter: Encounter, chosen: Mask) -> Encounter:
    flat = flattened(encounter)[0]
    rows = chosen.ravel()
    bodies = flat.primary, flat.secondary
    return Encounter(*(Body(each.r_m[rows], each.v_m_s[rows], each.covariance_rtn[rows]) for each in bodies))
