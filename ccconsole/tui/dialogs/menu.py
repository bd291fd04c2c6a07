"""A menu. An item is chosen by its letter, by the arrows, by a click, or by typing part of its label."""

from rich.text import Text
from textual.app import ComposeResult

from ccconsole.tui.bars.bar import Bar, MenuClick, clickable
from ccconsole.tui.dialogs.dialog import Dialog, Outcome, TextField
from ccconsole.tui.requests import Menu, MenuItem
from ccconsole.tui.theme import LineRenderer
from ccconsole.views.layout import fit

_ROWS = 12  # of a list that scrolls
_LINES_AROUND = 5  # the header, the footer and the border
_STEPS = {"down": 1, "tab": 1, "up": -1, "shift+tab": -1, "pagedown": _ROWS, "pageup": -_ROWS}
_STEPS_WITHOUT_SEARCH = {**_STEPS, "j": 1, "k": -1}


class MenuDialog(Dialog):
    hints = (("enter", "choose"),)

    def __init__(self, menu: Menu, renderer: LineRenderer, width: int) -> None:
        super().__init__(menu.title, renderer, width)
        self._menu = menu
        self._cursor = 0
        self._intro = Bar()
        self._intro_lines = 0
        self._search = TextField()
        self._list = Bar()

    def compose(self) -> ComposeResult:
        yield self._intro
        if self._menu.search:
            yield self._search
        yield self._list

    def on_mount(self) -> None:
        self._intro_lines = self.write(self._intro, self._menu.intro and Text.assemble(self._menu.intro, "\n"))
        if self._menu.search:
            self._search.enter()
        self._draw()

    @property
    def _items(self) -> list[MenuItem]:
        """Those whose label has every word of the search."""
        wanted = self._search.value.casefold().split()
        return [item for item in self._menu.items if all(word in str(item.label).casefold() for word in wanted)]

    def choose(self, index: int) -> Outcome:
        items = self._items
        return items[index].then if index < len(items) else None

    async def press(self, key: str) -> Outcome:
        if key == "enter":
            return self.choose(self._cursor)
        if not self._menu.search:
            for item in self._menu.items:
                if item.key == key:
                    return item.then
        steps = _STEPS if self._menu.search else _STEPS_WITHOUT_SEARCH
        if key in steps:
            self._cursor = max(min(self._cursor + steps[key], len(self._items) - 1), 0)
        elif self._menu.search:
            await self._search.edit(key)
            self._cursor = 0
        self._draw()
        return None

    def paste(self, text: str) -> None:
        super().paste(text)
        self._cursor = 0
        self._draw()

    def _rows(self) -> int:
        """All the items where they fit on the screen. Otherwise a line is kept for the cursor's position."""
        room = self.app.size.height - _LINES_AROUND - self._intro_lines - self._menu.search
        return len(self._menu.items) if len(self._menu.items) <= room else max(min(_ROWS, room - 1), 1)

    def _draw(self) -> None:
        items = self._items
        lines = []
        key_width = max((len(item.key) for item in self._menu.items), default=0)
        rows = self._rows()
        first = max(min(self._cursor - rows // 2, len(items) - rows), 0)
        for index, item in enumerate(items[first : first + rows], first):
            under_cursor = index == self._cursor
            pointer = "> " if under_cursor else "  "
            line = Text.assemble(pointer, (item.key.ljust(key_width), "heading"), "  ", item.label)
            line = fit(line, self.inner_width)
            line.stylize_before("cursor" if under_cursor else "none")
            lines.append(clickable(MenuClick(index), line))
        if not items:
            lines.append(Text("  Nothing fits.", "muted"))
        elif len(items) > rows:
            lines.append(Text(f"  {self._cursor + 1} of {len(items)}", "muted"))
        self._list.show([self.renderer.line(line) for line in lines])
