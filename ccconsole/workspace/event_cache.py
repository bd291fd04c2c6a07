"""Keeping the events in step with the messages, the journal and the configuration."""

import re
import time
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta

from ccconsole.assessment.records import Choices
from ccconsole.events.grouping import group
from ccconsole.events.rows import row_of
from ccconsole.formats.cdm.message import Message
from ccconsole.store.messages import CachedAssessment, EventSpan, PackedMessage
from ccconsole.workspace.cache_key import with_choices
from ccconsole.workspace.event_reader import EventReader, Fresh
from ccconsole.workspace.view import StoreView

Place = tuple[str, float]  # a pair and a TCA
_Named = tuple[str, EventSpan]  # an event, with its id

_REDO_BATCH_S = 0.15
_REDO_BATCH_WITH_BURNS = 100  # events
_VIEW_LIFE = timedelta(seconds=10)  # a long `redo` then starts afresh, so that it keeps few events in memory


class EventCache(EventReader):
    """The reader, with the writes that keep the cached assessments and rows up to date."""

    def add(self, made: Iterable[Message], redated: datetime | None = None) -> None:
        """Store messages that ccconsole made. They are read back from their bytes, as a rebuild would read them.

        Those made from a postdated message are postdated too, and take its `redated`.
        """
        from ccconsole.assessment.assess import assess_all
        from ccconsole.formats.read import read_bytes

        readings = [read_bytes(message.raw, message.message_id or "") for message in made]
        for reading in readings:
            if reading.rejections:
                raise ValueError(str(reading.rejections[0]))
        messages = [reading.messages[0] for reading in readings]
        places: list[Place] = []
        outcomes = assess_all(messages, self.policy)
        with self._store.writing() as revision:
            for packed, outcome in zip(map(PackedMessage.of, messages), outcomes, strict=True):
                if isinstance(outcome, Exception):
                    raise outcome
                if self._store.messages.serial_of(packed.digest) is None:
                    cached = CachedAssessment.of(
                        with_choices(self.assessment_key, Choices(outcome.primary.id)), outcome
                    )
                    dated = packed.redated(redated.timestamp()) if redated else packed
                    self._store.messages.cache(self._store.messages.add(dated, time.time()), cached)
                    places.append((packed.keys.pair, packed.keys.tca_s))
            self.regroup(places, revision)

    def regroup(self, places: Iterable[Place], revision: int) -> None:
        """Inside a write: redo the events at these places.

        A message or an act on one event can change what is known of a satellite's burns. Its other rows are marked as
        out of date, for `redo`.
        """
        view = self._live_view()
        events = self._rewrite(places, revision, view, outdate_others=True)
        self._put(events, revision, view)

    def redo(self, pairs: Iterable[str]) -> Iterator[int]:
        """Bring these pairs up to date, assessing outside the write lock. Yields the number left, before each write."""
        waiting = deque(pairs)
        view = self._live_view()
        view_revision = self._store.revision
        while waiting:
            yield len(waiting)
            if self._store.revision != view_revision or datetime.now(UTC) - view.now > _VIEW_LIFE:
                view = self._live_view()
                view_revision = self._store.revision
            taken: list[Place] = []
            with_burns: list[_Named] = []
            deadline = time.monotonic() + _REDO_BATCH_S
            while waiting and time.monotonic() < deadline and len(with_burns) < _REDO_BATCH_WITH_BURNS:
                pair = waiting.popleft()
                taken.append((pair, 0.0))
                for event_id, (span, key) in self._store.events.of_pair(pair).items():
                    event = view.records.event(event_id, span) if key != self.row_key else None
                    if event and view.may_have_burns(event):
                        with_burns.append((event_id, span))
            view.events(with_burns)
            with self._store.writing() as revision:
                if revision != view_revision + 1:  # another process has written
                    self._keep(view.records.fresh)
                    view = self._live_view()
                self._put(self._rewrite(taken, revision, view, outdate_others=False), revision, view)
                view_revision = revision

    def _live_view(self) -> StoreView:
        """The cached rows are those of the real time, whatever clock this process has."""
        return StoreView(self._store, self, datetime.now(UTC))

    def _rewrite(self, places: Iterable[Place], revision: int, view: StoreView, outdate_others: bool) -> list[_Named]:
        """Group the pairs' messages into events, and write the rows of those that changed, as received.

        Returns those that a burn may bear on, the upcoming ones of a pair that meets again, and those to which a TCA
        has drifted. They wait until all are grouped, since each may depend on the others.
        """
        touched: defaultdict[str, list[float]] = defaultdict(list)
        for pair, tca_s in places:
            touched[pair].append(tca_s)
        dependent: dict[str, EventSpan] = {}
        now_s = view.now.timestamp()
        news_s: dict[str, float] = {}  # for each satellite with burns, the date of its oldest new message
        for pair, tcas in touched.items():
            before = self._store.events.of_pair(pair)
            unchanged = {span: event_id for event_id, (span, key) in before.items() if key == self.row_key}
            named = {}
            linked_s: list[float] = []
            for first, last in group(self._store.messages.sightings(pair)):
                span = EventSpan(pair, first, last)
                event_id = unchanged.get(span) or self._store.events.name(span, _proposed_id(span))
                known = before.pop(event_id, None)
                named[event_id] = span
                if span in unchanged and not any(map(span.includes, tcas)):
                    continue
                event = view.records.event(event_id, span)
                assert event is not None
                linked_s += [link.tca_s for link in event.drifts]
                row = row_of(event)
                satellites = view.satellites_with_burns & {row.primary_id, row.secondary_id}
                if not satellites or known is None or known[0] != span:
                    self._store.events.put(row, span, self.row_key, revision)
                if satellites:
                    dependent[event_id] = span
                    newest = max(event.copies, key=lambda copy: copy.serial).assessment.created
                    for satellite_id in satellites:
                        news_s[satellite_id] = min(news_s.get(satellite_id, now_s), newest.timestamp())
            for event_id in before:
                self._store.events.mark_merged(event_id, revision)
            upcoming = {event_id: span for event_id, span in named.items() if span.last_tca_s > now_s}
            if len(upcoming) + len(before) > 1:
                dependent |= upcoming
            dependent |= {event_id: span for event_id, span in named.items() if any(map(span.includes, linked_s))}
        for satellite_id, since_s in news_s.items() if outdate_others else ():
            self._store.events.outdate(satellite_id, since_s, only_with_burns=True)
        return list(dependent.items())

    def _put(self, events: list[_Named], revision: int, view: StoreView) -> None:
        for (_, span), event in zip(events, view.events(events), strict=True):
            if event:
                self._store.events.put(row_of(event), span, self.row_key, revision)
        self._keep(view.records.fresh)

    def _keep(self, fresh: Fresh) -> None:
        for serial, cached in fresh.items():
            self._store.messages.cache(serial, cached)
        fresh.clear()


def _proposed_id(span: EventSpan) -> str:
    objects = "-".join(re.sub(r"[^A-Za-z0-9]+", "_", object_id)[:24] for object_id in span.pair.split("\t"))
    return f"{objects}-{datetime.fromtimestamp(span.first_tca_s, UTC):%Y%m%dT%H%M}"
