"""The key that lists the latest alerts and the failed deliveries."""

from rich.console import Group, RenderableType
from rich.padding import Padding
from rich.text import Text

from ccconsole.formats.text import clean
from ccconsole.tui.actions import action
from ccconsole.tui.keys.keymap import ActionGroup
from ccconsole.tui.requests import TextDocument
from ccconsole.views import formatting as fmt

_MOST_LISTED = 200


class AlertKeys(ActionGroup):
    @action("A", "List the latest alerts, and any that could not be delivered", opens_dialog=True)
    def alerts(self) -> None:
        outbox = self.workspace.store.outbox
        settings = self.workspace.config.alerts
        parts: list[RenderableType] = [
            Text(clean(f"{failure.deliveries} not delivered, to be tried again. {failure}"), "warning")
            for failure in outbox.failures()
        ]
        if not (settings.mail or settings.webhooks):
            parts.append(Text("No alert leaves this screen: ccconsole.toml has no [mail] or [webhook].", "muted"))
        if parts:
            parts.append(Text())
        stored = outbox.latest_alerts(_MOST_LISTED) if not self.workspace.is_replay else []
        alerts = stored or self.context.unstored_alerts[-_MOST_LISTED:]
        for alert in reversed(alerts):
            role = "strong" if alert.level is None else alert.level.word
            parts.append(Text.assemble((fmt.moment(alert.time), "muted"), " ", (clean(alert.title), role)))
            parts.append(Padding(Text(clean(alert.text), overflow="fold"), (0, 0, 0, 2)))
        if not alerts:
            parts.append(Text("No alert has been raised."))
        page = Group(*parts)
        self.context.send(TextDocument("Alerts", lambda _: page))
