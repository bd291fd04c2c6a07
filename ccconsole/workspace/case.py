"""An event opened on one of its messages: all that the panes and the planner work from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from ccconsole.assessment import flags, identity
from ccconsole.assessment.assess import Analysis, analyse
from ccconsole.assessment.flags import Check
from ccconsole.assessment.records import Assessment, Choices
from ccconsole.astro.burn import Burn
from ccconsole.config.maneuver import Goal, SearchRequest
from ccconsole.config.settings import Config
from ccconsole.config.spacecraft import Spacecraft, StationKeepingBurn
from ccconsole.errors import PlanningError, UsageError
from ccconsole.events.event import Event, Update
from ccconsole.events.journal import BurnState
from ccconsole.formats.cdm.message import Message
from ccconsole.lazy import cached_property
from ccconsole.maneuvers.advice import Advice, advise, window
from ccconsole.maneuvers.encounters import EncounterSet
from ccconsole.maneuvers.planner import Planner
from ccconsole.maneuvers.review import Review, review
from ccconsole.maneuvers.schedule import Records, Schedule
from ccconsole.maneuvers.station_keeping import Adjustment, adjust, is_in_reach
from ccconsole.workspace.workspace import Workspace


@dataclass(frozen=True)
class Case:
    event: Event
    update: Update
    message: Message
    file: str | None
    config: Config
    records: Records = field(compare=False)
    workspace: Workspace | None = field(default=None, compare=False)  # for element sets and ephemerides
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
        return cls(
            event,
            event.governing,
            messages[event.governing.serial],
            file,
            config,
            Records(messages.__getitem__, lambda *_: ((), 0)),
        )

    @cached_property
    def analysis(self) -> Analysis:
        return analyse(self.message, self.config.policy, self.event.choices)

    @property
    def assessment(self) -> Assessment:
        return self.update.assessment

    @property
    def is_governing(self) -> bool:
        return self.update.serial == self.event.governing.serial

    @property
    def checks(self) -> list[Check]:
        return flags.in_order([*self.analysis.checks, *self.event.checks(self.update)])

    @property
    def spacecraft(self) -> Spacecraft:
        return self.config.fleet.get(self.assessment.primary.id, Spacecraft())

    def _schedule(self, satellite_id: str, start: datetime) -> Schedule:
        spacecraft = self.config.fleet.get(satellite_id, Spacecraft())
        schedule = Schedule(self.event, satellite_id, start, self.records, self.config.policy, spacecraft)
        if satellite_id == self.assessment.primary.id:
            schedule.analyses[self.update.serial] = self.analysis
        return schedule

    def _encounters(
        self, start: datetime, burn_error: float, without: StationKeepingBurn | None
    ) -> tuple[EncounterSet, tuple[str, ...]]:
        key = burn_error, without, start.timestamp() // 3600
        if key not in self._encounter_sets:
            order = self.event.order
            planned = order if order and order.state is BurnState.PLANNED else None
            schedule = self._schedule(self.assessment.primary.id, start)
            self._encounter_sets[key] = schedule.encounters(self.update, burn_error, (planned, without))
        return self._encounter_sets[key]

    def planner(self, now: datetime, burn_error: float | None = None, goal: Goal | None = None) -> Planner:
        """Its burns replace the event's planned one, and come on top of all the satellite's other burns."""
        settings = self.config.maneuver
        replay = self.assessment.tca <= now
        start = self.event.updates[-1].assessment.created if replay else now
        encounters, notes = self._encounters(start, settings.burn_error if burn_error is None else burn_error, None)
        return Planner(
            self.analysis,
            encounters,
            start,
            replay,
            goal or settings.goal,
            self.spacecraft,
            self.config.timeline,
            notes,
        )

    @property
    def has_planned(self) -> bool:
        """Whether the satellite's other events are worked out, after which `planner` is quick."""
        return bool(self._encounter_sets)

    def question(self, planner: Planner, request: SearchRequest) -> object:
        """The key under which a search is remembered."""
        return request.goal or planner.goal, request.axes, window(planner, request), planner.burn_error

    def advice(self, planner: Planner, request: SearchRequest) -> Advice:
        """The search, which is repeated only when the request or the possible lead times change."""
        key = self.question(planner, request)
        if key not in self._advice:
            self._advice[key] = advise(planner, request)
        return self._advice[key]

    def adjustments(self, planner: Planner) -> list[Adjustment]:
        """For each station-keeping burn that is within reach, the least change that meets the goal."""
        found = []
        for burn in self.spacecraft.regular_burns:
            if not is_in_reach(planner, burn):
                continue
            encounters, _ = self._encounters(planner.now, planner.burn_error, burn)
            found.append(adjust(replace(planner, encounters=encounters), burn))
        return found

    @property
    def planned(self) -> Burn | None:
        """The selected burn, for as long as the planner's burns replace it."""
        order = self.event.order
        is_open = order and order.state is BurnState.PLANNED and order.object_id == self.assessment.primary.id
        return order.burn if order and is_open else None

    def selected(self) -> tuple[Planner, Burn]:
        """The selected burn, and a planner that has the messages of its review and all burns but this one."""
        if (found := self.review) is None:
            raise UsageError("no burn is selected for this event")
        if found.unsure:
            raise UsageError("first say whether the latest message already contains the burn")
        order = found.order
        burn = order.selection
        schedule = self._schedule(burn.object_id, burn.epoch)
        if found.encounters is None or (analysis := schedule.analysis(self.event, found.update)) is None:
            raise PlanningError(found.warning)
        encounters, notes_without = schedule.encounters(found.update, burn.burn_error, (order,))
        _, notes_with = schedule.encounters(found.update, burn.burn_error, ())
        notes = tuple(note for note in notes_without if note in notes_with)
        as_of = min(burn.as_of or burn.epoch, burn.epoch)
        planner = Planner(
            analysis, encounters, as_of, False, order.goal, schedule.spacecraft, self.config.timeline, notes
        )
        return planner, order.burn

    @cached_property
    def review(self) -> Review | None:
        """The selected burn, against the messages as they are now."""
        order = self.event.order
        return review(self._schedule(order.object_id, order.burn.epoch), order) if order else None
