"""What the dialogs share: a frame, and keys that are handed to them one by one, so that none is overtaken."""

from collections.abc import Callable

from rich.text import Text
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import Input

from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.look import Painter

Outcome = Callable[[], object] | None
WIDTH = 78


class DialogBox(Vertical):
    """`press` returns what is to be done once the dialog has closed, or None to stay open. Esc closes any."""

    hints: tuple[tuple[str, str], ...] = ()

    def __init__(self, title: str, painter: Painter, width: int) -> None:
        super().__init__()
        self.border_title = Content(title)
        self.painter = painter
        self.inner_width = min(width, WIDTH) - 4

    async def press(self, key: str) -> Outcome:
        raise NotImplementedError

    def paste(self, text: str) -> None:
        if isinstance(entry := self.screen.focused, Entry):
            entry.replace(" ".join(text.split()), *entry.selection)

    def cancel(self) -> None:
        """Esc was pressed."""

    def write(self, bar: Bar, text: Text | str, role: str = "") -> None:
        bar.show(self.painter.page(Text.assemble(text, style=role), self.inner_width)[:6] if text else [])


class Entry(Input):
    """One line of text. What it starts with is selected, so that typing replaces it."""

    def __init__(self, value: str = "") -> None:
        super().__init__(value, compact=True, select_on_focus=False)
        self.cursor_blink = False

    def enter(self) -> None:
        self.screen.set_focus(self, scroll_visible=False)
        self.select_all()

    async def edit(self, key: str) -> None:
        if len(key) == 1 or key == "space":
            self.replace(" " if key == "space" else key, *self.selection)
        elif (bound := self.screen.active_bindings.get(key)) and bound.node is self:
            await self.run_action(bound.binding.action)
