"""Verifying a burn, and an event's passes. Each is worked out in the background, and opens a page."""

from typing import TYPE_CHECKING

from rich.console import Group
from rich.text import Text

from ccconsole.cancellation import checkpoint
from ccconsole.errors import UsageError
from ccconsole.tui.actions import action
from ccconsole.tui.requests import Document
from ccconsole.tui.tools.tool import Tool

if TYPE_CHECKING:
    from ccconsole.astro.burn import Burn
    from ccconsole.maneuvers.planner import Planner


class Flying(Tool):
    @action("V", "Verify the burn under the cursor, or the selected one: fly it and screen it", when=Tool.has_event)
    def verify(self) -> None:
        from ccconsole.views.panes.verification import verification_pane
        from ccconsole.workspace.maneuvers.verify import verify
        from ccconsole.workspace.screening import orbits

        self.study.require_present()
        planner, burn = self._burn()
        case = self.study.case
        banner = self.study.banner()

        def work() -> Document:
            found = verify(case, planner, burn, orbits.catalogue(self.workspace), self.workspace.now())
            notes = [Text(banner.plain.removesuffix(" Esc goes back."), banner.style)] if banner else []
            if self.workspace.event(case.event.id).seen != case.event.seen:
                notes.append(Text("A new message has come since this began: verify it again.", "red_badge"))
            page = Group(*notes, verification_pane(found))
            checkpoint()
            return Document("Verification", lambda _: page)

        self.study.in_background("Verifying", work, self.study.send)

    def _burn(self) -> "tuple[Planner, Burn]":
        from ccconsole.tui.panes.maneuver import ManeuverPane

        sight = self.bench.sight
        case = self.study.case
        pane = self.bench.pane(sight.pane) if sight.height else None
        if isinstance(pane, ManeuverPane) and (assessed := pane.under_cursor()):
            return pane.plan.options.planner, assessed.burn
        if case.event.order is None:
            raise UsageError("No burn is selected. m shows the burns; V then verifies the one under the cursor.")
        return case.selected()

    @action("U", "Passes: the secondary over the radars, and the primary over the stations", when=Tool.has_event)
    def passes(self) -> None:
        from ccconsole.views.panes.passes import passes_pane
        from ccconsole.workspace.maneuvers.passes import contacts, require_sites

        case = self.study.case
        now = self.study.now()
        require_sites(case)

        def work() -> Document:
            page = passes_pane(contacts(case, now))
            checkpoint()
            return Document("Passes", lambda _: page)

        self.study.in_background("Passes", work, self.study.send)
