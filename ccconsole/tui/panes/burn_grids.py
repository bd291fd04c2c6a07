"""The Maneuver pane's grids of burns: the table of epoch against size, and the trade spaces."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.astro.burn import Burn
from ccconsole.config import quantities
from ccconsole.maneuvers.advice import Advice
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.maneuvers.trade_spaces import TradeSpace
from ccconsole.tui.actions import action
from ccconsole.tui.panes.pane import next_plot
from ccconsole.tui.panes.plan import PlanView
from ccconsole.tui.requests import Form, FormField
from ccconsole.views import advice as say
from ccconsole.views.layout import unwrapped, wrap
from ccconsole.views.panes.maneuver import PLOTS, VALUES, Cell, describe, maneuver_pane
from ccconsole.views.panes.trade_space import TRADE_SPACES, fitted_trade_space, trade_space_lines
from ccconsole.views.plots.trade_space import QUANTITIES

_STRIDE = 8  # cells
_AROUND_THE_MAP = 7  # lines: the title, the scale, two of legend and three on the burn


def _following(names: tuple[str, ...], name: str) -> str:
    return names[(names.index(name) + 1) % len(names)]


class TableView(PlanView):
    title = "Table"
    plot: int | None = None
    value = "Pc"

    def reset(self) -> None:
        super().reset()
        self._cell: Cell | None = None

    @property
    def cell(self) -> Cell:
        """It starts on the selected burn, else on the smallest that is green."""
        options = self.plan.options
        table = options.table
        if self._cell is None:
            start = next(filter(options.is_selected, table.burns), table.smallest_green or table.burns[0])
            self._cell = divmod(table.burns.index(start), len(table.sizes_m_s))
        return min(self._cell[0], len(table.rows) - 1), min(self._cell[1], len(table.sizes_m_s) - 1)

    def burn(self) -> AssessedBurn:
        return self.plan.options.table.rows[self.cell[0]][self.cell[1]]

    def render(self, width: int, height: int) -> RenderableType:
        self.shown = self.burn()
        return maneuver_pane(self.plan.options, self.cell, self.value, self.plot, width, height)

    def _move(self, rows: int, columns: int) -> None:
        self._cell = max(self.cell[0] + rows, 0), max(self.cell[1] + columns, 0)
        self.moved()

    @action("up k", "a later epoch")
    def up(self) -> None:
        self._move(-1, 0)

    @action("down j", "an earlier epoch")
    def down(self) -> None:
        self._move(1, 0)

    @action("left h", "the size to the left")
    def left(self) -> None:
        self._move(0, -1)

    @action("right l", "the size to the right")
    def right(self) -> None:
        self._move(0, 1)

    @action("g home pageup", "the latest epoch")
    def latest(self) -> None:
        self._move(-self.cell[0], 0)

    @action("G end pagedown", "the earliest epoch")
    def earliest(self) -> None:
        self._move(len(self.plan.options.table.rows), 0)

    @action("u", "show Pc, the miss, or its R, T or N part", "value")
    def change_value(self) -> None:
        self.value = _following(tuple(VALUES), self.value)

    @action("p", "one kind of plot at a time, larger", "plot")
    def change_plot(self) -> None:
        self.plot = next_plot(self.plot, PLOTS)

    @action("s", "set its sizes and span", "sizes", asks=True)
    def ask_sizes(self) -> None:
        now = self.plan.options.settings

        def change(sizes_m_s: tuple[float, ...], span_s: float) -> None:
            self.plan.resize(sizes_m_s, span_s)
            self.reset()

        sizes = ", ".join(f"{size * 100:g}" for size in now.sizes_m_s) + " cm/s"
        fields = [
            FormField("Sizes", sizes, quantities.sizes_m_s, "each is tried forward and backward"),
            FormField("Span", f"{now.span_s / 3600:g}h", quantities.span_s, "the earliest epoch, before TCA"),
        ]
        self.plan.study.send(Form("The table of burns", fields, change))


class MapView(PlanView):
    """The cursor keeps to its burn, as nearly as it can, when the map changes under it."""

    title = "Map"
    axes = TRADE_SPACES[0]
    quantity = QUANTITIES[0]
    _room = 11, 80  # rows and width

    def reset(self) -> None:
        super().reset()
        self._zoom = 0
        self._drawn: tuple[object, Advice, TradeSpace] | None = None

    def _focus(self, advice: Advice) -> Burn | None:
        return self.plan.focus or (advice.best.burn if advice.best else None)

    def _space(self) -> tuple[TradeSpace, Cell]:
        planner = self.plan.options.planner
        advice = self.plan.advice(patient=True)
        assert advice
        burn = self._focus(advice) or Burn(planner.encounters.tca, (0.0, 0.0, 0.0))
        lead_s = max(burn.lead_s(planner.encounters.tca), 0.0)
        key = self.axes, self._zoom, self._room, len(self.axes) == 2 and round(lead_s)
        if self._drawn is None or self._drawn[0] != key or self._drawn[1] is not advice:
            self._drawn = key, advice, fitted_trade_space(planner, advice, self.axes, lead_s, self._zoom, *self._room)
        return self._drawn[2], self._drawn[2].nearest(lead_s, burn.dv_m_s, good=self.plan.focus is None)

    def burn(self) -> AssessedBurn:
        space, cell = self._space()
        return self.plan.judge(*space.burn_at(*cell))

    def render(self, width: int, height: int) -> RenderableType:
        if (advice := self.plan.advice()) is None:
            return Text(say.SEARCHING, "muted")
        self._room = min(height - _AROUND_THE_MAP + (width >= 110), 41), width
        space, cell = self._space()
        self.shown = self.burn()
        status = wrap(describe(self.plan.options, self.shown), width)
        return unwrapped([*trade_space_lines(space, advice, self.quantity, cell, width), *status])

    def _move(self, rows: int, columns: int) -> None:
        space, (row, column) = self._space()
        last_row, last_column = (count - 1 for count in space.pc.shape)
        lead_s, dv_m_s = space.burn_at(min(max(row + rows, 0), last_row), min(max(column + columns, 0), last_column))
        self.plan.focus = Burn(self.plan.options.planner.epoch(lead_s), dv_m_s)
        self.shown = None

    @action("up k", "more dv")
    def up(self) -> None:
        self._move(1, 0)

    @action("down j", "less dv")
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

    @action("a", "V, N or C by epoch, then two axes at the cursor's epoch", "axes")
    def change_axes(self) -> None:
        self.axes = _following(TRADE_SPACES, self.axes)
        self.shown = None

    @action("u", "show Pc, the miss distance or the radial separation", "value")
    def change_quantity(self) -> None:
        self.quantity = _following(QUANTITIES, self.quantity)

    @action("+ =", "smaller burns", "zoom")
    def zoom_in(self) -> None:
        self._zoom = min(self._zoom + 1, 6)
        self.shown = None

    @action("-", "larger burns")
    def zoom_out(self) -> None:
        self._zoom = max(self._zoom - 1, -9)
        self.shown = None
