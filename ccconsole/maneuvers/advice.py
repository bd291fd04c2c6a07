"""The recommendation: the cheapest few burns that meet the goal, or the limits that prevent it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ccconsole.cancellation import OutOfTime, budget
from ccconsole.config.maneuver import AXES, Goal, SearchRequest
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.errors import PlanningError, UsageError
from ccconsole.maneuvers.constraints import LONGEST_LEAD_S
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.search import GREATEST_DV_M_S, Search, Waiting
from ccconsole.maneuvers.trimming import trimmed

SEARCH_S = 30.0  # of processor time; only a slow pair, or a vast covariance, comes near it
_OFFERS = 5
_THINKING_S = 120.0  # a late event's earliest burn leaves the operator this long to choose
_STEADY_S = 300.0  # and it moves in steps of this size, so that the search is not repeated every second
_EARLIER = 1.5  # the factor by which a window grows for a weak thruster


@dataclass(frozen=True)
class LeadWindow:
    min_lead_s: float
    max_lead_s: float
    remark: str | None = None  # where it is not what the operator would expect
    max_ignition_s: float = math.inf  # the greatest lead at which a burn may start; the other two bound its epoch
    earliest_s: float = 0.0  # the lead up to which it may open, if the thruster needs that


@dataclass(frozen=True)
class Advice:
    goal: Goal
    window: LeadWindow
    axes: str
    burns: tuple[AssessedBurn, ...]  # the cheapest first; without any that meets the goal, the best there is
    waiting: Waiting | None = None
    given_up: bool = False  # the search ran out of time, so a burn may yet exist
    limits: tuple[str, ...] = ()  # why no burn meets the goal
    unchecked: str | None = None  # why the burns could not be trimmed against the full force model

    @property
    def best(self) -> AssessedBurn | None:
        return self.burns[0] if self.burns else None


def window(planner: Planner, request: SearchRequest) -> LeadWindow:
    """The lead times to search. The earliest ignition is the command lead time after the uplink deadline, or after now.

    `--min-lead` and `--max-lead` override both defaults, but lead times that are already past are left out.
    """
    least_s = request.min_lead_s
    most_s = request.max_lead_s
    left_s = planner.time_left_s
    remark = None
    if max(least_s or 0.0, most_s or 0.0) > LONGEST_LEAD_S:
        raise PlanningError("the lead is over 30 days, where the model of a burn says nothing useful")
    command_lead_s = planner.spacecraft.command_lead_s
    usable_s = left_s - command_lead_s
    earliest_s = 0.0
    if most_s is None:
        most_s = planner.timeline.uplink_s - command_lead_s
        if most_s < _STEADY_S:  # the timeline leaves no time for a burn, so the burn sets the deadlines
            most_s = planner.period_s
        if least_s is not None and least_s >= most_s:
            most_s = least_s + planner.period_s
        floor_s = least_s or 60.0
        steady_s = (usable_s - _THINKING_S) // _STEADY_S * _STEADY_S
        if most_s > steady_s and usable_s > floor_s:
            most_s = steady_s if steady_s > max(floor_s, 4 * _STEADY_S) else max(usable_s // 60 * 60, floor_s)
            remark = "The usual timeline has gone by, so burns start after the command lead time."
        elif most_s > steady_s:
            most_s = max(left_s // 60 * 60, floor_s) if left_s > floor_s else most_s
            remark = "Less than the command lead time is left, so these burns cannot be commanded as configured."
        elif not planner.thruster.is_impulsive:
            earliest_s = min(steady_s, LONGEST_LEAD_S)
    elif least_s is not None and least_s > most_s:
        raise PlanningError(f"the least lead ({least_s:g} s) is above the greatest ({most_s:g} s)")
    elif most_s > left_s > (least_s or 0.0):
        most_s = left_s
        remark = f"Leads over {left_s:.0f} s are already past, and were left out."
    elif most_s > left_s:
        remark = "All of these leads are already past."
    least_s = min(planner.period_s, most_s) / 4 if least_s is None else least_s
    if request.max_lead_s is None:
        return LeadWindow(least_s, most_s, remark, most_s, earliest_s)
    if planner.thruster.is_impulsive or usable_s <= least_s:
        return LeadWindow(least_s, most_s, remark)
    return LeadWindow(least_s, most_s, remark, max(usable_s // 60 * 60, least_s))


def axes_for(planner: Planner, request: SearchRequest) -> str:
    """By default along the velocity, where that is allowed."""
    allowed = planner.spacecraft.axes
    if request.axes is None:
        return "V" if "V" in allowed else allowed
    if request.axes != AXES and not set(request.axes) <= set(allowed):
        raise PlanningError(f"the configuration lets this satellite burn only along {', '.join(allowed)}")
    return "".join(axis for axis in request.axes if axis in allowed)


def advise(planner: Planner, request: SearchRequest) -> Advice:
    planner = replace(planner, goal=request.goal or planner.goal)
    leads = window(planner, request)
    goal = planner.goal
    advice = Advice(goal, leads, axes_for(planner, request), ())
    (idle,) = planner.burns([leads.max_lead_s], [(0.0, 0.0, 0.0)])
    if idle.meets_goal:
        return replace(advice, burns=(idle,))
    if not planner.spacecraft.maneuverable:
        return replace(advice, limits=("the configuration says that this satellite cannot maneuver",))
    if goal.pc is not None and not planner.encounters.own.terms.covariances:
        return replace(advice, limits=("without a covariance there is no Pc; set a miss distance as the goal",))
    try:
        with budget(SEARCH_S):
            found = offers(planner, advice)
            if not found.burns and (earlier := _opened_earlier(planner, advice)):
                advice = earlier
                found = offers(planner, advice)
            if found.burns:
                return found
            _require_room_to_rest(planner, advice.window)
            search = search_in(planner, advice)
            advice = replace(advice, burns=_best_there_is(search))
            return replace(advice, limits=found.limits or tuple(_limits(search)) or (_last_limit(search),))
    except OutOfTime:
        cause = f"the search was given up after {SEARCH_S:g} s; narrow the leads, or take a burn from the table"
        return replace(advice, limits=(cause,), given_up=True)


def search_in(planner: Planner, advice: Advice) -> Search:
    """The search within the advice's window and axes, for the planner's goal."""
    leads = advice.window
    return Search(planner, leads.min_lead_s, leads.max_lead_s, advice.axes, leads.max_ignition_s)


def offers(planner: Planner, advice: Advice, most: int = _OFFERS) -> Advice:
    """The advice with at most so many burns that meet the planner's goal, also by the full force model."""
    search = search_in(planner, advice)
    found, waiting = search.cheapest()
    if not found:
        return replace(advice, burns=())
    chosen = _varied(found)[:most]
    try:
        burns = trimmed(search, chosen)
    except (PlanningError, UsageError) as error:
        return replace(advice, burns=chosen, waiting=waiting, unchecked=str(error))
    if not burns:
        cause = "the forces beyond J2, with which none of the burns that were found meets it; try other leads"
        return replace(advice, burns=(), limits=(cause,))
    return replace(advice, burns=tuple(sorted(burns, key=lambda burn: burn.size_m_s)), waiting=waiting)


def _opened_earlier(planner: Planner, advice: Advice) -> Advice | None:
    """With a window that opens as early as the thruster needs; None where the thrust is not what limits the burn.

    A burn that fills its window is the dearest, and leaves no time for a second. So the window grows until a burn
    takes at most half of it, or until it opens as soon as a burn can be commanded.
    """
    leads = advice.window
    if leads.earliest_s <= leads.max_lead_s or math.isinf(search_in(planner, advice).deliverable_m_s):
        return None
    most_s = leads.max_lead_s
    while most_s < leads.earliest_s:
        most_s = min(_EARLIER * most_s // 60 * 60, leads.earliest_s)
        remark = "The thrust is too weak for the usual timeline, so burns start earlier, and the deadlines with them."
        advice = replace(advice, window=replace(leads, max_lead_s=most_s, max_ignition_s=most_s, remark=remark))
        search = search_in(planner, advice)
        if search.survey().size_m_s.min() <= search.deliverable_m_s / 2:
            break
    return advice


def _require_room_to_rest(planner: Planner, leads: LeadWindow) -> None:
    """For a goal that no single firing meets."""
    spacecraft = planner.spacecraft
    open_s = min(leads.max_ignition_s, 2 * leads.max_lead_s)
    rest_s = spacecraft.min_rest_s or 0.0
    if spacecraft.max_firing_s and planner.duration_s is None and rest_s >= open_s:
        raise PlanningError(
            f"no firing of up to max_firing ({spacecraft.max_firing_s:g} s) meets the goal, and a second one does not "
            f"fit: min_rest ({rest_s:g} s) is longer than the window ({open_s:.0f} s); shorten it, or start earlier"
        )


def _varied(burns: list[AssessedBurn]) -> tuple[AssessedBurn, ...]:
    """At most `_OFFERS` burns: the cheapest, the latest, and the cheapest of each strategy and direction."""
    kinds = {(burn.strategy, burn.dv_m_s[0] > 0): burn for burn in reversed(burns)}
    firsts = sorted(kinds.values(), key=burns.index)
    kept = list(dict.fromkeys([burns[0], min(burns, key=lambda burn: burn.lead_s), *firsts, *burns[::-1]]))[:_OFFERS]
    return tuple(sorted(kept, key=burns.index))


def _best_there_is(search: Search) -> tuple[AssessedBurn, ...]:
    """The burn nearest to the goal, and the cheapest green burn. With no limit on dv, the green burn goes first."""
    planner = search.planner
    nearest = search.best_effort()
    found = [nearest] if nearest else []
    amber = planner.analysis.thresholds.amber
    if (planner.goal.pc or 1.0) < amber / 2 <= (planner.encounters.own.before.counted or 0.0):
        for green in replace(search, planner=replace(planner, goal=Goal(amber / 2))).cheapest()[0][:1]:
            found.insert(
                len(found) if planner.spacecraft.max_dv_m_s else 0, *planner.burns([green.lead_s], [green.dv_m_s])
            )
    return tuple(found)


def _limits(search: Search) -> Iterator[str]:
    """Each limit without which the goal could be met, and what that would take."""
    planner = search.planner
    spacecraft = search.planner.spacecraft
    encounters = search.planner.encounters

    def search_for(freed: Spacecraft) -> Search:
        return replace(search, planner=replace(planner, spacecraft=freed))

    trials = {}
    if spacecraft.max_dv_m_s:
        trials[f"the greatest dv, {spacecraft.max_dv_m_s:g} m/s"] = search_for(replace(spacecraft, max_dv_m_s=None))
    if spacecraft.blackouts:
        trials["the blackout windows"] = search_for(replace(spacecraft, blackouts=()))
    if not spacecraft.thrust_in_eclipse:
        trials["no thrust in eclipse"] = search_for(replace(spacecraft, thrust_in_eclipse=True))
    if spacecraft.max_firing_s:
        trials["the longest firing"] = search_for(replace(spacecraft, max_firing_s=None, min_rest_s=None))
    if math.isfinite(search.deliverable_m_s):
        instant = replace(spacecraft, thrust_n=None, max_firing_s=None)
        limit = f"the thrust, which gives {search.deliverable_m_s:.2g} m/s in the time"
        trials[limit] = replace(search, planner=replace(planner, spacecraft=instant, duration_s=None))
    if search.axes != AXES:
        trials[f"burning only along {', '.join(search.axes)}"] = replace(search, axes=AXES)
    earlier_s = min(max(3 * search.max_lead_s, planner.period_s), LONGEST_LEAD_S)
    if search.max_lead_s < earlier_s:
        limit = "the time that is left" if earlier_s > planner.time_left_s else "the greatest lead"
        trials[limit] = replace(search, min_lead_s=search.max_lead_s, max_lead_s=earlier_s, max_ignition_s=math.inf)
    if encounters.others:
        names = ", ".join(
            dict.fromkeys(
                exposure.name for exposure in encounters.others if exposure.before.counted > (planner.goal.pc or 0)
            )
        )
        alone = replace(search, planner=replace(planner, encounters=replace(encounters, others=())))
        trials["the satellite's other events" + (f" ({names})" if names else "")] = alone
    for limit, trial in trials.items():
        least_m_s = trial.survey().size_m_s.min()
        if np.isfinite(least_m_s):
            yield f"{limit} (without that limit, about {least_m_s:.2g} m/s would do)"


def _last_limit(search: Search) -> str:
    if search.planner.goal.pc is not None and search.planner.encounters.own.terms.covariances == 1:
        return "with one covariance there is only a bound on Pc, and it falls slowly; ask for tracking"
    greatest_m_s = min(search.planner.spacecraft.max_dv_m_s or GREATEST_DV_M_S, search.deliverable_m_s)
    return f"no single limit; nothing up to {greatest_m_s:.3g} m/s at these leads is enough"
