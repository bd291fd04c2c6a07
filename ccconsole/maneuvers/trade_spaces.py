"""Trade spaces: burns on a grid of epoch against size, of two axes at one epoch (Alfano, 4), or of the B-plane."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.risk import Codes
from ccconsole.astro.arrays import Array, Mask, norm
from ccconsole.config.maneuver import AXES
from ccconsole.formats.values import Vector
from ccconsole.maneuvers.constraints import Violation
from ccconsole.maneuvers.lattice import estimate_grid
from ccconsole.maneuvers.planner import Planner
from ccconsole.maneuvers.reach import cheapest_to_reach


class PlaneGrid(NamedTuple):
    """The points of the B-plane for which a trade space has the cheapest burn."""

    horizontal_m: Array  # of each column
    radial_m: Array  # of each row
    miss_m: Array  # without a burn
    reached: Mask
    greatest_m_s: float  # no larger burn was tried

    def cell_of(self, point_m: Array | tuple[float, float]) -> tuple[int, int]:
        return int(np.abs(self.radial_m - point_m[1]).argmin()), int(np.abs(self.horizontal_m - point_m[0]).argmin())


@dataclass(frozen=True)
class TradeSpace:
    """Arrays are (rows, columns). Rows are delta-v along `axes[0]`; columns are time, or delta-v along `axes[1]`."""

    axes: str
    lead_s: Array
    dv_m_s: Array
    pc: Array  # combined, with every probability that counts
    level: Codes  # of the event itself, or of another that the burn makes worse
    miss_m: Array
    radial_m: Array
    meets_goal: Mask
    ruled_out: dict[Violation, Mask]
    plane: PlaneGrid | None = None  # where the rows and columns are those of the B-plane instead

    def nearest(self, lead_s: float, dv_m_s: Vector, good: bool = False) -> tuple[int, int]:
        """The row and column nearest to a burn. If `good`, cells of that epoch that meet the goal are preferred."""
        apart = norm(self.dv_m_s - np.array(dv_m_s))
        apart = apart / (2.0 * apart.max()) + 0.5 * (good & ~self.meets_goal)
        row, column = np.unravel_index(np.argmin(np.abs(self.lead_s - lead_s) + apart), self.pc.shape)
        return int(row), int(column)

    def burn_at(self, row: int, column: int) -> tuple[float, Vector]:
        return float(self.lead_s[row, column]), tuple(self.dv_m_s[row, column].tolist())


def epoch_space(
    planner: Planner, axis: str, leads_s: tuple[float, float], reach_m_s: float, shape: tuple[int, int]
) -> TradeSpace:
    """One axis, from the earliest epoch to the latest."""
    lead_s = np.linspace(max(leads_s), min(leads_s), shape[1]).round()
    return _space(planner, axis, lead_s, _along(axis, reach_m_s, shape[0])[:, None])


def axes_space(planner: Planner, axes: str, lead_s: float, reach_m_s: float, shape: tuple[int, int]) -> TradeSpace:
    dv_m_s = _along(axes[0], reach_m_s, shape[0])[:, None] + _along(axes[1], reach_m_s, shape[1])
    return _space(planner, axes, np.array(lead_s), dv_m_s)


def plane_space(
    planner: Planner,
    axes: str,
    leads_s: tuple[float, float],
    greatest_m_s: float,
    half_m: Array,
    shape: tuple[int, int],
) -> TradeSpace:
    """The B-plane, to `half_m` (horizontal, radial) either side of the primary."""
    horizontal_m = np.linspace(-half_m[0], half_m[0], shape[1])
    radial_m = np.linspace(-half_m[1], half_m[1], shape[0])
    points_m = np.stack(np.meshgrid(horizontal_m, radial_m), axis=-1).reshape(-1, 2)
    cell_m = np.array([horizontal_m[1] - horizontal_m[0], radial_m[1] - radial_m[0]])
    reach = cheapest_to_reach(planner, points_m, cell_m, axes, leads_s, greatest_m_s)
    space = _space(planner, axes, reach.lead_s.reshape(shape), reach.dv_m_s.reshape(*shape, 3))
    plane = PlaneGrid(
        horizontal_m, radial_m, planner.encounter.plane_miss_m, reach.reached.reshape(shape), greatest_m_s
    )
    return replace(space, plane=plane)


def _along(axis: str, reach_m_s: float, count: int) -> Array:
    """In figures that are shown whole, so that a cell's burn can be typed."""
    sizes = np.linspace(-reach_m_s, reach_m_s, count).round(3 - int(np.floor(np.log10(reach_m_s)))) + 0.0
    return np.asarray(sizes[:, None] * np.eye(3)[AXES.index(axis)] + 0.0)


def _space(planner: Planner, axes: str, lead_s: Array, dv_m_s: Array) -> TradeSpace:
    shape = np.broadcast_shapes(lead_s.shape, dv_m_s.shape[:-1])
    leads_s = np.broadcast_to(lead_s, shape)
    dvs_m_s = np.broadcast_to(dv_m_s, (*shape, 3))
    verdict = planner.judge(lead_s, dv_m_s, True, estimate_grid)
    after = verdict.burned.encounter
    level = verdict.risk.level
    for effect in verdict.effects:
        level = np.where(effect.worse, np.maximum(level, effect.level), level)
    met = verdict.shortfall <= 0
    barred = planner.violations(leads_s, dvs_m_s)
    return TradeSpace(axes, leads_s, dvs_m_s, verdict.combined, level, after.miss_m, after.rtn_m[..., 0], met, barred)
