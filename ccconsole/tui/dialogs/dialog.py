"""The base class of dialogs, and their text field.

A dialog is a widget on a layer of the one screen, not a Textual `ModalScreen`. A modal screen forwards keys through
message queues, so a key that closes it can be overtaken by the next. It also repaints the screen behind it, which
sends several times the bytes for each key over a slow link. `keyboard` calls `press` for one key at a time instead.
"""

from collections.abc import Callable

from rich.text import Text
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import Input

from ccconsole.tui.actions import Hint
from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.theme import LineRenderer

Outcome = Callable[[], object] | None  # what runs on the pane thread once the dialog has closed; None to stay open

_WIDTH = 78  # as in console.tcss
_BORDER_AND_PADDING = 4
_MOST_TEXT_LINES = 6
_FAR = 10**9


def just_close() -> None:
    """The outcome of a dialog that leaves nothing to do."""


def lines_moved_by(key: str, page: int) -> int:
    """How far down a key moves in a page of so many lines; 0 for any other key."""
    steps = {"down j": 1, "up k": -1, "pagedown space": page, "pageup": -page, "G end": _FAR, "g home": -_FAR}
    return next((step for keys, step in steps.items() if key in keys.split()), 0)


class Dialog(Vertical):
    hints: tuple[Hint, ...] = ()

    def __init__(self, title: str, renderer: LineRenderer, width: int) -> None:
        super().__init__()
        self.border_title = Content(title)
        self.renderer = renderer
        self.inner_width = min(width, _WIDTH) - _BORDER_AND_PADDING

    async def press(self, key: str) -> Outcome:
        """Take any key but Esc, which closes every dialog."""
        raise NotImplementedError

    def choose(self, index: int) -> Outcome:
        """Take a click on one of its items."""
        return None

    def paste(self, text: str) -> None:
        focused = self.screen.focused
        if isinstance(focused, TextField):
            focused.replace(" ".join(text.split()), *focused.selection)

    def cancel(self) -> None:
        """Called when Esc closes the dialog."""

    def write(self, bar: Bar, text: Text | str, role: str = "") -> int:
        """Returns how many lines it takes."""
        lines = self.renderer.page(Text.assemble(text, style=role), self.inner_width) if text else []
        bar.show(lines[:_MOST_TEXT_LINES])
        return min(len(lines), _MOST_TEXT_LINES)


class TextField(Input):
    """Textual's `Input`, edited by direct calls so that keys stay in order."""

    def __init__(self, value: str = "") -> None:
        super().__init__(value, compact=True, select_on_focus=False)
        self.cursor_blink = False

    def enter(self) -> None:
        """Take the focus, and select the text so that typing replaces it."""
        self.screen.set_focus(self, scroll_visible=False)
        self.select_all()

    async def edit(self, key: str) -> None:
        if key == "space":
            self.replace(" ", *self.selection)
        elif len(key) == 1:
            self.replace(key, *self.selection)
        else:
            bound = self.screen.active_bindings.get(key)
            if bound and bound.node is self:
                await self.run_action(bound.binding.action)
