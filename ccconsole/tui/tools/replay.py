"""Replay: the panes show the event as it was known at each of its messages."""

from datetime import datetime

from ccconsole.errors import UsageError
from ccconsole.tui.actions import action
from ccconsole.tui.tools.tool import Tool


class Replay(Tool):
    @action(",", "Replay: back to the event as it was known one message earlier", when=Tool.has_event)
    def back(self) -> None:
        *earlier, latest = self._times
        earlier = [time for time in earlier if time < (self.study.replayed or latest)]
        if not earlier:
            raise UsageError("Nothing was known before this message.")
        self.study.replay(earlier[-1])

    @action(".", "Replay: on to the next message", when=lambda tool: tool.study.replayed is not None)
    def forward(self) -> None:
        self.study.replay(next((time for time in self._times if time > (self.study.replayed or time)), None))

    @property
    def _times(self) -> list[datetime]:
        return sorted({each.assessment.created for each in self.study.event.updates})
