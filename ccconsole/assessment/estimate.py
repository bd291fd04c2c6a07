"""Pc where both covariances are known: the 2D Pc where it is valid, else the 3D Pc, or Monte Carlo on request."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ccconsole.assessment.records import Method
from ccconsole.astro.arrays import Array, Mask
from ccconsole.probability.encounter import LEAST_SPEED_M_S, Encounter
from ccconsole.probability.monte_carlo import pc_monte_carlo
from ccconsole.probability.pc_2d import pc_2d
from ccconsole.probability.pc_3d.integral import pc_3d, pc_3d_fast
from ccconsole.probability.pc_3d.linearity import Doubt, straight_line_doubt
from ccconsole.probability.window import flattened

_SAMPLING_S = 9.5  # for one message, shared among its burns
_LEAST_SAMPLING_S = 1.0  # for each burn


@dataclass(frozen=True)
class PcSettings:
    """How Pc is computed.

    With one radius, the cases are the burns of one message. With an array of radii they are separate messages, and
    each result is exactly what its message gives alone.
    """

    hbr_m: float | Array
    method: Method
    velocity_known: bool  # both covariances have usable velocity terms
    span_s: float | None = None


@dataclass(frozen=True)
class Estimate:
    """Arrays of the encounter's shape. NaN stands for a probability that cannot be computed or was not needed."""

    pc: Array
    method: NDArray[np.object_]
    pc_2d: Array
    doubt: NDArray[np.int8]  # a Doubt about the 2D Pc
    failed: Mask  # the method that was needed did not converge, so `pc` is that of a less exact one
    open_ended: Mask
    unchecked: Array  # the 3D Pc on assumed velocity terms, where `pc` stays the 2D Pc
    interval: Array  # (..., 2), of Monte Carlo


def estimate(encounter: Encounter, recipe: PcSettings, rough: bool = False) -> Estimate:
    """`rough` is for maps and traces: it trades up to 10 % of a 3D Pc for speed, and never samples."""
    shape = encounter.miss_m.shape
    moving = encounter.speed_m_s >= LEAST_SPEED_M_S
    plane_pc = np.where(moving, pc_2d(encounter.principal, recipe.hbr_m), np.nan)
    untested = rough and recipe.method is Method.TWO_D
    found = Estimate(
        pc=plane_pc.copy(),
        method=np.where(moving, np.array(Method.TWO_D, dtype=object), np.array(None)),
        pc_2d=plane_pc,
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
        for cases, hbr_m in _by_message(needed, recipe):
            _add_3d(found, encounter, cases, hbr_m, recipe, rough)
    if recipe.method is Method.MONTE_CARLO and not rough:
        for cases, hbr_m in _by_message(np.ones(shape, dtype=bool), recipe):
            _add_monte_carlo(found, encounter, cases, hbr_m, recipe)
    return found


def _by_message(chosen: Mask, recipe: PcSettings) -> Iterator[tuple[Mask, float]]:
    """The chosen cases of each message, with its radius. The 3D Pc and Monte Carlo take one message at a time."""
    if isinstance(recipe.hbr_m, np.ndarray):
        for case in _singly(chosen):
            yield case, recipe.hbr_m[case].item()
    else:
        yield chosen, recipe.hbr_m


def _singly(chosen: Mask) -> Iterator[Mask]:
    for place in np.flatnonzero(chosen):
        case = np.zeros(chosen.shape, dtype=bool)
        case.flat[place] = True
        yield case


def _add_3d(found: Estimate, encounter: Encounter, needed: Mask, hbr_m: float, recipe: PcSettings, rough: bool) -> None:
    pc = np.full(needed.shape, np.nan)
    settled = np.zeros(needed.shape, dtype=bool)
    for method in (pc_3d_fast, pc_3d) if rough else (pc_3d,):
        todo = np.asarray(needed & ~settled)
        if todo.any():
            curved = method(some(encounter, todo), hbr_m, recipe.span_s)
            pc[todo] = curved.pc
            settled[todo] = curved.converged
            found.open_ended[todo] = curved.open_ended
    found.failed[needed & ~settled] = True
    if recipe.velocity_known or recipe.method is Method.THREE_D:
        found.pc[settled] = pc[settled]
        found.method[settled] = np.array(Method.THREE_D, dtype=object)
    else:
        found.unchecked[settled] = pc[settled]


def _add_monte_carlo(found: Estimate, encounter: Encounter, cases: Mask, hbr_m: float, recipe: PcSettings) -> None:
    """With no hits there is no estimate, and the other methods' value stays."""
    limit_s = max(_SAMPLING_S / int(cases.sum()), _LEAST_SAMPLING_S)
    for case in _singly(cases):
        result = pc_monte_carlo(some(encounter, case), hbr_m, recipe.span_s, time_limit_s=limit_s)
        found.interval[case] = (result.low, result.high)
        found.failed[case] = not result.hits
        if result.hits:
            found.pc[case] = result.pc
            found.method[case] = np.array(Method.MONTE_CARLO, dtype=object)


def some(encounter: Encounter, chosen: Mask) -> Encounter:
    """The chosen cases, along one axis."""
    return flattened(encounter)[0].rows(chosen.ravel())
