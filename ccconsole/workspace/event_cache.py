"""Keeping the events in step with the messages, the journal and the configuration."""

import re
import time
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

from ccconsole.assessment.records import Choices
from ccconsole.events.grouping import group
from ccconsole.events.rows import row_of
from ccconsole.formats.cdm.message import Message
from ccconsole.store.messages import CachedAssessment, EventSpan, PackedMessage
from ccconsole.workspace import burn_warnings
from ccconsole.workspace.cache_key import with_choices
from ccconsole.workspace.event_reader import EventReader, Fresh

Place = tuple[str, float]  # a pair and a TCA


_REDO_BATCH_S = 0.15


class EventCache(EventReader):
    """The reader, with the writes that keep the cached assessments and rows up to date."""

    def add(self, made: Iterable[Message]) -> None:
        """Store messages that ccconsole made. They are read back from their bytes, as a rebuild would read them."""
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
                    self._store.messages.cache(self._store.messages.add(packed, time.time()), cached)
                    places.append((packed.keys.pair, packed.keys.tca_s))
            self.regroup(places, revision)

    def regroup(self, places: Iterable[Place], revision: int) -> None:
        """Inside a write: redo the events at these places, and any other of their pairs that is out of date."""
        touched: defaultdict[str, list[float]] = defaultdict(list)
        fresh: Fresh = {}
        for pair, tca_s in places:
            touched[pair].append(tca_s)
        for pair, tcas in touched.items():
            before = self._store.events.of_pair(pair)
            unchanged = {span: event_id for event_id, (span, key) in before.items() if key == self.row_key}
            for first, last in group(self._store.messages.sightings(pair)):
                span = EventSpan(pair, first, last)
                event_id = unchanged.get(span) or self._store.events.name(span, _proposed_id(span))
                if span not in unchanged or any(first <= tca_s <= last for tca_s in tcas):
                    self._store.events.put(row_of(self.event(event_id, span, fresh)), span, self.row_key, revision)
                before.pop(event_id, None)
            for event_id in before:
                self._store.events.mark_merged(event_id, revision)
        self._keep(fresh)
        burn_warnings.recheck(self._store, self, touched, revision)

    def redo(self, pairs: Iterable[str]) -> Iterator[int]:
        """Bring these pairs up to date, assessing outside the write lock. Yields the number left, before each write."""
        waiting = deque(pairs)
        while waiting:
            yield len(waiting)
            fresh: Fresh = {}
            taken: list[Place] = []
            deadline = time.monotonic() + _REDO_BATCH_S
            while waiting and time.monotonic() < deadline:
                pair = waiting.popleft()
                taken.append((pair, 0.0))
                with self._store.reading():
                    for first, last in group(self._store.messages.sightings(pair)):
                        self.event("", EventSpan(pair, first, last), fresh)
            with self._store.writing() as revision:
                self._keep(fresh)
                self.regroup(taken, revision)

    def _keep(self, fresh: Fresh) -> None:
        for serial, cached in fresh.items():
            self._store.messages.cache(serial, cached)


def _proposed_id(span: EventSpan) -> str:
    objects = "-".join(re.sub(r"[^A-Za-z0-9]+", "_", object_id)[:24] for object_id in span.pair.split("\t"))
    return f"{objects}-{datetime.fromtimestamp(span.first_tca_s, UTC):%Y%m%dT%H%M}"
