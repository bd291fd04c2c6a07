"""The Maneuver pane's Map view: a trade space of burns, with a cursor."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.astro.burn import Burn
from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.maneuvers.trade_spaces import TradeSpace
from ccconsole.tui.actions import action
from ccconsole.tui.panes.maneuver.state import ManeuverView
from ccconsole.tui.panes.pane import next_of
from ccconsole.views import advice as say
from ccconsole.views.layout import unwrapped, wrap
from ccconsole.views.panes.maneuver import Cell, describe
from ccconsole.views.panes.trade_space import (
    TRADE_SPACES,
    MapRange,
    fitted_trade_space,
    quantities_of,
    trade_space_lines,
)
from ccconsole.views.plots.trade_space import QUANTITIES

_STRIDE = 8  # cells

_AROUND_THE_MAP = 7  # lines: the title, the scale, two of legend and three on the burn
_WIDE = 110  # cells, from which the text around the map takes one line less
_MOST_ROWS = 41


class MapView(ManeuverView):
    """When the axes or the zoom change, the cursor goes to the cell nearest to its burn."""

    title = "Map"
    axes = TRADE_SPACES[0]
    quantity = QUANTITIES[0]
    _size = 11, 80  # rows and width

    def reset(self) -> None:
        super().reset()
        self._zoom = 0
        self._plane_cell: Cell | None = None  # the cursor on the B-plane, where a cell may have no burn to stand for it
        self._drawn: tuple[object, Advice, TradeSpace] | None = None

    def _focus(self, advice: Advice) -> Burn | None:
        return self.state.focus or (advice.best.burn if advice.best else None)

    def _space(self) -> tuple[TradeSpace, Cell]:
        planner = self.state.options.planner
        advice = self.state.advice(wait=True)
        assert advice
        burn = self._focus(advice) or Burn(planner.encounters.tca, (0.0, 0.0, 0.0))
        lead_s = max(burn.lead_s(planner.encounters.tca), 0.0)
        key = self.axes, self._zoom, self._size, len(self.axes) == 2 and round(lead_s)
        if self._drawn is None or self._drawn[0] != key or self._drawn[1] is not advice:
            extent = MapRange(self._zoom, axes=self.state.request.axes)
            self._drawn = key, advice, fitted_trade_space(planner, advice, self.axes, lead_s, extent, *self._size)
            self._plane_cell = None
        space = self._drawn[2]
        if space.plane:
            return space, self._plane_cell or space.plane.cell_of(self.state.burn_at(burn).plane_m)
        return space, space.nearest(lead_s, burn.dv_m_s, good=self.state.focus is None)

    def burn(self) -> AssessedBurn:
        space, cell = self._space()
        return self.state.judge(*space.burn_at(*cell))

    def render(self, width: int, height: int) -> RenderableType:
        advice = self.state.advice()
        if advice is None:
            return Text(say.SEARCHING, "muted")
        other_lines = _AROUND_THE_MAP - 1 if width >= _WIDE else _AROUND_THE_MAP
        self._size = min(height - other_lines, _MOST_ROWS), width
        space, cell = self._space()
        self.shown = self.burn()
        status = wrap(describe(self.state.options, self.shown), width)
        return unwrapped([*trade_space_lines(space, advice, self.quantity, cell, width), *status])

    def _move(self, rows: int, columns: int) -> None:
        space, (row, column) = self._space()
        last_row = space.pc.shape[0] - 1
        last_column = space.pc.shape[1] - 1
        self._plane_cell = min(max(row + rows, 0), last_row), min(max(column + columns, 0), last_column)
        lead_s, dv_m_s = space.burn_at(*self._plane_cell)
        self.state.focus = Burn(self.state.options.planner.epoch(lead_s), dv_m_s)
        self.shown = None

    @action("up k", "more delta-v")
    def up(self) -> None:
        self._move(1, 0)

    @action("down j", "less delta-v")
    def down(self) -> None:
        self._move(-1, 0)

    @action("left h", "earlier, or less of the second axis")
    def left(self) -> None:
        self._move(0, -1)

    @action("right l", "later, or more of the second axis")
    def right(self) -> None:
        self._move(0, 1)

    @action("pageup", "a stride to the left")
    def far_left(self) -> None:
        self._move(0, -_STRIDE)

    @action("pagedown", "a stride to the right")
    def far_right(self) -> None:
        self._move(0, _STRIDE)

    @action("a", "V, N or C by epoch, then two axes at the cursor's epoch, then the B-plane", "axes")
    def change_axes(self) -> None:
        before = quantities_of(self.axes)
        self.axes = next_of(TRADE_SPACES, self.axes)
        if quantities_of(self.axes) != before:
            self.quantity = quantities_of(self.axes)[0]
        self.shown = None

    @action("u", "show Pc, the miss distance or the radial separation; on the B-plane also the delta-v", "value")
    def change_quantity(self) -> None:
        self.quantity = next_of(quantities_of(self.axes), self.quantity)

    @action("+ =", "smaller burns", "zoom")
    def zoom_in(self) -> None:
        self._zoom = min(self._zoom + 1, 6)
        self.shown = None

    @action("-", "larger burns")
    def zoom_out(self) -> None:
        self._zoom = max(self._zoom - 1, -9)
        self.shown = None
