"""An event opened on one of its messages: all that the panes and the planner work from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import Any

from ccconsole.assessment import flags, identity
from ccconsole.assessment.assess import Analysis, analyse
from ccconsole.assessment.flags import Check
from ccconsole.assessment.records import Assessment, Choices
from ccconsole.astro.burn import Burn, Dynamics
from ccconsole.config.maneuver import Goal, SearchRequest
from ccconsole.config.settings import Config
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import PlanningError, UsageError
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.checks import event_checks
from ccconsole.events.event import Event
from ccconsole.events.journal import BurnState
from ccconsole.events.update import Update
from ccconsole.formats.cdm.message import Message
from ccconsole.lazy import cached_property
from ccconsole.maneuvers.advice import Advice, advise, window
from ccconsole.maneuvers.constraints import with_length
from ccconsole.maneuvers.encounters import EncounterSet
from ccconsole.maneuvers.exposures import SatelliteEvents
from ccconsole.maneuvers.force_model import forces_on
from ccconsole.maneuvers.moved_messages import MovedMessages
from ccconsole.maneuvers.planner import Planner
from ccconsole.maneuvers.possible_orbits import Outlook
from ccconsole.maneuvers.review import Review, review
from ccconsole.maneuvers.schedule import Records, Schedules
from ccconsole.maneuvers.station_keeping import Adjustment, adjust, is_in_reach
from ccconsole.workspace.configured_burns import unrecorded_burns
from ccconsole.workspace.workspace import Workspace


@dataclass(frozen=True)
class Case:
    event: Event
    update: Update
    message: Message
    file: str | None
    config: Config
    schedules: Schedules = field(compare=False)
    workspace: Workspace | None = field(default=None, compare=False)  # for element sets and ephemerides
    burn_in_hand: ScheduledBurn | None = None  # the burn to review, where it is not the event's own
    _encounter_sets: dict[object, tuple[EncounterSet, tuple[str, ...]]] = field(
        init=False, default_factory=dict, compare=False
    )
    memo: dict[str, Any] = field(init=False, default_factory=dict, compare=False)  # results of the modules above
    _advice: dict[object, Advice] = field(init=False, default_factory=dict, compare=False)

    @classmethod
    def of_messages(cls, messages: Sequence[Message], file: str | None, config: Config, choices: Choices) -> "Case":
        """Messages of one event that are not in the store."""
        oldest = min(messages, key=lambda message: message.created)
        primary_id = choices.primary_id or config.policy.primary_of(*(party.id for party in oldest.objects))
        choices = replace(choices, primary_id=primary_id)
        copies = tuple(
            Update(
                serial,
                identity.header_key(message),
                identity.content_key(message),
                analyse(message, config.policy, choices).assessment,
            )
            for serial, message in enumerate(messages)
        )
        event = Event("", identity.pair_key(oldest), copies, (), choices, config.policy.limits)
        records = Records(partial(unrecorded_burns, config), lambda *_: [event], lambda *_: ((), 0))
        moved = MovedMessages(lambda update: messages[update.serial], config.policy)
        schedules = Schedules(records, moved, config.fleet, event.updates[-1].assessment.created)
        return cls(event, event.governing, messages[event.governing.serial], file, config, schedules)

    @cached_property
    def received(self) -> Analysis:
        """The message as it was received."""
        return self.schedules.messages.received(self.update, self.event.choices)

    @cached_property
    def analysis(self) -> Analysis:
        """The message on the orbit that sets its level."""
        corrections = self.update.on_schedule.corrections if self.update.on_schedule else ()
        if not corrections:
            return self.received
        return self.schedules.messages.moved(self.update, self.event.choices, [corrections])[0].analysis

    @property
    def assessment(self) -> Assessment:
        return self.update.assessment

    @property
    def is_governing(self) -> bool:
        return self.update.serial == self.event.governing.serial

    @property
    def is_from_element_sets(self) -> bool:
        """Then no burn is recommended, though the operator can still ask for one."""
        return self.analysis.terms is not None and self.analysis.terms.from_element_sets

    @property
    def checks(self) -> list[Check]:
        return flags.in_order([*self.analysis.checks, *event_checks(self.event, self.update)])

    @property
    def spacecraft(self) -> Spacecraft:
        return self.config.fleet.get(self.assessment.primary.id, Spacecraft())

    def _encounters(
        self, start: datetime, burn_error: float, without: ScheduledBurn | None
    ) -> tuple[EncounterSet, tuple[str, ...]]:
        replaced = tuple(burn.id for burn in (self._replaceable(start), without) if burn)
        key = burn_error, replaced, start.timestamp() // 3600, self._is_outdated(start)
        if key not in self._encounter_sets:
            satellite_id = self.assessment.primary.id
            events = SatelliteEvents(
                self.schedules, self.event, satellite_id, start, start, Outlook.TO_PLAN_ON, replaced
            )
            self._encounter_sets[key] = events.encounters(self.update, burn_error)
        return self._encounter_sets[key]

    def _is_outdated(self, now: datetime) -> bool:
        return self.event.valid_until is not None and now >= self.event.valid_until

    def _replaceable(self, now: datetime) -> ScheduledBurn | None:
        """The selected burn, for as long as a new selection would replace it."""
        order = self.event.order
        is_own = order is not None and order.object_id == self.assessment.primary.id
        return order if order and is_own and order.is_replaceable(now) else None

    def _planning_time(self, now: datetime) -> datetime:
        """A past event is planned as of its latest message."""
        return self.event.updates[-1].assessment.created if self.assessment.tca <= now else now

    def planner(
        self,
        now: datetime,
        burn_error: float | None = None,
        goal: Goal | None = None,
        dynamics: Dynamics | None = None,
        duration_s: float | None = None,
    ) -> Planner:
        """Its burns replace the event's planned one, and come on top of all the satellite's other burns."""
        settings = self.config.maneuver
        replay = self.assessment.tca <= now
        start = self._planning_time(now)
        usual_error = self.spacecraft.burn_error(settings.burn_error)
        encounters, notes = self._encounters(start, usual_error if burn_error is None else burn_error, None)
        planned = self._replaceable(start)
        return Planner(
            self.received,
            encounters,
            start,
            replay,
            goal or settings.goal,
            self.spacecraft,
            self.config.timeline,
            notes,
            dynamics or settings.dynamics,
            duration_s,
            partial(forces_on, self.assessment.primary.id, self.config, encounters.tca),
            planned.id if planned else None,
        )

    @property
    def has_planned(self) -> bool:
        """Whether the satellite's other events are worked out, after which `planner` is quick."""
        return bool(self._encounter_sets)

    def question(self, planner: Planner, request: SearchRequest) -> object:
        """The key under which a search is remembered."""
        model = planner.burn_error, planner.dynamics, planner.duration_s
        return request.goal or planner.goal, request.axes, window(planner, request), model

    def advice(self, planner: Planner, request: SearchRequest) -> Advice:
        """The search, which is repeated only when the request or the possible lead times change."""
        key = self.question(planner, request)
        if key not in self._advice:
            self._advice[key] = advise(planner, request)
        return self._advice[key]

    def adjustments(self, planner: Planner) -> list[Adjustment]:
        """For each station-keeping burn that is within reach, the least change that meets the goal."""
        found = []
        configured = {(burn.epoch, burn.dv_m_s): burn for burn in self.spacecraft.regular_burns}
        for burn in self.schedules.burns(self.assessment.primary.id, planner.now, planner.now):
            limits = configured.get((burn.burn.epoch, burn.burn.dv_m_s))
            if limits and burn.in_configuration and burn.state is BurnState.PLANNED and is_in_reach(planner, limits):
                encounters, _ = self._encounters(planner.now, planner.burn_error, burn)
                found.append(adjust(replace(planner, encounters=encounters), limits))
        return found

    @property
    def planned(self) -> Burn | None:
        """The selected burn, for as long as the planner's burns replace it."""
        order = self._replaceable(self._planning_time(self.schedules.now))
        return order.burn if order else None

    def selected(self) -> tuple[Planner, Burn]:
        """The selected burn, and a planner that has the messages of its review and all burns but this one."""
        if (found := self.review) is None:
            raise UsageError("no burn is selected for this event")
        order = found.order
        if found.unsure:
            raise UsageError("first say whether the latest message already contains the burn")
        if order.is_short:
            raise UsageError(
                f"{order.tracking_text}; first mark the burn as failed, or give the delta-v that it achieved"
            )
        if found.encounters is None or found.update is None:
            raise PlanningError(found.warning or "the burn cannot be checked: the latest message has no usable states")
        selection = order.selection
        at = self.schedules.time_for(self.event)
        events = SatelliteEvents(
            self.schedules, self.event, order.object_id, selection.epoch, at, Outlook.INTENDED, (order.id,)
        )
        encounters, notes = events.encounters(found.update, selection.burn_error, quiet_on=order.id)
        as_of = min(selection.as_of or order.last_command, selection.epoch)
        spacecraft = self.config.fleet.get(order.object_id, Spacecraft())
        analysis = events.analysis(found.update)
        planner = Planner(
            analysis, encounters, as_of, False, order.goal, spacecraft, self.config.timeline, notes, selection.dynamics
        )
        return planner, replace(with_length(spacecraft, order.burn), dv_m_s=order.expected_m_s)

    @cached_property
    def review(self) -> Review | None:
        """The selected burn, against the messages as they are now."""
        order = self.burn_in_hand or self.event.order
        return review(self.schedules, self.event, order) if order else None
