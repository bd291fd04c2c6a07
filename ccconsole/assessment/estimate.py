"""Pc where both covariances are known: the 2D Pc where it is valid, else the 3D Pc, or Monte Carlo on request."""

from collections.abc import Iterator, Sequence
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
from ccconsole.probability.window import flattened, joined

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
    return estimate_together([encounter], recipe, rough)[0]


def estimate_together(encounters: Sequence[Encounter], recipe: PcSettings, rough: bool = False) -> list[Estimate]:
    """`estimate` for the same cases under several covariances. A message's 3D Pc are one batch, which is faster."""
    estimates = [_by_2d(encounter, recipe, rough) for encounter in encounters]
    if recipe.method is Method.TWO_D:
        return estimates
    needed = np.array([(found.doubt != Doubt.HOLDS) | (recipe.method is Method.THREE_D) for found in estimates])
    if needed.any():
        batches = [flattened(encounter)[0] for encounter in encounters]
        for cases, hbr_m in _by_message(np.asarray(needed.any(axis=0)), recipe):
            _add_3d(estimates, batches, needed & cases, hbr_m, recipe, rough)
    if recipe.method is Method.MONTE_CARLO and not rough:
        for cases, hbr_m in _by_message(np.ones(needed.shape[1:], dtype=bool), recipe):
            limit_s = max(_SAMPLING_S / (int(cases.sum()) * len(encounters)), _LEAST_SAMPLING_S)
            for found, encounter in zip(estimates, encounters, strict=True):
                _add_monte_carlo(found, encounter, cases, hbr_m, recipe.span_s, limit_s)
    return estimates


def _by_2d(encounter: Encounter, recipe: PcSettings, rough: bool) -> Estimate:
    shape = encounter.miss_m.shape
    moving = encounter.speed_m_s >= LEAST_SPEED_M_S
    plane_pc = np.where(moving, pc_2d(encounter.principal, recipe.hbr_m), np.nan)
    untested = rough and recipe.method is Method.TWO_D
    return Estimate(
        pc=plane_pc.copy(),
        method=np.where(moving, np.array(Method.TWO_D, dtype=object), np.array(None)),
        pc_2d=plane_pc,
        doubt=np.zeros(shape, np.int8) if untested else straight_line_doubt(encounter, recipe.hbr_m, recipe.span_s),
        failed=np.zeros(shape, dtype=bool),
        open_ended=np.zeros(shape, dtype=bool),
        unchecked=np.full(shape, np.nan),
        interval=np.full((*shape, 2), np.nan),
    )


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


def _add_3d(
    estimates: list[Estimate], batches: list[Encounter], needed: Mask, hbr_m: float, recipe: PcSettings, rough: bool
) -> None:
    """The first axis of `needed` goes with the estimates, and with their flat batches of encounters."""
    pc = np.full(needed.shape, np.nan)
    settled = np.zeros(needed.shape, dtype=bool)
    open_ended = np.zeros(needed.shape, dtype=bool)
    for method in (pc_3d_fast, pc_3d) if rough else (pc_3d,):
        todo = needed & ~settled
        if todo.any():
            parts = [batch.rows(rows.ravel()) for batch, rows in zip(batches, todo, strict=True) if rows.any()]
            curved = method(joined(parts), hbr_m, recipe.span_s)
            pc[todo] = curved.pc
            settled[todo] = curved.converged
            open_ended[todo] = curved.open_ended
    for place, found in enumerate(estimates):
        good = settled[place, ...]
        found.open_ended[open_ended[place, ...]] = True
        found.failed[needed[place, ...] & ~good] = True
        if recipe.velocity_known or recipe.method is Method.THREE_D:
            found.pc[good] = pc[place, ...][good]
            found.method[good] = np.array(Method.THREE_D, dtype=object)
        else:
            found.unchecked[good] = pc[place, ...][good]


def _add_monte_carlo(
    found: Estimate, encounter: Encounter, cases: Mask, hbr_m: float, span_s: float | None, limit_s: float
) -> None:
    """With no hits there is no estimate, and the other methods' value stays. The time limit is for each case."""
    for case in _singly(cases):
        result = pc_monte_carlo(some(encounter, case), hbr_m, span_s, time_limit_s=limit_s)
        found.interval[case] = (result.low, result.high)
        found.failed[case] = not result.hits
        if result.hits:
            found.pc[case] = result.pc
            found.method[case] = np.array(Method.MONTE_CARLO, dtype=object)


def some(encounter: Encounter, chosen: Mask) -> Encounter:
    """The chosen cases, along one axis."""
    return flattened(encounter)[0].rows(chosen.ravel())
