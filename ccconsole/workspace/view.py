"""The store as of a time. Live operation and replay both read events and orbits through it."""

import logging
import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING

from ccconsole.cancellation import Cancelled
from ccconsole.config.policy import Level
from ccconsole.errors import explain
from ccconsole.events.burns import BurnProblem, BurnWarning
from ccconsole.events.event import Event
from ccconsole.events.rows import EventRow, row_of
from ccconsole.events.totals import NEGLIGIBLE_TOTAL, PairTotal, pair_total
from ccconsole.formats.text import clean
from ccconsole.lazy import cached_property
from ccconsole.store.events import Changes
from ccconsole.store.messages import EventSpan
from ccconsole.store.orbits import StoredEphemeris
from ccconsole.store.store import Store
from ccconsole.workspace.burn_records import BurnRecords
from ccconsole.workspace.event_reader import EventReader

if TYPE_CHECKING:
    from ccconsole.maneuvers.schedule import Schedules

_PAST_EVENTS_S = 7 * 86400.0  # in a replay, older events keep their cached rows

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class StoreView:
    """Messages, ephemerides and element sets created after `until_s` are not yet known.

    It remembers the events and burns that it has read, so a new one is needed after a write.
    """

    store: Store
    reader: EventReader
    now: datetime
    until_s: float = math.inf  # the live view hides nothing, not even a message dated in the future

    @cached_property
    def records(self) -> BurnRecords:
        return BurnRecords(self.store, self.reader, self.until_s)

    @cached_property
    def schedules(self) -> "Schedules":
        from ccconsole.maneuvers.schedule import Records, Schedules  # numpy loads only when there is work for it

        records = Records(self.records.burns, self.records.events, self.records.neighbours)
        return Schedules(records, self.reader.moved_messages, self.reader.fleet, self.now)

    @cached_property
    def satellites_with_burns(self) -> frozenset[str]:
        return frozenset(self.store.journal.satellites())

    @cached_property
    def _events(self) -> dict[EventSpan, Event | None]:
        return {}

    @cached_property
    def _totals(self) -> dict[frozenset[EventSpan], PairTotal | None]:
        return {}

    def event(self, event_id: str, span: EventSpan) -> Event | None:
        """None before its first message."""
        event = self._alone(event_id, span)
        if event is None or event.assessment.tca <= self.now:
            return event
        total = self._total(span.pair)
        silence = event.silence
        quiet_s = silence.quiet_s(self.now) if silence else None
        return replace(event, total=total, quiet_s=quiet_s) if total or quiet_s else event

    def _alone(self, event_id: str, span: EventSpan) -> Event | None:
        """Without the total of its pair, and the age of its last message."""
        if span not in self._events:
            event = self.records.event(event_id, span)
            self._events[span] = event and self.on_schedule(event)
        return self._events[span]

    def _total(self, pair: str) -> PairTotal | None:
        passes = self.store.events.passes(pair, self.now.timestamp())
        if len(passes) < 2:
            return None
        key = frozenset(passes.values())
        if key not in self._totals:
            events = filter(None, (self._alone(event_id, span) for event_id, span in passes.items()))
            distinct = (event for event in events if not any(link.is_newer for link in event.drifts))
            upcoming = [event.assessment for event in distinct if event.assessment.tca > self.now]
            self._totals[key] = pair_total(upcoming, self.reader.policy.thresholds_for(*pair.split("\t")))
        return self._totals[key]

    def events(self, named: Collection[tuple[str, EventSpan]]) -> list[Event | None]:
        """As `event`, and much faster where burns bear on many of them."""
        received = (self.records.event(event_id, span) for event_id, span in named)
        if with_burns := [event for event in received if event and self.may_have_burns(event)]:
            try:
                self.schedules.all_judged(with_burns)
            except Cancelled:
                raise
            except Exception:  # each is now tried alone, and the one at fault says why
                _log.info("the burns of several events could not be checked together", exc_info=True)
        return [self.event(event_id, span) for event_id, span in named]

    def may_have_burns(self, received: Event) -> bool:
        first = received.copies[0].assessment
        return not self.satellites_with_burns.isdisjoint((first.primary.id, first.secondary.id))

    def on_schedule(self, received: Event) -> Event:
        """The event as its satellites' schedules make it. If that fails it is never green, and costs no message."""
        if not self.may_have_burns(received):
            return received
        from ccconsole.maneuvers.review import reviewed

        try:
            return reviewed(self.schedules, received)
        except Cancelled:
            raise
        except Exception as error:
            text = f"the burns cannot be checked: {explain(error)}"
        copies = tuple(
            replace(copy, assessment=replace(copy.assessment, level=Level.UNKNOWN, raised_by=text, firm=True))
            if copy.assessment.level is Level.GREEN
            else copy
            for copy in received.copies
        )
        return replace(received, copies=copies, warning=BurnWarning(BurnProblem.UNCHECKED, None, text))

    def find(self, name: str) -> dict[str, Event | None]:
        """The events that an id, a former id or the start of an id can mean. One that is not yet known is None.

        The two objects may be in either order, since the table shows the primary first and an id may not.
        """
        first, _, rest = clean(name).partition("-")
        second, _, time = rest.partition("-")
        with self.store.reading():
            found = self.store.events.find(clean(name)) if name else []
            if second and not found:
                found = self.store.events.find(f"{second}-{first}-{time}")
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
            # What a burn does to an event depends on the time, and on the satellite's other messages.
            # A past event stays as it was at TCA, so its row is right unless later messages went into it.
            for row, span in events.with_burns(self.until_s - _PAST_EVENTS_S):
                if ahead or row.tca_s >= self.until_s or row.valid_until_s is not None:
                    redone[row.id] = span
            if ahead or redone:  # the other event of a link may not be known yet
                redone |= {row.id: span for row, span in events.drifted(self.until_s - _PAST_EVENTS_S)}
            redone |= self._with_other_totals(changes.rows, redone.values(), since, earlier or self)
            rows = [row for row in changes.rows if row.id not in redone]
            rows += [row_of(event) for event in self.events(redone.items()) if event]
            return changes._replace(rows=rows)

    def _with_other_totals(
        self, cached: list[EventRow], redone: Iterable[EventSpan], since: int, earlier: "StoreView"
    ) -> dict[str, EventSpan]:
        """The events whose totals may have changed in a replay. The cached totals are those of the real time."""
        events = self.store.events
        spans = dict(named for row in cached if row.total_most for named in events.find(row.id))
        pairs = {span.pair for span in redone}
        pairs.update(events.repeating_pairs(earlier.until_s, NEGLIGIBLE_TOTAL, since, self.until_s))
        for pair in pairs:
            spans |= events.passes(pair, earlier.until_s)
        return spans

    def worst_rows(self, now_s: float, count: int) -> list[EventRow]:
        """The most severe cached rows, for the first screen. Those with messages not yet known are left out."""
        with self.store.reading():
            ahead = self.store.events.with_messages_created(self.until_s, math.inf)
            rows = [row for row in self.store.events.worst(now_s, count) if row.id not in ahead]
            return [row for row in rows if self.until_s == math.inf or not (row.has_burns or row.total_most)]

    def last_message_s(self) -> float | None:
        """When a new message last arrived. A view of the past uses creation dates, as it does for all else."""
        if self.until_s == math.inf:
            return self.store.messages.last_received_s()
        return self.store.messages.last_created_s(self.until_s)

    def ephemerides(self, object_id: str, ending_after_s: float = -math.inf) -> list[StoredEphemeris]:
        """Newest first."""
        return self.store.orbits.ephemerides(object_id, ending_after_s, self.until_s)
