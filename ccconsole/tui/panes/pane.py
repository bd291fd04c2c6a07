"""What every pane is."""

from typing import TYPE_CHECKING

from rich.console import RenderableType

from ccconsole.tui.actions import Action, actions_of
from ccconsole.tui.study import Study

if TYPE_CHECKING:
    from ccconsole.workspace.case import Case


class Pane:
    """It lives on the worker's thread, so it may compute and write. It is drawn again after each of its actions.

    What is higher than the room scrolls, by the keys that the pane does not take. A UsageError or PlanningError from
    an action is shown in the footer, and one from `render` in place of the pane.
    """

    again_s: float | None = None  # while it is set, the pane is drawn again after this long

    def __init__(self, study: Study) -> None:
        self.study = study
        self.reset()

    def reset(self) -> None:
        """The cursor has moved to another event."""

    def render(self, case: "Case", width: int, height: int) -> RenderableType:
        raise NotImplementedError

    def actions(self) -> list[Action]:
        return actions_of(self)


def next_plot(plot: int | None, count: int) -> int | None:
    """Each plot in turn, then none."""
    following = 0 if plot is None else plot + 1
    return following if following < count else None
