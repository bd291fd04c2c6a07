"""The Maneuver pane's view of the selected burn, and what can be done with it."""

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
from ccconsole.tui.panes.plan import PlanView
from ccconsole.tui.requests import Choice, Document, Form, FormField, Menu
from ccconsole.views import advice as say
from ccconsole.views import words
from ccconsole.views.panes.burn_order import burn_order_pane
from ccconsole.workspace import decisions

_STATES = {
    BurnState.PLANNED: ("p", "selected, and not yet sent"),
    BurnState.COMMANDED: ("c", "its command is made"),
    BurnState.EXECUTED: ("e", "the satellite has flown it"),
    BurnState.CANCELLED: ("x", "it will not be flown"),
}


class SelectedView(PlanView):
    title = "Selected"

    def render(self, width: int, height: int) -> RenderableType:
        case = self.plan.study.case
        asking = case.review and case.review.unsure
        hint = [Text(), Text("V flies it with all forces, and screens it.", "muted")] if case.review else []
        return Group(*([Text("Press b to answer.", "warning")] if asking else []), burn_order_pane(case), *hint)

    @action(
        "b",
        "set its state or its goal, or say if a message holds it",
        "state",
        True,
        lambda view: view.plan.study.event.orders,
    )
    def ask_state(self) -> None:
        study = self.plan.study
        study.require_live()
        event = study.event
        review = study.case.review
        choices = [
            Choice(key, Text.assemble((f"{state:<11}", "strong"), meaning), partial(self._mark, event, state))
            for state, (key, meaning) in _STATES.items()
        ]
        if review:
            answers = [
                Choice("y", "The latest message already holds the burn", partial(self._answer, event, review, True)),
                Choice("n", "The latest message does not hold it", partial(self._answer, event, review, False)),
            ]
            choices = answers + choices if review.unsure else choices + answers
            choices.append(Choice("g", "Hold it to another Pc from now on", partial(self._ask_goal, event, review)))
        study.send(
            Menu("The selected burn", choices, say.standing(review) if review else "The last burn is cancelled.")
        )

    def _mark(self, event: Event, state: BurnState) -> None:
        decisions.mark_burn(self.plan.study.workspace, event, state)
        self.plan.study.recorded(f"Recorded: the burn is {state}.")

    def _ask_goal(self, event: Event, review: Review) -> None:
        def hold(pc: float) -> None:
            decisions.hold_burn_to(self.plan.study.workspace, event, pc)
            self.plan.study.recorded(f"Recorded: the burn is held to Pc {pc:.3g}.")

        field = FormField("Pc", "", quantities.probability, f"it gives {words.pc(review.pc_combined)} over all events")
        self.plan.study.send(
            Form("The selected burn's goal", [field], hold, f"Now {say.goal_text(review.order.goal)}.")
        )

    def _answer(self, event: Event, review: Review, contained: bool) -> None:
        decisions.answer(self.plan.study.workspace, event, review.unsure or [review.update], contained)
        self.plan.study.recorded(f"Recorded: the message {'holds' if contained else 'does not hold'} the burn.")

    @action("e", "export it as an OPM, an OEM and an order", "export", True, lambda view: view.plan.study.event.order)
    def export(self) -> None:
        study = self.plan.study
        study.require_live()
        study.reload()
        case = study.case
        workspace = study.workspace

        def work() -> Document:
            paths = export(case, workspace.now(), workspace.paths.reports)
            texts = [Text(path.read_text(encoding="utf-8")) for path in paths if path.suffix == ".txt"]
            where = Text(f"{words.count(len(paths), 'file')} in {clean(str(paths[0].parent))}", "heading")
            page = Group(where, *(Text(f"  {path.name}") for path in paths), Text(), *texts)
            return Document("Exported", lambda _: page)

        study.in_background("Exporting", work, study.send)
