"""An event as one row of the table: all that sorting, filtering and the first screen need."""

import math
from typing import NamedTuple

from ccconsole.assessment.flags import FLAGS, FlagCode, Weight, tags
from ccconsole.config.policy import Level
from ccconsole.events.checks import event_flags
from ccconsole.events.event import Event, EventStatus

QUIET_TAG = FLAGS[FlagCode.QUIET].tag
_TREND_POINTS = 5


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
    tags: str  # of its warnings, but for the one that time alone raises; see `tags_at`
    status: str  # an EventStatus
    messages: int
    burn_state: str | None = None  # of the selected burn; None without one, or once it is cancelled
    burn_due_s: float | None = None  # the last moment to command it
    burn_warning: str | None = None  # why the selected burn needs another look, in words
    burn_problem: str | None = None  # the same, as a BurnProblem
    covered_by: str | None = None  # the id of a burn that is to make it green
    scheduled_level: int | None = None  # with the schedule flown as intended; None where no burn bears on it
    short_burn: str | None = None  # the id of a burn of which tracking shows too little
    has_burns: bool = False  # a burn bears on it, even if cancelled
    valid_until_s: float | None = None  # when the passing of time next changes this row
    trend_levels: str = ""  # a digit for each Pc of `trend`: its message's Level
    note_tags: str = ""
    total_least: float | None = None  # the bounds of the total Pc, where its pair has several upcoming events
    total_most: float | None = None
    total_level: int | None = None  # where that total is flagged
    last_message_s: float | None = None  # from a provider
    quiet_from_s: float | None = None
    has_drifted: bool = False
    awaits_velocities: bool = False  # a short notice of it does
    burn_start_s: float | None = None  # the selected burn's ignition
    burn_end_s: float | None = None  # and its cut-off

    def quiet_s(self, now_s: float) -> float | None:
        """The age of its last message, where it is upcoming and the next message is overdue."""
        if self.last_message_s is None or self.quiet_from_s is None or not self.quiet_from_s < now_s < self.tca_s:
            return None
        return now_s - self.last_message_s

    def tags_at(self, now_s: float) -> list[str]:
        return [QUIET_TAG, *self.tags.split()] if self.quiet_s(now_s) else self.tags.split()

    @property
    def is_open(self) -> bool:
        """Whether it waits for a decision."""
        undecided = self.status == EventStatus.REOPENED or (self.status == EventStatus.NEW and self.level > Level.GREEN)
        return (undecided and self.covered_by is None) or self.burn_warning is not None


def row_of(event: Event) -> EventRow:
    scheduled = event.scheduled
    assessment = event.assessment
    order = event.order
    total = event.total
    silence = event.silence
    changes = filter(None, (event.valid_until, total.first_tca if total else None))
    messages = [update.received for update in event.sources[assessment.source.name][-_TREND_POINTS:]]
    recent = [message.pc for message in messages]
    logs = [math.log10(max(pc, 1e-30)) for pc in recent if pc is not None]
    flags = event_flags(event)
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
        tags=tags(flag for flag in flags if flag.code is not FlagCode.QUIET),
        status=str(event.status),
        messages=len(event.updates),
        burn_state=str(order.state) if order else None,
        burn_due_s=order.last_command.timestamp() if order else None,
        burn_start_s=order.burn.start.timestamp() if order else None,
        burn_end_s=order.burn.end.timestamp() if order else None,
        burn_warning=event.warning.text if event.warning else None,
        burn_problem=str(event.warning.problem) if event.warning else None,
        covered_by=event.covered_by[-1].id if event.covered_by else None,
        scheduled_level=int(scheduled.level) if scheduled else None,
        short_burn=next((burn.id for burn in reversed(event.burns) if burn.is_short), None),
        has_burns=bool(event.burns),
        valid_until_s=min((time.timestamp() for time in changes), default=None),
        trend_levels="".join(str(int(message.level)) for message in messages),
        note_tags=tags(flags, Weight.NOTE),
        total_least=total.pc.least if total else None,
        total_most=total.pc.most if total else None,
        total_level=int(total.level) if total and total.is_flagged else None,
        last_message_s=silence.last_message.timestamp() if silence else None,
        quiet_from_s=silence.quiet_from.timestamp() if silence else None,
        has_drifted=bool(event.drifts),
        awaits_velocities=any(update.awaits_velocities for update in event.latest),
    )
