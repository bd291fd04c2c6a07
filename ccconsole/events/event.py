"""An event: its updates, the one that sets its level, its burns and its status."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

from ccconsole.assessment.records import Assessment, Choices
from ccconsole.config.policy import Level, Policy, QualityLimits
from ccconsole.events import drift
from ccconsole.events.burns import (
    BurnProblem,
    BurnWarning,
    JournalPlace,
    ScheduledBurn,
    scheduled_burns,
)
from ccconsole.events.journal import (
    BurnSelection,
    BurnState,
    Decided,
    Decision,
    JournalEntry,
    PrimarySet,
    RadiusSet,
    SourceAcknowledged,
    SourcePinned,
    last,
)
from ccconsole.events.silence import Silence, silence_after
from ccconsole.events.totals import PairTotal
from ccconsole.events.update import (
    Update,
    can_supersede,
    has_full_pc,
    is_corrected,
    is_operational,
    is_outweighed,
    is_recent,
    preference,
    rank,
    worst_of,
)
from ccconsole.lazy import cached_property

_REOPENING_RISE = 10.0
_NEGLIGIBLE_PC = 1e-10  # a rise that ends below this reopens nothing


class EventStatus(StrEnum):
    """Undecided, or the decision in force. In the order in which the table sorts them."""

    REOPENED = "reopened"
    NEW = "new"
    WATCH = "watch"
    IGNORE = "ignore"
    TRACK = "track"
    MITIGATE = "mitigate"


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
    trusted: frozenset[str] = frozenset()  # the satellites whose operational ephemeris is the orbit that they fly
    drifts: tuple[drift.DriftLink, ...] = ()  # to its pair's events that are probably the same approach
    quiet_s: float | None = None  # the age of its last message, where it is upcoming and the next is overdue
    total: PairTotal | None = None  # where its pair has other upcoming events
    # The rest is set by the schedule, in maneuvers/.
    burns: tuple[ScheduledBurn, ...] = ()  # of either object, that bear on it
    warning: BurnWarning | None = None
    valid_until: datetime | None = None  # when the passing of time next changes what the schedule makes of it

    @cached_property
    def updates(self) -> list[Update]:
        """Each message once, oldest first."""
        ranked = sorted(self.copies, key=lambda copy: preference(copy.received))
        distinct = {copy.content_key: copy for copy in ranked}.values()
        return sorted(
            distinct, key=lambda update: (update.assessment.created, *rank(update.assessment), update.content_key)
        )

    @cached_property
    def sources(self) -> dict[str, list[Update]]:
        """Each source's own history, oldest first."""
        histories = defaultdict(list)
        for update in self.updates:
            histories[update.assessment.source.name].append(update)
        return dict(sorted(histories.items()))

    @property
    def latest(self) -> list[Update]:
        """Each source's newest message, with any twin of the same date; and every postdated one."""
        return [
            update
            for history in self.sources.values()
            for update in history
            if update.assessment.created == history[-1].assessment.created or update.redated
        ]

    @property
    def pinned(self) -> str | None:
        pin = last(self.journal, SourcePinned)
        return pin.source if pin and pin.source in self.sources else None

    @cached_property
    def governing(self) -> Update:
        """The message that sets the level. That of a dismissed event is green, whatever its numbers."""
        if self.pinned:
            return self.sources[self.pinned][-1]
        worst = worst_of(self.counting_among(self.updates))
        if self.is_dismissed:
            return replace(worst, assessment=replace(worst.assessment, level=Level.GREEN, raised_by=None))
        return worst

    @cached_property
    def is_dismissed(self) -> bool:
        """Whether it is known only from what-ifs that the operator has acknowledged, and none of a scheduled burn."""
        return not self.pinned and all(
            update.is_hypothetical and self.is_acknowledged(update) for update in self.updates
        )

    @property
    def assessment(self) -> Assessment:
        return self.governing.assessment

    @property
    def seen(self) -> int:
        return max(copy.serial for copy in self.copies)

    def is_current(self, source: str) -> bool:
        return is_recent(self.sources[source][-1], self.updates)

    @property
    def counting(self) -> list[Update]:
        """The messages that can set the level, one for each source."""
        return [self.governing] if self.pinned else self.counting_among(self.updates)

    @cached_property
    def stale(self) -> list[Update]:
        """The amber or red messages that still count though their sources have gone quiet."""
        return [update for update in self.counting if not self.is_current(update.assessment.source.name)]

    @cached_property
    def silence(self) -> Silence | None:
        return silence_after((update.received for update in self.latest), self.assessment.is_clear)

    @property
    def scheduled(self) -> Assessment | None:
        """The risk with the schedules flown as intended. None where no burn bears on the event."""
        live = any(burn.is_live for burn in self.burns)
        if self.is_dismissed or (not live and all(update.scheduled is update.received for update in self.counting)):
            return None
        return max((update.scheduled for update in self.planned_on), key=lambda assessment: assessment.severity)

    @property
    def planned_on(self) -> list[Update]:
        """The messages that count and that a burn has to clear."""
        return [update for update in self.counting if not update.is_hypothetical] or self.counting

    @cached_property
    def covered_by(self) -> list[ScheduledBurn]:
        """The burns, selected for this event or another, that are to make it green."""
        scheduled = self.scheduled
        if self.assessment.level is Level.GREEN or scheduled is None or scheduled.level is not Level.GREEN:
            return []
        needed = {burn_id for update in self.counting if update.on_schedule for burn_id in update.on_schedule.relies_on}
        return [burn for burn in self.burns if burn.id in needed and burn.is_selected and not burn.is_absent]

    def counting_among(self, updates: Sequence[Update]) -> list[Update]:
        """Those that would count if these were all its messages, and no source were pinned."""
        newest = {(update.assessment.source.name, update.redated): update for update in updates}
        latest = list(newest.values())
        latest = [update for update in latest if not self.is_retired(update, updates)] or latest
        current = [update for update in latest if is_recent(update, updates)]
        lingering = [
            update
            for update in latest
            if not is_recent(update, updates)
            and update.assessment.level >= Level.AMBER
            and not self.is_acknowledged(update)
        ]
        counting = self._on_trusted_orbits(current + lingering, current) or latest
        # Only a received message with a full Pc sets weaker evidence aside. Our own results only add to what counts.
        sound = (update.assessment for update in counting if update in current and can_supersede(update))
        strong = [this.created for this in sound if this.source.is_received and has_full_pc(this)]
        if not strong:
            return counting
        return [update for update in counting if not is_outweighed(update.assessment, max(strong))]

    def _on_trusted_orbits(self, updates: list[Update], current: list[Update]) -> list[Update]:
        """A current message on a trusted satellite's operational ephemeris sets those from its tracking aside."""
        for satellite_id in self.trusted:
            for update in filter(can_supersede, current):
                source = update.assessment.source
                if satellite_id in source.ephemeris_ids and has_full_pc(update.assessment) and not source.is_screening:
                    updates = [other for other in updates if satellite_id in other.assessment.source.ephemeris_ids]
        return updates

    def is_retired(self, update: Update, updates: Sequence[Update]) -> bool:
        """Whether it is a what-if or a postdated message that has stopped counting."""
        if update.redated and (self.is_acknowledged(update) or is_corrected(update, updates)):
            return True
        if is_operational(update):
            return False
        if self.is_acknowledged(update) or (update.on_schedule and update.on_schedule.retired):
            return True
        return update.is_hypothetical and not is_recent(update, updates)

    def is_acknowledged(self, update: Update, wholly: bool = True) -> bool:
        """Without `wholly`, it is enough that the operator accepted that its orbit is no longer flown."""
        return any(
            isinstance(entry, SourceAcknowledged)
            and (entry.wholly or not wholly)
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
    def place(self) -> JournalPlace:
        return JournalPlace(self.pair, self.assessment.tca.timestamp(), self.id)

    @property
    def decision(self) -> Decided | None:
        return last(self.journal, Decided)

    @cached_property
    def orders(self) -> list[ScheduledBurn]:
        """Every burn ever selected for it, oldest first."""
        on_schedule = {burn.id: burn for burn in self.burns}
        recorded = scheduled_burns((self.place, entry) for entry in self.journal)
        return [on_schedule.get(burn.id, burn) for burn in recorded]

    @property
    def order(self) -> ScheduledBurn | None:
        """The last of them that is neither cancelled nor failed."""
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
        if self.warning and self.warning.problem in (BurnProblem.SHORT, BurnProblem.LAPSED):
            return self.warning.text
        level = self.assessment.level
        if self.order in self.covered_by or (
            level is Level.GREEN and any(order.state is BurnState.EXECUTED for order in self.orders)
        ):
            return None
        if level > Level.GREEN and (lost := self._lost_burn(decision)):
            return lost
        if level > decision.level:
            return f"the level rose from {decision.level.word} to {level.word}"
        if reason := self._later_rise(decision):
            return reason
        return "Pc rose tenfold" if _rose_tenfold(decision.pc, decision.pc_counted, self.assessment) else None

    def _lost_burn(self, decision: Decided) -> str | None:
        if self.orders and self.order is None:
            burn = self.orders[-1]
            if burn.last_change > decision.serial and decision.decision is Decision.MITIGATE:
                return f"its burn {burn.id} {'failed' if burn.state is BurnState.FAILED else 'was cancelled'}"
        return "no burn covers it any more" if decision.covered and self.order is None else None

    def _later_rise(self, decision: Decided) -> str | None:
        known = self.known_at(decision)
        if not known:
            return "it was made on a message that has since been replaced"
        decided = worst_of(self.counting_among(known)).assessment
        pc = _greater(decided.pc, decision.pc)
        pc_counted = _greater(decided.pc_counted, decision.pc_counted)
        before = decided
        included = {update.content_key for update in known}
        for update in (update for update in self.updates if not self._knew(decision, update)):
            included.add(update.content_key)
            worst = worst_of(self.counting_among([other for other in self.updates if other.content_key in included]))
            after = worst.assessment
            # Only the newest messages are moved by burns, so a moved one is compared with what the operator saw.
            if after.level > (max(before.level, decision.level) if worst.on_schedule else before.level):
                return f"a later message raised the level from {before.level.word} to {after.level.word}"
            if decided.source.is_screening and after.source.is_received and after.level >= Level.AMBER:
                return f"it was made on a screening result, and a CDM now gives {after.level.word}"
            if after is not decided and _rose_tenfold(pc, pc_counted, after):
                return "a later message raised Pc tenfold"
            before = after
        return None

    @property
    def status(self) -> EventStatus:
        if self.decision is None:
            return EventStatus.NEW
        return EventStatus.REOPENED if self.reopened_by else EventStatus(self.decision.decision)

    def earlier(self, update: Update) -> list[Update]:
        """The same source's messages before this one."""
        history = self.sources[update.assessment.source.name]
        return [other for other in history if other.assessment.created < update.assessment.created]


def _greater(one: float | None, other: float | None) -> float | None:
    return max((value for value in (one, other) if value is not None), default=None)


def _rose_tenfold(pc: float | None, pc_counted: float | None, after: Assessment) -> bool:
    """Either Pc. Behind a diluted covariance, the Pc itself can rise a hundredfold while the one that counts stays."""
    return after.level >= Level.AMBER and any(
        before is not None and now is not None and now >= max(_REOPENING_RISE * before, _NEGLIGIBLE_PC)
        for before, now in ((pc, after.pc), (pc_counted, after.pc_counted))
    )
