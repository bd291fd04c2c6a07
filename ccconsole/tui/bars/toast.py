"""The lines that announce new alerts."""

from collections.abc import Sequence

from rich.text import Text

from ccconsole.alerts.content import headline
from ccconsole.config.policy import Level
from ccconsole.formats.text import clean
from ccconsole.store.outbox import Alert
from ccconsole.tui.bars.bar import clickable
from ccconsole.views.layout import fit, wrap

_LEAST_TOAST_S = 8
_MOST_SHOWN = 2  # with more alerts than this, only their count is shown


class Toast:
    """New alerts stay until a key is pressed at least `_LEAST_TOAST_S` later, so an absent operator still sees them."""

    def __init__(self) -> None:
        self._alerts: list[Alert] = []
        self._shown_at = 0

    def add(self, alerts: Sequence[Alert], second: int) -> None:
        self._alerts += alerts
        self._shown_at = second

    def pressed(self, key: str | None, second: int) -> None:
        if key in ("escape", "A") or second - self._shown_at >= _LEAST_TOAST_S:
            self._alerts = []

    def lines(self, width: int) -> list[Text]:
        if len(self._alerts) > _MOST_SHOWN:
            texts = [(f"{headline(self._alerts)}. A lists them.", _role(self._alerts))]
        else:
            texts = [(f"{alert.time:%H:%M} {alert.title}. {alert.text}", _role([alert])) for alert in self._alerts]
        return [
            clickable("A", Text.assemble(" ", fit(line, width - 1), style=role))
            for text, role in texts
            for line in wrap(Text(clean(text)), width - 2)[:3]
        ]


def _role(alerts: Sequence[Alert]) -> str:
    worst = max(Level.AMBER if alert.level is None else alert.level for alert in alerts)
    return "choice" if worst is Level.GREEN else f"{worst.word}_badge"
