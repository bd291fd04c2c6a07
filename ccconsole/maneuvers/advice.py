"""The recommendation: the cheapest few burns that meet the goal, or the limits that prevent it."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from ccconsole.cancellation import OutOfTime, budget
from ccconsole.config.maneuver import AXES, Goal, SearchRequest
from ccconsole.config.policy import Level
from ccconsole.errors import PlanningError, UsageError
from ccconsole.maneuvers.constraints import LONGEST_LEAD_S
from ccconsole.maneuvers.limits import limits_of
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.search import Search, Waiting
from ccconsole.maneuvers.trimming import trimmed

SEARCH_S = 30.0  # of processor time; only a slow pair, or a vast covariance, comes near it
_OFFERS = 5
_THINKING_S = 120.0  # a late event's earliest burn leaves the operator this long to choose
_STEADY_S = 300.0  # and it moves in steps of this size, so that the search is not repeated every second
_EARLIER = 1.5  # the factor by which a window grows for a weak thruster
_ATTEMPTS = 3
_DISTINCT = 1.005  # a burn is added to those on offer only if it is cheaper by this factor
_UNDER_RED = 10**-1.5
_DEAR = 3.0  # times the delta-v for NASA's goal
_SURVEY_EXCESS = 1.25  # the most by which a survey's least size exceeds the search's
_WORTH_SPACING = 0.85  # of the delta-v; a smaller gain is not worth a remark
_USUAL_FIRING = 0.95  # of the longest; a train's firings are equal, and so a little shorter than that
_REACHABLE = 1.5  # times the Pc of the best burn there is: a goal that a search meets with its margins


@dataclass(frozen=True)
class LeadWindow:
    min_lead_s: float
    max_lead_s: float
    remark: str | None = None  # where it is not what the operator would expect
    max_ignition_s: float = math.inf  # the greatest lead at which a burn may start; the other two bound its epoch
    earliest_s: float = 0.0  # the lead up to which it may open, if the thruster needs that


class LesserGoal(NamedTuple):
    """A goal that asks less than the operator's, and the cheapest burn for it."""

    goal: Goal
    burn: AssessedBurn  # judged against the operator's goal


class SpacedTrain(NamedTuple):
    """About the least delta-v with a rest that puts every firing at the same point of the orbit."""

    rest_s: float
    size_m_s: float


@dataclass(frozen=True)
class Advice:
    goal: Goal
    window: LeadWindow
    axes: str
    burns: tuple[AssessedBurn, ...]  # those that meet the goal, the cheapest first; then any that come short of it
    waiting: Waiting | None = None
    given_up: bool = False  # the search ran out of time, so a burn may yet exist
    limits: tuple[str, ...] = ()  # why no burn meets the goal
    unchecked: str | None = None  # why the burns could not be trimmed against the full force model
    safe: AssessedBurn | None = None  # the cheapest that is safe at every size, where the first is not
    lesser: LesserGoal | None = None  # where the goal cannot be met, or needs much delta-v
    spaced: SpacedTrain | None = None  # where that is much cheaper than the first burn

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
        raise PlanningError("the lead time is over 30 days, where the model of a burn says nothing useful")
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
        raise PlanningError(f"the least lead time ({least_s:g} s) is above the greatest ({most_s:g} s)")
    elif most_s > left_s > (least_s or 0.0):
        most_s = left_s
        remark = f"Lead times over {left_s:.0f} s are already past, and were left out."
    elif most_s > left_s:
        remark = "All of these lead times are already past."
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
            found = _offers(search_in(planner, advice), advice)
            if not found.burns and (earlier := _opened_earlier(planner, advice)):
                advice = earlier
                found = _offers(search_in(planner, advice), advice)
            if not found.burns:
                _require_room(planner, advice.window)
                advice = _best_there_is(planner, advice)
                return replace(advice, limits=found.limits or limits_of(search_in(planner, advice)))
    except OutOfTime:
        cause = f"the search was stopped after {SEARCH_S:g} s; narrow the lead times, or take a burn from the table"
        return replace(advice, limits=(cause,), given_up=True)
    with suppress(OutOfTime), budget(SEARCH_S):  # the burns that are found stand without these
        found = _with_safe_burn(planner, found)
        found = _with_nasa_burn(planner, found)
        found = _with_spaced_train(planner, found)
    return found


def search_in(planner: Planner, advice: Advice) -> Search:
    """The search within the advice's window and axes, for the planner's goal."""
    leads = advice.window
    return Search(planner, leads.min_lead_s, leads.max_lead_s, advice.axes, leads.max_ignition_s)


def _offers(search: Search, advice: Advice, most: int = _OFFERS) -> Advice:
    """The advice with at most so many burns that meet the search's goal, also by the full force model."""
    found, waiting = search.cheapest()
    if not found:
        return replace(advice, burns=())
    chosen = _varied(found)[:most]
    try:
        burns = trimmed(search, chosen)
    except (PlanningError, UsageError) as error:
        return replace(advice, burns=chosen, waiting=waiting, unchecked=str(error))
    if not burns:
        cause = "the forces beyond J2, with which none of the burns that were found meets it; try other lead times"
        return replace(advice, burns=(), limits=(cause,))
    return replace(advice, burns=tuple(sorted(burns, key=lambda burn: burn.size_m_s)), waiting=waiting)


def _opened_earlier(planner: Planner, advice: Advice) -> Advice | None:
    """With a window that opens as early as the thruster needs; None where the thrust is not what limits the burn.

    A burn that fills its window costs the most, and leaves no time for a second. So the window grows until a burn
    takes at most half of it, or until it opens as soon as a burn can be commanded.
    """
    leads = advice.window
    if leads.earliest_s <= leads.max_lead_s or math.isinf(search_in(planner, advice).deliverable_m_s):
        return None
    remark = "No burn fits the usual timeline, so burns start earlier, and the deadlines with them."
    most_s = leads.max_lead_s
    while most_s < leads.earliest_s:
        most_s = min(_EARLIER * most_s // 60 * 60, leads.earliest_s)
        advice = replace(advice, window=replace(leads, max_lead_s=most_s, max_ignition_s=most_s, remark=remark))
        search = search_in(planner, advice)
        if search.survey().size_m_s.min() <= search.deliverable_m_s / 2:
            break
    return advice


def _require_room(planner: Planner, leads: LeadWindow) -> None:
    """Where no burn meets the goal: refuses a duration or a rest that the window has no room for."""
    spacecraft = planner.spacecraft
    open_s = min(leads.max_ignition_s, 2 * leads.max_lead_s)
    rest_s = spacecraft.min_rest_s or 0.0
    if planner.duration_s is not None:
        longest_s = min(open_s, 2 * (leads.max_ignition_s - leads.min_lead_s))
        if planner.duration_s >= longest_s:
            raise PlanningError(
                f"a burn of {planner.duration_s:.0f} s would start too early, or would not be over by TCA: these lead "
                f"times have room for under {longest_s:.0f} s; give a shorter duration, or other lead times"
            )
    elif spacecraft.max_firing_s and rest_s >= open_s:
        raise PlanningError(
            f"no firing of up to max_firing ({spacecraft.max_firing_s:.0f} s) meets the goal, and a second one does "
            f"not fit: min_rest ({rest_s:.0f} s) is longer than the window ({open_s:.0f} s); shorten it, or start "
            "earlier"
        )


def _varied(burns: list[AssessedBurn]) -> tuple[AssessedBurn, ...]:
    """At most `_OFFERS` burns: the cheapest, the latest, and the cheapest of each strategy and direction."""
    kinds = {(burn.strategy, burn.dv_m_s[0] > 0): burn for burn in reversed(burns)}
    firsts = sorted(kinds.values(), key=burns.index)
    kept = list(dict.fromkeys([burns[0], min(burns, key=lambda burn: burn.lead_s), *firsts, *burns[::-1]]))[:_OFFERS]
    return tuple(sorted(kept, key=burns.index))


def _with_safe_burn(planner: Planner, advice: Advice) -> Advice:
    """Where the cheapest burn is worse than none if it stops early, with the cheapest that is safe at every size.

    The search guards only the events that a burn was seen to pass through, and is done again if it finds more.
    """
    tried = advice.burns
    if not tried[0].cut_off.worse:
        return advice
    encounters = planner.encounters
    safe = [burn for burn in advice.burns if not burn.cut_off.worse]
    guarded: set[str] = set()
    for _ in range(_ATTEMPTS):
        passed = {worse.exposure.event_id for burn in tried if (worse := burn.cut_off.worse)}
        if passed <= guarded:
            break
        guarded |= passed | {encounters.own.event_id}
        others = tuple(exposure for exposure in encounters.others if exposure.event_id in guarded)
        search = replace(search_in(planner, advice), guarded=replace(encounters, others=others))
        tried = _offers(search, advice, 1).burns
        safe += [burn for burn in tried if not burn.cut_off.worse]
    if not safe:
        return advice
    cheapest = min(safe, key=lambda burn: burn.size_m_s * (1.0 if burn in advice.burns else _DISTINCT))
    burns = tuple(sorted(dict.fromkeys([*advice.burns, cheapest]), key=lambda burn: burn.size_m_s))
    return replace(advice, burns=burns, safe=cheapest)


def _with_spaced_train(planner: Planner, advice: Advice) -> Advice:
    """Firings all round the orbit undo part of each other's radial offset. One in each revolution do not."""
    spacecraft = planner.spacecraft
    best = advice.burns[0]
    if not (spacecraft.max_firing_s and best.burn.firings_s):
        return advice
    rest_s = 60.0 * round((planner.period_s - _USUAL_FIRING * spacecraft.max_firing_s) / 60.0)
    if rest_s <= (spacecraft.min_rest_s or 0.0):
        return advice
    spaced = replace(planner, spacecraft=replace(spacecraft, min_rest_s=rest_s))
    size_m_s = min((burn.size_m_s for burn in search_in(spaced, advice).cheapest()[0]), default=math.inf)
    is_cheaper = size_m_s < _WORTH_SPACING * best.size_m_s
    return replace(advice, spaced=SpacedTrain(rest_s, size_m_s)) if is_cheaper else advice


def nasa_goal(planner: Planner) -> Goal:
    """1.5 decades under red, in figures that can be typed."""
    return Goal(float(f"{planner.analysis.thresholds.red * _UNDER_RED:.3g}"))


def _with_nasa_burn(planner: Planner, advice: Advice) -> Advice:
    """With the burn for NASA's goal, where the goal that is met costs over three times as much."""
    goal = nasa_goal(planner)
    if not _is_lesser(planner, goal):
        return advice
    affordable_m_s = advice.burns[0].size_m_s / _DEAR
    alone = search_in(replace(planner, goal=goal), advice).among(())
    if _SURVEY_EXCESS * affordable_m_s < alone.survey().size_m_s.min():
        return advice
    lesser = _lesser(planner, advice, goal)
    if lesser is None or lesser.burn.size_m_s >= affordable_m_s:
        return advice
    return replace(advice, burns=(*advice.burns, lesser.burn), lesser=lesser)


def _is_lesser(planner: Planner, goal: Goal) -> bool:
    """Whether this Pc asks less than the planner's goal, and yet needs a burn."""
    if planner.goal == Goal(planner.goal.pc) and (planner.goal.pc or 0.0) >= (goal.pc or 0.0):
        return False
    return bool(planner.encounters.own.before.counted > (goal.pc or 0.0))


def _lesser(planner: Planner, advice: Advice, goal: Goal) -> LesserGoal | None:
    if not _is_lesser(planner, goal):
        return None
    best = _offers(search_in(replace(planner, goal=goal), advice), advice, 1).best
    return LesserGoal(goal, planner.assess(best.burn)) if best else None


def _best_there_is(planner: Planner, advice: Advice) -> Advice:
    """For a goal that cannot be met: the burn nearest to it, and those for lesser goals.

    These are NASA's goal; a green level; and, where neither can be met, about what the nearest burn reaches. With no
    limit on delta-v the nearest burn is very large, and goes last.
    """
    nearest = search_in(planner, advice).best_effort()
    lesser = [_lesser(planner, advice, nasa_goal(planner))]
    if not (lesser[0] and lesser[0].burn.level is Level.GREEN):
        lesser.append(_lesser(planner, advice, Goal(planner.analysis.thresholds.amber / 2)))
    if not any(lesser) and nearest and nearest.pc_combined:
        decade = 10.0 ** math.floor(math.log10(_REACHABLE * nearest.pc_combined))
        reached = Goal(float(f"{math.ceil(_REACHABLE * nearest.pc_combined / decade) * decade:.1g}"))
        lesser.append(_lesser(planner, advice, reached))
    found = sorted(filter(None, lesser), key=lambda offer: offer.goal.pc or 0.0)
    burns = [offer.burn for offer in found]
    if nearest:
        burns.insert(0 if planner.spacecraft.max_dv_m_s else len(burns), nearest)
    return replace(advice, burns=tuple(dict.fromkeys(burns)), lesser=next(iter(found), None))
