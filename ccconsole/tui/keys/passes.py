"""The key that lists an event's passes over radars and ground stations."""

from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import TextDocument


class PassesKeys(ActionGroup):
    @action("U", "Passes: the secondary over the radars, and the primary over the stations", when=ActionGroup.has_event)
    def passes(self) -> None:
        from ccconsole.views.panes.passes import passes_pane
        from ccconsole.workspace.maneuvers.passes import contacts, require_sites

        case = self.context.case
        now = self.context.now()
        require_sites(case)

        def work() -> TextDocument:
            page = passes_pane(contacts(case, now))
            return TextDocument("Passes", lambda _: page)

        self.context.show_when_ready("Passes", work)
