"""A satellite's schedule: its events and its burns, with each burn counted exactly once in each message."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from ccconsole.assessment.assess import Analysis, analyse
from ccconsole.astro.burn import Burn
from ccconsole.cancellation import checkpoint
from ccconsole.config.policy import Policy
from ccconsole.config.spacecraft import Spacecraft, StationKeepingBurn
from ccconsole.errors import PlanningError
from ccconsole.events.event import Event, Update
from ccconsole.events.journal import BurnState, ScheduledBurn
from ccconsole.formats.cdm.message import Message
from ccconsole.lazy import cached_property
from ccconsole.maneuvers.containment import Contains, contains, shift_m
from ccconsole.maneuvers.encounters import EncounterSet, Exposure, without_overlaps
from ccconsole.probability.encounter import Body

_TRACKED_WITHIN = timedelta(hours=24)  # after a burn, by when any orbit is taken to show it

Omitted = Sequence[ScheduledBurn | StationKeepingBurn | None]


class Records(NamedTuple):
    """Where more messages and events come from."""

    message: Callable[[int], Message | None]  # by serial number
    # An object's events, for a start and an event's TCA; and how many more were left out.
    neighbours: Callable[[str, datetime, datetime], tuple[Sequence[Event], int]]


class _Correction(NamedTuple):
    """A burn to add to one message's orbit: one that it lacks, or the reverse of one that it should not contain."""

    burn: Burn
    burn_error: float
    sure: bool
    note: str


@dataclass(frozen=True)
class Schedule:
    event: Event
    satellite_id: str
    start: datetime  # events before this are left out
    records: Records
    policy: Policy
    spacecraft: Spacecraft
    analyses: dict[int, Analysis | None] = field(default_factory=dict)

    @cached_property
    def _found(self) -> tuple[Sequence[Event], int]:
        return self.records.neighbours(self.satellite_id, self.start, self.event.assessment.tca)

    @cached_property
    def neighbours(self) -> list[Event]:
        return [each for each in self._found[0] if each.id != self.event.id]

    @cached_property
    def orders(self) -> list[tuple[Event, ScheduledBurn]]:
        """The satellite's burns that are not cancelled, in the order of their epochs."""
        every = [(event, order) for event in (self.event, *self.neighbours) for order in event.orders]
        live = [each for each in every if each[1].is_live and each[1].object_id == self.satellite_id]
        return sorted(live, key=lambda each: each[1].burn.epoch)

    def analysis(self, event: Event, update: Update) -> Analysis | None:
        """With the satellite as the primary, and by the method chosen for the event in hand."""
        if update.serial not in self.analyses:
            checkpoint()
            message = self.records.message(update.serial)
            choices = replace(event.choices, primary_id=self.satellite_id, method=self.event.choices.method)
            self.analyses[update.serial] = analyse(message, self.policy, choices) if message else None
        return self.analyses[update.serial]

    def _body(self, event: Event, update: Update) -> Body | None:
        analysis = self.analysis(event, update)
        return analysis.encounter.primary if analysis and analysis.encounter else None

    def contains(self, event: Event, update: Update, order: ScheduledBurn) -> Contains:
        """By the operator's word; else by the satellite's state against an earlier message's; else by the dates."""
        if (answer := order.answer(update.content_key)) is not None:
            return Contains.YES if answer else Contains.NO
        before = self._before(event, order)
        burn = order.burn
        analysis = self.analysis(event, update)
        body = self._body(event, update)
        if update in before or analysis is None or body is None:
            return Contains.NO
        this = update.assessment
        usable = [each for each in before if self._body(event, each)]
        # An element set is too coarse to tell by, so it is compared only with its own kind.
        usable = [each for each in usable if each.assessment.source.is_screening == this.source.is_screening]
        found = Contains.UNSURE
        if old := max(
            usable, key=lambda each: (each.assessment.source == this.source, each.assessment.created), default=None
        ):
            explained_m = np.zeros(3)
            for _, other in self.orders[: [each for _, each in self.orders].index(order)]:
                if (
                    self.contains(event, update, other) is Contains.YES
                    and self.contains(event, old, other) is Contains.NO
                ):
                    explained_m += shift_m(body, this.tca, other.burn)
            found = contains(
                self._body(event, old) or body,
                old.assessment.tca,
                body,
                this.tca,
                burn,
                order.selection.burn_error,
                explained_m,
            )
        if found is not Contains.UNSURE:
            return found
        if this.created < burn.epoch and analysis.message.objects[0].ephemeris_name is None:
            return Contains.NO
        tracked = order.state is BurnState.EXECUTED and this.created > burn.epoch + _TRACKED_WITHIN
        return Contains.YES if tracked else Contains.UNSURE

    def _before(self, event: Event, order: ScheduledBurn) -> list[Update]:
        """The messages from before the burn was selected. Those that the operator says hold it are left out."""
        if order in event.orders:
            known = event.known_at(order.entry)
        else:
            as_of = order.selection.as_of or order.entry.time
            known = [each for each in event.updates if each.assessment.created <= as_of]
        return [each for each in known if not order.answer(each.content_key)]

    def _changes(self, event: Event, update: Update, without: Omitted) -> Iterator[_Correction]:
        for owner, order in self.orders:
            burn = order.burn
            held = self.contains(event, update, order)
            what = f"the {order.state} burn of {burn.epoch:%m-%d %H:%M}Z"
            what += "" if owner is self.event else f" (for {owner.assessment.secondary.name})"
            sure = held is not Contains.UNSURE
            doubt = "" if sure else f"The message may hold {what}; a burn must meet the goal either way."
            if order in without and held is not Contains.NO:
                note = doubt or f"The message holds {what}. It is taken out, since a new burn replaces it."
                yield _Correction(burn.reversed(), 0.0, sure, note)
            elif order not in without and held is not Contains.YES:
                yield _Correction(burn, order.selection.burn_error, sure, doubt or f"Results include {what}.")
        analysis = self.analysis(event, update)
        from_ephemeris = bool(analysis and analysis.message.objects[0].ephemeris_name)
        for regular in self.spacecraft.regular_burns:
            inside = from_ephemeris if regular.in_messages is None else regular.in_messages
            inside = inside or update.assessment.created > regular.epoch
            if inside == (regular in without):
                burn = Burn(regular.epoch, regular.dv_m_s)
                note = f"Results include the regular burn of {regular.epoch:%m-%d %H:%M}Z, which the message lacks."
                yield _Correction(burn.reversed() if inside else burn, 0.0, True, note)

    def _exposures(self, event: Event, update: Update, without: Omitted) -> list[Exposure]:
        """One; or two where the message may or may not contain a burn; or none where it has no usable states."""
        analysis = self.analysis(event, update)
        if analysis is None or analysis.encounter is None or analysis.terms is None:
            return []
        this = analysis.assessment
        name = this.secondary.name if event is not self.event else f"this event as {this.source} sees it"
        plain = Exposure(event.id, this.secondary.id, name, this.tca, analysis.encounter, analysis.terms, event.id)
        plain = replace(plain, screened=this.source.is_screening)
        changes = sorted(self._changes(event, update, without))
        variants = []
        for chosen in dict.fromkeys((tuple(each for each in changes if each.sure), tuple(changes))):
            variants.append(plain)
            for change in chosen:
                variants[-1] = variants[-1].after(change.burn, change.burn_error)
        return variants

    def encounters(self, update: Update, burn_error: float, without: Omitted) -> tuple[EncounterSet, tuple[str, ...]]:
        """On one of the event's messages, with all burns but those of `without`; and notes for the operator."""
        exposures = self._exposures(self.event, update, without)
        if not exposures:
            analysis = self.analysis(self.event, update)
            raise PlanningError(f"No burn can be judged. {analysis.obstacle if analysis else 'The message is gone'}")
        changes = self._changes(self.event, update, without)
        notes = [each.note for each in changes if each.burn.epoch < update.assessment.tca]
        unjudged = []
        for event in (self.event, *(each for each in self.neighbours if each.assessment.tca > self.start)):
            if event is self.event and update not in event.counting:
                continue
            for each in (each for each in event.counting if each != update):
                exposures += (found := self._exposures(event, each, without))
                if not found or (event is not self.event and found[0].terms.covariances < 2):
                    pair = each.assessment.primary, each.assessment.secondary
                    name = next((party.name for party in pair if party.id != self.satellite_id), pair[1].name)
                    unjudged.append(f"{name} ({each.assessment.level.word})")
        if more := self._found[1]:
            notes.append(f"Not judged: {more} more of its events, with lower levels or more radial separation.")
        if unjudged:
            names = ", ".join(dict.fromkeys(unjudged))
            notes.append(f"Not in the combined Pc, for lack of states or covariances: {names}.")
        if screened := {each.event_id for each in exposures if each.screened} - {self.event.id}:
            notes.append(f"Events from screening ({len(screened)}) are not in the combined Pc; none may rise in level.")
        own, *others = without_overlaps(exposures)
        burns = [order.burn for _, order in self.orders if order not in without]
        burns += [Burn(each.epoch, each.dv_m_s) for each in self.spacecraft.regular_burns if each not in without]
        return EncounterSet(update.assessment.tca, own, burn_error, tuple(others), tuple(burns)), tuple(notes)
