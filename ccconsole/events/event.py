"""An event: its updates, the one that sets its level, its status and the flags that only a history can show."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum

from ccconsole.assessment import flags
from ccconsole.assessment.flags import Check, Flag, FlagCode
from ccconsole.assessment.records import Assessment, Choices, Method
from ccconsole.assessment.source import SourceKind
from ccconsole.config.policy import Level, Policy, QualityLimits
from ccconsole.events.journal import (
    BurnSelection,
    Decided,
    JournalEntry,
    PrimarySet,
    RadiusSet,
    ScheduledBurn,
    SourceAcknowledged,
    SourcePinned,
    last,
    orders,
)
from ccconsole.lazy import cached_property

CURRENT_WITHIN = timedelta(hours=24)
_REOPENING_RISE = 10.0


class EventStatus(StrEnum):
    """Undecided, or the decision in force. In the order in which the table sorts them."""

    REOPENED = "reopened"
    NEW = "new"
    WATCH = "watch"
    IGNORE = "ignore"
    TRACK = "track"
    MITIGATE = "mitigate"


@dataclass(frozen=True, slots=True)
class Update:
    """One message of an event."""

    serial: int  # grows with arrival
    header_key: str
    content_key: str
    assessment: Assessment


def choices_for(first_id: str, second_id: str, journal: Sequence[JournalEntry], policy: Policy) -> Choices:
    """The primary and the radius with which all of an event's messages are assessed. The ids are the oldest's."""
    radius = last(journal, RadiusSet)
    primary = last(journal, PrimarySet)
    primary_id = primary.object_id if primary else policy.primary_of(first_id, second_id)
    return Choices(primary_id, radius.hbr_m if radius else None)


@dataclass(frozen=True)
class Event:
    id: str
    pair: str
    copies: tuple[Update, ...]  # one message may be here in several syntaxes
    journal: tuple[JournalEntry, ...]
    choices: Choices
    limits: QualityLimits

    @cached_property
    def updates(self) -> list[Update]:
        """Each message once, oldest first. Of its copies, one that states a radius is preferred, then the worst."""
        ranked = sorted(self.copies, key=lambda copy: (not copy.assessment.hbr.guessed, *_rank(copy.assessment)))
        distinct = {copy.content_key: copy for copy in ranked}.values()
        return sorted(
            distinct, key=lambda update: (update.assessment.created, *_rank(update.assessment), update.content_key)
        )

    @cached_property
    def sources(self) -> dict[str, list[Update]]:
        """Each source's own history, oldest first."""
        histories = defaultdict(list)
        for update in self.updates:
            histories[update.assessment.source.name].append(update)
        return dict(sorted(histories.items()))

    @property
    def pinned(self) -> str | None:
        pin = last(self.journal, SourcePinned)
        return pin.source if pin and pin.source in self.sources else None

    @cached_property
    def governing(self) -> Update:
        """The message that sets the level."""
        return self.sources[self.pinned][-1] if self.pinned else _worst(self._counting(self.updates))

    @property
    def assessment(self) -> Assessment:
        return self.governing.assessment

    @property
    def seen(self) -> int:
        return max(copy.serial for copy in self.copies)

    def is_current(self, source: str) -> bool:
        return _is_current(self.sources[source][-1], self.updates)

    @property
    def counting(self) -> list[Update]:
        """The messages that can set the level, one for each source."""
        return [self.governing] if self.pinned else self._counting(self.updates)

    @cached_property
    def stale(self) -> list[Update]:
        """The amber or red messages that still count though their sources have gone quiet."""
        return [update for update in self.counting if not self.is_current(update.assessment.source.name)]

    def _counting(self, updates: Sequence[Update]) -> list[Update]:
        latest = {update.assessment.source.name: update for update in updates}.values()
        current = [update for update in latest if _is_current(update, updates)]
        lingering = [
            update
            for update in latest
            if not _is_current(update, updates)
            and update.assessment.level >= Level.AMBER
            and not self._acknowledged(update)
        ]
        # Only a received message with a full Pc sets weaker evidence aside. Our own results only add to what counts.
        received = (update.assessment for update in current if update.assessment.source.is_received)
        if any(assessment.pc_method not in (None, Method.BOUND, Method.REPORTED) for assessment in received):
            firm = [update for update in current + lingering if update.assessment.firm]
            return [update for update in firm if not update.assessment.source.is_screening]
        return current + lingering

    def _acknowledged(self, update: Update) -> bool:
        return any(
            isinstance(entry, SourceAcknowledged)
            and entry.source == update.assessment.source.name
            and self._knew(entry, update)
            for entry in self.journal
        )

    @cached_property
    def _first_arrivals(self) -> dict[str, int]:
        return {copy.content_key: copy.serial for copy in sorted(self.copies, key=lambda copy: -copy.serial)}

    def _knew(self, entry: JournalEntry, update: Update) -> bool:
        return entry.knew(self._first_arrivals[update.content_key], update.assessment.created)

    def known_at(self, entry: JournalEntry) -> list[Update]:
        """The messages that the operator had when this entry was made."""
        return [update for update in self.updates if self._knew(entry, update)]

    @property
    def decision(self) -> Decided | None:
        return last(self.journal, Decided)

    @cached_property
    def orders(self) -> list[ScheduledBurn]:
        return orders(self.journal)

    @property
    def order(self) -> ScheduledBurn | None:
        """The last burn that is not cancelled."""
        return next((order for order in reversed(self.orders) if order.is_live), None)

    @property
    def burn(self) -> BurnSelection | None:
        return self.order.selection if self.order else None

    @cached_property
    def reopened_by(self) -> str | None:
        """Why the last decision no longer stands. A rise reopens the event even if it fades again, or is unpinned."""
        decision = self.decision
        if decision is None:
            return None
        if self.assessment.level > decision.level:
            return f"the level rose from {decision.level.word} to {self.assessment.level.word}"
        known = self.known_at(decision)
        later = [update for update in self.updates if not self._knew(decision, update)]
        if not known:
            return "it was made on a message that has since been replaced"
        decided = _worst(self._counting(known)).assessment
        before = decided
        included = {update.content_key for update in known}
        for update in later:
            included.add(update.content_key)
            after = _worst(
                self._counting([other for other in self.updates if other.content_key in included])
            ).assessment
            if after.level > before.level:
                return f"a later message raised the level from {before.level.word} to {after.level.word}"
            if decided.source.is_screening and after.source.is_received and after.level >= Level.AMBER:
                return f"it was made on a screening result, and a CDM now gives {after.level.word}"
            rise = _REOPENING_RISE * (decided.pc_counted or 0.0)
            if after.level >= Level.AMBER and after is not decided and (after.pc_counted or 0.0) >= rise > 0:
                return "a later message raised Pc tenfold"
            before = after
        return None

    @property
    def status(self) -> EventStatus:
        if self.decision is None:
            return EventStatus.NEW
        return EventStatus.REOPENED if self.reopened_by else EventStatus(self.decision.decision)

    @cached_property
    def flags(self) -> tuple[Flag, ...]:
        return flags.raised(self.checks(self.governing), *self.assessment.flags)

    def earlier(self, update: Update) -> list[Update]:
        """The same source's messages before this one."""
        history = self.sources[update.assessment.source.name]
        return [other for other in history if other.assessment.created < update.assessment.created]

    def update_checks(self, update: Update) -> Iterator[Check]:
        """This message against the one before it."""
        earlier = self.earlier(update)
        return _against_previous(update.assessment, earlier[-1].assessment if earlier else None, self.limits)

    def checks(self, update: Update) -> Iterator[Check]:
        """What the event's other messages say about this one."""
        yield from self.update_checks(update)
        heard = [source for source in self.sources if self.is_current(source)]
        if self.pinned:  # the sources that a pin hides must show here, however old
            hidden = (update.assessment.source.name for update in self._counting(self.updates))
            heard = sorted({self.pinned, *heard, *hidden})
        latest = [self.sources[source][-1].assessment for source in heard]
        rated = [assessment for assessment in latest if assessment.level is not Level.UNKNOWN]
        levels = ", ".join(f"{assessment.source} {assessment.level.word}" for assessment in latest)
        if len(latest) > 1:
            yield Check(FlagCode.SOURCES_DISAGREE, "", levels, "", len({assessment.level for assessment in rated}) > 1)
        else:
            yield Check(FlagCode.SOURCES_DISAGREE, "", "one current source", "", None)
        for stale in self.stale:
            value = f"{stale.assessment.level.word}, from {stale.assessment.created:%m-%d %H:%M}"
            yield Check(FlagCode.STALE, stale.assessment.source.name, value, "24 h before the newest message", True)
        if (twins := len(self.updates) - len({update.header_key for update in self.updates})) > 0:
            yield Check(FlagCode.TWIN, "", f"{twins + 1} messages share headers but not their numbers", "", True)


def _is_current(update: Update, updates: Sequence[Update]) -> bool:
    """Whether it is within 24 h of the newest CDM or, with no CDM, of the newest update.

    A result on the operator's own ephemeris has the age of the CDM that supplied its secondary.
    """
    received = [update.assessment for update in updates if update.assessment.source.is_received]
    source = update.assessment.source
    dated = update.assessment.created
    if source.kind is SourceKind.OWN_EPHEMERIS:
        under = (assessment.created for assessment in received if assessment.source.originator == source.originator)
        dated = max((created for created in under if created <= dated), default=dated)
    return (received[-1] if received else updates[-1].assessment).created - dated <= CURRENT_WITHIN


def _against_previous(this: Assessment, previous: Assessment | None, limits: QualityLimits) -> Iterator[Check]:
    limit = f"{limits.update_sigmas:g} sigma"
    sigmas = None
    if previous and previous.pc_2d is not None and previous.plane and this.plane:
        sigmas = previous.plane.sigmas_to(this.plane.miss_m)
    if sigmas is None:
        yield Check(FlagCode.INCONSISTENT, "", "no earlier covariance to compare with", limit, None)
    else:
        yield Check(
            FlagCode.INCONSISTENT, "", f"the miss moved {sigmas:.2f} sigma", limit, sigmas > limits.update_sigmas
        )
    if previous is None or this.tracking_key is None:
        yield Check(FlagCode.NO_NEW_TRACKING, "secondary", "nothing to compare", "", None)
    else:
        same = this.tracking_key == previous.tracking_key
        value = "the same observations, fit span and residuals as before" if same else "a new fit"
        yield Check(FlagCode.NO_NEW_TRACKING, "secondary", value, "", same)


def _rank(assessment: Assessment) -> tuple[Level, float, float, int]:
    return *assessment.severity, assessment.hbr.metres, len(assessment.flags)


def _worst(updates: Iterable[Update]) -> Update:
    return max(updates, key=lambda update: (*update.assessment.severity, update.assessment.created, update.content_key))
