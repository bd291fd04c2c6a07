"""The Maneuver pane's Table view: burns by epoch and size."""

from rich.console import RenderableType

from ccconsole.config import quantities
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.tui.actions import action
from ccconsole.tui.panes.maneuver.state import ManeuverView
from ccconsole.tui.panes.pane import next_of, next_plot
from ccconsole.tui.requests import Form, FormField
from ccconsole.views.panes.maneuver import PLOTS, VALUES, Cell, maneuver_pane


class TableView(ManeuverView):
    title = "Table"
    plot: int | None = None
    value = "Pc"

    def reset(self) -> None:
        super().reset()
        self._cell: Cell | None = None

    @property
    def cell(self) -> Cell:
        """It starts on the selected burn, else on the smallest that is green."""
        options = self.state.options
        table = options.table
        if self._cell is None:
            start = next(filter(options.is_selected, table.burns), table.smallest_green or table.burns[0])
            self._cell = divmod(table.burns.index(start), len(table.sizes_m_s))
        return min(self._cell[0], len(table.rows) - 1), min(self._cell[1], len(table.sizes_m_s) - 1)

    def burn(self) -> AssessedBurn:
        return self.state.options.table.rows[self.cell[0]][self.cell[1]]

    def render(self, width: int, height: int) -> RenderableType:
        self.shown = self.burn()
        return maneuver_pane(self.state.options, self.cell, self.value, self.plot, width, height)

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
        self._move(len(self.state.options.table.rows), 0)

    @action("u", "show Pc, the miss, or its R, T or N part", "value")
    def change_value(self) -> None:
        self.value = next_of(tuple(VALUES), self.value)

    @action("p", "one plot at a time, larger", "plot")
    def change_plot(self) -> None:
        self.plot = next_plot(self.plot, PLOTS)

    @action("s", "set its sizes and span", "sizes", opens_dialog=True)
    def ask_sizes(self) -> None:
        settings = self.state.options.settings

        def change(sizes_m_s: tuple[float, ...], span_s: float) -> None:
            self.state.resize(sizes_m_s, span_s)
            self.reset()

        sizes = ", ".join(f"{size * 100:g}" for size in settings.sizes_m_s) + " cm/s"
        fields = [
            FormField("Sizes", sizes, quantities.sizes_m_s, "each is tried forward and backward"),
            FormField("Span", f"{settings.span_s / 3600:g}h", quantities.span_s, "the earliest epoch, before TCA"),
        ]
        self.state.context.send(Form("The table of burns", fields, change))
