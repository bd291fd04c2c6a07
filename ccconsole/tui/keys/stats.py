"""The key for the workspace's statistics."""

from functools import partial

from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import TextDocument
from ccconsole.views.statistics import statistics_text
from ccconsole.workspace.statistics import statistics

_MOST_GROUPS = 12  # a document is laid out on the screen thread


class StatsKeys(ActionGroup):
    @action("T", "Statistics: messages, events, alarms and maneuvers")
    def show(self) -> None:
        def work() -> TextDocument:
            return TextDocument("Statistics", partial(statistics_text, statistics(self.workspace), most=_MOST_GROUPS))

        self.context.show_when_ready("Statistics", work)
