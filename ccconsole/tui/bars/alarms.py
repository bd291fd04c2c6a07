"""What the screen says of the feed and of alerts: who reads the inbox, standing warnings, and the toast."""

from collections.abc import Sequence

from rich.text import Text

from ccconsole.alerts.content import headline
from ccconsole.config.policy import Level
from ccconsole.formats.text import clean
from ccconsole.service.status import InboxOwner, ServiceStatus
from ccconsole.store.outbox import Alert
from ccconsole.tui.bars.bar import pressing
from ccconsole.views import words
from ccconsole.views.layout import fit, wrap

_LEAST_TOAST_S = 8
_MOST_TOLD = 2  # more alerts than this are counted


def reader_and_last(status: ServiceStatus, now_s: float) -> str:
    who = "watching" if status.reading else f"read by {_brief(status.reader)}"
    if status.last_message_s is None:
        return who
    return f"{who}, last CDM {words.duration(max(now_s - status.last_message_s, 0))} ago"


def _brief(reader: InboxOwner | None) -> str:
    return f"{reader.user[:12]}'s {reader.program}" if reader else "another"


def warning_lines(status: ServiceStatus, now_s: float, width: int) -> list[Text]:
    texts = []
    if status.quiet and status.last_message_s is not None:
        texts.append(f"The feed is quiet: no new message for {words.duration(now_s - status.last_message_s)}.")
    if status.failures:
        waiting = sum(each.deliveries for each in status.failures)
        texts.append(f"{waiting} not delivered (A): {status.failures[0]}")
    keyed = [*(("A", text) for text in texts), *([("C", status.screening)] if status.screening else [])]
    return [pressing(key, Text.assemble(" ", fit(clean(text), width - 1), style="amber_badge")) for key, text in keyed]


class Toast:
    """New alerts. They stay for an operator who is away: until a key is pressed after there was time to read them."""

    def __init__(self) -> None:
        self._alerts: list[Alert] = []
        self._shown_at = 0

    def add(self, alerts: Sequence[Alert], second: int) -> None:
        self._alerts += alerts
        self._shown_at = second

    def pressed(self, key: str, second: int) -> None:
        if key in ("escape", "A") or second - self._shown_at >= _LEAST_TOAST_S:
            self._alerts = []

    def lines(self, width: int) -> list[Text]:
        if len(self._alerts) > _MOST_TOLD:
            told = [(f"{headline(self._alerts)}. A lists them.", _role(self._alerts))]
        else:
            told = [(f"{each.time:%H:%M} {each.title}. {each.text}", _role([each])) for each in self._alerts]
        return [
            pressing("A", Text.assemble(" ", fit(line, width - 1), style=role))
            for text, role in told
            for line in wrap(Text(clean(text)), width - 2)[:3]
        ]


def _role(alerts: Sequence[Alert]) -> str:
    worst = max(Level.AMBER if each.level is None else each.level for each in alerts)
    return "choice" if worst is Level.GREEN else f"{worst.word}_badge"
