"""A trade space as a heat map, with its legend and the burn under the cursor."""

from typing import NamedTuple

import numpy as np
from rich.text import Text

from ccconsole.astro.arrays import Array
from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.planner import Planner
from ccconsole.maneuvers.trade_spaces import TradeSpace, axes_space, epoch_space, plane_space
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.plots import trade_space

B_PLANE = "B"
TRADE_SPACES = ("V", "N", "C", "VN", "VC", "NC", B_PLANE)
_NAMES = {"V": "V (along the velocity)", "N": "N (orbit normal)", "C": "C (outward)"}
_REACHES_M_S = [step * 10.0**power for power in range(-4, 1) for step in (1, 2, 5)] + [10.0]
_PLANE_SIGMAS = 6.0  # about where the Pc is 1e-9
_PLANE_MARGIN = 1.4
_PLANE_REACH = 10.0  # the B-plane's greatest delta-v, over that of the other maps


class MapRange(NamedTuple):
    """What a map covers. What is not given follows from the cheapest burn and the search's lead times."""

    zoom: int = 0
    max_dv_m_s: float | None = None
    min_lead_s: float | None = None
    axes: str | None = None  # of the burns on the B-plane; else all that the satellite can use


def reach_m_s(advice: Advice, axes: str, zoom: int = 0) -> float:
    """The map's top delta-v: a round value above the cheapest burn. Larger for N and C, which have less effect."""
    best_m_s = advice.best.size_m_s if advice.best and advice.best.meets_goal else 0.0
    wanted_m_s = (1.5 * best_m_s or 0.05) * (1 if "V" in axes or "V" not in advice.axes else 5)
    place = sum(reach < wanted_m_s for reach in _REACHES_M_S) - zoom
    return _REACHES_M_S[min(max(place, 0), len(_REACHES_M_S) - 1)]


def fitted_trade_space(
    planner: Planner, advice: Advice, axes: str, lead_s: float, extent: MapRange, rows: int, width: int
) -> TradeSpace:
    """As large as fits, with a row and a column for a delta-v of zero. `lead_s` is for two axes."""
    rows = _odd(max(rows, 3))
    columns = max(width - trade_space.MARGIN, 9)
    latest_s = extent.min_lead_s
    if axes == B_PLANE:
        leads_s = advice.window.min_lead_s if latest_s is None else latest_s, advice.window.max_lead_s
        usual_m_s = min(_PLANE_REACH * reach_m_s(advice, "V", extent.zoom), _REACHES_M_S[-1])
        greatest_m_s = min(extent.max_dv_m_s or usual_m_s, planner.spacecraft.max_dv_m_s or np.inf)
        half_m = _half_plane_m(planner, advice) * 2.0**-extent.zoom
        allowed = "".join(axis for axis in planner.spacecraft.axes if axis in (extent.axes or axis))
        return plane_space(planner, allowed, leads_s, greatest_m_s, half_m, (rows, _odd(columns)))
    reach = extent.max_dv_m_s or reach_m_s(advice, axes, extent.zoom)
    if len(axes) == 2:
        return axes_space(planner, axes, lead_s, reach, (rows, _odd(min(columns, 4 * rows))))
    return epoch_space(planner, axes, (latest_s or 0.0, advice.window.max_lead_s), reach, (rows, columns))


def _half_plane_m(planner: Planner, advice: Advice) -> Array:
    """Enough of the B-plane for the miss, the cheapest burn and the edge of the goal."""
    encounter = planner.encounter
    goal = advice.goal
    parts_m = [
        np.abs(encounter.plane_miss_m),
        np.abs(advice.best.plane_m if advice.best else np.zeros(2)),
        _PLANE_SIGMAS * np.sqrt(np.diag(encounter.plane_covariance_m2)) + planner.encounters.own.terms.hbr_m,
        np.full(2, goal.miss_m or 0.0),
        np.array([0.0, goal.radial_m or 0.0]),
    ]
    return np.asarray(_PLANE_MARGIN * np.max(parts_m, axis=0))


def _odd(most: int) -> int:
    """The greatest odd number up to `most`, so that there is a middle row or column."""
    return most if most % 2 else most - 1


def _subject(space: TradeSpace) -> str:
    if space.plane:
        return f" by radial and horizontal miss, along {', '.join(space.axes)}."
    across = "epoch" if len(space.axes) == 1 else f"{space.axes[1]}, {fmt.duration(space.lead_s[0, 0])} before TCA"
    return f" by cm/s of {_NAMES[space.axes[0]]} and {across}."


def quantities_of(axes: str) -> tuple[str, ...]:
    """What a map can show, and first what it shows unless another is asked for."""
    return (trade_space.DELTA_V, *trade_space.QUANTITIES) if axes == B_PLANE else trade_space.QUANTITIES


def trade_space_lines(
    space: TradeSpace, advice: Advice, quantity: str, cursor: tuple[int, int] | None, width: int
) -> list[Text]:
    """The title, the map, its scale and the legend."""
    title = Text.assemble((quantity, "heading"), _subject(space), (f" Goal: {say.goal_text(advice.goal)}.", "muted"))
    legend = [Text()]
    for entry in trade_space.legend(space, quantity):
        if legend[-1] and legend[-1].cell_len + entry.cell_len > width:
            legend.append(Text())
        legend[-1].append_text(entry).append("  ")
    return [title, *trade_space.heat_map(space, quantity, cursor), *legend]
