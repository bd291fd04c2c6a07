"""The Maneuver pane's views of a few burns: the best, one burn's cost, and a comparison."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.errors import UsageError
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.maneuvers.station_keeping import Adjustment
from ccconsole.tui.actions import action
from ccconsole.tui.panes.plan import PlanView
from ccconsole.views import advice as say
from ccconsole.views.layout import unwrapped, wrap
from ccconsole.views.panes.cheapest import cheapest_pane, comparison
from ccconsole.views.panes.maneuver import BurnOptions, describe
from ccconsole.views.panes.mission_cost import mission_cost_pane


class _Listing(PlanView):
    """A cursor on a list of burns."""

    def reset(self) -> None:
        super().reset()
        self._place = 0

    def burns(self) -> list[AssessedBurn]:
        return self.plan.offered()

    def burn(self) -> AssessedBurn:
        burns = self.burns()
        self._place = min(self._place, len(burns) - 1)
        return burns[self._place]

    def move(self, step: int) -> None:
        self._place = max(self._place + step, 0)
        self.moved()


class BestView(_Listing):
    title = "Best"

    def render(self, width: int, height: int) -> RenderableType:
        if (advice := self.plan.advice()) is None:
            return Text(say.SEARCHING, "muted")
        self.shown = self.burn() if advice.best and advice.best.size_m_s else None
        kept = [each for each in advice.burns if each.burn in self.plan.kept]
        return cheapest_pane(self.plan.options, advice, self._place, width, height, kept)

    @action("up k", "a cheaper burn")
    def up(self) -> None:
        self.move(-1)

    @action("down j", "a dearer burn")
    def down(self) -> None:
        self.move(1)


class CompareView(_Listing):
    title = "Compare"

    def burns(self) -> list[AssessedBurn]:
        """Those that were kept; with fewer than two, the best as well."""
        kept = list(map(self.plan.burn_at, self.plan.kept))
        if len(kept) > 1:
            return kept
        try:
            return kept + [each for each in self.plan.offered() if each.burn not in self.plan.kept]
        except UsageError:
            if not kept:
                raise
            return kept

    def render(self, width: int, height: int) -> RenderableType:
        if len(self.plan.kept) < 2 and self.plan.advice() is None:
            return Text(say.SEARCHING, "muted")
        try:
            self.shown = self.burn()
        except UsageError as error:
            return Text(f"{error} In Table or Map, c keeps a burn for this view.", "muted")
        options = self.plan.options
        return unwrapped(
            [*comparison(options, self.burns(), self._place, width), *wrap(describe(options, self.shown), width)]
        )

    @action("left h", "the burn to the left")
    def left(self) -> None:
        self.move(-1)

    @action("right l", "the burn to the right")
    def right(self) -> None:
        self.move(1)


class CostView(PlanView):
    title = "Cost"

    def reset(self) -> None:
        super().reset()
        self._adjustments: tuple[BurnOptions, list[Adjustment]] | None = None

    def burn(self) -> AssessedBurn:
        """The one that a cursor was last moved to; else the selected one; else the cheapest."""
        chosen = self.plan.study.event.order
        burn = self.plan.focus or (chosen.burn if chosen else None)
        return self.plan.burn_at(burn) if burn else self.plan.offered()[0]

    def _regular(self) -> list[Adjustment]:
        options = self.plan.options
        if self._adjustments is None or self._adjustments[0] is not options:
            self._adjustments = options, options.case.adjustments(options.planner)
        return self._adjustments[1]

    def render(self, width: int, height: int) -> RenderableType:
        if not (self.plan.focus or self.plan.study.event.burn) and self.plan.advice() is None:
            return Text(say.SEARCHING, "muted")
        try:
            self.shown = self.burn()
        except UsageError as error:
            return Text(f"{error} Move the cursor in Table or Map to see another burn's cost.", "muted")
        return mission_cost_pane(self.plan.options.planner, self.shown, self._regular(), width, height)
