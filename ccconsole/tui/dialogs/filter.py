"""The dialog for the table's filter, which is applied at each key."""

from collections.abc import Callable

from textual.app import ComposeResult

from ccconsole.errors import UsageError
from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.dialogs.dialog import Dialog, Outcome, TextField, just_close
from ccconsole.tui.theme import LineRenderer

_EXAMPLES = "red amber   hst   pc>1e-6   miss<1km   in<24h   flag:dil   open   !past"


class FilterDialog(Dialog):
    hints = (("enter", "keep"),)

    def __init__(self, text: str, apply: Callable[[str], None], renderer: LineRenderer, width: int) -> None:
        super().__init__("Filter", renderer, width)
        self._before = text
        self._applied = text
        self._apply = apply
        self._field = TextField(text)
        self._remark = Bar()

    def compose(self) -> ComposeResult:
        yield self._field
        yield self._remark

    def on_mount(self) -> None:
        self._field.enter()
        self.write(self._remark, _EXAMPLES, "muted")

    async def press(self, key: str) -> Outcome:
        if key != "enter":
            await self._field.edit(key)
        try:
            if self._field.value != self._applied:
                self._apply(self._field.value)
                self._applied = self._field.value
        except UsageError as error:
            self.write(self._remark, str(error), "warning" if key == "enter" else "muted")
            return None
        self.write(self._remark, _EXAMPLES, "muted")
        return just_close if key == "enter" else None

    def cancel(self) -> None:
        self._apply(self._before)
