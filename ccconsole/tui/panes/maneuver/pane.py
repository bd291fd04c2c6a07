"""The Maneuver pane: the list of its views, and the keys that work in all of them."""

from dataclasses import replace
from functools import partial

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.config.maneuver import parse_request
from ccconsole.errors import UsageError
from ccconsole.events.journal import BurnSelection, Decision
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.tui.actions import Action, action, actions_of
from ccconsole.tui.context import PaneContext
from ccconsole.tui.panes.maneuver.best import BestView
from ccconsole.tui.panes.maneuver.compare import CompareView
from ccconsole.tui.panes.maneuver.cost import CostView
from ccconsole.tui.panes.maneuver.formation import FormationView
from ccconsole.tui.panes.maneuver.map import MapView
from ccconsole.tui.panes.maneuver.selected import SelectedView
from ccconsole.tui.panes.maneuver.state import ManeuverState, ManeuverView
from ccconsole.tui.panes.maneuver.table import TableView
from ccconsole.tui.panes.pane import Pane
from ccconsole.tui.requests import Form, FormField, Notice
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import switcher
from ccconsole.workspace import decisions
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers.partners import partner_of
from ccconsole.workspace.maneuvers.selection import select_adjustment, select_burn


class ManeuverPane(Pane):
    def __init__(self, context: PaneContext) -> None:
        self.state = ManeuverState(context)
        self.views: list[ManeuverView] = [
            view_class(self.state)
            for view_class in (BestView, TableView, MapView, CostView, CompareView, FormationView, SelectedView)
        ]
        super().__init__(context)

    def reset(self) -> None:
        self._chosen: ManeuverView | None = None
        self.state.reset()
        for view in self.views:
            view.reset()

    @property
    def view(self) -> ManeuverView:
        """An event opens on its selected burn, else on the best."""
        if self._chosen is None or not self._chosen.applies:
            self._chosen = self.views[-1 if self.context.event.order else 0]
        return self._chosen

    def render(self, case: Case, width: int, height: int) -> RenderableType:
        if not case.has_planned:
            self.context.background.search(case, None, partial(case.planner, self.context.now()))
        body = self.view.render(width, height - 1) if case.has_planned else Text(say.SEARCHING, "muted")
        return Group(switcher([view.title for view in self.views if view.applies], self.view.title, "v"), body)

    def actions(self) -> list[Action]:
        """A view's keys work while it is shown, but those of the Selected view work in every view."""
        found = actions_of(self)
        for view in self.views:
            found += [
                replace(
                    view_action,
                    help=f"{view.title}: {view_action.help}",
                    when=partial(self._applies, view, view_action),
                )
                for view_action in actions_of(view)
            ]
        # Compare goes last, so that its hint is the first to leave a narrow footer.
        return sorted(found, key=lambda listed: listed.keys[0] == "c")

    def _applies(self, view: ManeuverView, view_action: Action) -> bool:
        return (view is self.view or isinstance(view, SelectedView)) and view_action.applies

    def _has_burns(self) -> bool:
        return not isinstance(self.view, SelectedView)

    def under_cursor(self) -> AssessedBurn | None:
        """None in the view of the selected burn."""
        return (self.view.shown or self.view.burn()) if self._has_burns() else None

    @action("enter", "Select the burn under the cursor, and record the decision to mitigate", "select", when=_has_burns)
    def select(self) -> None:
        """The burn is assessed again first, in case a message has arrived since it was drawn."""
        self.context.require_stored_case()
        seen = self.view.shown or self.view.burn()
        self.view.shown = None
        note = self.view.note
        self.context.reload()
        planner = self.state.options.planner
        burn = self.state.judge((planner.encounters.tca - seen.epoch).total_seconds(), seen.dv_m_s)
        if burn.level > seen.level or (seen.meets_goal and not burn.meets_goal):
            raise UsageError("Nothing was recorded: a new message has changed what this burn does. Look again.")
        selected, burn = select_burn(self.context.case, planner, burn)
        self._record(planner, selected, burn, note)

    def _record(self, planner: Planner, selected: BurnSelection, burn: AssessedBurn, note: str) -> None:
        decisions.decide(self.context.workspace, self.context.event, Decision.MITIGATE, note, burn=selected)
        self._chosen = self.views[-1]
        self.context.notify_recorded(f"Recorded: mitigate, {fmt.dv(burn.dv_m_s)} at {fmt.moment(burn.epoch)}.")
        remarks = list(say.selection_remarks(planner, burn, selected))
        if partner_of(self.context.case) and not note:
            remarks.append("It flies in formation: V checks what the burn means for its partner.")
        if remarks:
            self.context.send(Notice(f"Recorded. {remarks[0]}", "warning"))

    @action(
        "a",
        "Cost: change a station-keeping burn as shown, and record the decision to mitigate",
        "adjust",
        when=lambda pane: isinstance(pane.view, CostView) and pane.view.has_adjustment,
    )
    def select_adjustment(self) -> None:
        self.context.require_stored_case()
        self.context.reload()
        planner = self.state.options.planner
        self._record(planner, *select_adjustment(self.context.case, planner), "")

    @action("v", "The next view: the best burns, the table, maps, the cost, a comparison, the selected burn", "view")
    def next_view(self) -> None:
        self._turn(1)

    @action("B", "The view before")
    def previous_view(self) -> None:
        self._turn(-1)

    def _turn(self, step: int) -> None:
        views = [view for view in self.views if view.applies]
        self._chosen = views[(views.index(self.view) + step) % len(views)]
        self._chosen.shown = None

    @action("o", "Set the goal, the axes and the lead times of the search", "goal", opens_dialog=True, when=_has_burns)
    def ask_goal(self) -> None:
        def change(goal: str) -> None:
            self.state.set_goal(goal)
            for view in self.views:
                view.shown = None
            self.views[0].reset()

        def checked(text: str) -> str:
            parse_request(text, period_s)
            return text

        period_s = self.state.options.planner.period_s
        intro = (
            "One or more of: 1e-7 (Pc), miss 2km, radial 200m, box (to leave it).\n"
            "Then, if you like: all (or v, vn, ...) for the axes, and lead 1h..6h."
        )
        hint = f"empty: {say.goal_text(self.context.case.config.maneuver.goal)}"
        self.context.send(
            Form("The goal of the burn", [FormField("Goal", self.state.goal_text, checked, hint)], change, intro)
        )

    @action("c", "Keep the burn under the cursor for comparison, or drop it", "compare", when=_has_burns)
    def keep(self) -> None:
        burn = self.view.shown or self.view.burn()
        self.view.shown = None
        kept = self.state.toggle(burn)
        count = fmt.count(len(self.state.kept), "burn")
        self.context.notify(
            f"{'Kept' if kept else 'Dropped'} {fmt.dv(burn.dv_m_s)}: the Compare view has {count} of yours."
        )
