"""The stored burns and events that a satellite's schedule is worked out from. It imports no numpy."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from ccconsole.cancellation import checkpoint
from ccconsole.events.burns import JournalPlace, ScheduledBurn, scheduled_burns
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnAdded, JournalEntry
from ccconsole.store.messages import EventSpan
from ccconsole.store.store import Store
from ccconsole.workspace.event_reader import EventReader, Fresh

MOST_EVENTS = 100  # of one satellite, that a new burn is judged on
LATER_EVENTS = timedelta(days=7)  # how long after its event a burn is judged on the satellite's other events

_EVIDENCE_S = 14 * 86400.0  # how long after a time the events are searched for what their messages show
_DAY_S = 86400.0


class BurnRecords:
    """The store as of `until_s`. It remembers what it has read, so it serves one revision."""

    def __init__(self, store: Store, reader: EventReader, until_s: float = math.inf) -> None:
        self._store = store
        self._reader = reader
        self._until_s = until_s
        self.fresh: Fresh = {}
        self._burns: dict[str, tuple[float, list[ScheduledBurn]]] = {}  # with the time from which they were read
        self._events: dict[EventSpan, Event | None] = {}
        self._weeks: dict[tuple[str, float], list[Event]] = {}

    def event(self, event_id: str, span: EventSpan) -> Event | None:
        """As received. None before its first message."""
        if span not in self._events:
            checkpoint()
            self._events[span] = self._reader.event_at(event_id, span, self._until_s, self.fresh)
        return self._events[span]

    def burns(self, satellite_id: str, since: datetime) -> list[ScheduledBurn]:
        """In the order of recording."""
        since_s = since.timestamp()
        read_from_s, burns = self._burns.get(satellite_id, (math.inf, []))
        if since_s < read_from_s:
            read_from_s = since_s - _DAY_S  # a changed burn may lie some hours from the one that it replaces
            burns = self._read(satellite_id, read_from_s - _DAY_S)
            self._burns[satellite_id] = read_from_s, burns
        return [burn for burn in burns if burn.burn.epoch >= since]

    def events(self, satellite_id: str, since: datetime) -> list[Event]:
        day_s = since.timestamp() // _DAY_S * _DAY_S
        if (satellite_id, day_s) not in self._weeks:
            placed, _ = self._store.events.of_object(satellite_id, day_s, day_s + _EVIDENCE_S)
            events = (self.event(row.id, span) for row, span in placed)
            self._weeks[satellite_id, day_s] = list(filter(None, events))
        return [event for event in self._weeks[satellite_id, day_s] if event.copies[-1].assessment.tca > since]

    def neighbours(self, satellite_id: str, start: datetime, tca: datetime) -> tuple[Sequence[Event], int]:
        """The most severe of the satellite's events from `start` on, and how many more there are."""
        end_s = (tca + LATER_EVENTS).timestamp()
        placed, more = self._store.events.of_object(satellite_id, start.timestamp(), end_s, MOST_EVENTS)
        return list(filter(None, (self.event(row.id, span) for row, span in placed))), more

    def _read(self, satellite_id: str, since_s: float) -> list[ScheduledBurn]:
        with self._store.reading():
            stored = self._store.journal.of_satellite(satellite_id, since_s)
            entries = [self._placed(key, time_s, entry) for key, time_s, entry in stored]
        spacecraft = self._reader.fleet.get(satellite_id)
        configured = {(burn.epoch, burn.dv_m_s): burn for burn in spacecraft.regular_burns} if spacecraft else {}
        burns = []
        for burn in scheduled_burns(filter(None, entries)):
            listed = configured.get((burn.burn.epoch, burn.burn.dv_m_s)) if burn.in_configuration else None
            burns.append(replace(burn, in_messages=listed.in_messages) if listed else burn)
        return burns

    def _placed(self, key: str, time_s: float, entry: JournalEntry) -> tuple[JournalPlace, JournalEntry] | None:
        """None for an act that a replay does not yet know: it is known until the next message was created."""
        events = self._store.events.of_pair(key).items() if entry.burn and key != entry.burn.object_id else ()
        event_id, span = next(
            ((name, span) for name, (span, _) in events if span.first_tca_s <= time_s <= span.last_tca_s), (None, None)
        )
        always_known = isinstance(entry, BurnAdded) and entry.configured
        acted_s = entry.time.timestamp()
        is_later = self._until_s < acted_s and not always_known
        if is_later and self._store.messages.next_created_s(self._until_s, span) <= acted_s:
            return None
        return JournalPlace(key, time_s, event_id), entry
