"""The Maneuver pane's keys: a cursor on the table of burns, and the selection."""

from dataclasses import replace

from rich.console import RenderableType

from ccconsole.desk import quantities
from ccconsole.desk.case import Case
from ccconsole.planning.settings import Maneuvering
from ccconsole.reports import words
from ccconsole.reports.panes.maneuver import PLOTS, VALUES, Cell, Options, maneuver_pane
from ccconsole.tui.actions import action
from ccconsole.tui.panes.pane import Pane, next_plot
from ccconsole.tui.requests import Field, Form

_FRESH_S = 30.0  # the table is made again after this, since epochs go by


class ManeuverPane(Pane):
    plot: int | None = None
    value = "Pc"
    settings: Maneuvering | None = None

    def reset(self) -> None:
        self._options: Options | None = None
        self._cell: Cell | None = None

    @property
    def options(self) -> Options:
        case, now, old = self.study.case, self.study.now(), self._options
        if old and old.case is case and (old.planner.replay or (now - old.planner.now).total_seconds() < _FRESH_S):
            return old
        self._options = Options(case, case.planner(now), self.settings or case.config.maneuver)
        return self._options

    @property
    def cell(self) -> Cell:
        """It starts on the selected burn, else on the smallest that is green."""
        table = self.options.table
        if self._cell is None:
            start = next(filter(self.options.is_selected, table.burns), table.smallest_green or table.burns[0])
            self._cell = divmod(table.burns.index(start), len(table.sizes_m_s))
        return min(self._cell[0], len(table.rows) - 1), min(self._cell[1], len(table.sizes_m_s) - 1)

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return maneuver_pane(self.options, self.cell, self.value, self.plot, width, height)

    def _move(self, rows: int, columns: int) -> None:
        self._cell = max(self.cell[0] + rows, 0), max(self.cell[1] + columns, 0)

    @action("up k", "A later epoch")
    def up(self) -> None:
        self._move(-1, 0)

    @action("down j", "An earlier epoch")
    def down(self) -> None:
        self._move(1, 0)

    @action("left h", "The size to the left")
    def left(self) -> None:
        self._move(0, -1)

    @action("right l", "The size to the right")
    def right(self) -> None:
        self._move(0, 1)

    @action("g home pageup", "The latest epoch")
    def latest(self) -> None:
        self._cell = 0, self.cell[1]

    @action("G end pagedown", "The earliest epoch")
    def earliest(self) -> None:
        self._move(len(self.options.table.rows), 0)

    @action("enter", "Select this burn, and record the decision to mitigate", "select")
    def select(self) -> None:
        self.study.require_live()
        desk, burn = self.study.desk, self.options.table.rows[self.cell[0]][self.cell[1]]
        desk.decide(self.study.event, "mitigate", burn=self.study.case.planner(desk.now()).select(burn))
        self.study.recorded(f"Recorded: mitigate, {words.dv(burn.dv_m_s)} at {words.moment(burn.epoch)}.")

    @action("v", "Show Pc, the miss, or its R, T or N part", "value")
    def change_value(self) -> None:
        names = list(VALUES)
        self.value = names[(names.index(self.value) + 1) % len(names)]

    @action("p", "One kind of plot at a time, larger", "plot")
    def change_plot(self) -> None:
        self.plot = next_plot(self.plot, PLOTS)

    @action("s", "Set the table's sizes and span", "sizes", asks=True)
    def ask_sizes(self) -> None:
        now = self.options.settings

        def change(sizes_m_s: tuple[float, ...], span_s: float) -> None:
            self.settings = replace(now, sizes_m_s=sizes_m_s, span_s=span_s)
            self.reset()

        sizes = ", ".join(f"{size * 100:g}" for size in now.sizes_m_s) + " cm/s"
        fields = [
            Field("Sizes", sizes, quantities.sizes_m_s, "each is tried forward and backward"),
            Field("Span", f"{now.span_s / 3600:g}h", quantities.span_s, "the earliest epoch, before TCA"),
        ]
        self.study.send(Form("The table of burns", fields, change))
