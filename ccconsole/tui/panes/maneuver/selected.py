"""The Maneuver pane's Selected view: the selected burn, its state and its export."""

from functools import partial

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.config import quantities
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnState
from ccconsole.export.order import export
from ccconsole.formats.text import clean
from ccconsole.maneuvers.review import Review
from ccconsole.tui.actions import action
from ccconsole.tui.panes.maneuver.state import ManeuverView
from ccconsole.tui.requests import Form, FormField, Menu, MenuItem, TextDocument
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.panes.burn_order import burn_order_pane
from ccconsole.workspace import schedule
from ccconsole.workspace.maneuvers.reviews import updates_in_doubt

_STATES = {
    BurnState.PLANNED: ("p", "selected, and not yet sent"),
    BurnState.COMMANDED: ("c", "its command is made"),
    BurnState.EXECUTED: ("e", "the satellite has flown it"),
    BurnState.CANCELLED: ("x", "it will not be flown"),
    BurnState.FAILED: ("f", "it was not delivered"),
}


class SelectedView(ManeuverView):
    title = "Selected"

    def render(self, width: int, height: int) -> RenderableType:
        case = self.state.context.case
        parts: list[RenderableType] = []
        if case.review and case.review.unsure:
            parts.append(Text("Press b to answer.", "warning"))
        parts.append(burn_order_pane(case))
        if case.review:
            parts += [Text(), Text("V verifies it with the full force model, and screens it.", "muted")]
        return Group(*parts)

    @action(
        "b",
        "set its state or its goal, or say if a message contains it",
        "state",
        opens_dialog=True,
        when=lambda view: view.state.context.event.orders,
    )
    def ask_state(self) -> None:
        context = self.state.context
        context.require_stored_case()
        event = context.event
        review = context.case.review
        items = [
            MenuItem(key, Text.assemble((f"{state:<11}", "strong"), meaning), partial(self._mark, event, state))
            for state, (key, meaning) in _STATES.items()
        ]
        if review:
            answers = [
                MenuItem(
                    "y", "The latest message already contains the burn", partial(self._answer, event, review, True)
                ),
                MenuItem("n", "The latest message does not contain it", partial(self._answer, event, review, False)),
            ]
            items = answers + items if review.unsure else items + answers
            items.append(MenuItem("g", "Hold it to another Pc from now on", partial(self._ask_goal, event, review)))
        context.send(
            Menu("The selected burn", items, say.standing(review) if review else "The last burn is cancelled.")
        )

    def _mark(self, event: Event, state: BurnState) -> None:
        schedule.mark_burn(self.state.context.workspace, schedule.last_order(event), state)
        self.state.context.notify_recorded(f"Recorded: the burn is {state}.")

    def _ask_goal(self, event: Event, review: Review) -> None:
        def set_goal(pc: float) -> None:
            schedule.hold_burn_to(self.state.context.workspace, review.order, pc)
            self.state.context.notify_recorded(f"Recorded: the burn is held to Pc {pc:.3g}.")

        field = FormField("Pc", "", quantities.probability, f"it gives {fmt.pc(review.pc_combined)} over all events")
        self.state.context.send(
            Form("The selected burn's goal", [field], set_goal, f"Now {say.goal_text(review.order.goal)}.")
        )

    def _answer(self, event: Event, review: Review, contained: bool) -> None:
        workspace = self.state.context.workspace
        schedule.answer(workspace, review.order, updates_in_doubt(workspace, review.order, event), contained)
        verb = "contains" if contained else "does not contain"
        self.state.context.notify_recorded(f"Recorded: the message {verb} the burn.")

    @action(
        "e",
        "export it as an OPM, an OEM and an order",
        "export",
        opens_dialog=True,
        when=lambda view: view.state.context.event.order,
    )
    def export(self) -> None:
        context = self.state.context
        context.require_stored_case()
        context.reload()
        case = context.case
        workspace = context.workspace

        def work() -> TextDocument:
            paths = export(case, workspace.now(), workspace.paths.reports)
            texts = [Text(path.read_text(encoding="utf-8")) for path in paths if path.suffix == ".txt"]
            where = Text(f"{fmt.count(len(paths), 'file')} in {clean(str(paths[0].parent))}", "heading")
            page = Group(where, *(Text(f"  {path.name}") for path in paths), Text(), *texts)
            return TextDocument("Exported", lambda _: page)

        context.background.start_task("Exporting", work, context.send)
