"""A form. It stays open, and shows the error, until every field can be parsed."""

from functools import partial

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Horizontal

from ccconsole.errors import UsageError
from ccconsole.tui.bars.bar import Bar
from ccconsole.tui.dialogs.dialog import Dialog, Outcome, TextField
from ccconsole.tui.requests import Form
from ccconsole.tui.theme import LineRenderer

_STEPS = {"tab": 1, "down": 1, "shift+tab": -1, "up": -1}


class FormDialog(Dialog):
    def __init__(self, form: Form, renderer: LineRenderer, width: int) -> None:
        super().__init__(form.title, renderer, width)
        self._form = form
        self._inputs = [TextField(field.value) for field in form.fields]
        self._labels = [Bar(classes="label") for _ in form.fields]
        self._intro = Bar()
        self._remark = Bar()
        self.hints = (("enter", "confirm"),)
        if len(form.fields) > 1:
            self.hints += (("tab", "next field"),)

    def compose(self) -> ComposeResult:
        yield self._intro
        for label, text_field in zip(self._labels, self._inputs, strict=True):
            label.styles.width = max(len(field.label) for field in self._form.fields) + 4
            yield Horizontal(label, text_field)
        yield self._remark

    def on_mount(self) -> None:
        self.write(self._intro, self._form.intro and Text.assemble(self._form.intro, "\n"))
        self._focus_field(0)

    @property
    def _focused_index(self) -> int:
        return next((index for index, text_field in enumerate(self._inputs) if text_field is self.screen.focused), 0)

    def _focus_field(self, index: int) -> None:
        self._inputs[index].enter()
        self._point_at(index)
        self.write(self._remark, self._form.fields[index].hint or " ", "muted")

    def _point_at(self, focused: int) -> None:
        for index, (label, field) in enumerate(zip(self._labels, self._form.fields, strict=True)):
            if index == focused:
                self.write(label, f"> {field.label}", "heading")
            else:
                self.write(label, f"  {field.label}")

    def on_descendant_focus(self) -> None:
        self._point_at(self._focused_index)

    async def press(self, key: str) -> Outcome:
        if key == "enter":
            return self._submit()
        if key in _STEPS:
            self._focus_field((self._focused_index + _STEPS[key]) % len(self._inputs))
        else:
            await self._inputs[self._focused_index].edit(key)
        return None

    def _submit(self) -> Outcome:
        values = []
        for index, (field, text_field) in enumerate(zip(self._form.fields, self._inputs, strict=True)):
            try:
                values.append(field.parse(text_field.value))
            except UsageError as error:
                moving_on = index != self._focused_index and not text_field.value
                self._focus_field(index)
                if not moving_on:
                    self.write(self._remark, f"{field.label}: {error}", "warning")
                return None
        return partial(self._form.then, *values)
