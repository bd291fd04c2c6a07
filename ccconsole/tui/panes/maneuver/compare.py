"""The Maneuver pane's Compare view: burns side by side."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.errors import UsageError
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.tui.actions import action
from ccconsole.tui.panes.maneuver.state import BurnListView
from ccconsole.views import advice as say
from ccconsole.views.layout import unwrapped, wrap
from ccconsole.views.panes.cheapest import comparison
from ccconsole.views.panes.maneuver import describe


class CompareView(BurnListView):
    title = "Compare"

    def burns(self) -> list[AssessedBurn]:
        """The kept burns. With fewer than two, also those that the search found."""
        kept = list(map(self.state.burn_at, self.state.kept))
        if len(kept) > 1:
            return kept
        try:
            return kept + [assessed for assessed in self.state.offered() if assessed.burn not in self.state.kept]
        except UsageError:
            if not kept:
                raise
            return kept

    def render(self, width: int, height: int) -> RenderableType:
        if len(self.state.kept) < 2 and self.state.advice() is None:
            return Text(say.SEARCHING, "muted")
        try:
            self.shown = self.burn()
        except UsageError as error:
            return Text(f"{error} In Table or Map, c keeps a burn for this view.", "muted")
        options = self.state.options
        return unwrapped(
            [*comparison(options, self.burns(), self._cursor, width), *wrap(describe(options, self.shown), width)]
        )

    @action("left h", "the burn to the left")
    def left(self) -> None:
        self.move(-1)

    @action("right l", "the burn to the right")
    def right(self) -> None:
        self.move(1)
