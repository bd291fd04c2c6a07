"""What a satellite's burn is judged on: its events, each on the orbits that the schedule gives."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from ccconsole.assessment.assess import Analysis
from ccconsole.assessment.records import Choices
from ccconsole.errors import PlanningError
from ccconsole.events.event import Event
from ccconsole.events.update import Update
from ccconsole.maneuvers.containment import NO_DV, SETTLED_AFTER
from ccconsole.maneuvers.encounters import EncounterSet, Exposure, without_overlaps
from ccconsole.maneuvers.moved_messages import MovedMessage
from ccconsole.maneuvers.possible_orbits import BurnOutcomes, Outlook, flown_dvs, possible_orbits
from ccconsole.maneuvers.schedule import Schedules


@dataclass(frozen=True)
class SatelliteEvents:
    """One event, among the other events of the satellite that is to burn."""

    schedules: Schedules
    event: Event
    satellite_id: str
    start: datetime  # events before this are left out
    at: datetime  # the time as of which the schedule is taken
    outlook: Outlook
    without: Collection[str] = ()  # the ids of the burns that are left out

    def analysis(self, update: Update) -> Analysis:
        """One of the event's messages as received, with the satellite as the primary."""
        return self.schedules.messages.received(update, self._choices(self.event))

    def encounters(
        self, update: Update, burn_error: float, matters: Callable[[Event], bool] | None = None, quiet_on: str = ""
    ) -> tuple[EncounterSet, tuple[str, ...]]:
        """On one of the event's messages, with the other events that matter; and notes for the operator.

        No note is about the burn whose id is `quiet_on`.
        """
        exposures = self._exposures(self.event, update)
        if not exposures:
            raise PlanningError(f"No burn can be judged. {self.analysis(update).obstacle}")
        outcomes = [outcome for outcome in self._outcomes(self.event, update) if outcome.burn.id != quiet_on]
        notes = list(filter(None, map(self._note, outcomes)))
        neighbours, more = self.schedules.records.neighbours(self.satellite_id, self.start, self.event.assessment.tca)
        events = self.schedules.all_judged([event for event in neighbours if event.id != self.event.id])
        events = [event for event in events if event.assessment.tca > self.start and not event.is_dismissed]
        events = [event for event in events if not matters or matters(event)]
        unjudged = []
        for event in [self.event, *events] if update in self.event.counting else events:
            for other in (other for other in event.planned_on if other != update):
                found = self._exposures(event, other)
                exposures += found
                if not found or (event is not self.event and found[0].terms.covariances < 2):
                    unjudged.append(f"{self._other_name(other)} ({other.assessment.level.word})")
        notes += _left_out(more, unjudged, {found.event_id for found in exposures if found.screened} - {self.event.id})
        own, *others = without_overlaps(exposures)
        since = min([self.start, *(added.epoch for found in exposures for added in found.added)]) - SETTLED_AFTER
        burns = [
            replace(burn.burn, dv_m_s=flown_dvs(burn, self.at, self.outlook)[0])
            for burn in self.schedules.burns(self.satellite_id, since, self.at)
            if burn.id not in self.without
        ]
        flown = tuple(burn for burn in burns if burn.dv_m_s != NO_DV)
        return EncounterSet(update.assessment.tca, own, burn_error, tuple(others), flown), tuple(notes)

    def _choices(self, event: Event) -> Choices:
        return replace(event.choices, primary_id=self.satellite_id, method=self.event.choices.method)

    def _outcomes(self, event: Event, update: Update) -> list[BurnOutcomes]:
        if update.is_hypothetical:
            return []
        return self.schedules.outcomes(event, update, self.outlook, self.at, self.without)

    def _exposures(self, event: Event, update: Update) -> list[Exposure]:
        """One for each orbit, the most severe first; or none where the message has no usable states."""
        if update.received.plane is None:
            return []
        orbits = list(dict.fromkeys(orbit.corrections for orbit in possible_orbits(self._outcomes(event, update))))
        of_secondary = [tuple(found for found in orbit if found.satellite_id != self.satellite_id) for orbit in orbits]
        moved = self.schedules.messages.moved(update, self._choices(event), orbits + of_secondary)
        exposures = []
        for orbit, after, before in zip(orbits, moved, moved[len(orbits) :], strict=False):
            exposure = self._exposure(event, after)
            if added := tuple(found.burn for found in orbit if found.satellite_id == self.satellite_id):
                exposure = replace(exposure, stated=self._exposure(event, before), added=added)
            exposures.append((after.analysis.assessment.severity, exposure))
        return [exposure for _, exposure in sorted(exposures, key=lambda pair: pair[0], reverse=True)]

    def _exposure(self, event: Event, moved: MovedMessage) -> Exposure:
        analysis = moved.analysis
        assert analysis.encounter is not None and analysis.terms is not None
        this = analysis.assessment
        name = f"this event as {this.source} sees it" if event is self.event else this.secondary.name
        return Exposure(
            event.id,
            this.secondary.id,
            name,
            moved.tca,
            analysis.encounter,
            analysis.terms,
            group=event.id,
            screened=this.source.is_screening,
        )

    def _other_name(self, update: Update) -> str:
        this = update.assessment
        return this.secondary.name if this.primary.id == self.satellite_id else this.primary.name

    def _note(self, outcome: BurnOutcomes) -> str | None:
        burn = outcome.burn
        what = f"the {burn.state} burn of {burn.burn.epoch:%m-%d %H:%M}Z ({burn.id})"
        if not any(orbit.corrections for orbit in possible_orbits([outcome])):
            return None
        if not outcome.content.is_known:
            return f"The message may contain {what}; a burn must meet the goal either way."
        if len(outcome.flown_m_s) > 1:
            return f"It is not sure that {what} is executed in full; a burn must meet the goal either way."
        if outcome.flown_m_s == (NO_DV,):
            reason = ", since a new burn replaces it" if burn.id in self.without else ""
            return f"The message contains {what}. It is taken out{reason}."
        return f"Results include {what}."


def _left_out(more: int, unjudged: Sequence[str], screened: Collection[str]) -> list[str]:
    notes = []
    if more:
        notes.append(f"Not judged: {more} more of its events, with lower levels or more radial separation.")
    if unjudged:
        names = ", ".join(dict.fromkeys(unjudged))
        notes.append(f"Not in the combined Pc, for lack of states or covariances: {names}.")
    if screened:
        notes.append(f"Events from screening ({len(screened)}) are not in the combined Pc; none may rise in level.")
    return notes
