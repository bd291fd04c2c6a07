"""The key for the shift handover."""

from datetime import datetime, timedelta

from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import Form, FormField, TextDocument
from ccconsole.views.handover import handover_text
from ccconsole.workspace.handover import handover, shift_start

_MOST_LISTED = 60  # a document is laid out on the screen thread


class HandoverKeys(ActionGroup):
    @action("O", "The shift handover: what is open, decided and changed", opens_dialog=True)
    def ask_start(self) -> None:
        field = FormField("Since", "12h", shift_start, "how long ago, or a time in UTC")
        self.context.send(Form("Handover", [field], self._show))

    def _show(self, start: datetime | timedelta) -> None:
        def work() -> TextDocument:
            page = handover_text(handover(self.workspace, start), _MOST_LISTED)
            return TextDocument("Handover", lambda _: page)

        self.context.show_when_ready("Handover", work)
