"""A form. It stays open, with the cause, until every field is understood."""

from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from ccconsole.errors import UsageError
from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.dialogs.dialog import DialogBox, Entry, Outcome
from ccconsole.tui.look import Painter
from ccconsole.tui.requests import Form

_STEPS = {"tab": 1, "down": 1, "shift+tab": -1, "up": -1}


class FormBox(DialogBox):
    def __init__(self, form: Form, painter: Painter, width: int) -> None:
        super().__init__(form.title, painter, width)
        self._form = form
        self._entries = [Entry(field.value) for field in form.fields]
        self._labels = [Bar(classes="label") for _ in form.fields]
        self._intro = Bar()
        self._remark = Bar()
        self.hints = (("enter", "confirm"), *[("tab", "next field")] * (len(form.fields) > 1))

    def compose(self) -> ComposeResult:
        yield self._intro
        for label, entry in zip(self._labels, self._entries, strict=True):
            label.styles.width = max(len(field.label) for field in self._form.fields) + 4
            yield Horizontal(label, entry)
        yield self._remark

    def on_mount(self) -> None:
        self.write(self._intro, self._form.intro and Text.assemble(self._form.intro, "\n"))
        self._go(0)

    @property
    def _place(self) -> int:
        return next((place for place, entry in enumerate(self._entries) if entry is self.screen.focused), 0)

    def _go(self, place: int) -> None:
        self._entries[place].enter()
        self._point_at(place)
        self.write(self._remark, self._form.fields[place].hint or " ", "muted")

    def _point_at(self, place: int) -> None:
        for index, (label, field) in enumerate(zip(self._labels, self._form.fields, strict=True)):
            self.write(label, *((f"> {field.label}", "heading") if index == place else (f"  {field.label}", "")))

    def on_descendant_focus(self) -> None:
        self._point_at(self._place)

    async def press(self, key: str) -> Outcome:
        if key == "enter":
            return self._submit()
        if key in _STEPS:
            self._go((self._place + _STEPS[key]) % len(self._entries))
        else:
            await self._entries[self._place].edit(key)
        return None

    def _submit(self) -> Outcome:
        values = []
        for place, (field, entry) in enumerate(zip(self._form.fields, self._entries, strict=True)):
            try:
                values.append(field.parse(entry.value))
            except UsageError as error:
                moving_on = place != self._place and not entry.value
                self._go(place)
                if not moving_on:
                    self.write(self._remark, f"{field.label}: {error}", "warning")
                return None
        return partial(self._form.then, *values)
