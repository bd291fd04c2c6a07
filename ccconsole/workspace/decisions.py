"""What an operator does to an event. Each act adds to the journal, and returns the event as it then stands."""

import getpass
import os

from ccconsole.config.policy import Level
from ccconsole.errors import UsageError
from ccconsole.events.event import Event
from ccconsole.events.journal import (
    DECISIONS,
    BurnSelection,
    Decided,
    Decision,
    JournalEntry,
    PrimarySet,
    RadiusSet,
    SourceAcknowledged,
    SourcePinned,
    Stamp,
)
from ccconsole.formats.text import clean, quote
from ccconsole.workspace.workspace import Workspace


def decide(
    workspace: Workspace, event: Event, decision: str, note: str = "", burn: BurnSelection | None = None
) -> Event:
    """`event` is what the operator looked at; a worse message that came meanwhile reopens it at once."""
    if decision not in DECISIONS:
        raise UsageError(f"{quote(decision)} is not a decision; expected {', '.join(DECISIONS)}")
    selected = burn if decision == Decision.MITIGATE else None
    seen = event.assessment
    entry = Decided(
        Decision(decision), selected, seen.pc, seen.pc_counted, bool(event.covered_by), **stamp(workspace, event, note)
    )
    return _record(workspace, event, entry)


def pin(workspace: Workspace, event: Event, source: str | None) -> Event:
    """Let one source set the level; None lets them all."""
    return _record(
        workspace, event, SourcePinned(_source(event, source) if source else None, **stamp(workspace, event))
    )


def acknowledge(workspace: Workspace, event: Event, source: str) -> Event:
    """Stop counting a stale or postdated source, or a what-if; or count one that awaits confirmation only as moved."""
    source = _source(event, source)
    latest = event.sources[source][-1]
    wholly = latest.assessment.source.what_if or bool(latest.redated) or not event.is_current(source)
    if not wholly and not latest.awaits_confirmation:
        raise UsageError(
            f"{source} is current; only a stale source, a what-if, or a message that is postdated or awaits "
            "confirmation can be acknowledged"
        )
    return _record(workspace, event, SourceAcknowledged(source, wholly, **stamp(workspace, event)))


def set_radius(workspace: Workspace, event: Event, hbr_m: float | None) -> Event:
    return _record(workspace, event, RadiusSet(hbr_m, **stamp(workspace, event)))


def swap_primary(workspace: Workspace, event: Event) -> Event:
    """Let the other object be the one that burns."""
    primary = event.assessment.primary
    secondary = event.assessment.secondary
    if workspace.config.policy.known(primary.id).own and not workspace.config.policy.known(secondary.id).own:
        raise UsageError(f"{secondary.name} is not one of your satellites in ccconsole.toml")
    return _record(workspace, event, PrimarySet(secondary.id, **stamp(workspace, event)))


def stamp(workspace: Workspace, event: Event | None, note: str = "") -> Stamp:
    """Who acts, when, and what they see of the event."""
    return Stamp(
        user=user_name(),
        time=workspace.now(),
        level=event.assessment.level if event else Level.UNKNOWN,
        seen=event.seen if event else 0,
        seen_until=event.updates[-1].assessment.created if event else None,
        note=note.strip().encode(errors="replace").decode(),
    )


def _record(workspace: Workspace, event: Event, entry: JournalEntry) -> Event:
    workspace.record(event.place, entry)
    return workspace.event(event.id)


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
