"""What the console does to one burn: set its state or its goal, answer a question about it, verify it, export it."""

from collections.abc import Callable, Iterator
from functools import partial

from rich.console import Group
from rich.text import Text

from ccconsole.astro.burn import Burn
from ccconsole.config import quantities
from ccconsole.errors import StoreError
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnState, Recipient
from ccconsole.export.burn_files import export
from ccconsole.formats.text import clean
from ccconsole.formats.values import Vector
from ccconsole.maneuvers.planner import Planner
from ccconsole.tui.context import PaneContext
from ccconsole.tui.requests import Form, FormField, Menu, MenuItem, Notice, TextDocument
from ccconsole.views import advice as say
from ccconsole.views import formatting as fmt
from ccconsole.views.layout import facts
from ccconsole.views.panes.verification import verification_pane
from ccconsole.views.schedule import burn_line, effects_of_burn
from ccconsole.workspace import schedule
from ccconsole.workspace.case import Case
from ccconsole.workspace.maneuvers import reviews
from ccconsole.workspace.maneuvers.return_burns import add_return
from ccconsole.workspace.maneuvers.verify import record_verification, verify
from ccconsole.workspace.screening import orbits

_STATES = {
    BurnState.PLANNED: ("p", "selected, and not yet sent"),
    BurnState.COMMANDED: ("c", "its command is made"),
    BurnState.EXECUTED: ("e", "the satellite has executed it"),
    BurnState.CANCELLED: ("x", "it will not be executed"),
    BurnState.FAILED: ("f", "it was not delivered"),
}
_PROVIDERS = {
    Recipient.SPACETRACK: ("s", "an OEM and the maneuver notice"),
    Recipient.TRACSS: ("t", "an OCM"),
    Recipient.STARLINK: ("l", "an OEM"),
}


def change_schedule(context: PaneContext, satellite_id: str, change: Callable[[], object], recorded: str) -> None:
    """Make the change, and say which events it has made worse."""
    workspace = context.workspace
    before = workspace.upcoming_rows(satellite_id)
    change()
    context.notify_recorded(recorded)
    if effects := list(effects_of_burn(before, workspace.upcoming_rows(satellite_id))):
        context.send(Notice(" ".join([recorded, *effects]), "warning"))


def export_burn(context: PaneContext, burn: ScheduledBurn, provider: Recipient | None = None) -> None:
    workspace = context.workspace

    def work() -> TextDocument:
        paths, order, note, _ = export(workspace, burn, workspace.paths.reports, provider)
        where = Text(f"{fmt.count(len(paths), 'file')} in {clean(str(paths[0].parent))}", "heading")
        lines = facts((label, Text(text, "warning" if label == "WARNING" else "")) for label, text in order)
        page = Group(where, *(Text(f"  {path.name}") for path in paths), Text(), lines, Text(), Text(note or ""))
        return TextDocument("Exported", lambda _: page)

    context.background.start_task("Exporting", work, context.send)


def choose_provider(context: PaneContext, burn: ScheduledBurn) -> None:
    items = [
        MenuItem(key, Text.assemble((f"{to.label:<13}", "strong"), files), partial(export_burn, context, burn, to))
        for to, (key, files) in _PROVIDERS.items()
    ]
    intro = "It is marked operational once it is commanded and your own ephemeris is known; until then, a what-if."
    context.send(Menu(f"Export {burn.id} for screening", items, intro))


def verify_burn(
    context: PaneContext, case: Case, planner: Planner, burn: Burn, order: ScheduledBurn | None, caveat: str = ""
) -> None:
    """`order` is None for a burn that is only tried."""
    workspace = context.workspace

    def work() -> TextDocument:
        found = verify(case, planner, burn, orbits.catalogue(workspace), workspace.now())
        notes = [Text(caveat, "amber_badge")] if caveat else []
        try:
            record_verification(case, found, order)
        except StoreError as error:
            notes.append(Text(f"The finding is not in the journal: {error}", "warning"))
        if workspace.event(case.event.id).seen != case.event.seen:
            notes.append(Text("A new message has come since this began: verify it again.", "red_badge"))
        page = Group(*notes, verification_pane(found))
        return TextDocument("Verification", lambda _: page)

    context.show_when_ready("Verifying", work)


class BurnMenu:
    """With an `event`, an answer is for its messages; otherwise for all that are in doubt."""

    def __init__(self, context: PaneContext, burn: ScheduledBurn, event: Event | None = None) -> None:
        self._context = context
        self._workspace = context.workspace
        self._burn = burn
        self._event = event
        self._review = reviews.review_burn(self._workspace, burn)
        self._in_doubt = reviews.updates_in_doubt(self._workspace, burn, event) if burn.is_live else []

    def open(self) -> None:
        asks = bool(self._event and self._event.warning and self._event.warning.is_question)
        answers = list(self._answers())
        others = list(self._other_items())
        # The first item changes nothing, so that a stray Enter neither answers nor takes a burn's command back.
        items = [*self._verification(), *(answers + others if asks else others + answers)]
        self._context.send(Menu(f"Burn {self._burn.id}", items, say.standing(self._review)))

    def _verification(self) -> Iterator[MenuItem]:
        if self._burn.is_live:
            yield MenuItem("V", "Verify it with the full force model, and screen it", self._verify)

    def _answers(self) -> Iterator[MenuItem]:
        if self._in_doubt:
            yield MenuItem("y", "The latest message already contains the burn", partial(self._answer, True))
            yield MenuItem("n", "The latest message does not contain it", partial(self._answer, False))

    def _other_items(self) -> Iterator[MenuItem]:
        if self._burn.is_live:
            yield MenuItem("o", "Export its order and its orbit", partial(export_burn, self._context, self._burn))
            screening = "Export it for screening by Space-Track, TraCSS or Starlink"
            yield MenuItem("s", screening, partial(choose_provider, self._context, self._burn))
        for state, (key, meaning) in _STATES.items():
            yield MenuItem(key, Text.assemble((f"{state:<11}", "strong"), meaning), partial(self._mark, state))
        if self._burn.is_live:
            yield MenuItem("d", "It was executed, with another delta-v", self._ask_achieved)
            if self._burn.is_selected:
                yield MenuItem("g", "Check it against another Pc from now on", self._ask_goal)
            if self._burn.is_selected and not self._burn.burn.air:
                yield MenuItem("r", "Add the burn back to the old orbit", partial(self._add_return, False))
                yield MenuItem("R", "Add the two burns back to the old place on it", partial(self._add_return, True))

    def _mark(self, state: BurnState, achieved_m_s: Vector | None = None) -> None:
        mark = partial(schedule.mark_burn, self._workspace, self._burn, state, "", achieved_m_s)
        change_schedule(self._context, self._burn.object_id, mark, f"Recorded: the burn is {state}.")

    def _add_return(self, to_slot: bool) -> None:
        add = partial(add_return, self._workspace, self._burn, to_slot)
        change_schedule(
            self._context, self._burn.object_id, add, "Recorded: the return is in the schedule, which L shows."
        )

    def _ask_achieved(self) -> None:
        field = FormField("Delta-v", "", quantities.dv_m_s, "along the velocity, like 1.8cm/s; or V,N,C")
        mark = partial(self._mark, BurnState.EXECUTED)
        self._context.send(Form("The delta-v that was achieved", [field], mark, burn_line(self._burn)))

    def _ask_goal(self) -> None:
        def set_goal(pc: float) -> None:
            schedule.hold_burn_to(self._workspace, self._burn, pc)
            self._context.notify_recorded(f"Recorded: the burn's goal is Pc {pc:.3g}.")

        hint = f"it gives {fmt.pc(self._review.pc_combined)} over all events"
        field = FormField("Pc", "", quantities.probability, hint)
        self._context.send(Form("The burn's goal", [field], set_goal, f"Now {say.goal_text(self._burn.goal)}."))

    def _answer(self, contained: bool) -> None:
        answer = partial(schedule.answer, self._workspace, self._burn, self._in_doubt, contained)
        verb = "contains" if contained else "does not contain"
        change_schedule(self._context, self._burn.object_id, answer, f"Recorded: the message {verb} the burn.")

    def _verify(self) -> None:
        case = reviews.open_burn(self._workspace, self._burn)
        verify_burn(self._context, case, *case.selected(), self._burn)
