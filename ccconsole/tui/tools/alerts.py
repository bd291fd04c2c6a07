"""The latest alerts, and the deliveries that have failed."""

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from ccconsole.formats.text import clean
from ccconsole.tui.actions import action
from ccconsole.tui.requests import Document
from ccconsole.tui.tools.tool import Tool
from ccconsole.views import words

_MOST_LISTED = 200


class Alerts(Tool):
    @action("A", "List the latest alerts, and any that could not be delivered", asks=True)
    def alerts(self) -> None:
        outbox = self.workspace.store.outbox
        settings = self.workspace.config.alerts
        parts: list[RenderableType] = [
            Text(clean(f"{each.deliveries} not delivered, to be tried again. {each}"), "warning")
            for each in outbox.failures()
        ]
        if not (settings.mail or settings.webhook):
            parts.append(Text("No alert leaves this screen: ccconsole.toml has no [mail] or [webhook].", "muted"))
        parts += [Text()] * bool(parts)
        stored = outbox.alerts(outbox.last_alert - _MOST_LISTED) if not self.workspace.is_replay else []
        alerts = [alert for _, alert in stored] or self.study.heard[-_MOST_LISTED:]
        for each in reversed(alerts):
            role = "strong" if each.level is None else each.level.word
            parts.append(Text.assemble((words.moment(each.time), "muted"), " ", (clean(each.title), role)))
            parts.append(Padding(Text(clean(each.text), overflow="fold"), (0, 0, 0, 2)))
        page = Group(*parts, *([] if alerts else [Text("No alert has been raised.")]))
        self.study.send(Document("Alerts", lambda _: page))
