"""The warnings that go with a burn wherever it is shown or exported."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta

from ccconsole.events.burns import RECENT_BURNS, ScheduledBurn, is_same_burn
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnState, Finding

BurnsOf = Callable[[str, datetime], Sequence[ScheduledBurn]]  # a satellite's burns, from a time on


def burn_warnings(burn: ScheduledBurn, event: Event | None, burns_of: BurnsOf, now: datetime) -> list[str]:
    """The most severe first. `event` is the one that it was selected for, or else one that follows it."""
    if not burn.is_live:
        return list(_still_filed(burn, burns_of, now))
    warnings = list(_standing(burn, event, now))
    if burn.is_pending:
        warnings += _formation(burn, burns_of)
        warnings += _origin(burn, burns_of)
    if burn.is_pending and burn.burn.start > now:
        warnings += _verification(burn)
    return warnings


def _standing(burn: ScheduledBurn, event: Event | None, now: datetime) -> Iterator[str]:
    if event and event.warning:
        is_about_it = event.warning.burn_id == burn.id
        if is_about_it or (event.order and event.order.id == burn.id):
            yield event.warning.text
        if is_about_it:
            return
    if burn.is_short:
        yield burn.tracking_text
    elif burn.is_lapsed(now):
        yield f"it was not commanded by {burn.lapses():%m-%d %H:%M}Z"


def _formation(burn: ScheduledBurn, burns_of: BurnsOf) -> Iterator[str]:
    """A breach stands until the partner has the same burn, or a verification finds the partner safe."""
    breach = burn.selection.breach
    if breach is None or (burn.verification and burn.verification.finding is Finding.CLEAR):
        return
    partners = burns_of(breach.partner_id, burn.burn.epoch - RECENT_BURNS)
    if not any(other.is_live and is_same_burn(burn.burn, other.burn) for other in partners):
        yield breach.text


def _origin(burn: ScheduledBurn, burns_of: BurnsOf) -> Iterator[str]:
    for other in burns_of(burn.object_id, burn.recorded - RECENT_BURNS) if burn.selection.returns_from else ():
        if other.id == burn.selection.returns_from and not other.is_live:
            ended = "failed" if other.state is BurnState.FAILED else "is cancelled"
            yield f"it returns from {other.id}, which {ended}"


def _still_filed(burn: ScheduledBurn, burns_of: BurnsOf, now: datetime) -> Iterator[str]:
    """A provider uses an operational file until it gets the next. After a day, one is taken to have been sent."""
    if burn.changed is None or now - burn.changed > timedelta(days=1):
        return
    exports = [export for other in burns_of(burn.object_id, burn.recorded - RECENT_BURNS) for export in other.exports]
    in_order = sorted(exports, key=lambda export: export.serial)
    for provider, export in {export.provider: export for export in in_order if not export.what_if}.items():
        if provider and export.dv_of(burn.id):
            yield f"the operational file for {provider.label} contains it; send an ephemeris without it"


def _verification(burn: ScheduledBurn) -> Iterator[str]:
    """A routine burn needs none."""
    if burn.verification is None:
        if burn.is_selected:
            yield "it is not verified"
        return
    finding = burn.verification.finding
    if finding.is_failure:
        yield f"its verification failed: {finding}"
    if burn.outdated_by:
        yield f"its verification is outdated: {burn.outdated_by}"
    elif finding is not Finding.CLEAR and not finding.is_failure:
        yield f"its verification is incomplete: {finding}"
