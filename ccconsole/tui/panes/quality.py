"""The Quality pane. It has no keys of its own."""

from rich.console import RenderableType

from ccconsole.tui.panes.pane import Pane
from ccconsole.views.panes.quality import quality_pane
from ccconsole.workspace.case import Case


class QualityPane(Pane):
    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return quality_pane(case)
