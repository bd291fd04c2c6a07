"""The keys of replay, in which the panes show the event as it was known at each of its messages."""

from datetime import datetime

from ccconsole.errors import UsageError
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup


class ReplayKeys(ActionGroup):
    @action(",", "Replay: back to the event as it was known one message earlier", when=ActionGroup.has_event)
    def back(self) -> None:
        *earlier, latest = self._times
        earlier = [time for time in earlier if time < (self.context.replay_time or latest)]
        if not earlier:
            raise UsageError("Nothing was known before this message.")
        self.context.set_replay(earlier[-1])

    @action(".", "Replay: on to the next message", when=lambda keys: keys.context.replay_time is not None)
    def forward(self) -> None:
        self.context.set_replay(next((time for time in self._times if time > (self.context.replay_time or time)), None))

    @property
    def _times(self) -> list[datetime]:
        return sorted({update.assessment.created for update in self.context.event.updates})
