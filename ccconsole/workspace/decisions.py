"""What an operator does to an event. Each act adds to the journal, and returns the event as it then stands."""

import getpass
import os
from collections.abc import Iterable
from datetime import datetime
from typing import TypedDict

from ccconsole.config.policy import Level
from ccconsole.errors import UsageError
from ccconsole.events.event import Event, Update
from ccconsole.events.journal import (
    DECISIONS,
    BurnMarked,
    BurnSelection,
    BurnState,
    ContainmentAnswered,
    Decided,
    Decision,
    GoalSet,
    JournalEntry,
    PrimarySet,
    RadiusSet,
    ScheduledBurn,
    SourceAcknowledged,
    SourcePinned,
)
from ccconsole.formats.text import clean, quote
from ccconsole.workspace.workspace import Workspace


class _Stamp(TypedDict):
    """The fields that every journal entry has."""

    user: str
    time: datetime
    level: Level
    seen: int
    seen_until: datetime
    note: str


def decide(
    workspace: Workspace, event: Event, decision: str, note: str = "", burn: BurnSelection | None = None
) -> Event:
    """`event` is what the operator looked at; a worse message that came meanwhile reopens it at once."""
    if decision not in DECISIONS:
        raise UsageError(f"{quote(decision)} is not a decision; expected {', '.join(DECISIONS)}")
    selected = burn if decision == Decision.MITIGATE else None
    return _record(workspace, event, Decided(Decision(decision), selected, **_stamp(workspace, event, note)))


def mark_burn(workspace: Workspace, event: Event, state: BurnState, note: str = "") -> Event:
    burn = order_to_mark(event, state, workspace.now()).selection
    return _record(workspace, event, BurnMarked(burn, state, **_stamp(workspace, event, note)))


def hold_burn_to(workspace: Workspace, event: Event, pc: float) -> Event:
    return _record(workspace, event, GoalSet(last_order(event).selection, pc, **_stamp(workspace, event)))


def answer(workspace: Workspace, event: Event, updates: Iterable[Update], contained: bool) -> Event:
    """Say whether these messages already contain the selected burn."""
    burn = last_order(event).selection
    for update in updates:
        _record(workspace, event, ContainmentAnswered(burn, update.content_key, contained, **_stamp(workspace, event)))
    return workspace.event(event.id)


def pin(workspace: Workspace, event: Event, source: str | None) -> Event:
    """Let one source set the level; None lets them all."""
    return _record(
        workspace, event, SourcePinned(_source(event, source) if source else None, **_stamp(workspace, event))
    )


def acknowledge(workspace: Workspace, event: Event, source: str) -> Event:
    """Stop counting a stale source's amber or red."""
    source = _source(event, source)
    if event.is_current(source):
        raise UsageError(f"{source} is current; only a stale source can be acknowledged")
    return _record(workspace, event, SourceAcknowledged(source, **_stamp(workspace, event)))


def set_radius(workspace: Workspace, event: Event, hbr_m: float | None) -> Event:
    return _record(workspace, event, RadiusSet(hbr_m, **_stamp(workspace, event)))


def swap_primary(workspace: Workspace, event: Event) -> Event:
    """Let the other object be the one that burns."""
    primary = event.assessment.primary
    secondary = event.assessment.secondary
    if workspace.config.policy.known(primary.id).own and not workspace.config.policy.known(secondary.id).own:
        raise UsageError(f"{secondary.name} is not one of your satellites in ccconsole.toml")
    return _record(workspace, event, PrimarySet(secondary.id, **_stamp(workspace, event)))


def _stamp(workspace: Workspace, event: Event, note: str = "") -> _Stamp:
    return _Stamp(
        user=user_name(),
        time=workspace.now(),
        level=event.assessment.level,
        seen=event.seen,
        seen_until=event.updates[-1].assessment.created,
        note=note.strip().encode(errors="replace").decode(),
    )


def _record(workspace: Workspace, event: Event, entry: JournalEntry) -> Event:
    tca_s = event.assessment.tca.timestamp()
    with workspace.store.writing() as revision:
        workspace.store.events.append(event.pair, tca_s, entry)
        workspace.event_cache.regroup([(event.pair, tca_s)], revision)
    return workspace.event(event.id)


def last_order(event: Event) -> ScheduledBurn:
    """The burn that stands, or else the last that was cancelled."""
    if not event.orders:
        raise UsageError("no burn is selected for this event; select one with `decide ... mitigate`, or in the console")
    return event.order or event.orders[-1]


def order_to_mark(event: Event, state: BurnState, now: datetime) -> ScheduledBurn:
    """The burn whose state is to change. Any state can follow any other, so that a mistake can be corrected."""
    order = last_order(event)
    if state is BurnState.EXECUTED and order.burn.epoch > now:
        raise UsageError(
            f"the burn at {order.burn.epoch:%Y-%m-%d %H:%M:%S}Z is still to come, so it cannot be executed yet"
        )
    return order


def _source(event: Event, name: str) -> str:
    for source in event.sources:
        if source.casefold() == name.strip().casefold():
            return source
    raise UsageError(f"{quote(name)} is not a source of this event; it has {', '.join(map(quote, event.sources))}")


def user_name() -> str:
    try:
        return clean(os.environ.get("CCCONSOLE_USER") or getpass.getuser())
    except (KeyError, OSError):
        return f"user {os.getuid()}"
