"""Keeping the events in step with the messages, the journal and the configuration."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime
from hashlib import blake2b

from ccconsole.desk import orders
from ccconsole.formats.read import read_bytes
from ccconsole.formats.records import Message
from ccconsole.planning.settings import Fleet
from ccconsole.store.messages import Span, Stored
from ccconsole.store.store import Store
from ccconsole.triage.assessment import REVISION, Assessment, Choices
from ccconsole.triage.events import Event, Update, choices_for
from ccconsole.triage.grouping import group
from ccconsole.triage.policy import Policy
from ccconsole.triage.rows import row_of

Place = tuple[str, float]  # a pair and a TCA


class Ledger:
    def __init__(self, store: Store, policy: Policy, fleet: Fleet | None = None) -> None:
        self._store = store
        self.policy = policy
        self.fleet = fleet or {}
        regular = {name: craft.regular_burns for name, craft in self.fleet.items() if craft.regular_burns}
        self.basis = blake2b(repr((REVISION, policy, regular)).encode(), digest_size=8).hexdigest()

    def basis_with(self, choices: Choices) -> str:
        return f"{self.basis} {choices.hbr_m} {choices.primary_id}"

    def assess(self, message: Message, choices: Choices) -> Assessment:
        from ccconsole.triage.assess import analyse  # numpy and scipy load only when there is work for them

        return analyse(message, self.policy, choices).assessment

    def message(self, serial: int) -> Message | None:
        raw = self._store.messages.raw(serial)
        return next(iter(read_bytes(raw, "").messages), None) if raw else None

    def event(self, event_id: str, span: Span, keep: bool = False) -> Event:
        """Assessments that rest on another basis are redone, and cached if `keep`."""
        with self._store.reading():
            stored, journal = self._store.messages.within(span), self._store.events.journal(span)
            choices = choices_for(stored[0].first_id, stored[0].second_id, journal, self.policy)
            copies = tuple(
                Update(each.serial, each.header_key, each.content_key, self._current(each, choices, keep))
                for each in stored
            )
        return Event(event_id, span.pair, copies, journal, choices, self.policy.limits)

    def _current(self, stored: Stored, choices: Choices, keep: bool) -> Assessment:
        basis = self.basis_with(choices)
        message = self.message(stored.serial) if stored.basis != basis else None
        if message is None:
            return stored.assessment
        assessment = self.assess(message, choices)
        if keep:
            self._store.messages.cache(stored.serial, basis, assessment)
        return assessment

    def regroup(self, places: Iterable[Place], revision: int) -> None:
        """Inside a write: redo the events at these places, and any other of their pairs that is out of date."""
        touched: defaultdict[str, list[float]] = defaultdict(list)
        for pair, tca_s in places:
            touched[pair].append(tca_s)
        for pair, tcas in touched.items():
            before = self._store.events.of_pair(pair)
            unchanged = {span: event_id for event_id, (span, basis) in before.items() if basis == self.basis}
            for first, last in group(self._store.messages.sightings(pair)):
                span = Span(pair, first, last)
                event_id = unchanged.get(span) or self._store.events.name(span, _proposed_id(span))
                if span not in unchanged or any(first <= tca_s <= last for tca_s in tcas):
                    self._store.events.put(row_of(self.event(event_id, span, True)), span, self.basis, revision)
                before.pop(event_id, None)
            for event_id in before:
                self._store.events.mark_merged(event_id, revision)
        orders.recheck(self._store, self, touched, revision)


def _proposed_id(span: Span) -> str:
    objects = "-".join(re.sub(r"[^A-Za-z0-9]+", "_", each)[:24] for each in span.pair.split("\t"))
    return f"{objects}-{datetime.fromtimestamp(span.first_tca_s, UTC):%Y%m%dT%H%M}"
