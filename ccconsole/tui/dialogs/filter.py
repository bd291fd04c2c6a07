"""The filter's line. The table follows as it is typed."""

from collections.abc import Callable

from textual.app import ComposeResult

from ccconsole.errors import UsageError
from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.dialogs.dialog import DialogBox, Entry, Outcome
from ccconsole.tui.look import Painter

_EXAMPLES = "red amber   hst   pc>1e-6   miss<1km   in<24h   flag:dil   open   !past"


class FilterBox(DialogBox):
    hints = (("enter", "keep"),)

    def __init__(self, text: str, apply: Callable[[str], None], painter: Painter, width: int) -> None:
        super().__init__("Filter", painter, width)
        self._before = text
        self._applied = text
        self._apply = apply
        self._entry = Entry(text)
        self._remark = Bar()

    def compose(self) -> ComposeResult:
        yield from (self._entry, self._remark)

    def on_mount(self) -> None:
        self._entry.enter()
        self.write(self._remark, _EXAMPLES, "muted")

    async def press(self, key: str) -> Outcome:
        if key != "enter":
            await self._entry.edit(key)
        try:
            if self._entry.value != self._applied:
                self._apply(self._entry.value)
                self._applied = self._entry.value
        except UsageError as error:
            self.write(self._remark, str(error), "warning" if key == "enter" else "muted")
            return None
        self.write(self._remark, _EXAMPLES, "muted")
        return (lambda: None) if key == "enter" else None

    def cancel(self) -> None:
        self._apply(self._before)
