"""Keeping the events in step with the messages, the journal and the configuration."""

import math
import re
import time
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import UTC, datetime

from ccconsole.assessment.records import Assessment, Choices
from ccconsole.config.policy import Level, Policy
from ccconsole.config.spacecraft import Fleet
from ccconsole.errors import StoreError, explain
from ccconsole.events.event import Event, Update, choices_for
from ccconsole.events.grouping import group
from ccconsole.events.journal import JournalEntry
from ccconsole.events.rows import row_of
from ccconsole.formats.cdm.message import Message
from ccconsole.store.messages import CachedAssessment, EventSpan, PackedMessage, StoredMessage
from ccconsole.store.store import Store
from ccconsole.workspace.cache_key import basis_of, basis_with
from ccconsole.workspace.maneuvers import orders

Place = tuple[str, float]  # a pair and a TCA
Fresh = dict[int, CachedAssessment]  # assessments that are not in the store yet, by serial number

_REDO_BATCH_S = 0.15


class EventCache:
    def __init__(self, store: Store, policy: Policy, fleet: Fleet | None = None) -> None:
        self._store = store
        self.policy = policy
        self.fleet = fleet or {}
        regular = {
            name: spacecraft.regular_burns for name, spacecraft in self.fleet.items() if spacecraft.regular_burns
        }
        self.basis = basis_of(policy, regular)

    def assess(self, message: Message, choices: Choices) -> Assessment:
        from ccconsole.assessment.assess import analyse  # numpy and scipy load only when there is work for them

        return analyse(message, self.policy, choices).assessment

    def message(self, serial: int) -> Message | None:
        from ccconsole.formats.read import read_bytes  # the first screen needs no reader

        raw = self._store.messages.raw(serial)
        return next(iter(read_bytes(raw, "").messages), None) if raw else None

    def add(self, made: Iterable[Message]) -> None:
        """Keep messages that no file delivered. As for those, what counts is what their bytes read back as."""
        from ccconsole.assessment.batch import assess_all
        from ccconsole.formats.read import read_bytes

        readings = [read_bytes(each.raw, each.message_id or "") for each in made]
        for rejection in (each for reading in readings for each in reading.rejections):
            raise ValueError(str(rejection))
        messages = [each.messages[0] for each in readings]
        places = list[Place]()
        outcomes = assess_all(messages, self.policy)
        with self._store.writing() as revision:
            for packed, outcome in zip(map(PackedMessage.of, messages), outcomes, strict=True):
                if isinstance(outcome, Exception):
                    raise outcome
                if self._store.messages.serial_of(packed.digest) is None:
                    cached = CachedAssessment.of(basis_with(self.basis, Choices(outcome.primary.id)), outcome)
                    self._store.messages.cache(self._store.messages.add(packed, time.time()), cached)
                    places.append((packed.keys.pair, packed.keys.tca_s))
            self.regroup(places, revision)

    def event(self, event_id: str, span: EventSpan, fresh: Fresh | None = None) -> Event:
        """Assessments that rest on another basis are redone, and added to `fresh`."""
        with self._store.reading():
            stored = self._store.messages.within(span)
            journal = self._store.events.journal(span)
            return self._assemble(event_id, span, stored, journal, fresh)

    def event_at(self, event_id: str, span: EventSpan, until_s: float) -> Event | None:
        """With the messages created by then, and what operators did before the next one. None before the first."""
        with self._store.reading():
            stored = self._store.messages.within(span)
            known = [each for each in stored if each.created_s <= until_s]
            if not known:
                return None
            next_s = stored[len(known)].created_s if len(known) < len(stored) else math.inf
            journal = tuple(entry for entry in self._store.events.journal(span) if entry.time.timestamp() < next_s)
            return self._assemble(event_id, span, known, journal, None)

    def _assemble(
        self,
        event_id: str,
        span: EventSpan,
        stored: list[StoredMessage],
        journal: tuple[JournalEntry, ...],
        fresh: Fresh | None,
    ) -> Event:
        choices = choices_for(stored[0].first_id, stored[0].second_id, journal, self.policy)
        copies = tuple(
            Update(each.serial, each.header_key, each.content_key, self._current(each, choices, fresh))
            for each in stored
        )
        return Event(event_id, span.pair, copies, journal, choices, self.policy.limits)

    def _current(self, stored: StoredMessage, choices: Choices, fresh: Fresh | None) -> Assessment:
        basis = basis_with(self.basis, choices)
        assessment = stored.assessment
        if assessment is None or stored.basis != basis:
            assessment = self._again(stored.serial, choices, assessment)
            if fresh is not None:
                fresh[stored.serial] = CachedAssessment.of(basis, assessment)
        return assessment

    def _again(self, serial: int, choices: Choices, earlier: Assessment | None) -> Assessment:
        """A message that can no longer be assessed keeps its earlier numbers, is never green, and stops no other."""
        message = self.message(serial)
        cause = "this version cannot read it"
        if message is not None:
            try:
                return self.assess(message, choices)
            except Exception as error:
                cause = explain(error)
        if earlier is None:
            raise StoreError(f"{self._store.path}: stored message {serial} cannot be assessed: {cause}")
        reason = f"these are earlier results, since the message could not be assessed again: {cause}"
        return replace(earlier, level=max(earlier.level, Level.UNKNOWN), raised_by=reason, firm=True)

    def regroup(self, places: Iterable[Place], revision: int) -> None:
        """Inside a write: redo the events at these places, and any other of their pairs that is out of date."""
        touched: defaultdict[str, list[float]] = defaultdict(list)
        fresh: Fresh = {}
        for pair, tca_s in places:
            touched[pair].append(tca_s)
        for pair, tcas in touched.items():
            before = self._store.events.of_pair(pair)
            unchanged = {span: event_id for event_id, (span, basis) in before.items() if basis == self.basis}
            for first, last in group(self._store.messages.sightings(pair)):
                span = EventSpan(pair, first, last)
                event_id = unchanged.get(span) or self._store.events.name(span, _proposed_id(span))
                if span not in unchanged or any(first <= tca_s <= last for tca_s in tcas):
                    self._store.events.put(row_of(self.event(event_id, span, fresh)), span, self.basis, revision)
                before.pop(event_id, None)
            for event_id in before:
                self._store.events.mark_merged(event_id, revision)
        self._keep(fresh)
        orders.recheck(self._store, self, touched, revision)

    def redo(self, pairs: Iterable[str]) -> Iterator[int]:
        """Bring these pairs up to date, assessing outside the write lock. Yields the number left, before each write."""
        waiting = deque(pairs)
        while waiting:
            yield len(waiting)
            fresh: Fresh = {}
            taken = list[Place]()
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
    objects = "-".join(re.sub(r"[^A-Za-z0-9]+", "_", each)[:24] for each in span.pair.split("\t"))
    return f"{objects}-{datetime.fromtimestamp(span.first_tca_s, UTC):%Y%m%dT%H%M}"
