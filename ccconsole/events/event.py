"""An event: its updates, the one that sets its level, its status and the flags that only a history can show."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta

from ccconsole.assessment import flags
from ccconsole.assessment.flags import Check, Flag, FlagCode
from ccconsole.assessment.records import Assessment, Choices, Method
from ccconsole.assessment.source import SourceKind
from ccconsole.config.policy import Level, Policy, QualityLimits
from ccconsole.events.journal import Act, BurnSelection, JournalEntry, ScheduledBurn, last, orders, standing
from ccconsole.lazy import cached_property

CURRENT_WITHIN = timedelta(hours=24)
_REOPENING_RISE = 10.0


@dataclass(frozen=True, slots=True)
class Update:
    """One message of an event."""

    serial: int  # grows with arrival
    header_key: str
    content_key: str
    assessment: Assessment


def choices_for(first_id: str, second_id: str, journal: Sequence[JournalEntry], policy: Policy) -> Choices:
    """The primary and the radius with which all of an event's messages are assessed. The ids are the oldest's."""
    radius = standing(journal, Act.RADIUS)
    primary_id = standing(journal, Act.PRIMARY) or policy.primary_of(first_id, second_id)
    return Choices(primary_id, float(radius) if radius else None)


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
        return sorted(distinct, key=lambda each: (each.assessment.created, *_rank(each.assessment), each.content_key))

    @cached_property
    def sources(self) -> dict[str, list[Update]]:
        """Each source's own history, oldest first."""
        histories = defaultdict(list)
        for update in self.updates:
            histories[update.assessment.source.name].append(update)
        return dict(sorted(histories.items()))

    @property
    def pinned(self) -> str | None:
        source = standing(self.journal, Act.PIN)
        return source if source in self.sources else None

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
        return [each for each in self.counting if not self.is_current(each.assessment.source.name)]

    def _counting(self, updates: Sequence[Update]) -> list[Update]:
        latest = {each.assessment.source.name: each for each in updates}.values()
        current = [each for each in latest if _is_current(each, updates)]
        lingering = [
            each
            for each in latest
            if not _is_current(each, updates) and each.assessment.level >= Level.AMBER and not self._acknowledged(each)
        ]
        # Only a message that was received can silence others: an ephemeris or a screening adds to what counts.
        received = (each.assessment for each in current if each.assessment.source.is_received)
        if any(each.pc_method not in (None, Method.BOUND, Method.REPORTED) for each in received):
            firm = [each for each in current + lingering if each.assessment.firm]
            return [each for each in firm if not each.assessment.source.is_screening]
        return current + lingering

    def _acknowledged(self, update: Update) -> bool:
        return any(
            entry.act is Act.ACKNOWLEDGE and entry.value == update.assessment.source.name and self._knew(entry, update)
            for entry in self.journal
        )

    @cached_property
    def _first_arrivals(self) -> dict[str, int]:
        return {copy.content_key: copy.serial for copy in sorted(self.copies, key=lambda copy: -copy.serial)}

    def _knew(self, entry: JournalEntry, update: Update) -> bool:
        return self._first_arrivals[update.content_key] <= entry.seen

    def known_at(self, entry: JournalEntry) -> list[Update]:
        """The messages that had arrived when this entry was made."""
        return [each for each in self.updates if self._knew(entry, each)]

    @property
    def decision(self) -> JournalEntry | None:
        return last(self.journal, Act.DECIDE)

    @cached_property
    def orders(self) -> list[ScheduledBurn]:
        return orders(self.journal)

    @property
    def order(self) -> ScheduledBurn | None:
        """The last burn that is not cancelled."""
        return next((each for each in reversed(self.orders) if each.is_live), None)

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
        later = [each for each in self.updates if not self._knew(decision, each)]
        if not known:
            return "it was made on a message that has since been replaced"
        decided = before = _worst(self._counting(known)).assessment
        included = {each.content_key for each in known}
        for update in later:
            included.add(update.content_key)
            after = _worst(self._counting([each for each in self.updates if each.content_key in included])).assessment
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
    def status(self) -> str:
        return "new" if self.decision is None else "reopened" if self.reopened_by else self.decision.value

    @cached_property
    def flags(self) -> tuple[Flag, ...]:
        return flags.raised(self.checks(self.governing), *self.assessment.flags)

    def earlier(self, update: Update) -> list[Update]:
        """The same source's messages before this one."""
        history = self.sources[update.assessment.source.name]
        return [each for each in history if each.assessment.created < update.assessment.created]

    def update_checks(self, update: Update) -> Iterator[Check]:
        """This message against the one before it."""
        earlier = self.earlier(update)
        return _against_previous(update.assessment, earlier[-1].assessment if earlier else None, self.limits)

    def checks(self, update: Update) -> Iterator[Check]:
        """What the event's other messages say about this one."""
        yield from self.update_checks(update)
        heard = [source for source in self.sources if self.is_current(source)]
        if self.pinned:  # a pin silences the others, so what it hides must show, however old
            hidden = (each.assessment.source.name for each in self._counting(self.updates))
            heard = sorted({self.pinned, *heard, *hidden})
        latest = [self.sources[source][-1].assessment for source in heard]
        rated = [each for each in latest if each.level is not Level.UNKNOWN]
        levels = ", ".join(f"{each.source} {each.level.word}" for each in latest)
        if len(latest) > 1:
            yield Check(FlagCode.SOURCES_DISAGREE, "", levels, "", len({each.level for each in rated}) > 1)
        else:
            yield Check(FlagCode.SOURCES_DISAGREE, "", "one current source", "", None)
        for each in self.stale:
            value = f"{each.assessment.level.word}, from {each.assessment.created:%m-%d %H:%M}"
            yield Check(FlagCode.STALE, each.assessment.source.name, value, "24 h before the newest message", True)
        if (twins := len(self.updates) - len({each.header_key for each in self.updates})) > 0:
            yield Check(FlagCode.TWIN, "", f"{twins + 1} messages share headers but not their numbers", "", True)


def _is_current(update: Update, updates: Sequence[Update]) -> bool:
    """Against the newest CDM, where there is one. An ephemeris is no fresher than the message that it is set into."""
    received = [each.assessment for each in updates if each.assessment.source.is_received]
    source = update.assessment.source
    dated = update.assessment.created
    if source.kind is SourceKind.OWN_EPHEMERIS:
        under = (each.created for each in received if each.source.originator == source.originator)
        dated = max((created for created in under if created <= dated), default=dated)
    return (received[-1] if received else updates[-1].assessment).created - dated <= CURRENT_WITHIN


def _against_previous(this: Assessment, previous: Assessment | None, limits: QualityLimits) -> Iterator[Check]:
    limit = f"{limits.update_sigmas:g} sigma"
    whole = previous and previous.pc_2d is not None
    sigmas = (
        previous.plane.sigmas_to(this.plane.miss_m) if previous and whole and previous.plane and this.plane else None
    )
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
    return max(updates, key=lambda each: (*each.assessment.severity, each.assessment.created, each.content_key))
