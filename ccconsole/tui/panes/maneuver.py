"""The Maneuver pane: its views, and the keys that hold in all of them."""

from dataclasses import replace
from functools import partial

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.config.maneuver import parse_request
from ccconsole.errors import UsageError
from ccconsole.events.journal import Decision
from ccconsole.maneuvers.planner import AssessedBurn
from ccconsole.tui.actions import Action, action, actions_of
from ccconsole.tui.panes.burn_formation import FormationView
from ccconsole.tui.panes.burn_grids import MapView, TableView
from ccconsole.tui.panes.burn_lists import BestView, CompareView, CostView
from ccconsole.tui.panes.burn_order import SelectedView
from ccconsole.tui.panes.pane import Pane
from ccconsole.tui.panes.plan import Plan, PlanView
from ccconsole.tui.requests import Form, FormField, Notice
from ccconsole.tui.study import Study
from ccconsole.views import advice as say
from ccconsole.views import words
from ccconsole.views.layout import switcher
from ccconsole.workspace import decisions
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.partners import partner_of


class ManeuverPane(Pane):
    def __init__(self, study: Study) -> None:
        self.plan = Plan(study)
        self.views: list[PlanView] = [
            kind(self.plan)
            for kind in (BestView, TableView, MapView, CostView, CompareView, FormationView, SelectedView)
        ]
        super().__init__(study)

    def reset(self) -> None:
        self._chosen: PlanView | None = None
        self.plan.reset()
        for each in self.views:
            each.reset()

    @property
    def view(self) -> PlanView:
        """An event opens on its selected burn, else on the best."""
        if self._chosen is None or not self._chosen.applies:
            self._chosen = self.views[-1 if self.study.event.order else 0]
        return self._chosen

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        if not case.has_planned:
            self.study.adviser.ask(case, None, partial(case.planner, self.study.now()))
        body = self.view.render(width, height - 1) if case.has_planned else Text(say.SEARCHING, "muted")
        return Group(switcher([each.title for each in self.views if each.applies], self.view.title, "v"), body)

    def actions(self) -> list[Action]:
        """A view's keys hold while it is shown, but those of the selected burn hold in every view."""
        found = actions_of(self)
        for view in self.views:
            found += [
                replace(each, help=f"{view.title}: {each.help}", when=partial(self._applies, view, each))
                for each in actions_of(view)
            ]
        return sorted(found, key=lambda each: each.keys[0] == "c")

    def _applies(self, view: PlanView, each: Action) -> bool:
        return (view is self.view or isinstance(view, SelectedView)) and each.applies

    def _has_burns(self) -> bool:
        return not isinstance(self.view, SelectedView)

    def under_cursor(self) -> AssessedBurn | None:
        """None in the view of the selected burn."""
        return (self.view.shown or self.view.burn()) if self._has_burns() else None

    @action("enter", "Select the burn under the cursor, and record the decision to mitigate", "select", when=_has_burns)
    def select(self) -> None:
        """The burn is judged once more, so that it is never selected on figures that a new message has overtaken."""
        self.study.require_live()
        seen = self.view.shown or self.view.burn()
        self.view.shown = None
        note = self.view.note
        self.study.reload()
        planner = self.plan.options.planner
        burn = self.plan.judge((planner.encounters.tca - seen.epoch).total_seconds(), seen.dv_m_s)
        if burn.level > seen.level or (seen.meets_goal and not burn.meets_goal):
            raise UsageError("Nothing was recorded: a new message has changed what this burn does. Look again.")
        selected = planner.select(burn)
        decisions.decide(self.study.workspace, self.study.event, Decision.MITIGATE, note, burn=selected)
        self._chosen = self.views[-1]
        self.study.recorded(f"Recorded: mitigate, {words.dv(burn.dv_m_s)} at {words.moment(burn.epoch)}.")
        lowered = None if burn.meets_goal else f"It misses the goal, so it is held to {say.goal_text(selected.goal)}."
        if partner_of(self.study.case) and not (note or lowered):
            lowered = "It flies in formation: V checks what the burn means for its partner."
        if caution := next(say.cautions(burn), lowered):
            self.study.send(Notice(f"Recorded. {caution}", "warning"))

    @action("v", "The next view: the best burns, the table, maps, the cost, a comparison, the selected burn", "view")
    def next_view(self) -> None:
        self._turn(1)

    @action("B", "The view before")
    def previous_view(self) -> None:
        self._turn(-1)

    def _turn(self, step: int) -> None:
        views = [each for each in self.views if each.applies]
        self._chosen = views[(views.index(self.view) + step) % len(views)]
        self._chosen.shown = None

    @action("o", "Set the goal, the axes and the leads of the search", "goal", asks=True, when=_has_burns)
    def ask_goal(self) -> None:
        def change(goal: str) -> None:
            self.plan.aim(goal)
            for each in self.views:
                each.shown = None
            self.views[0].reset()

        def checked(text: str) -> str:
            parse_request(text, period_s)
            return text

        period_s = self.plan.options.planner.period_s
        intro = (
            "One or more of: 1e-7 (Pc), miss 2km, radial 200m, box (to leave it).\n"
            "Then, if you like: all (or v, vn, ...) for the axes, and lead 1h..6h."
        )
        hint = f"empty: {say.goal_text(self.study.case.config.maneuver.goal)}"
        self.study.send(
            Form("The goal of the burn", [FormField("Goal", self.plan.aimed, checked, hint)], change, intro)
        )

    @action("c", "Keep the burn under the cursor for comparison, or drop it", "compare", when=_has_burns)
    def keep(self) -> None:
        burn = self.view.shown or self.view.burn()
        self.view.shown = None
        kept = self.plan.toggle(burn)
        count = words.count(len(self.plan.kept), "burn")
        self.study.tell(
            f"{'Kept' if kept else 'Dropped'} {words.dv(burn.dv_m_s)}: the Compare view has {count} of yours."
        )
