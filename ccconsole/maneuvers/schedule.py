"""The satellites' schedules: which burns a message contains, and its risk on each orbit that may still be flown.

A message describes one orbit, and the satellite may fly another. The table, alerts, the planner, verification and
exports all get their answer here.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import NamedTuple

from ccconsole.assessment.records import Assessment
from ccconsole.config.policy import Level
from ccconsole.config.spacecraft import Fleet
from ccconsole.events.burns import (
    RECENT_BURNS,
    BurnInMessage,
    LevelsIfAnswered,
    MessageOnSchedule,
    Outdated,
    ScheduledBurn,
    TrackingFinding,
)
from ccconsole.events.event import Event
from ccconsole.events.grouping import SAME_RUN_S
from ccconsole.events.update import Update
from ccconsole.maneuvers.constraints import with_length
from ccconsole.maneuvers.containment import NO_DV, Containment
from ccconsole.maneuvers.moved_messages import MovedMessage, MovedMessages, MoveRequest
from ccconsole.maneuvers.possible_orbits import BurnOutcomes, Outlook, PossibleOrbit, flown_dvs, possible_orbits


class Records(NamedTuple):
    """Where burns and events come from. The events are as received."""

    burns: Callable[[str, datetime], Sequence[ScheduledBurn]]  # a satellite's, as recorded, from a time on
    events: Callable[[str, datetime], Sequence[Event]]  # all of a satellite's, in the weeks from a time on
    # Those that a burn is planned on, for a start and an event's TCA; and how many less severe ones were left out.
    neighbours: Callable[[str, datetime, datetime], tuple[Sequence[Event], int]]


class _Orbits(NamedTuple):
    """Those that one message is to be judged on. There are none if it cannot be moved."""

    outcomes: list[BurnOutcomes]
    possible: list[PossibleOrbit]
    intended: list[PossibleOrbit]
    request: MoveRequest


class Schedules:
    """It remembers its results, so it serves one state of the records at one time."""

    def __init__(self, records: Records, messages: MovedMessages, fleet: Fleet, now: datetime) -> None:
        self.records = records
        self.messages = messages
        self.fleet = fleet
        self.now = now
        self._containments: dict[str, Containment] = {}
        self._judged: dict[object, Event] = {}

    def burns(self, satellite_id: str, since: datetime, at: datetime | None = None) -> list[ScheduledBurn]:
        """The satellite's burns from a time on, with what tracking shows of each; by default, as they stand now."""
        burns = (self._as_of(burn, at or self.now) for burn in self._recorded(satellite_id, since))
        return [self._dated(burn, self._verified_events(burn)) for burn in burns]

    def judged(self, event: Event) -> Event:
        """The event with each source's newest message on the orbits that may be flown. A past one stays as at TCA."""
        return self.all_judged([event])[0]

    def all_judged(self, events: Sequence[Event]) -> list[Event]:
        """As `judged`. Their messages are moved together, which is much faster."""
        keys = [(event.id, event.seen, len(event.journal), event.choices) for event in events]
        new = {key: event for key, event in zip(keys, events, strict=True) if key not in self._judged}
        orbits = {key: [self._orbits(event, update) for update in event.latest] for key, event in new.items()}
        requests = [found.request for row in orbits.values() for found in row]
        moved = iter(self.messages.all_moved(requests))
        for key, event in new.items():
            updates = [self._on_schedule(event, found, next(moved)) for found in orbits[key]]
            self._judged[key] = self._with_burns(event, updates)
        return [self._judged[key] for key in keys]

    def outcomes(
        self, event: Event, update: Update, outlook: Outlook, at: datetime, without: Collection[str] = ()
    ) -> list[BurnOutcomes]:
        """For each burn of either object, what the message may contain and what may be flown.

        The burns whose ids are in `without` are taken as not flown. The order is that of recording, so that a burn
        gives the same result here as when it was planned on top of the others.
        """
        found = []
        for satellite_id in _objects(event):
            containment = self._containment(satellite_id)
            burns = containment.burns_before(event)
            contents = containment.contents(event, update) if burns else {}
            tracked = containment.rests_on_tracking(update.received)
            for recorded in burns:
                burn = self._as_of(recorded, at)
                content = contents[burn.id]
                is_past = burn.burn.start <= at
                if burn.id in without:
                    content = replace(content, dvs_m_s=tuple(dv or burn.expected_m_s for dv in content.dvs_m_s))
                    found.append(BurnOutcomes(burn, content, (NO_DV,), False, is_past))
                else:
                    flown = flown_dvs(_as_measured(burn, update, content) if tracked else burn, at, outlook)
                    found.append(BurnOutcomes(burn, content, flown, tracked, is_past))
        return sorted(found, key=lambda outcome: outcome.burn.entry.serial)

    def time_for(self, event: Event) -> datetime:
        return min(self.now, event.assessment.tca)

    def _recorded(self, satellite_id: str, since: datetime) -> Sequence[ScheduledBurn]:
        """A burn that was recorded with no duration, as a configured one is, gets its true length."""
        burns = self.records.burns(satellite_id, since)
        spacecraft = self.fleet.get(satellite_id)
        if spacecraft is None or spacecraft.thrust_n is None:
            return burns
        return [
            burn if burn.burn.duration_s else replace(burn, length_s=with_length(spacecraft, burn.burn).duration_s)
            for burn in burns
        ]

    def _containment(self, satellite_id: str) -> Containment:
        if satellite_id not in self._containments:
            spacecraft = self.fleet.get(satellite_id)
            self._containments[satellite_id] = Containment(
                satellite_id,
                bool(spacecraft and spacecraft.trust_ephemeris),
                partial(self._recorded, satellite_id),
                partial(self.records.events, satellite_id),
            )
        return self._containments[satellite_id]

    def _as_of(self, burn: ScheduledBurn, at: datetime) -> ScheduledBurn:
        return burn.as_of(at, self._containment(burn.object_id).tracking(burn, at))

    def _verified_events(self, burn: ScheduledBurn) -> list[Event]:
        """Those that have the message on which it was verified."""
        if burn.verification is None:
            return []
        key = burn.verification.content_key
        later = self.records.events(burn.object_id, burn.burn.epoch)
        return self.all_judged([event for event in later if any(copy.content_key == key for copy in event.copies)])

    def _dated(self, burn: ScheduledBurn, events: Sequence[Event]) -> ScheduledBurn:
        """With the reason, if its verification is outdated."""
        if burn.verification is None:
            return burn
        if not burn.is_verified_on(self.records.burns(burn.object_id, burn.recorded - RECENT_BURNS)):
            return replace(burn, outdated_by=Outdated.SCHEDULE)
        is_same = any(event.governing.content_key == burn.verification.content_key for event in events)
        return burn if is_same else replace(burn, outdated_by=Outdated.MESSAGE)

    def _with_burns(self, event: Event, updates: list[Update]) -> Event:
        recorded = {burn.id: burn for burn in event.orders}
        for satellite_id in _objects(event):
            recorded.update({burn.id: burn for burn in self._containment(satellite_id).burns_before(event)})
        if not recorded:
            return event
        burns = tuple(self._as_of(burn, self.now) for burn in recorded.values())
        judged = {update.serial: update for update in updates}
        moments = [moment for burn in burns if burn.is_pending for moment in (burn.lapses(), burn.burn.epoch)]
        event = replace(event, copies=tuple(judged.get(copy.serial, copy) for copy in event.copies))
        return replace(
            event,
            burns=tuple(self._dated(burn, [event]) if burn.place.event_id == event.id else burn for burn in burns),
            valid_until=min((moment for moment in moments if moment > self.now), default=None),
        )

    def _orbits(self, event: Event, update: Update) -> _Orbits:
        at = self.time_for(event)
        received = update.received
        outcomes = self.outcomes(event, update, Outlook.POSSIBLE, at)
        has_unknown_burn = received.source.what_if and not any(outcome.content.is_contained for outcome in outcomes)
        if not outcomes or has_unknown_burn or received.plane is None:  # without states it is never green
            return _Orbits(outcomes, [], [], MoveRequest(update, event.choices, []))
        possible = possible_orbits(outcomes)
        intended = possible_orbits(self.outcomes(event, update, Outlook.INTENDED, at))
        wanted = dict.fromkeys(orbit.corrections for orbit in possible + intended if orbit.corrections)
        return _Orbits(outcomes, possible, intended, MoveRequest(update, event.choices, list(wanted)))

    def _on_schedule(self, event: Event, orbits: _Orbits, moved: list[MovedMessage]) -> Update:
        outcomes, possible, intended, (update, _, wanted) = orbits
        if not outcomes:
            return update
        at = self.time_for(event)
        received = update.received
        result = MessageOnSchedule(received, received, tuple(outcome.content for outcome in outcomes))
        if received.source.what_if:
            tied = [outcome.burn for outcome in outcomes if outcome.content.is_contained]
            dropped = any(not burn.is_live for burn in tied)
            result = replace(result, tied_to=tuple(burn.id for burn in tied), retired=dropped)
        if not possible:
            return replace(update, on_schedule=result)
        risks = {corrections: found.analysis.assessment for corrections, found in zip(wanted, moved, strict=True)}

        def risk(orbit: PossibleOrbit) -> Assessment:
            return risks.get(orbit.corrections, received)

        awaiting = () if result.retired else self._unconfirmed(event, update, outcomes, possible, at)
        counted = possible
        if awaiting:
            lacking = {outcome.burn.id for outcome in outcomes if not outcome.content.is_contained}
            counted = [PossibleOrbit((), (), frozenset(lacking)), *possible]
        worst = max(counted, key=lambda orbit: risk(orbit).severity)
        result = replace(
            result,
            scheduled=max(map(risk, intended), key=lambda assessment: assessment.severity),
            corrections=worst.corrections,
            awaiting=awaiting if received.level > Level.GREEN else (),
            relies_on=frozenset().union(*(orbit.missing for orbit in counted if risk(orbit).level > Level.GREEN)),
            if_answered=tuple(
                LevelsIfAnswered(
                    outcome.burn.id,
                    max(_best_level(possible, place, risk), received.level if awaiting else Level.GREEN),
                    _best_level(intended, place, risk),
                )
                for place, outcome in enumerate(outcomes)
                if not outcome.content.is_known
            ),
        )
        return replace(update, assessment=risk(worst), on_schedule=result)

    def _unconfirmed(
        self, event: Event, update: Update, outcomes: list[BurnOutcomes], possible: list[PossibleOrbit], at: datetime
    ) -> tuple[str, ...]:
        """The ids of the burns that take the satellite off the message's orbit, until that is confirmed."""
        if any(not orbit.corrections for orbit in possible) or event.is_acknowledged(update, wholly=False):
            return ()
        always = set.intersection(*({found.burn_id for found in orbit.corrections} for orbit in possible))
        return tuple(
            outcome.burn.id
            for outcome in outcomes
            if outcome.burn.id in (always or {found.burn_id for found in possible[0].corrections})
            and not outcome.burn.is_confirmed
            and not self._containment(outcome.burn.object_id).is_real_orbit_confirmed(
                outcome.burn, update.received.created, at
            )
        )


def _as_measured(burn: ScheduledBurn, update: Update, content: BurnInMessage) -> ScheduledBurn:
    """The messages of one run measure a partial burn a little differently, and each is right for itself."""
    tracking = burn.tracking
    if tracking is None or tracking.finding is not TrackingFinding.PARTIAL or not any(content.measured_m_s or ()):
        return burn
    if abs((tracking.created - update.received.created).total_seconds()) > SAME_RUN_S:
        return burn
    return replace(burn, tracking=replace(tracking, dv_m_s=content.measured_m_s or tracking.dv_m_s))


def _objects(event: Event) -> tuple[str, str]:
    first = event.copies[0].assessment
    return first.primary.id, first.secondary.id


def _best_level(orbits: list[PossibleOrbit], place: int, risk: Callable[[PossibleOrbit], Assessment]) -> Level:
    """The worst level with each possible content of one burn, and of those the lower."""
    worst: dict[int, Level] = {}
    for orbit in orbits:
        content = orbit.contents[place]
        worst[content] = max(worst.get(content, Level.GREEN), risk(orbit).level)
    return min(worst.values())
