"""The Summary pane. Its recommendation needs a search, so it appears when that has ended."""

from datetime import datetime
from functools import partial

from rich.console import RenderableType

from ccconsole.tui.panes.pane import Pane
from ccconsole.views.panes.summary import summary_pane
from ccconsole.views.panes.verdict import Recommendation, recommend
from ccconsole.workspace.case import Case


class SummaryPane(Pane):
    _cached: tuple[Case, Recommendation] | None = None

    def _recommend(self, case: Case, now: datetime) -> Recommendation | None:
        cached = self._cached[1] if self._cached and self._cached[0] is case else None
        if cached and now < cached.until:
            return cached
        found = self.context.background.search(
            case, ("summary", cached and cached.until), partial(recommend, case, now)
        )
        if found:
            self._cached = (case, found)
        return found

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return summary_pane(case, self.context.now(), width, self._recommend)
