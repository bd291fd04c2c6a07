"""The pane thread's side of the detail area: it keeps the panes, and draws the one in view."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from rich.text import Text

from ccconsole.errors import EXPECTED, explain
from ccconsole.tui.actions import MOVEMENT_KEYS, Action, Hint, hints
from ccconsole.tui.context import PaneContext
from ccconsole.tui.panes import pane_class
from ccconsole.tui.panes.pane import Pane
from ccconsole.tui.requests import DrawnPane
from ccconsole.tui.theme import LineRenderer


class Viewport(NamedTuple):
    """Which pane of which event the screen shows, and its size in cells."""

    event_id: str | None = None
    pane: int = 0
    width: int = 0
    height: int = 0  # 0 while the detail is hidden
    opened: bool = False  # the movement keys go to the pane
    covered: bool = False  # by a page that needs the pane thread


class PaneController:
    def __init__(self, context: PaneContext, renderer: LineRenderer) -> None:
        self._context = context
        self._renderer = renderer
        self._panes: dict[int, Pane] = {}
        self.viewport = Viewport()
        self._drawn_viewport = Viewport()

    def pane(self, number: int) -> Pane:
        """The pane with this number, from 0. It is imported and made on first use."""
        if number not in self._panes:
            self._panes[number] = pane_class(number)(self._context)
        return self._panes[number]

    def loaded_pane(self, number: int) -> Pane | None:
        """It imports nothing, so the screen thread may call it."""
        return self._panes.get(number)

    def set_viewport(self, viewport: Viewport, marked: frozenset[str]) -> None:
        self._context.marked = tuple(sorted(marked))
        if viewport.event_id != self.viewport.event_id:
            self._context.set_event(viewport.event_id)
            for pane in self._panes.values():
                pane.reset()
        self.viewport = viewport

    @property
    def is_drawn(self) -> bool:
        return self._drawn_viewport == self.viewport

    def actions(self) -> list[Action]:
        """The actions of the pane in view. Until it is opened, the movement keys belong to the table."""
        if not self.viewport.height or self.viewport.event_id is None:
            return []
        actions = self.pane(self.viewport.pane).actions()
        return [action for action in actions if self.viewport.opened or MOVEMENT_KEYS.isdisjoint(action.keys)]

    def draw(self, global_actions: Sequence[Action]) -> None:
        """Send the pane in view to the screen, with the footer's hints. An error is drawn in place of the pane."""
        viewport = self.viewport
        if viewport.covered:
            return
        self._drawn_viewport = viewport
        banner = None
        closing = None
        lines = []
        pane_hints: list[Hint] = []
        redraw_after_s = None
        if viewport.height and viewport.event_id:
            try:
                banner = self._context.banner()
                pane = self.pane(viewport.pane)
                height = viewport.height - 1 if banner else viewport.height
                lines = self._renderer.page(pane.render(self._context.case, viewport.width, height), viewport.width)
                closing = self._renderer.line(Text.assemble(" ", pane.closing_line(self._context.case)))
                pane_hints = hints(self.actions())
                redraw_after_s = pane.redraw_after_s
            except Exception as error:
                if os.environ.get("CCCONSOLE_DEBUG") and not isinstance(error, EXPECTED):
                    raise
                lines = self._renderer.page(Text(explain(error).rstrip(".") + ".", "warning"), viewport.width)
        banner_line = self._renderer.line(banner) if banner else None
        all_hints = pane_hints + hints(global_actions)
        self._context.send(
            DrawnPane(viewport.event_id, viewport.pane, lines, all_hints, banner_line, redraw_after_s, closing)
        )
