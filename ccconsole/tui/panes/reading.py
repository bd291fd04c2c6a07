"""The panes that are only read."""

from rich.console import RenderableType

from ccconsole.desk.case import Case
from ccconsole.reports.panes.message import message_pane
from ccconsole.reports.panes.quality import quality_pane
from ccconsole.reports.panes.summary import summary
from ccconsole.tui.panes.pane import Pane


class SummaryPane(Pane):
    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return summary(case, self.study.now(), width, self.study.adviser.ask)


class QualityPane(Pane):
    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return quality_pane(case)


class MessagePane(Pane):
    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return message_pane(case, width)
