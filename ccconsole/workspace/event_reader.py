"""Builds events from the stored messages and the journal. It writes nothing."""

import logging
import math
from dataclasses import replace
from datetime import UTC, datetime
from functools import lru_cache
from typing import TYPE_CHECKING

from ccconsole.assessment.records import Assessment, Choices
from ccconsole.config.policy import Level, Policy
from ccconsole.config.spacecraft import Fleet
from ccconsole.errors import StoreError, explain
from ccconsole.events import drift
from ccconsole.events.event import Event, choices_for
from ccconsole.events.grouping import Sighting
from ccconsole.events.journal import JournalEntry
from ccconsole.events.update import Update, lender_for
from ccconsole.formats.cdm.message import Message
from ccconsole.lazy import cached_property
from ccconsole.store.messages import CachedAssessment, EventSpan, StoredMessage
from ccconsole.store.store import Store
from ccconsole.workspace.cache_key import assessment_key, row_key, with_choices

if TYPE_CHECKING:
    from ccconsole.maneuvers.moved_messages import MovedMessages

Fresh = dict[int, CachedAssessment]  # assessments that are not in the store yet, by serial number

_log = logging.getLogger(__name__)


class EventReader:
    def __init__(self, store: Store, policy: Policy, fleet: Fleet | None = None) -> None:
        self._store = store
        self.policy = policy
        self.fleet = fleet or {}
        self.assessment_key = assessment_key(policy)
        self.row_key = row_key(self.assessment_key, self.fleet)
        self._trusted = frozenset(name for name, spacecraft in self.fleet.items() if spacecraft.trust_ephemeris)
        self._assess_borrowing = lru_cache(maxsize=1000)(self._borrowing)

    @cached_property
    def moved_messages(self) -> "MovedMessages":
        from ccconsole.maneuvers.moved_messages import MovedMessages  # numpy loads only when there is work for it

        return MovedMessages(self.message_of, self.policy)

    def assess(self, message: Message, choices: Choices) -> Assessment:
        from ccconsole.assessment.assess import analyse  # numpy and scipy load only when there is work for them

        return analyse(message, self.policy, choices).assessment

    def message(self, serial: int) -> Message | None:
        from ccconsole.formats.read import read_bytes  # the first screen needs no reader

        raw = self._store.messages.raw(serial)
        return next(iter(read_bytes(raw, "").messages), None) if raw else None

    def message_of(self, update: Update) -> Message | None:
        """As it is assessed: with any covariance that it borrows."""
        message = self.message(update.serial)
        if message is None or update.borrowed_from is None:
            return message
        from ccconsole.assessment.substitution import with_borrowed_covariance

        serial, object_id = update.borrowed_from
        lender = self.message(serial)
        return lender and with_borrowed_covariance(message, object_id, lender)

    def event_at(
        self, event_id: str, span: EventSpan, until_s: float = math.inf, fresh: Fresh | None = None
    ) -> Event | None:
        """As received: with the messages created by then, and what operators did before the next one.

        None before the first message. Assessments that have another cache key are redone, and added to `fresh`.
        """
        with self._store.reading():
            stored = self._store.messages.within(span)
            known = [message for message in stored if message.created_s <= until_s]
            if not known:
                return None
            next_s = stored[len(known)].created_s if len(known) < len(stored) else math.inf
            journal = tuple(entry for entry in self._store.journal.of_event(span) if entry.time.timestamp() < next_s)
            event = self._assemble(event_id, span, known, journal, fresh)
            beside = self._store.messages.sightings_beside(span, drift.LONGEST_DRIFT_S, until_s)
            return self._linked(event, known, beside) if beside else event

    def _linked(self, event: Event, stored: list[StoredMessage], beside: list[Sighting]) -> Event:
        own = [Sighting(message.tca_s, message.created_s, message.source) for message in stored]
        links = drift.links(own, beside, drift.reach_s(event.copies[-1].assessment.primary.state))
        if not links:
            return event
        spans = {event_id: span for event_id, (span, _) in self._store.events.of_pair(event.pair).items()}

        def named(link: drift.DriftLink) -> drift.DriftLink:
            ids = (event_id for event_id, span in spans.items() if span.includes(link.tca_s))
            return link._replace(event_id=next(ids, None))

        return replace(event, drifts=tuple(map(named, links)))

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
            Update(message.serial, message.header_key, message.content_key, self._current(message, choices, fresh))
            for message in stored
        )
        copies = tuple(self._completed(copy, copies, choices) for copy in copies)
        return Event(event_id, span.pair, copies, journal, choices, self.policy.limits, self._trusted)

    def _completed(self, update: Update, updates: tuple[Update, ...], choices: Choices) -> Update:
        """A message that lacks one covariance borrows it. A level that a rule gave it without one does not fall."""
        lender = lender_for(update, updates)
        if lender is None:
            return update
        this = update.assessment
        lacking = this.primary if this.primary.sigmas_m is None else this.secondary
        borrowing = replace(update, borrowed_from=(lender.serial, lacking.id))
        assessment = self._assess_borrowing(borrowing, choices)
        if assessment is None or (this.firm and this.level > assessment.level):
            return update
        return replace(borrowing, assessment=assessment)

    def _borrowing(self, update: Update, choices: Choices) -> Assessment | None:
        try:
            message = self.message_of(update)
            return update.dated(self.assess(message, choices)) if message else None
        except Exception:
            _log.exception("message %r could not borrow a covariance", update.assessment.message_id)
            return None

    def _current(self, stored: StoredMessage, choices: Choices, fresh: Fresh | None) -> Assessment:
        key = with_choices(self.assessment_key, choices)
        assessment = stored.assessment
        if assessment is None or stored.cache_key != key or not self._has_current_facts(assessment):
            assessment = self._again(stored.serial, choices, assessment)
            if fresh is not None:
                fresh[stored.serial] = CachedAssessment.of(key, assessment)
        return assessment.redated(datetime.fromtimestamp(stored.created_s, UTC)) if stored.postdated else assessment

    def _has_current_facts(self, this: Assessment) -> bool:
        """Whether the reference tables still say what they did when it was assessed."""
        return this.table_facts == self.policy.tables.facts(this.primary.id, this.secondary.id, this.created, this.tca)

    def _again(self, serial: int, choices: Choices, earlier: Assessment | None) -> Assessment:
        """A message that can no longer be assessed keeps its earlier numbers, is never green, and blocks no other."""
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
