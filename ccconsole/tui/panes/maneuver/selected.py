"""The Maneuver pane's Selected view: the selected burn, and its export."""

from rich.console import Group, RenderableType
from rich.text import Text

from ccconsole.events.burns import ScheduledBurn
from ccconsole.tui.actions import action
from ccconsole.tui.burn_menu import choose_provider, export_burn
from ccconsole.tui.panes.maneuver.state import ManeuverView
from ccconsole.views.panes.burn_order import burn_order_pane
from ccconsole.workspace import schedule


class SelectedView(ManeuverView):
    title = "Selected"

    def render(self, width: int, height: int) -> RenderableType:
        case = self.state.context.case
        parts: list[RenderableType] = []
        if case.event.warning and case.event.warning.is_question:
            parts.append(Text("Press b to answer.", "warning"))
        parts.append(burn_order_pane(case))
        if case.review:
            parts += [Text(), Text("V verifies it with the full force model, and screens it.", "muted")]
        return Group(*parts)

    @action(
        "e",
        "export it as an OPM, an OEM and an order",
        "export",
        opens_dialog=True,
        when=lambda view: view.state.context.event.order,
    )
    def export(self) -> None:
        export_burn(self.state.context, self._order())

    @action(
        "s",
        "export it for screening by a provider",
        "for a provider",
        opens_dialog=True,
        when=lambda view: view.state.context.event.order,
    )
    def export_for_provider(self) -> None:
        choose_provider(self.state.context, self._order())

    def _order(self) -> ScheduledBurn:
        context = self.state.context
        context.require_stored_case()
        context.reload()
        return schedule.last_order(context.event)
