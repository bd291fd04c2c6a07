"""The Maneuver pane's Best view: the cheapest burns that meet the goal."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.tui.actions import action
from ccconsole.tui.panes.maneuver.state import BurnListView
from ccconsole.views import advice as say
from ccconsole.views.panes.cheapest import cheapest_pane


class BestView(BurnListView):
    title = "Best"

    def render(self, width: int, height: int) -> RenderableType:
        advice = self.state.advice()
        if advice is None:
            return Text(say.SEARCHING, "muted")
        self.shown = self.burn() if advice.best and advice.best.size_m_s else None
        kept = [assessed for assessed in advice.burns if assessed.burn in self.state.kept]
        return cheapest_pane(self.state.options, advice, self._cursor, width, height, kept)

    @action("up k", "a smaller burn")
    def up(self) -> None:
        self.move(-1)

    @action("down j", "a larger burn")
    def down(self) -> None:
        self.move(1)
