"""The Maneuver pane's view of a formation."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.desk.errors import UsageError
from ccconsole.desk.formation import Both, Option, plan_both
from ccconsole.planning.burns import Burn
from ccconsole.planning.scene import Spot
from ccconsole.reports import advice as say
from ccconsole.reports.panes.formation import formation_pane
from ccconsole.tui.actions import action
from ccconsole.tui.panes.plan import PlanView


class FormationView(PlanView):
    title = "Formation"

    def reset(self) -> None:
        super().reset()
        self._place = 1
        self._known: tuple[object, Both] | None = None

    @property
    def applies(self) -> bool:
        return self.plan.study.case.partner is not None

    @property
    def note(self) -> str:
        option, partner = self._option(), self._both().partner
        return f"{partner.name} {'is to copy the burn' if option.partner.size_m_s else 'stays passive'}."

    def _spot(self) -> Spot | None:
        """The burn that a cursor was last moved to; else the planned one; else the cheapest, if one is needed."""
        if spot := self.plan.focus or self.plan.study.case.planned:
            return spot
        advice = self.plan.advice(patient=True)
        return (advice.best.epoch, advice.best.dv_m_s) if advice and advice.best and advice.best.size_m_s else None

    def _both(self) -> Both:
        options, spot = self.plan.options, self._spot()
        question = spot, options.case.question(options.planner, self.plan.request)
        if self._known is None or self._known[0] != question or self._known[1].partner is not options.case.partner:
            both = plan_both(options.case, options.planner, spot, self.plan.request)
            if both is None:
                raise UsageError("The primary is no longer in a formation.")
            self._known = question, both
        return self._known[1]

    def _option(self) -> Option:
        if not (options := self._both().options):
            raise UsageError(f"The two cannot be planned together: {self._both().problem}.")
        self._place = min(self._place, len(options) - 1)
        return options[self._place]

    def burn(self) -> Burn:
        if not (burn := self._option().own).size_m_s:
            raise UsageError(f"{self.plan.study.case.assessment.primary.name} does not burn in this choice.")
        return burn

    def render(self, width: int, height: int) -> RenderableType:
        if not (self.plan.focus or self.plan.study.case.planned) and self.plan.advice() is None:
            return Text(say.SEARCHING, "muted")
        both = self._both()
        self.shown = burn if both.options and (burn := self._option().own).size_m_s else None
        return formation_pane(both, self.plan.study.case.assessment.primary.name, self._place)

    @action("up k", "the choice above")
    def up(self) -> None:
        self._place, self.shown = max(self._place - 1, 0), None

    @action("down j", "the choice below")
    def down(self) -> None:
        self._place, self.shown = self._place + 1, None
