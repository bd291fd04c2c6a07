"""A menu: chosen by letter, by arrows, or by typing part of a label."""

from rich.text import Text
from textual.app import ComposeResult

from ccconsole.tui.bars.bar import Bar, pressing
from ccconsole.tui.dialogs.dialog import DialogBox, Entry, Outcome
from ccconsole.tui.look import Painter
from ccconsole.tui.requests import Choice, Menu
from ccconsole.views.layout import fit

_ROWS = 12
_STEPS = {"down": 1, "tab": 1, "up": -1, "shift+tab": -1, "pagedown": _ROWS, "pageup": -_ROWS}


class MenuBox(DialogBox):
    hints = (("enter", "choose"),)

    def __init__(self, menu: Menu, painter: Painter, width: int) -> None:
        super().__init__(menu.title, painter, width)
        self._menu = menu
        self._cursor = 0
        self._intro = Bar()
        self._search = Entry()
        self._list = Bar()

    def compose(self) -> ComposeResult:
        yield from (self._intro, *[self._search] * self._menu.search, self._list)

    def on_mount(self) -> None:
        self.write(self._intro, self._menu.intro and Text.assemble(self._menu.intro, "\n"))
        if self._menu.search:
            self._search.enter()
        self._draw()

    @property
    def _choices(self) -> list[Choice]:
        wanted = self._search.value.casefold().split()
        return [each for each in self._menu.choices if all(word in str(each.label).casefold() for word in wanted)]

    async def press(self, key: str) -> Outcome:
        choices = self._choices
        if key.startswith("choice "):
            return choices[int(key.split()[1])].then
        if key == "enter":
            return choices[self._cursor].then if choices else None
        if not self._menu.search and (chosen := next((each for each in choices if each.key == key), None)):
            return chosen.then
        if step := _STEPS.get(key) or (0 if self._menu.search else {"j": 1, "k": -1}.get(key)):
            self._cursor = max(min(self._cursor + step, len(choices) - 1), 0)
        elif self._menu.search:
            await self._search.edit(key)
            self._cursor = 0
        self._draw()
        return None

    def paste(self, text: str) -> None:
        super().paste(text)
        self._cursor = 0
        self._draw()

    def _draw(self) -> None:
        choices = self._choices
        lines = []
        key_width = max((len(each.key) for each in self._menu.choices), default=0)
        first = max(min(self._cursor - _ROWS // 2, len(choices) - _ROWS), 0)
        for place, each in enumerate(choices[first : first + _ROWS], first):
            here = place == self._cursor
            line = Text.assemble("> " if here else "  ", (each.key.ljust(key_width), "heading"), "  ", each.label)
            line = fit(line, self.inner_width)
            line.stylize_before("cursor" if here else "none")
            lines.append(pressing(f"choice {place}", line))
        if len(choices) > _ROWS or not choices:
            lines.append(Text(f"  {self._cursor + 1} of {len(choices)}" if choices else "  Nothing fits.", "muted"))
        self._list.show([self.painter.line(line) for line in lines])
