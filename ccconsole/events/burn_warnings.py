"""The warnings that go with a burn wherever it is shown or exported."""

from collections.abc import Sequence
from datetime import datetime

from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnState


def burn_warnings(
    burn: ScheduledBurn, event: Event | None, schedule: Sequence[ScheduledBurn], now: datetime
) -> list[str]:
    """The most severe first. `event` is the one that it was selected for, and `schedule` its satellite's burns."""
    if not burn.is_live:
        return []
    warnings = []
    if event and event.warning and event.order and event.order.id == burn.id:
        warnings.append(event.warning.text)
    if not (warnings and event and event.warning and event.warning.burn_id == burn.id):
        if burn.is_short:
            warnings.append(burn.tracking_text)
        elif burn.is_lapsed(now):
            warnings.append(f"it was not commanded by {burn.lapses():%m-%d %H:%M}Z")
    for other in schedule:
        if other.id == burn.selection.returns_from and not other.is_live and burn.is_pending:
            ended = "failed" if other.state is BurnState.FAILED else "is cancelled"
            warnings.append(f"it returns from {other.id}, which {ended}")
    return warnings
