"""The B-plane pane's keys."""

from dataclasses import replace

from rich.console import RenderableType

from ccconsole.tui.actions import action
from ccconsole.tui.panes.pane import Pane
from ccconsole.views.panes.bplane import bplane_pane
from ccconsole.views.plots.bplane import BPlaneView
from ccconsole.workspace.case import Case


class BPlanePane(Pane):
    view = BPlaneView()

    def reset(self) -> None:
        self.view = replace(self.view, zoom=1.0)

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return bplane_pane(case, self.view, width, height)

    @action("+ =", "Zoom in", "in")
    def zoom_in(self) -> None:
        self.view = replace(self.view, zoom=min(self.view.zoom * 2, 2**14))

    @action("-", "Zoom out", "out")
    def zoom_out(self) -> None:
        self.view = replace(self.view, zoom=max(self.view.zoom / 2, 2**-4))

    @action("0", "Fit everything again")
    def fit(self) -> None:
        self.reset()

    @action("a", "Equal scales on both axes, or each fitted", "equal axes")
    def equal_scales(self) -> None:
        self.view = replace(self.view, equal_scales=not self.view.equal_scales)

    @action("v", "Lines of equal Pc, or sigma ellipses", "Pc lines")
    def pc_lines(self) -> None:
        self.view = replace(self.view, pc_lines=not self.view.pc_lines)

    @action("f", "Zoom on the secondary, or on the primary", "focus")
    def centre(self) -> None:
        self.view = replace(self.view, on_secondary=not self.view.on_secondary)
