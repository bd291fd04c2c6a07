"""The key that verifies a burn with the full force model."""

from typing import TYPE_CHECKING

from rich.console import Group
from rich.text import Text

from ccconsole.errors import UsageError
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import TextDocument

if TYPE_CHECKING:
    from ccconsole.astro.burn import Burn
    from ccconsole.maneuvers.planner import Planner


class VerifyKeys(ActionGroup):
    @action(
        "V",
        "Verify the burn under the cursor, or the selected one, with the full force model and a screening",
        when=ActionGroup.has_event,
    )
    def verify(self) -> None:
        from ccconsole.views.panes.verification import verification_pane
        from ccconsole.workspace.maneuvers.verify import verify
        from ccconsole.workspace.screening import orbits

        self.context.require_present()
        planner, burn = self._burn()
        case = self.context.case
        caveat = self.context.caveat()

        def work() -> TextDocument:
            found = verify(case, planner, burn, orbits.catalogue(self.workspace), self.workspace.now())
            notes = [Text(caveat, "amber_badge")] if caveat else []
            if self.workspace.event(case.event.id).seen != case.event.seen:
                notes.append(Text("A new message has come since this began: verify it again.", "red_badge"))
            page = Group(*notes, verification_pane(found))
            return TextDocument("Verification", lambda _: page)

        self.context.show_when_ready("Verifying", work)

    def _burn(self) -> "tuple[Planner, Burn]":
        from ccconsole.tui.panes.maneuver.pane import ManeuverPane

        viewport = self.keymap.panes.viewport
        case = self.context.case
        pane = self.keymap.panes.pane(viewport.pane) if viewport.height else None
        if isinstance(pane, ManeuverPane):
            assessed = pane.under_cursor()
            if assessed:
                return pane.state.options.planner, assessed.burn
        if case.event.order is None:
            raise UsageError("No burn is selected. m shows the burns; V then verifies the one under the cursor.")
        return case.selected()
