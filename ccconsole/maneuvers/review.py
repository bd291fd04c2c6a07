"""A selected burn against the messages as they are now, and the warning with which a burn keeps an event open."""

from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum
from functools import partial

import numpy as np

from ccconsole.assessment.assess import known
from ccconsole.config.policy import Level
from ccconsole.events.burn_warnings import burn_warnings
from ccconsole.events.burns import (
    RECENT_BURNS,
    BurnInMessage,
    BurnProblem,
    BurnWarning,
    LevelsIfAnswered,
    ScheduledBurn,
)
from ccconsole.events.event import Event
from ccconsole.events.exports import SentExport, Superseded, sent_exports
from ccconsole.events.journal import Decision
from ccconsole.events.update import Update
from ccconsole.maneuvers.encounters import EncounterSet, Verdict
from ccconsole.maneuvers.exposures import SatelliteEvents
from ccconsole.maneuvers.possible_orbits import Outlook
from ccconsole.maneuvers.schedule import Schedules

_NEGLIGIBLE_SHARE = 1e-6  # of the goal or of the event's own Pc: an event under this is left out of the combined Pc


class Contains(StrEnum):
    YES = "yes"
    NO = "no"
    UNSURE = "unsure"


@dataclass(frozen=True)
class Review:
    """The figures are those of the worst orbit that the schedule, flown as intended, can give."""

    order: ScheduledBurn
    update: Update | None  # the newest message that counts, on which the figures are
    content: BurnInMessage | None = None  # how much of the burn that message contains
    warning: str | None = None  # why it keeps its event open
    warnings: tuple[str, ...] = ()  # that, and all else that speaks against it
    unsure: tuple[Update, ...] = ()  # the messages that the operator is asked about
    encounters: EncounterSet | None = None  # with the burn in it; None where it cannot be judged
    miss_m: float | None = None
    pc: float | None = None
    pc_combined: float | None = None
    level: Level = Level.UNKNOWN
    meets_goal: bool = False
    shortcoming: str | None = None  # how it misses its goal
    clears_its_event: bool = False  # it would meet its goal if the satellite had no other event
    exports: tuple[SentExport, ...] = ()

    @property
    def contains(self) -> Contains:
        if self.content is None or self.content.is_real or self.content.is_contained:
            return Contains.YES if self.content else Contains.NO
        return Contains.NO if self.content.is_known else Contains.UNSURE


def reviewed(schedules: Schedules, event: Event) -> Event:
    """The event as its satellites' schedules make it, with any warning."""
    event = schedules.judged(event)
    return replace(event, warning=_warning(schedules, event)) if event.burns else event


def review(schedules: Schedules, event: Event, order: ScheduledBurn) -> Review:
    """`event` is as `reviewed` gives it."""
    own = order.place.event_id == event.id
    warnings = burn_warnings(order, event, schedules.records.burns, schedules.now)
    found = with_exports(schedules, replace(_figures(schedules, event, order), warnings=tuple(warnings)))
    warning = event.warning
    if warning is None or not (own or warning.burn_id == order.id):
        return found
    asked = unsure_updates(event, order.id) if warning[:2] == (BurnProblem.UNSURE, order.id) else []
    return replace(found, warning=warning.text, unsure=tuple(asked))


def with_exports(schedules: Schedules, found: Review) -> Review:
    """With the files that went to providers, and a warning for each reply to a current one that is not green."""
    order = found.order
    if not order.exports:
        return found
    records = schedules.records
    burns = records.burns(order.object_id, min(export.start for export in order.exports) - RECENT_BURNS)
    exports = sent_exports(order, burns, partial(records.events, order.object_id))
    current = [sent for sent in exports if sent.is_latest and sent.superseded is not Superseded.SCHEDULE]
    warnings = [
        f"the provider's screening finds {'a new event with ' * reply.is_new}{reply.other.name}: "
        f"{reply.message.level.word}"
        for sent in (current if order.is_pending else ())
        for reply in sent.replies
        if reply.message.level > Level.GREEN and reply.message.tca > max(schedules.now, order.burn.start)
    ]
    return replace(found, exports=exports, warnings=(*dict.fromkeys(warnings), *found.warnings))


def unsure_updates(event: Event, burn_id: str) -> list[Update]:
    """The messages that count, and of which it is unknown whether they contain the burn."""
    return [update for update in event.counting if (content := _content(update, burn_id)) and not content.is_known]


def _content(update: Update, burn_id: str) -> BurnInMessage | None:
    contents = update.on_schedule.contents if update.on_schedule else ()
    return next((content for content in contents if content.burn_id == burn_id), None)


def _warning(schedules: Schedules, event: Event) -> BurnWarning | None:
    """The first that applies. A green event is kept open only by a burn of its own that is pending or short."""
    now = schedules.time_for(event)
    green = event.assessment.level is Level.GREEN
    order = event.order
    needed = {burn_id for update in event.counting if update.on_schedule for burn_id in update.on_schedule.relies_on}
    for burn in reversed(event.burns):
        own = order is not None and burn.id == order.id
        shown = burn.tracking.created if burn.tracking and burn.is_short else None
        if shown and shown <= now and (own or not green) and not _is_decided_since(event, shown):
            return BurnWarning(BurnProblem.SHORT, burn.id, f"burn {burn.id}: {burn.tracking_text}")
        relied_on = not green and (own or burn.id in needed)
        if relied_on and burn.is_lapsed(now) and not _is_decided_since(event, burn.lapses()):
            text = f"burn {burn.id} was not commanded by {burn.lapses():%m-%d %H:%M}Z"
            return BurnWarning(BurnProblem.LAPSED, burn.id, text)
    for burn in event.burns:
        if _may_ask(burn) and _answer_changes_level(event, burn):
            return _question(event, burn)
    if order is None or (green and not order.is_pending):
        return None
    return _goal_warning(event, _figures(schedules, event, order))


def _goal_warning(event: Event, found: Review) -> BurnWarning | None:
    order = found.order
    if found.encounters is None:
        text = "the burn cannot be checked: the latest message has no usable states"
        return BurnWarning(BurnProblem.UNCHECKED, order.id, text)
    if found.meets_goal:
        return None
    if not order.is_pending:  # it is flown: other events need decisions of their own, and one on this event stands
        decision = event.decision
        accepted = decision is not None and decision.decision is not Decision.MITIGATE and not event.reopened_by
        if found.clears_its_event or (accepted and _is_decided_since(event, order.burn.epoch)):
            return None
    if _may_ask(order) and not found.clears_its_event and _answer_may_clear(event, order):
        return _question(event, order)
    return BurnWarning(BurnProblem.MISSES_GOAL, order.id, f"the burn misses its goal: {found.shortcoming}")


def _is_decided_since(event: Event, time: datetime) -> bool:
    decision = event.decision
    return decision is not None and decision.time >= time and len(event.known_at(decision)) == len(event.updates)


def _may_ask(burn: ScheduledBurn) -> bool:
    """The operator is asked once for a burn, and never about routine burns that the configuration lists."""
    return not burn.answers and not burn.is_configured


def _question(event: Event, burn: ScheduledBurn) -> BurnWarning:
    own = event.order is not None and burn.id == event.order.id
    text = f"does the latest message already contain {'the burn' if own else f'burn {burn.id}'}?"
    return BurnWarning(BurnProblem.UNSURE, burn.id, text)


def _answer_changes_level(event: Event, burn: ScheduledBurn) -> bool:
    best = _levels_if_answered(event, burn)
    level = max(update.assessment.level for update in event.planned_on)
    scheduled = max(update.scheduled.level for update in event.planned_on)
    return best.level < level or best.scheduled < scheduled


def _answer_may_clear(event: Event, burn: ScheduledBurn) -> bool:
    return bool(unsure_updates(event, burn.id)) and _levels_if_answered(event, burn).scheduled is Level.GREEN


def _levels_if_answered(event: Event, burn: ScheduledBurn) -> LevelsIfAnswered:
    """Of the event: the worst over its messages."""
    levels = []
    for update in event.planned_on:
        answers = update.on_schedule.if_answered if update.on_schedule else ()
        unchanged = LevelsIfAnswered(burn.id, update.assessment.level, update.scheduled.level)
        levels.append(next((found for found in answers if found.burn_id == burn.id), unchanged))
    return LevelsIfAnswered(burn.id, max(found.level for found in levels), max(found.scheduled for found in levels))


def _figures(schedules: Schedules, event: Event, order: ScheduledBurn) -> Review:
    update = max(event.planned_on, key=lambda found: (found.received.plane is not None, found.received.created))
    if update.received.plane is None:
        return Review(order, update)
    least_pc = _NEGLIGIBLE_SHARE * min(order.goal.pc or 1.0, 1e3 * (update.scheduled.pc_counted or 1.0))

    def matters(other: Event) -> bool:
        risks = [found.scheduled for found in other.planned_on]
        return any(risk.level > Level.GREEN or (risk.pc_counted or 0.0) > least_pc for risk in risks)

    at = schedules.time_for(event)
    events = SatelliteEvents(schedules, event, order.object_id, order.burn.epoch, at, Outlook.INTENDED)
    encounters, _ = events.encounters(update, order.selection.burn_error, matters)
    verdict = _as_it_stands(encounters, order)
    met = bool(verdict.shortfall <= 0)
    alone = replace(encounters, others=tuple(other for other in encounters.others if other.event_id == event.id))
    return Review(
        order=order,
        update=update,
        content=_content(update, order.id),
        encounters=encounters,
        miss_m=float(verdict.burned.encounter.miss_m),
        pc=known(verdict.risk.pc),
        pc_combined=known(verdict.combined),
        level=Level(int(verdict.risk.level)),
        meets_goal=met,
        shortcoming=None if met else _shortcoming(encounters, verdict, order),
        clears_its_event=met or bool(_as_it_stands(alone, order).shortfall <= 0),
    )


def _as_it_stands(encounters: EncounterSet, order: ScheduledBurn) -> Verdict:
    return encounters.judge(np.array(max(order.burn.lead_s(encounters.tca), 0.0)), np.zeros(3), order.goal)


def _shortcoming(encounters: EncounterSet, verdict: Verdict, order: ScheduledBurn) -> str:
    goal = order.goal
    after = verdict.burned.encounter
    combined = known(verdict.combined)
    reached = [effect for effect in verdict.effects if effect.reached]
    if order.burn.epoch >= encounters.tca:
        return "it now comes after TCA"
    if goal.pc is not None and combined is None:
        return "there is no usable Pc"
    if goal.pc is not None and combined is not None and combined > goal.pc:
        higher = [effect for effect in reached if effect.counted > verdict.risk.counted]
        cause = f", from {max(higher, key=lambda effect: float(effect.counted)).exposure.name}" if higher else ""
        return f"Pc {combined:.1e} against {goal.pc:.2g}{cause}"
    if raised := [effect.exposure.name for effect in reached if effect.level > Level.GREEN]:
        return f"{raised[0]} is not green"
    return f"miss {float(after.miss_m):.0f} m, radial {float(after.rtn_m[0]):+.0f} m"
