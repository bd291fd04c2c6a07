"""The panes and the tools together, on the worker's thread: which key is whose, and the drawing of the pane in view."""

import os
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.text import Text

from ccconsole.errors import EXPECTED, explain
from ccconsole.tui import panes, tools
from ccconsole.tui.actions import Action, actions_of, hints, on_key
from ccconsole.tui.look import Painter
from ccconsole.tui.panes.pane import Pane
from ccconsole.tui.requests import Frame
from ccconsole.tui.study import Study

MOVES = frozenset(["up", "down", "left", "right", "j", "k", "h", "l", "g", "G", "home", "end", "pageup", "pagedown"])
MOVES |= {"enter"}


class Sight(NamedTuple):
    """What the screen has room for, and where its cursor is."""

    event_id: str | None = None
    pane: int = 0
    width: int = 0
    height: int = 0  # 0 while the detail is hidden
    opened: bool = False  # the keys that move go to the pane


class Bench:
    def __init__(self, study: Study, painter: Painter, screen_actions: Sequence[Action]) -> None:
        self.study = study
        self._painter = painter
        self.screen_actions = screen_actions
        self.sight = self._drawn = Sight()
        self._panes: dict[int, Pane] = {}
        self.tools: list[Action] = []

    def load_tools(self) -> None:
        self.tools = [each for kind in tools.kinds() for each in actions_of(kind(self))]

    def pane(self, number: int) -> Pane:
        """Each is loaded when it is first needed, and with it numpy and the rest."""
        if number not in self._panes:
            self._panes[number] = panes.kind(number)(self.study)
        return self._panes[number]

    def may_ask(self, key: str, number: int) -> bool:
        """For the screen's thread: whether the key may open a dialog. A pane that is not loaded yet might."""
        pane = self._panes.get(number)
        own = pane.actions() if pane else []
        return ((pane is None or not self.tools) and key not in MOVES) or any(
            each.asks and key in each.keys for each in (*self.tools, *own)
        )

    def look(self, sight: Sight, marked: frozenset[str]) -> None:
        self.study.marked = tuple(sorted(marked))
        if sight.event_id != self.sight.event_id:
            self.study.turn_to(sight.event_id)
            for pane in self._panes.values():
                pane.reset()
        self.sight = sight

    def pane_actions(self) -> list[Action]:
        """Those of the pane in view. Until it is opened, the keys that move belong to the table."""
        if not self.sight.height or self.sight.event_id is None:
            return []
        found = self.pane(self.sight.pane).actions()
        return [each for each in found if self.sight.opened or MOVES.isdisjoint(each.keys)]

    def press(self, key: str, otherwise: Callable[[], object] | None = None) -> None:
        """`otherwise` runs on the screen's thread if nothing here takes the key."""
        if key == "escape" and self.study.cancel():
            return
        if found := on_key(self.tools, key) or on_key(self.pane_actions(), key):
            found.run()
        elif key == "escape" and self.study.opened is not None:
            self.study.open(None)
        elif key == "escape" and self.study.what_if:
            self.study.suppose(None)
        elif key == "escape" and self.study.replayed:
            self.study.replay(None)
        elif otherwise:
            if key in MOVES and self._drawn != self.sight:  # there must be a page before it can be scrolled
                self.draw()
            self.study.send(otherwise)

    def draw(self) -> None:
        event_id, number, width, height, _ = self._drawn = self.sight
        banner = None
        lines = []
        own = []
        again_s = None
        if height and event_id:
            try:
                banner = self.study.banner()
                page = self.pane(number).render(self.study.case, width, height - bool(banner))
                lines = self._painter.page(page, width)
                own = hints(self.pane_actions())
                again_s = self.pane(number).again_s
            except Exception as error:
                if os.environ.get("CCCONSOLE_DEBUG") and not isinstance(error, EXPECTED):
                    raise
                lines = self._painter.page(Text(explain(error).rstrip(".") + ".", "warning"), width)
        strip = banner and self._painter.line(banner)
        self.study.send(Frame(event_id, number, lines, own + hints(self.tools), strip or None, again_s))
