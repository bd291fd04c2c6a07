"""The panes that are only read."""

from datetime import datetime
from functools import partial

from rich.console import RenderableType

from ccconsole.tui.panes.pane import Pane
from ccconsole.views.panes.message import message_pane
from ccconsole.views.panes.quality import quality_pane
from ccconsole.views.panes.summary import summary_pane
from ccconsole.views.panes.verdict import Recommendation, recommend
from ccconsole.workspace.case import Case


class SummaryPane(Pane):
    _said: tuple[Case, Recommendation] | None = None

    def _recommend(self, case: Case, now: datetime) -> Recommendation | None:
        said = self._said[1] if self._said and self._said[0] is case else None
        if said and now < said.until:
            return said
        found = self.study.adviser.ask(case, ("summary", said and said.until), partial(recommend, case, now))
        self._said = (case, found) if found else self._said
        return found

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return summary_pane(case, self.study.now(), width, self._recommend)


class QualityPane(Pane):
    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return quality_pane(case)


class MessagePane(Pane):
    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return message_pane(case, width)
