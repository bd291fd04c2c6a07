"""An event opened on one of its messages: all that the panes and the planner work from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from ccconsole.desk.config import Config
from ccconsole.formats.records import Message
from ccconsole.planning.burns import Planner
from ccconsole.triage import flags, identity
from ccconsole.triage.assess import Analysis, analyse
from ccconsole.triage.assessment import Assessment, Choices
from ccconsole.triage.events import Event, Update
from ccconsole.triage.flags import Check


@dataclass(frozen=True)
class Case:
    event: Event
    update: Update
    message: Message
    file: str | None
    config: Config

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
        return cls(event, event.lead, messages[event.lead.serial], file, config)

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

    def planner(self, now: datetime, burn_error: float | None = None) -> Planner:
        burn_error = self.config.maneuver.burn_error if burn_error is None else burn_error
        return Planner.of(self.analysis, now, burn_error, self.event.updates[-1].assessment.created)
