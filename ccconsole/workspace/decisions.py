"""What an operator does to an event. Each act adds to the journal, and returns the event as it then stands."""

import getpass
import os
from collections.abc import Iterable
from datetime import datetime

from ccconsole.errors import UsageError
from ccconsole.events.event import Event, Update
from ccconsole.events.journal import DECISIONS, Act, BurnSelection, BurnState, JournalEntry, ScheduledBurn
from ccconsole.formats.text import clean, quote
from ccconsole.workspace.workspace import Workspace


def decide(
    workspace: Workspace, event: Event, decision: str, note: str = "", burn: BurnSelection | None = None
) -> Event:
    """`event` is what the operator looked at; a worse message that came meanwhile reopens it at once."""
    if decision not in DECISIONS:
        raise UsageError(f"{quote(decision)} is not a decision; expected {', '.join(DECISIONS)}")
    return _record(workspace, event, Act.DECIDE, decision, note, burn if decision == "mitigate" else None)


def mark_burn(workspace: Workspace, event: Event, state: BurnState, note: str = "") -> Event:
    return _record(workspace, event, Act.BURN, state, note, order_to_mark(event, state, workspace.now()).selection)


def hold_burn_to(workspace: Workspace, event: Event, pc: float) -> Event:
    return _record(workspace, event, Act.GOAL, repr(pc), burn=last_order(event).selection)


def answer(workspace: Workspace, event: Event, updates: Iterable[Update], contained: bool) -> Event:
    """Say whether these messages already hold the selected burn."""
    burn = last_order(event).selection
    for update in updates:
        _record(workspace, event, Act.CONTAINS, f"{'yes' if contained else 'no'} {update.content_key}", burn=burn)
    return workspace.event(event.id)


def pin(workspace: Workspace, event: Event, source: str | None) -> Event:
    """Let one source set the level; None lets them all."""
    return _record(workspace, event, Act.PIN, _source(event, source) if source else "")


def acknowledge(workspace: Workspace, event: Event, source: str) -> Event:
    """Stop counting a stale source's amber or red."""
    source = _source(event, source)
    if event.is_current(source):
        raise UsageError(f"{source} is current; only a stale source can be acknowledged")
    return _record(workspace, event, Act.ACKNOWLEDGE, source)


def set_radius(workspace: Workspace, event: Event, hbr_m: float | None) -> Event:
    return _record(workspace, event, Act.RADIUS, "" if hbr_m is None else repr(hbr_m))


def swap_primary(workspace: Workspace, event: Event) -> Event:
    """Let the other object be the one that burns."""
    primary = event.assessment.primary
    secondary = event.assessment.secondary
    if workspace.config.policy.known(primary.id).own and not workspace.config.policy.known(secondary.id).own:
        raise UsageError(f"{secondary.name} is not one of your satellites in ccconsole.toml")
    return _record(workspace, event, Act.PRIMARY, secondary.id)


def _record(
    workspace: Workspace, event: Event, act: Act, value: str, note: str = "", burn: BurnSelection | None = None
) -> Event:
    lead = event.assessment
    note = note.strip().encode(errors="replace").decode()
    entry = JournalEntry(act, value, user_name(), workspace.now(), lead.level, event.seen, note, burn)
    with workspace.store.writing() as revision:
        if workspace.is_replay:  # what was not yet known must still be able to reopen the event
            for _, span in workspace.store.events.find(event.id):
                workspace.store.messages.postpone(span, event.updates[-1].assessment.created.timestamp())
        workspace.store.events.append(event.pair, lead.tca.timestamp(), entry)
        workspace.event_cache.regroup([(event.pair, lead.tca.timestamp())], revision)
    return workspace.event(event.id)


def last_order(event: Event) -> ScheduledBurn:
    """The burn that stands, or else the last that was cancelled."""
    if not event.orders:
        raise UsageError("no burn is selected for this event; select one with `decide ... mitigate`, or in the console")
    return event.order or event.orders[-1]


def order_to_mark(event: Event, state: BurnState, now: datetime) -> ScheduledBurn:
    """The burn whose state is to change. Any state can follow any other, so that a slip can be put right."""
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
