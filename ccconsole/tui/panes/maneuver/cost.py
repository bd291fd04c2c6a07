"""The Maneuver pane's Cost view: what one burn costs the mission."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.errors import UsageError
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.maneuvers.station_keeping import Adjustment
from ccconsole.tui.panes.maneuver.state import ManeuverView
from ccconsole.views import advice as say
from ccconsole.views.panes.maneuver import BurnOptions
from ccconsole.views.panes.mission_cost import mission_cost_pane


class CostView(ManeuverView):
    title = "Cost"

    def reset(self) -> None:
        super().reset()
        self._adjustments: tuple[BurnOptions, list[Adjustment]] | None = None

    def burn(self) -> AssessedBurn:
        """The burn that a cursor was last moved to; else the selected burn; else the cheapest."""
        chosen = self.state.context.event.order
        burn = self.state.focus or (chosen.burn if chosen else None)
        return self.state.burn_at(burn) if burn else self.state.offered()[0]

    @property
    def has_adjustment(self) -> bool:
        """Whether the page shows a change to a station-keeping burn that would do."""
        shown = self._adjustments[1] if self._adjustments else []
        return any(adjustment.burn and not adjustment.is_unchanged for adjustment in shown)

    def _station_keeping(self) -> list[Adjustment]:
        options = self.state.options
        if self._adjustments is None or self._adjustments[0] is not options:
            self._adjustments = options, options.case.adjustments(options.planner)
        return self._adjustments[1]

    def render(self, width: int, height: int) -> RenderableType:
        if not (self.state.focus or self.state.context.event.burn) and self.state.advice() is None:
            return Text(say.SEARCHING, "muted")
        try:
            self.shown = self.burn()
        except UsageError as error:
            return Text(f"{error} Move the cursor in Table or Map to see another burn's cost.", "muted")
        return mission_cost_pane(self.state.options.planner, self.shown, self._station_keeping(), width, height)
