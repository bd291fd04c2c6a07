"""The base class of the panes."""

from typing import TYPE_CHECKING

from rich.console import RenderableType
from rich.text import Text

from ccconsole.tui.actions import Action, actions_of
from ccconsole.tui.context import PaneContext

if TYPE_CHECKING:
    from ccconsole.workspace.case import Case


class Pane:
    """One tab of the detail area. It runs on the pane thread, so it may compute and write to the store.

    It is drawn again after each of its actions. A page that is too high scrolls by the movement keys that the pane
    does not take. An error from an action is shown in the footer, and one from `render` in place of the pane.
    """

    redraw_after_s: float | None = None  # while it is set, the pane is drawn again after this long

    def __init__(self, context: PaneContext) -> None:
        self.context = context
        self.reset()

    def reset(self) -> None:
        """Called at the start, and when the cursor moves to another event."""

    def render(self, case: "Case", width: int, height: int) -> RenderableType:
        raise NotImplementedError

    def closing_line(self, case: "Case") -> Text:
        """For the panes of `WITH_CLOSING_LINE`: the line below the page, which does not scroll."""
        return Text()

    def actions(self) -> list[Action]:
        return actions_of(self)


def next_plot(plot: int | None, count: int) -> int | None:
    """The index of the next plot to enlarge. After the last comes None, which shows them all."""
    following = 0 if plot is None else plot + 1
    return following if following < count else None


def next_of(names: tuple[str, ...], name: str) -> str:
    """The name after this one; after the last, the first."""
    return names[(names.index(name) + 1) % len(names)]
