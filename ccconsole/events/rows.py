"""An event as one row of the table: all that sorting, filtering and the first screen need."""

import math
from enum import StrEnum
from typing import NamedTuple

from ccconsole.assessment.flags import tags
from ccconsole.config.policy import Level
from ccconsole.events.event import Event, EventStatus
from ccconsole.events.journal import BurnState, ScheduledBurn

_TREND_POINTS = 5


class BurnProblem(StrEnum):
    """Why a selected burn needs another look. The values are stored."""

    UNCHECKED = "unchecked"
    UNSURE = "unsure"  # whether a message contains it
    MISSES_GOAL = "misses_goal"


class EventRow(NamedTuple):
    id: str
    level: int  # a Level
    raised: bool
    tca_s: float
    primary_id: str
    primary_name: str
    secondary_id: str
    secondary_name: str
    pc: float | None
    pc_method: str | None
    pc_counted: float | None
    trend: str  # the last few Pc of the source that sets the level, oldest first, spaced; "-" where there was none
    rise: float  # the last change of Pc, in powers of ten
    miss_m: float | None
    radial_m: float | None
    tags: str
    status: str  # an EventStatus
    messages: int
    burn_state: str | None = None  # of the selected burn; None without one, or once it is cancelled
    burn_due_s: float | None = None  # the last moment to command a planned burn; after that, its epoch
    burn_warning: str | None = None  # why the selected burn needs another look, in words
    burn_problem: str | None = None  # the same, as a BurnProblem

    @property
    def is_open(self) -> bool:
        """Whether it waits for a decision."""
        undecided = self.status == EventStatus.REOPENED or (self.status == EventStatus.NEW and self.level > Level.GREEN)
        return undecided or self.burn_warning is not None


def row_of(event: Event) -> EventRow:
    """Without `burn_warning` and `burn_problem`, which need the satellite's other events."""
    assessment = event.assessment
    order = event.order
    recent = [update.assessment.pc for update in event.sources[assessment.source.name][-_TREND_POINTS:]]
    logs = [math.log10(max(pc, 1e-30)) for pc in recent if pc is not None]
    return EventRow(
        id=event.id,
        level=int(assessment.level),
        raised=assessment.raised_by is not None,
        tca_s=assessment.tca.timestamp(),
        primary_id=assessment.primary.id,
        primary_name=assessment.primary.name,
        secondary_id=assessment.secondary.id,
        secondary_name=assessment.secondary.name,
        pc=assessment.pc,
        pc_method=assessment.pc_method and str(assessment.pc_method),
        pc_counted=assessment.pc_counted,
        trend=" ".join("-" if pc is None else f"{pc:.1e}" for pc in recent),
        rise=logs[-1] - logs[-2] if len(logs) > 1 else 0.0,
        miss_m=assessment.miss_m,
        radial_m=assessment.rtn_m[0] if assessment.rtn_m else None,
        tags=tags(event.flags),
        status=str(event.status),
        messages=len(event.updates),
        burn_state=str(order.state) if order else None,
        burn_due_s=_due_s(order) if order else None,
    )


def _due_s(order: ScheduledBurn) -> float:
    return order.burn.epoch.timestamp() - (order.selection.command_lead_s if order.state is BurnState.PLANNED else 0.0)
