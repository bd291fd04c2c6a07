"""Which of one satellite's burns each message contains, and what tracking shows of each burn.

The rules are the members of `Evidence`, and the first that applies decides.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from ccconsole.assessment.records import AssessedObject, Assessment
from ccconsole.assessment.source import SourceKind, ephemeris_key
from ccconsole.astro.burn import Burn
from ccconsole.events.burns import BurnInMessage, BurnTracking, Evidence, ScheduledBurn, TrackingFinding, share_of
from ccconsole.events.event import Event
from ccconsole.events.exports import lacks, named_export
from ccconsole.events.grouping import SAME_RUN_S
from ccconsole.events.journal import BurnState
from ccconsole.events.update import Update
from ccconsole.formats.values import Vector
from ccconsole.maneuvers.state_fit import Candidate, Prediction, fitted_shares

SETTLED_AFTER = timedelta(hours=24)  # an orbit determination over days may not show a burn sooner
NO_DV: Vector = (0.0, 0.0, 0.0)

_LEAST_CONFIRMED_SHARE = 0.95
_LEAST_CONFIRMED_DRAG_SHARE = 0.4  # 3 sigma of the usual density error
_GREATEST_ABSENT_SHARE = 0.1
_OLDEST_NAMED_START = timedelta(days=7)
_START_IN_NAME = re.compile(r"_(\d{3})([01]\d|2[0-3])([0-5]\d)_")  # day of the year, hour, minute
_OPEN_TO_OTHER_EVENTS = (Evidence.CREATED_BEFORE, Evidence.UNKNOWN)  # their messages may give stronger evidence

Contents = dict[str, BurnInMessage]  # by the burn's id
# By originator and ephemeris: the creation date of each message on it whose content of one burn is clear.
_Shown = dict[tuple[str, str], list[tuple[datetime, BurnInMessage]]]


class Containment:
    """`burns` and `events` give the satellite's burns and events from a time on."""

    def __init__(
        self,
        satellite_id: str,
        trusted: bool,
        burns: Callable[[datetime], Sequence[ScheduledBurn]],
        events: Callable[[datetime], Sequence[Event]],
    ) -> None:
        self._satellite_id = satellite_id
        self._trusted = trusted
        self._burns = burns
        self._events = events
        self._resolved: dict[tuple[str, int, bool], dict[int, Contents]] = {}
        self._tracking: dict[str, list[BurnTracking]] = {}  # this and the next two are by the burn's id
        self._shown_by_ephemeris: dict[str, _Shown] = {}
        self._ends_of_lag: dict[str, datetime] = {}

    def burns_before(self, event: Event) -> list[ScheduledBurn]:
        """The burns that can make one of the event's messages differ from the orbit that is flown."""
        since = min(self._orbit_date(update.received) for update in event.updates) - SETTLED_AFTER
        tca = max(update.received.tca for update in event.updates)
        return [burn for burn in self._burns(since) if burn.burn.epoch < tca]

    def contents(self, event: Event, update: Update) -> Contents:
        alone = self._resolve(event, with_other_events=False)[update.serial]
        if not any(content.evidence in _OPEN_TO_OTHER_EVENTS for content in alone.values()):
            return alone
        return self._resolve(event, with_other_events=True)[update.serial]

    def tracking(self, burn: ScheduledBurn, until: datetime) -> BurnTracking | None:
        """By the latest observations, of any event's messages that were created by then."""
        if burn.burn.epoch >= until or burn.state is BurnState.CANCELLED:
            return None
        if burn.id not in self._tracking:
            findings = self._findings(burn)
            self._tracking[burn.id] = sorted(findings, key=lambda found: (found.dated, found.created, found.dv_m_s))
        return next((found for found in reversed(self._tracking[burn.id]) if found.created <= until), None)

    def is_real_orbit_confirmed(self, burn: ScheduledBurn, after: datetime, until: datetime) -> bool:
        """Whether a message, created between these times, describes the orbit with the burn as it really went."""
        known_since = burn.changed if burn.state is BurnState.CANCELLED else burn.burn.epoch
        after = max(after, known_since or after)
        for event in self._events(max(after, burn.burn.epoch)):
            for update in event.updates:
                message = update.received
                is_evidence = message.source.is_received and not message.source.what_if
                is_in_time = after < message.created <= until
                if is_evidence and is_in_time and self._shows_real_orbit(burn, event, update, until):
                    return True
        return False

    def rests_on_tracking(self, message: Assessment) -> bool:
        return self._satellite(message).ephemeris_name is None

    def _shows_real_orbit(self, burn: ScheduledBurn, event: Event, update: Update, until: datetime) -> bool:
        content = self.contents(event, update).get(burn.id)
        if content and content.evidence is Evidence.AFTER_CONFIRMED:  # a past event is not judged by later tracking
            return self.tracking(burn, until) is not None
        if content is None or content.is_real:
            return True
        if not burn.is_live:
            return content.is_known and not content.is_contained
        return content.is_contained and self._orbit_date(update.received) > burn.burn.epoch

    def _findings(self, burn: ScheduledBurn) -> Iterator[BurnTracking]:
        for event in self._events(burn.burn.epoch):
            first = event.updates[0].received
            if event.updates[-1].received.created <= burn.burn.epoch or self._is_long_after(first, burn):
                continue
            for update in event.updates:
                message = update.received
                content = self._resolve(event, with_other_events=False)[update.serial].get(burn.id)
                if content and content.measured_m_s:
                    finding = _finding(content.measured_m_s, burn)
                    if self._can_show(finding, message, burn):
                        yield BurnTracking(
                            finding,
                            content.measured_m_s,
                            message.message_id,
                            message.created,
                            dated=self._orbit_date(message),
                            settled=self._is_long_after(message, burn),
                        )

    def _can_show(self, finding: TrackingFinding, message: Assessment, burn: ScheduledBurn) -> bool:
        """An ephemeris from after a burn may have it as planned, so it confirms nothing; but it should not lack it.

        Where the bin of the last observation begins before a routine burn, its absence is usual, and no alarm. Nor is
        tracking held against the routine burns of a satellite whose ephemeris is trusted.
        """
        if not self.rests_on_tracking(message):
            return finding is not TrackingFinding.CONFIRMED and self._starts_after(message, burn)
        if self._trusted and not burn.is_selected:
            return finding is TrackingFinding.CONFIRMED
        observed = self._satellite(message).observed
        may_predate = observed is None or observed[0] <= burn.burn.end
        is_usual = burn.is_configured and may_predate and not self._is_long_after(message, burn)
        return not (finding is TrackingFinding.ABSENT and is_usual)

    def _starts_after(self, message: Assessment, burn: ScheduledBurn) -> bool:
        """Whether it is on an operational ephemeris that begins after the burn, by its name."""
        start = self._named_start(message)
        return start is not None and start > burn.burn.end and not message.source.what_if

    def _resolve(self, event: Event, with_other_events: bool) -> dict[int, Contents]:
        """The contents of each of the event's messages, by serial number. Each can serve the next as its reference."""
        key = event.id, event.seen, with_other_events
        if key not in self._resolved:
            burns = self.burns_before(event)
            resolved: dict[int, Contents] = {}
            for place, update in enumerate(event.updates):
                stated = {burn.id: found for burn in burns if (found := self._stated(update, burn))}
                references = [(earlier.received, resolved[earlier.serial]) for earlier in event.updates[:place]]
                measured = self._measured(update.received, burns, stated, references)
                resolved[update.serial] = {
                    burn.id: stated.get(burn.id)
                    or self._inferred(update.received, burn, measured.get(burn.id), with_other_events)
                    for burn in burns
                }
            self._resolved[key] = resolved
        return self._resolved[key]

    def _stated(self, update: Update, burn: ScheduledBurn) -> BurnInMessage | None:
        """By the rules that come before the comparison of states."""
        message = update.received
        name = self._satellite(message).ephemeris_name

        def found(contained: bool, evidence: Evidence) -> BurnInMessage:
            return BurnInMessage(burn.id, (self._whole(message, burn).dv_m_s if contained else NO_DV,), evidence)

        if (answer := burn.answer(update.content_key)) is not None:
            return found(answer, Evidence.ANSWER)
        if burn.in_messages is not None and self._orbit_date(message) <= burn.burn.epoch:
            after_removal = not burn.is_live and message.created > (burn.changed or message.created)
            if not (burn.in_messages and after_removal):
                return found(burn.in_messages, Evidence.CONFIGURATION)
        if name is None:
            return found(False, Evidence.OBSERVED_BEFORE) if self._orbit_date(message) <= burn.burn.start else None
        export = named_export(self._burns(message.created - _OLDEST_NAMED_START), name, message.created)
        if export and (dv_m_s := export.dv_of(burn.id)):
            return BurnInMessage(burn.id, (dv_m_s,), Evidence.EXPORT)
        return found(False, Evidence.EXPORT) if export and lacks(export, burn) else None

    def _inferred(
        self, message: Assessment, burn: ScheduledBurn, measured_m_s: Vector | None, with_other_events: bool
    ) -> BurnInMessage:
        """By the comparison of states, or else by the rules that come after it."""
        tracked = self.rests_on_tracking(message)
        keeps_old_plan = not tracked and not burn.is_live and measured_m_s == burn.burn.dv_m_s
        is_settled = self._is_long_after(message, burn) and not keeps_old_plan
        if is_settled or (tracked and burn.state is BurnState.CANCELLED):
            return BurnInMessage(burn.id, (None,), Evidence.LONG_AFTER, measured_m_s)
        if measured_m_s is not None:
            return BurnInMessage(burn.id, (measured_m_s,), Evidence.STATE, measured_m_s)
        if with_other_events and (shared := self._from_same_ephemeris(message, burn)):
            return shared
        if burn.is_selected and self._latest_orbit_date(message) <= burn.recorded:
            return BurnInMessage(burn.id, (NO_DV,), Evidence.CREATED_BEFORE)
        if with_other_events and self._is_after_confirmed(message, burn):
            return BurnInMessage(burn.id, (None,), Evidence.AFTER_CONFIRMED)
        if self._trusted and not tracked and not burn.is_selected and not message.source.what_if:
            return BurnInMessage(burn.id, (None,), Evidence.TRUSTED)
        if tracked:
            return BurnInMessage(burn.id, (NO_DV, None), Evidence.UNKNOWN)
        found = self.tracking(burn, message.tca) if with_other_events else None
        went_otherwise = burn.achieved_m_s or (found and found.dv_m_s not in (NO_DV, burn.burn.dv_m_s))
        if went_otherwise and self._may_be_made_after(message, burn):
            return BurnInMessage(burn.id, (NO_DV, burn.burn.dv_m_s, None), Evidence.UNKNOWN)
        return BurnInMessage(burn.id, (NO_DV, burn.burn.dv_m_s), Evidence.UNKNOWN)

    def _measured(
        self,
        message: Assessment,
        burns: Sequence[ScheduledBurn],
        stated: Contents,
        earlier: Sequence[tuple[Assessment, Contents]],
    ) -> dict[str, Vector]:
        """The burns whose share is clear against an earlier message: the same source's, or else another's."""
        if len(stated) == len(burns) or not self._is_comparable(message):
            return {}
        # A what-if is no reference: it may have a burn of which nothing is known.
        usable = [pair for pair in reversed(earlier) if self._is_comparable(pair[0]) and not pair[0].source.what_if]
        usable.sort(key=lambda pair: sum(not content.is_known for content in pair[1].values()))
        same = [pair for pair in usable if pair[0].source == message.source]
        other = [pair for pair in usable if pair[0].source != message.source]
        for reference, contents in same[:1] + other[:1]:
            if measured := self._compare(reference, contents, message, burns, stated):
                return measured
        return {}

    def _compare(
        self,
        reference: Assessment,
        contents: Contents,
        message: Assessment,
        burns: Sequence[ScheduledBurn],
        stated: Contents,
    ) -> dict[str, Vector]:
        tracked = self.rests_on_tracking(message)
        candidates: dict[str, Candidate] = {}
        for burn in burns:
            whole = self._whole(message, burn)
            before = contents[burn.id]
            never_flown = tracked and burn.state is BurnState.CANCELLED
            if before.is_real and before.measured_m_s is None and (never_flown or self._is_long_after(message, burn)):
                continue  # both show it as it really went
            earlier = _shares(before, burn, whole.dv_m_s)
            if burn.id in stated:
                later = _shares(stated[burn.id], burn, whole.dv_m_s)
            else:
                later = (0.0,) if never_flown else (0.0, 1.0)
            if len(later) > 1 or earlier != later:
                has_achieved = burn.achieved_m_s is not None and self._may_be_made_after(message, burn)
                as_flown = tracked or has_achieved or self._starts_after(message, burn)
                partial = as_flown and len(later) > 1 and not self._trusted
                error = burn.selection.burn_error if tracked or self.rests_on_tracking(reference) else 0.0
                error = 0.0 if burn.burn.air else error  # nearly any share would fit it, so the share is measured
                candidates[burn.id] = Candidate(whole, error, earlier, later, partial)
        if all(len(candidate.later) == 1 for candidate in candidates.values()):
            return {}
        shares = fitted_shares(
            Prediction(self._satellite(reference), reference.tca),
            Prediction(self._satellite(message), message.tca),
            list(candidates.values()),
        )
        return {
            burn_id: candidate.burn.scaled(share).dv_m_s
            for (burn_id, candidate), share in zip(candidates.items(), shares, strict=True)
            if share is not None and len(candidate.later) > 1
        }

    def _from_same_ephemeris(self, message: Assessment, burn: ScheduledBurn) -> BurnInMessage | None:
        """Some operators reuse one name for ever, so only the messages of one screening run are taken as alike."""
        if self.rests_on_tracking(message):
            return None
        if burn.id not in self._shown_by_ephemeris:
            self._shown_by_ephemeris[burn.id] = self._ephemerides_that_show(burn)
        for created, content in self._shown_by_ephemeris[burn.id].get(self._ephemeris(message), ()):
            if abs((created - message.created).total_seconds()) <= SAME_RUN_S:
                return BurnInMessage(burn.id, content.dvs_m_s, Evidence.SAME_EPHEMERIS)
        return None

    def _ephemerides_that_show(self, burn: ScheduledBurn) -> _Shown:
        shown: _Shown = defaultdict(list)
        for event in self._events(burn.burn.epoch):
            for update in event.updates:
                message = update.received
                if not self.rests_on_tracking(message):
                    content = self._resolve(event, with_other_events=False)[update.serial].get(burn.id)
                    if content and content.evidence in (Evidence.ANSWER, Evidence.STATE):
                        shown[self._ephemeris(message)].append((message.created, content))
        return shown

    def _ephemeris(self, message: Assessment) -> tuple[str, str]:
        return message.source.originator, ephemeris_key(self._satellite(message).ephemeris_name or "")

    def _is_after_confirmed(self, message: Assessment, burn: ScheduledBurn) -> bool:
        """A last observation may be given as a bin of 24 h. It is then taken as no older than the confirming one."""
        found = self.tracking(burn, message.tca)
        if found is None or found.finding is not TrackingFinding.CONFIRMED:
            return False
        satellite = self._satellite(message)
        if self._orbit_date(message) <= burn.burn.end:
            return False
        if self.rests_on_tracking(message) and self._orbit_date(message) < self._end_of_lag(burn):
            return False
        if satellite.ephemeris_name or (satellite.observed and satellite.observed[0] > burn.burn.end):
            return True
        return (found.created - message.created).total_seconds() <= SAME_RUN_S

    def _end_of_lag(self, burn: ScheduledBurn) -> datetime:
        """Where tracking from after the burn lacked it at first: the last observation with which it appeared."""
        if burn.id not in self._ends_of_lag:
            ends = [burn.burn.end]
            for event in self._events(burn.burn.epoch):
                contents = self._resolve(event, with_other_events=False)
                tracked = sorted(
                    (self._orbit_date(update.received), content.is_contained)
                    for update in event.updates
                    if self.rests_on_tracking(update.received) and (content := contents[update.serial].get(burn.id))
                )
                after = [(observed, shown) for observed, shown in tracked if observed > burn.burn.end]
                ends += [observed for (_, before), (observed, shown) in pairwise(after) if shown and not before]
            self._ends_of_lag[burn.id] = max(ends)
        return self._ends_of_lag[burn.id]

    def _may_be_made_after(self, message: Assessment, burn: ScheduledBurn) -> bool:
        """Its ephemeris may then have the burn as it really went."""
        return self._latest_orbit_date(message) > burn.burn.end

    def _is_long_after(self, message: Assessment, burn: ScheduledBurn) -> bool:
        return self._orbit_date(message) > burn.burn.end + SETTLED_AFTER

    def _is_comparable(self, message: Assessment) -> bool:
        """An element set is too coarse to show a burn."""
        coarse = message.source.is_screening and self.rests_on_tracking(message)
        return self._satellite(message).state is not None and not coarse

    def _whole(self, message: Assessment, burn: ScheduledBurn) -> Burn:
        """Tracking can show the burn as it was flown, and an ephemeris as it was planned."""
        return replace(burn.burn, dv_m_s=burn.expected_m_s) if self.rests_on_tracking(message) else burn.burn

    def _latest_orbit_date(self, message: Assessment) -> datetime:
        """The last observation, or the date of our own ephemeris; else the message's date."""
        satellite = self._satellite(message)
        dated = satellite.ephemeris_name is None or message.source.kind is not SourceKind.RECEIVED
        return min(satellite.observed[1], message.created) if satellite.observed and dated else message.created

    def _orbit_date(self, message: Assessment) -> datetime:
        """An ephemeris can be screened for days, so it is dated by the start that its name gives, if that is recent."""
        return self._named_start(message) or self._latest_orbit_date(message)

    def _named_start(self, message: Assessment) -> datetime | None:
        latest = self._latest_orbit_date(message)
        if match := _START_IN_NAME.search(self._satellite(message).ephemeris_name or ""):
            day, hour, minute = map(int, match.groups())
            for year in (latest.year, latest.year - 1):
                start = datetime(year, 1, 1, hour, minute, tzinfo=UTC) + timedelta(days=day - 1)
                if latest - _OLDEST_NAMED_START <= start <= latest:
                    return start
        return None

    def _satellite(self, message: Assessment) -> AssessedObject:
        return message.primary if message.primary.id == self._satellite_id else message.secondary


def _shares(content: BurnInMessage, burn: ScheduledBurn, whole_m_s: Vector) -> tuple[float, ...]:
    if content.measured_m_s is not None:
        return (share_of(content.measured_m_s, whole_m_s),)
    really_flown = NO_DV if burn.state is BurnState.CANCELLED else burn.expected_m_s
    return tuple(dict.fromkeys(share_of(dv_m_s or really_flown, whole_m_s) for dv_m_s in content.dvs_m_s))


def _finding(measured_m_s: Vector, burn: ScheduledBurn) -> TrackingFinding:
    share = share_of(measured_m_s, burn.expected_m_s)
    if share >= (_LEAST_CONFIRMED_DRAG_SHARE if burn.burn.air else _LEAST_CONFIRMED_SHARE):
        return TrackingFinding.CONFIRMED
    return TrackingFinding.ABSENT if share <= _GREATEST_ABSENT_SHARE else TrackingFinding.PARTIAL
