"""The store as of a time. Live operation and replay both read events and orbits through it."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ccconsole.events.event import Event
from ccconsole.events.rows import EventRow, row_of
from ccconsole.formats.elements.records import ElementSet
from ccconsole.formats.text import clean
from ccconsole.store.events import Changes
from ccconsole.store.messages import EventSpan
from ccconsole.store.orbits import StoredEphemeris
from ccconsole.store.store import Store
from ccconsole.workspace import burn_warnings
from ccconsole.workspace.event_reader import EventReader

if TYPE_CHECKING:
    from ccconsole.maneuvers.schedule import Records


@dataclass(frozen=True)
class StoreView:
    """Messages, ephemerides and element sets created after `until_s` are not yet known."""

    store: Store
    reader: EventReader
    until_s: float = math.inf  # the live view hides nothing, not even a message dated in the future

    def event(self, event_id: str, span: EventSpan) -> Event | None:
        """None before its first message."""
        return self.reader.event_at(event_id, span, self.until_s)

    def find(self, name: str) -> dict[str, Event | None]:
        """The events that an id, a former id or the start of an id can mean. One that is not yet known is None."""
        with self.store.reading():
            found = self.store.events.find(clean(name)) if name else []
            return {event_id: self.event(event_id, span) for event_id, span in found}

    def changes(self, since: int = 0, earlier: "StoreView | None" = None) -> Changes:
        """The rows that changed after a revision, and those with messages that an earlier view did not yet know."""
        events = self.store.events
        with self.store.reading():
            changes = events.changes(since)
            if self.until_s == math.inf:
                return changes
            # A cached row rests on all its messages, so it is worked out again where some are not yet known.
            ahead = events.with_messages_created(self.until_s, math.inf)
            redone = {row.id: ahead[row.id] for row in changes.rows if row.id in ahead}
            if earlier is not None:
                redone |= events.with_messages_created(earlier.until_s, self.until_s)
            if redone or (ahead and changes.rows):  # a burn is judged by the satellite's other events too
                redone |= {row.id: span for row, span in events.with_burns(self.until_s, changes.revision)}
            rows = [row for row in changes.rows if row.id not in redone]
            for event_id, span in redone.items():
                if event := self.event(event_id, span):
                    row = row_of(event)
                    rows.append(burn_warnings.with_burn_warning(row, self.store, self.reader, event, self.until_s))
            return changes._replace(rows=rows)

    def worst_rows(self, now_s: float, count: int) -> list[EventRow]:
        """The most severe cached rows, for the first screen. Those with messages not yet known are left out."""
        with self.store.reading():
            ahead = self.store.events.with_messages_created(self.until_s, math.inf)
            return [row for row in self.store.events.worst(now_s, count) if row.id not in ahead]

    def last_message_s(self) -> float | None:
        """When a new message last arrived. A view of the past goes by creation dates, as it does for all else."""
        if self.until_s == math.inf:
            return self.store.messages.last_received_s()
        return self.store.messages.last_created_s(self.until_s)

    def records(self) -> "Records":
        """Where the planner gets the satellite's other messages and events."""
        return burn_warnings.records(self.store, self.reader, self.until_s)

    def ephemerides(self, object_id: str, ending_after_s: float = -math.inf) -> list[StoredEphemeris]:
        """Newest first."""
        return self.store.orbits.ephemerides(object_id, ending_after_s, self.until_s)

    def element_sets(self, object_id: str | None = None) -> list[ElementSet]:
        """The newest set of this object, or of each object."""
        return self.store.orbits.newest_sets(self.until_s, object_id)

    def catalogue_version(self) -> tuple[int, float]:
        """Changes when `element_sets` may change, but with a running clock at most once a minute."""
        minute = self.until_s if self.until_s == math.inf else self.until_s // 60
        return self.store.orbits.sets_version(), minute
