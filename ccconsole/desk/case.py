"""An event opened on one of its messages: all that the panes and the planner work from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from ccconsole.desk.config import Config
from ccconsole.desk.review import Review, review
from ccconsole.desk.situation import Records, Situation
from ccconsole.formats.records import Message
from ccconsole.planning.advice import Advice, advise, window
from ccconsole.planning.burns import Planner
from ccconsole.planning.regular import Adjustment, adjust, is_in_reach
from ccconsole.planning.scene import Scene
from ccconsole.planning.settings import RegularBurn, Request, Spacecraft
from ccconsole.triage import flags, identity
from ccconsole.triage.assess import Analysis, analyse
from ccconsole.triage.assessment import Assessment, Choices
from ccconsole.triage.events import Event, Update
from ccconsole.triage.flags import Check
from ccconsole.triage.journal import BurnState, Goal


@dataclass(frozen=True)
class Case:
    event: Event
    update: Update
    message: Message
    file: str | None
    config: Config
    records: Records = field(compare=False)
    _scenes: dict[object, tuple[Scene, tuple[str, ...]]] = field(init=False, default_factory=dict, compare=False)
    _advice: dict[object, Advice] = field(init=False, default_factory=dict, compare=False)

    @classmethod
    def of_messages(cls, messages: Sequence[Message], file: str | None, config: Config, choices: Choices) -> "Case":
        """Messages of one event that are not in the store."""
        oldest = min(messages, key=lambda message: message.created)
        primary_id = choices.primary_id or config.policy.primary_of(*(each.id for each in oldest.objects))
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
            event.lead,
            messages[event.lead.serial],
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
    def is_lead(self) -> bool:
        return self.update.serial == self.event.lead.serial

    @property
    def checks(self) -> list[Check]:
        return flags.in_order([*self.analysis.checks, *self.event.checks(self.update)])

    @property
    def craft(self) -> Spacecraft:
        return self.config.fleet.get(self.assessment.primary.id, Spacecraft())

    def _situation(self, satellite_id: str, start: datetime) -> Situation:
        craft = self.config.fleet.get(satellite_id, Spacecraft())
        situation = Situation(self.event, satellite_id, start, self.records, self.config.policy, craft)
        if satellite_id == self.assessment.primary.id:
            situation.analyses[self.update.serial] = self.analysis
        return situation

    def _scene(self, start: datetime, burn_error: float, without: RegularBurn | None) -> tuple[Scene, tuple[str, ...]]:
        key = burn_error, without, start.timestamp() // 3600
        if key not in self._scenes:
            order = self.event.order
            planned = order if order and order.state is BurnState.PLANNED else None
            situation = self._situation(self.assessment.primary.id, start)
            self._scenes[key] = situation.scene(self.update, burn_error, (planned, without))
        return self._scenes[key]

    def planner(self, now: datetime, burn_error: float | None = None, goal: Goal | None = None) -> Planner:
        """Its burns replace the event's planned one, and come on top of all the satellite's other burns."""
        settings, replay = self.config.maneuver, self.assessment.tca <= now
        start = self.event.updates[-1].assessment.created if replay else now
        scene, notes = self._scene(start, settings.burn_error if burn_error is None else burn_error, None)
        return Planner(
            self.analysis, scene, start, replay, goal or settings.goal, self.craft, self.config.timeline, notes
        )

    def question(self, planner: Planner, request: Request) -> object:
        """Equal for searches that have the same answer."""
        return request.goal or planner.goal, request.axes, window(planner, request), planner.burn_error

    def advice(self, planner: Planner, request: Request, checkpoint: Callable[[], None] = lambda: None) -> Advice:
        """Searched once, for as long as the same leads are open."""
        key = self.question(planner, request)
        if key not in self._advice:
            self._advice[key] = advise(planner, request, checkpoint)
        return self._advice[key]

    def adjustments(self, planner: Planner) -> list[Adjustment]:
        """For each of the satellite's regular burns that is within reach, the least change that meets the goal."""
        found = []
        for regular in (each for each in self.craft.regular_burns if is_in_reach(planner, each)):
            scene, _ = self._scene(planner.now, planner.burn_error, regular)
            found.append(adjust(replace(planner, scene=scene), regular))
        return found

    @cached_property
    def review(self) -> Review | None:
        """The selected burn, against the messages as they are now."""
        order = self.event.order
        return review(self._situation(order.burn.object_id, order.burn.epoch), order) if order else None
