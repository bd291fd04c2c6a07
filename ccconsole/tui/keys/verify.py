"""The key that verifies a burn with the full force model."""

from ccconsole.errors import UsageError
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup


class VerifyKeys(ActionGroup):
    @action(
        "V",
        "Verify the burn under the cursor, or the selected one, with the full force model and a screening",
        when=ActionGroup.has_event,
    )
    def verify(self) -> None:
        from ccconsole.tui.burn_menu import verify_burn
        from ccconsole.tui.panes.maneuver.pane import ManeuverPane

        self.context.require_present()
        viewport = self.keymap.panes.viewport
        case = self.context.case
        caveat = self.context.caveat()
        pane = self.keymap.panes.pane(viewport.pane) if viewport.height else None
        if isinstance(pane, ManeuverPane) and (assessed := pane.under_cursor()):
            order = case.event.order
            if order and order.burn != assessed.burn:
                caveat = f"{caveat} This is the burn under the cursor, and not the selected burn {order.id}.".strip()
            verify_burn(self.context, case, pane.state.options.planner, assessed.burn, None, caveat)
        elif case.event.order:
            verify_burn(self.context, case, *case.selected(), case.event.order, caveat)
        else:
            raise UsageError("No burn is selected. m shows the burns; V then verifies the one under the cursor.")
