"""The panes that are only read."""

from datetime import datetime
from functools import partial

from rich.console import RenderableType

from ccconsole.desk.case import Case
from ccconsole.reports.panes.message import message_pane
from ccconsole.reports.panes.quality import quality_pane
from ccconsole.reports.panes.summary import summary
from ccconsole.reports.verdict import recommend
from ccconsole.tui.panes.pane import Pane


class SummaryPane(Pane):
    _said: tuple[Case, list[str]] | None = None

    def _recommend(self, case: Case, now: datetime) -> list[str] | None:
        """It is asked again each minute, since epochs go by. Meanwhile the last answer stays."""
        found = self.study.adviser.ask(case, now.timestamp() // 60, partial(recommend, case, now))
        self._said = self._said if found is None else (case, found)
        return self._said[1] if self._said and self._said[0] is case else None

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return summary(case, self.study.now(), width, self._recommend)


class QualityPane(Pane):
    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return quality_pane(case)


class MessagePane(Pane):
    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return message_pane(case, width)
