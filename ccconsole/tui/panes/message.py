"""The Message pane. It has no keys of its own."""

from rich.console import RenderableType

from ccconsole.tui.panes.pane import Pane
from ccconsole.views.panes.message import message_pane
from ccconsole.workspace.case import Case


class MessagePane(Pane):
    def render(self, case: Case, width: int, height: int) -> RenderableType:
        return message_pane(case, width)
