"""The Summary pane. Its recommendation needs a search, so it appears when that has ended."""

from datetime import datetime
from functools import partial

from rich.console import RenderableType
from rich.text import Text

from ccconsole.tui.panes.pane import Pane
from ccconsole.views.next_step import next_step_with_keys
from ccconsole.views.panes.summary import summary_with_plots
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
        return summary_with_plots(case, self.context.now(), self._recommend, width, height)

    def closing_line(self, case: Case) -> Text:
        """A what-if, a replay or an earlier message is nothing to act on."""
        return Text() if self.context.caveat() else next_step_with_keys(case, self.context.now())
