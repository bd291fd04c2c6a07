"""The Maneuver pane's view of a formation."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.errors import UsageError
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.tui.actions import action
from ccconsole.tui.panes.plan import PlanView
from ccconsole.views.panes.formation import formation_pane
from ccconsole.workspace.maneuvers.formation import FormationOption, FormationPlan, cheapest, plan_both
from ccconsole.workspace.maneuvers.partners import partner_of


class FormationView(PlanView):
    title = "Formation"

    def reset(self) -> None:
        super().reset()
        self._place = 1
        self._drawn: FormationPlan | None = None

    @property
    def applies(self) -> bool:
        return partner_of(self.plan.study.case) is not None

    @property
    def note(self) -> str:
        option = self._option()
        partner = self._both().partner
        return f"{partner.name} {'is to copy the burn' if option.partner.size_m_s else 'stays passive'}."

    def _ask(self, patient: bool) -> FormationPlan | None:
        """For the burn that a cursor was last moved to; else the planned one; else the cheapest, if one is needed."""
        case = self.plan.options.case
        planner = self.plan.options.planner
        request = self.plan.request
        burn = self.plan.focus or case.planned

        def work() -> FormationPlan:
            both = plan_both(case, planner, burn or cheapest(case, planner, request), request)
            if both is None:
                raise UsageError("The primary is no longer in a formation.")
            return both

        return self.plan.study.adviser.ask(partner_of(case), (burn, case.question(planner, request)), work, patient)

    def _both(self) -> FormationPlan:
        """As it was drawn, since that is what a key is meant for."""
        both = self._drawn or self._ask(patient=True)
        assert both
        return both

    def _option(self) -> FormationOption:
        if not (options := (both := self._both()).options):
            raise UsageError(f"The two cannot be planned together: {both.problem}.")
        self._place = min(self._place, len(options) - 1)
        return options[self._place]

    def burn(self) -> AssessedBurn:
        if not (burn := self._option().own).size_m_s:
            raise UsageError(f"{self.plan.study.case.assessment.primary.name} does not burn in this choice.")
        return burn

    def render(self, width: int, height: int) -> RenderableType:
        both = self._drawn = self._ask(patient=False)
        if both is None:
            self.shown = None
            return Text("Planning for both satellites...", "muted")
        self.shown = burn if both.options and (burn := self._option().own).size_m_s else None
        return formation_pane(both, self.plan.study.case.assessment.primary.name, self._place)

    @action("up k", "the choice above")
    def up(self) -> None:
        self._place = max(self._place - 1, 0)
        self.shown = None

    @action("down j", "the choice below")
    def down(self) -> None:
        self._place = self._place + 1
        self.shown = None
