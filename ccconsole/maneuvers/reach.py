"""The cheapest burn that puts the miss at each point of the B-plane (Channumsin, 2.2).

At one lead time the miss moves about in proportion to the delta-v, so the least burn for a point is a least-squares
solution. A long arc moves it less for each m/s, so the proportion is measured again for each of a series of sizes.
"""

from typing import NamedTuple

import numpy as np

from ccconsole.astro.arrays import Array, Mask, apply, norm
from ccconsole.config.maneuver import AXES
from ccconsole.maneuvers.planner import Planner

_LEADS_PER_REVOLUTION = 32
_FEWEST_LEADS = 64
_MOST_LEADS = 400
_SIZES = 1.6 ** np.arange(-12.0, 1.0)  # of the greatest delta-v
_CORRECTIONS = 2
_WEAKEST = 1e-6  # of the strongest direction's effect; a direction with less has none


class Reach(NamedTuple):
    """One burn for each point. Where no burn reaches the point, the burn is zero."""

    lead_s: Array
    dv_m_s: Array
    reached: Mask


def cheapest_to_reach(
    planner: Planner, points_m: Array, cell_m: Array, axes: str, leads_s: tuple[float, float], greatest_m_s: float
) -> Reach:
    """For `points_m` (n, 2). A burn reaches a point if its miss is within one cell, whose sides are `cell_m`."""
    directions = np.eye(3)[[AXES.index(axis) for axis in axes]]
    count = _LEADS_PER_REVOLUTION * (max(leads_s) - min(leads_s)) / planner.period_s
    every_lead_s = np.unique(np.linspace(*leads_s, int(np.clip(count, _FEWEST_LEADS, _MOST_LEADS))).round())
    by_drag = planner.spacecraft.maneuvers_by_drag  # then each direction has its own strength, or none
    signs = np.repeat([1.0, -1.0] if by_drag else [1.0], len(every_lead_s))
    every_lead_s = np.resize(every_lead_s, len(signs))
    wanted = (points_m - planner.encounter.plane_miss_m) / cell_m
    lead_s = np.full(len(wanted), every_lead_s[-1])
    inverse = np.zeros((len(wanted), 3, 2))  # from a move in cells to the delta-v
    solved = np.zeros(len(wanted), dtype=bool)

    def moved(lead_s: Array, dv_m_s: Array) -> Array:
        return np.asarray((planner.in_plane_m(planner.apply(lead_s, dv_m_s)) - planner.encounter.plane_miss_m) / cell_m)

    for size_m_s in np.unique(np.maximum(greatest_m_s * _SIZES, planner.spacecraft.min_dv_m_s)):
        usable = _is_allowed(planner, every_lead_s, size_m_s * signs[:, None] * directions[0])
        usable_s = every_lead_s[usable]
        signed_m_s = size_m_s * signs[usable, None, None]
        todo = np.flatnonzero(~solved)
        if not len(usable_s) or not len(todo):
            continue
        gain = moved(usable_s[:, None], signed_m_s * directions).mT / signed_m_s  # (leads, 2, axes)
        back = np.linalg.pinv(gain, _WEAKEST)
        squared_dv = _squared_lengths(back, wanted[todo])
        squared_dv[_squared_lengths(gain @ back - np.eye(2), wanted[todo]) > 0.5**2] = np.inf
        if by_drag:
            squared_dv[(wanted[todo] @ back[:, 0].T) * signs[usable] < 0] = np.inf
        best = squared_dv.argmin(axis=1)
        found = squared_dv.min(axis=1) <= size_m_s**2
        lead_s[todo[found]] = usable_s[best[found]]
        inverse[todo[found]] = directions.T @ back[best[found]]
        solved[todo[found]] = True
    dv_m_s = apply(inverse, wanted)
    for _ in range(_CORRECTIONS):
        corrected = dv_m_s + apply(inverse, wanted - moved(lead_s, dv_m_s))
        dv_m_s = np.where((norm(corrected) <= greatest_m_s)[:, None], corrected, dv_m_s)
    dv_m_s = dv_m_s.round(5 - int(np.floor(np.log10(greatest_m_s))))
    reached = solved & (np.abs(wanted - moved(lead_s, dv_m_s)).max(axis=1) <= 1.0)
    return Reach(lead_s, dv_m_s * reached[:, None] + 0.0, reached)


def _is_allowed(planner: Planner, leads_s: Array, dv_m_s: Array) -> Mask:
    allowed = np.ones(len(leads_s), dtype=bool)
    for barred in planner.violations(leads_s, dv_m_s).values():
        allowed &= ~barred
    return allowed


def _squared_lengths(matrices: Array, vectors: Array) -> Array:
    """The squared length of each matrix (m, k, 2) times each vector (n, 2), as (n, m), in one matrix product."""
    forms = (matrices.mT @ matrices).reshape(-1, 4)
    return np.asarray((vectors[:, :, None] * vectors[:, None, :]).reshape(-1, 4) @ forms.T)
