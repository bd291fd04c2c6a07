"""The selected burn against the messages as they are now."""

from dataclasses import dataclass

import numpy as np

from ccconsole.assessment.assess import known
from ccconsole.config.policy import Level
from ccconsole.errors import PlanningError
from ccconsole.events.event import Update
from ccconsole.events.journal import ScheduledBurn
from ccconsole.events.rows import BurnProblem
from ccconsole.maneuvers.containment import Contains
from ccconsole.maneuvers.encounters import EncounterSet, Verdict
from ccconsole.maneuvers.schedule import Schedule


@dataclass(frozen=True)
class Review:
    order: ScheduledBurn
    update: Update  # the newest message that counts, on which the figures are
    warning: str | None
    contains: Contains = Contains.NO  # whether that message already holds the burn
    unsure: tuple[Update, ...] = ()  # the messages that the operator has to be asked about
    encounters: EncounterSet | None = None  # with the burn in it; None where it cannot be judged
    miss_m: float | None = None
    pc: float | None = None
    pc_combined: float | None = None
    level: Level = Level.UNKNOWN
    meets_goal: bool = False

    @property
    def problem(self) -> BurnProblem | None:
        """The kind of the warning."""
        if self.encounters is None:
            return BurnProblem.UNCHECKED
        if self.unsure:
            return BurnProblem.UNSURE
        return None if self.meets_goal else BurnProblem.MISSES_GOAL


def review(schedule: Schedule, order: ScheduledBurn) -> Review:
    """Where it is unsure whether a message holds the burn, the figures are those of the message as it stands."""
    event = schedule.event
    burn = order.burn
    update = max(event.counting, key=lambda each: (each.assessment.plane is not None, each.assessment.created))
    try:
        encounters, _ = schedule.encounters(update, order.selection.burn_error, ())
    except PlanningError:
        return Review(order, update, "the burn cannot be checked: the latest message has no usable states")
    verdict = encounters.judge(
        np.array(max((encounters.tca - burn.epoch).total_seconds(), 0.0)), np.zeros(3), order.goal
    )
    unsure = tuple(each for each in event.counting if schedule.contains(event, each, order) is Contains.UNSURE)
    met = bool(verdict.shortfall <= 0)
    warning: str | None
    if unsure:
        warning = "does the latest message already hold the burn?"
    else:
        warning = None if met else f"the burn misses its goal: {_why(encounters, verdict, order)}"
    return Review(
        order=order,
        update=update,
        warning=warning,
        contains=schedule.contains(event, update, order),
        unsure=unsure,
        encounters=encounters,
        miss_m=float(verdict.burned.encounter.miss_m),
        pc=known(verdict.risk.pc),
        pc_combined=known(verdict.combined),
        level=Level(int(verdict.risk.level)),
        meets_goal=met,
    )


def _why(encounters: EncounterSet, verdict: Verdict, order: ScheduledBurn) -> str:
    goal = order.goal
    after = verdict.burned.encounter
    combined = known(verdict.combined)
    if order.burn.epoch >= encounters.tca:
        return "it now comes after TCA"
    if goal.pc is not None and combined is None:
        return "no Pc can be had"
    if goal.pc is not None and combined is not None and combined > goal.pc:
        higher = [each for each in verdict.effects if each.reached and each.counted > verdict.risk.counted]
        cause = f", from {max(higher, key=lambda each: float(each.counted)).exposure.name}" if higher else ""
        return f"Pc {combined:.1e} against {goal.pc:.2g}{cause}"
    if raised := [each.exposure.name for each in verdict.effects if each.reached and each.level > Level.GREEN]:
        return f"{raised[0]} is not green"
    return f"miss {float(after.miss_m):.0f} m, radial {float(after.rtn_m[0]):+.0f} m"
