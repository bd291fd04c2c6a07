"""A trade space as a heat map, with its legend and the burn under the cursor."""

from rich.text import Text

from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.planner import Planner
from ccconsole.maneuvers.trade_spaces import TradeSpace, axes_space, epoch_space
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.plots import trade_space

TRADE_SPACES = ("V", "N", "C", "VN", "VC", "NC")
_NAMES = {"V": "V (along the velocity)", "N": "N (orbit normal)", "C": "C (outward)"}
_REACHES_M_S = [step * 10.0**power for power in range(-4, 1) for step in (1, 2, 5)] + [10.0]


def reach_m_s(advice: Advice, axes: str, zoom: int = 0) -> float:
    """The map's top dv: a round value above the cheapest burn. It is larger for N and C, which have less effect."""
    best_m_s = advice.best.size_m_s if advice.best and advice.best.meets_goal else 0.0
    wanted_m_s = (1.5 * best_m_s or 0.05) * (1 if "V" in axes or "V" not in advice.axes else 5)
    place = sum(reach < wanted_m_s for reach in _REACHES_M_S) - zoom
    return _REACHES_M_S[min(max(place, 0), len(_REACHES_M_S) - 1)]


def fitted_trade_space(
    planner: Planner, advice: Advice, axes: str, lead_s: float, zoom: int, rows: int, width: int
) -> TradeSpace:
    """As large as fits, with a row and a column for a dv of zero. `lead_s` is for two axes."""
    rows = _odd(max(rows, 3))
    columns = max(width - trade_space.MARGIN, 9)
    reach = reach_m_s(advice, axes, zoom)
    if len(axes) == 2:
        return axes_space(planner, axes, lead_s, reach, (rows, _odd(min(columns, 4 * rows))))
    return epoch_space(planner, axes, (0.0, advice.window.max_lead_s), reach, (rows, columns))


def _odd(most: int) -> int:
    """The greatest odd number up to `most`, so that there is a middle row or column."""
    return most if most % 2 else most - 1


def trade_space_lines(
    space: TradeSpace, advice: Advice, quantity: str, cursor: tuple[int, int] | None, width: int
) -> list[Text]:
    """The title, the map, its scale and the legend."""
    across = "epoch" if len(space.axes) == 1 else f"{space.axes[1]}, {fmt.duration(space.lead_s[0, 0])} before TCA"
    title = Text.assemble(
        (quantity, "heading"),
        f" by cm/s of {_NAMES[space.axes[0]]} and {across}.",
        (f" Goal: {say.goal_text(advice.goal)}.", "muted"),
    )
    legend = [Text()]
    for entry in trade_space.legend(space, quantity):
        if legend[-1] and legend[-1].cell_len + entry.cell_len > width:
            legend.append(Text())
        legend[-1].append_text(entry).append("  ")
    return [title, *trade_space.heat_map(space, quantity, cursor), *legend]
