"""The Maneuver pane's Formation view: burns for the primary and its partner together."""

from rich.console import RenderableType
from rich.text import Text

from ccconsole.errors import UsageError
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.tui.actions import action
from ccconsole.tui.panes.maneuver.state import ManeuverView
from ccconsole.views.panes.formation import formation_pane
from ccconsole.workspace.maneuvers.formation import FormationOption, FormationPlan, cheapest, plan_both
from ccconsole.workspace.maneuvers.partners import partner_of


class FormationView(ManeuverView):
    title = "Formation"

    def reset(self) -> None:
        super().reset()
        self._cursor = 1
        self._drawn: FormationPlan | None = None

    @property
    def applies(self) -> bool:
        return partner_of(self.state.context.case) is not None

    @property
    def note(self) -> str:
        option = self._option()
        partner = self._plan().partner
        return f"{partner.name} {'is to copy the burn' if option.partner.size_m_s else 'stays passive'}."

    def _search(self, wait: bool) -> FormationPlan | None:
        """For the burn that a cursor was last moved to; else the planned one; else the cheapest, if one is needed."""
        case = self.state.options.case
        planner = self.state.options.planner
        request = self.state.request
        burn = self.state.focus or case.planned

        def work() -> FormationPlan:
            plan = plan_both(case, planner, burn or cheapest(case, planner, request), request)
            if plan is None:
                raise UsageError("The primary is no longer in a formation.")
            return plan

        return self.state.context.background.search(
            partner_of(case), (burn, case.question(planner, request)), work, wait
        )

    def _plan(self) -> FormationPlan:
        """The plan on the screen, since a key refers to that one."""
        plan = self._drawn or self._search(wait=True)
        assert plan
        return plan

    def _option(self) -> FormationOption:
        plan = self._plan()
        options = plan.options
        if not options:
            raise UsageError(f"The two cannot be planned together: {plan.problem}.")
        self._cursor = min(self._cursor, len(options) - 1)
        return options[self._cursor]

    def burn(self) -> AssessedBurn:
        burn = self._option().own
        if not burn.size_m_s:
            raise UsageError(f"{self.state.context.case.assessment.primary.name} does not burn in this choice.")
        return burn

    def render(self, width: int, height: int) -> RenderableType:
        plan = self._search(wait=False)
        self._drawn = plan
        self.shown = None
        if plan is None:
            return Text("Planning for both satellites...", "muted")
        if plan.options and self._option().own.size_m_s:
            self.shown = self._option().own
        return formation_pane(plan, self.state.context.case.assessment.primary.name, self._cursor)

    @action("up k", "the choice above")
    def up(self) -> None:
        self._cursor = max(self._cursor - 1, 0)
        self.shown = None

    @action("down j", "the choice below")
    def down(self) -> None:
        self._cursor = self._cursor + 1
        self.shown = None
