"""Goals, burns and advice in words."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from rich.text import Text

from ccconsole.astro.burn import Burn
from ccconsole.config.maneuver import Goal
from ccconsole.config.policy import Level
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.events.burns import ScheduledBurn
from ccconsole.events.deadlines import burn_deadlines
from ccconsole.events.journal import BurnSelection
from ccconsole.maneuvers.advice import Advice, nasa_goal
from ccconsole.maneuvers.drag import DragThruster
from ccconsole.maneuvers.planner import AssessedBurn, Planner
from ccconsole.maneuvers.review import Contains, Review
from ccconsole.views import drag
from ccconsole.views import formatting as fmt

_NEGLIGIBLE = 1e-12
SEARCHING = "Searching for the cheapest burn..."


def goal_text(goal: Goal) -> str:
    parts = (
        goal.pc and f"Pc under {goal.pc:.3g}".replace("e-0", "e-"),
        goal.miss_m and f"a miss over {fmt.metres(goal.miss_m)} m",
        goal.radial_m and f"a radial offset over {fmt.metres(goal.radial_m)} m",
        goal.leave_box and "a miss outside the avoidance box",
    )
    return " and ".join(part for part in parts if part)


def size(m_s: float) -> str:
    return fmt.dv((m_s, 0.0, 0.0)).removeprefix("+")


def seconds(length_s: float) -> str:
    return f"{length_s:.3g} s" if length_s < 600 else fmt.duration(length_s)


def mass(kg: float) -> str:
    return f"{kg * 1000:.3g} g" if kg < 0.9995 else f"{kg:.3g} kg"


def outcome(burn: AssessedBurn) -> Text:
    counted = f" ({fmt.pc(burn.pc_counted)} counts)" if burn.has_higher_pc else ""
    if burn.pc_max is not None and not counted:
        counted = f" (maximum {fmt.pc(burn.pc_max)})"
    combined = ""
    if fmt.pc(burn.pc_combined) != fmt.pc(burn.pc_counted):
        combined = f" ({fmt.pc(burn.pc_combined)} in all)"
    return Text.assemble(
        (f"{fmt.dv(burn.dv_m_s)} at {burn.epoch:%H:%M:%S}", "strong"),
        f": miss {fmt.metres(burn.miss_m)} m ({fmt.rtn(burn.rtn_m)}), ",
        f"Pc {fmt.pc(burn.pc, burn.pc_method)}{counted}{combined}, ",
        fmt.badge(burn.level),
        ".",
    )


def cautions(burn: AssessedBurn) -> Iterator[str]:
    """Warnings about a burn: constraints that it breaks, and other events that it worsens or does not clear."""
    if burn.ruled_out:
        yield f"Ruled out: {'; '.join(burn.ruled_out)}."
    if burn.breach:
        yield fmt.sentence(burn.breach.text)
    for other in burn.others:
        name = f"{other.name} ({other.tca:%m-%d %H:%M})"
        if other.worse:
            yield f"It worsens {name}: Pc {fmt.pc(other.pc_before)} to {fmt.pc(other.pc)}, {other.level.word}."
        elif other.level >= Level.AMBER:
            yield f"It {'leaves' if other.reached else 'comes too late for'} {name}: {other.level.word}."
    yield from filter(None, [cut_off(burn)])
    if burn.size_m_s and burn.pc_spent > max(burn.pc_counted or 0.0, _NEGLIGIBLE):
        yield f"The encounter is slow: Pc {fmt.pc(burn.pc_spent)} builds up before the burn, and stays."


def cut_off(burn: AssessedBurn) -> str | None:
    """For a burn of which a part is worse than none."""
    worse = burn.cut_off.worse
    if worse is None:
        return None
    whose = "Pc" if worse.is_own else f"the Pc of {worse.exposure.name}"
    before = worse.exposure.before
    return (
        f"If it stops early, at {worse.share * 100:.0f} %, it is worse than no burn: {whose} goes from "
        f"{fmt.pc(float(before.pc))} to {fmt.pc(worse.pc)}, {worse.level.word}."
    )


def alternatives(advice: Advice, planner: Planner) -> Iterator[str]:
    """The burns that are offered beside the cheapest, and why."""
    best = advice.best
    if (cheaper := _cheaper_breach(advice)) and cheaper.breach:
        yield f"{named(cheaper)} is cheaper, but {cheaper.breach.text}."
    if advice.safe:
        yield f"The cheapest burn that is safe at every size is {named(advice.safe)}."
    elif best and best.meets_goal and best.cut_off.worse:
        yield "No burn was found that is safe at every size; try other lead times or axes."
    if best and advice.lesser:
        goal, burn = advice.lesser
        practice = " (1.5 decades under red, NASA's practice)" if goal == nasa_goal(planner) else ""
        if best.meets_goal:
            share = f"{burn.size_m_s / best.size_m_s * 100:.0f} % of the delta-v"
            yield f"For {goal_text(goal)}{practice}, {share} would do: {named(burn)}."
        else:
            yield f"A goal of {goal_text(goal)}{practice} can be met, by {named(burn)}."
    if advice.spaced:
        rest_s, size_m_s = advice.spaced
        yield (
            f"With one firing in each revolution, about {size(float(f'{size_m_s:.2g}'))} would do: "
            f'set min_rest = "{rest_s / 60:.0f}min".'
        )


def _cheaper_breach(advice: Advice) -> AssessedBurn | None:
    """The cheapest burn, where another is recommended since that keeps the formation."""
    cheapest = min((burn for burn in advice.burns if burn.meets_goal), key=lambda burn: burn.size_m_s, default=None)
    return cheapest if cheapest and cheapest.breach and cheapest is not advice.best else None


def named(burn: AssessedBurn) -> str:
    return f"{fmt.dv(burn.dv_m_s)} at {burn.epoch:%m-%d %H:%M:%S}Z"


def refusal(advice: Advice, planner: Planner) -> str:
    """Why there is no cheapest burn to select, and the option with which there would be one."""
    cause = next(recommendation(advice, planner))
    if advice.lesser is None:
        return cause
    option = f"--target-pc {advice.lesser.goal.pc:.3g}".replace("e-0", "e-")
    return " ".join([cause, *alternatives(advice, planner), f"Give {option} to select that."])


def remarks(planner: Planner) -> Iterator[str]:
    """Notes that apply to every burn of this planner."""
    if planner.replay:
        yield f"The event is past: planned as of its latest message, {planner.now:%Y-%m-%d %H:%M}Z."
    if planner.analysis.message.objects[0].maneuverable is False and planner.spacecraft == Spacecraft():
        yield f"The message says that {planner.analysis.assessment.primary.name} cannot maneuver."
    if isinstance(planner.thruster, DragThruster):
        yield from filter(None, [drag.density_doubt(planner.thruster)])
    yield from planner.notes


def error_text(planner: Planner) -> str:
    return drag.error_text(planner.burn_error, planner.spacecraft.maneuvers_by_drag)


def means(planner: Planner) -> str:
    """How the satellite makes a burn, where that is not by thrust."""
    return drag.density_text(planner.thruster) if isinstance(planner.thruster, DragThruster) else ""


def shortfall(advice: Advice) -> str:
    if advice.given_up:
        return f"No burn was found for {goal_text(advice.goal)}: {advice.limits[0]}."
    return f"No burn reaches {goal_text(advice.goal)}. What limits it: {'; '.join(advice.limits)}."


def recommendation(advice: Advice, planner: Planner) -> Iterator[str]:
    best = advice.best
    goal = goal_text(advice.goal)
    if advice.limits:
        yield shortfall(advice)
    if best is None:
        return
    if not best.size_m_s:
        further = "" if planner.encounter is planner.analysis.encounter else "further "
        if planner.replaces:
            yield f"Cancel the planned burn {planner.replaces}: without it, the goal of {goal} is met."
        else:
            yield f"No {further}burn is needed for {goal}."
        return
    events = sum(other.reached and other.event_id != planner.encounters.own.event_id for other in best.others)
    goal += f", with {fmt.count(events, 'other event')} counted," if events and advice.goal.pc else ""
    burn = named(best)
    if best.meets_goal:
        verb = "would have been" if planner.replay else "is"
        keeping = "that keeps the formation, " if _cheaper_breach(advice) else ""
        yield f"The cheapest burn {keeping}for {goal} {verb} {burn} ({best.strategy} separation)."
        yield from _timing(best, advice, planner)
    elif not (advice.lesser and advice.lesser.burn == best):
        yield f"The best there is: {burn} (Pc {fmt.pc(best.pc, best.pc_method)}, {best.level.word})."
    yield from cautions(best)
    yield from alternatives(advice, planner)
    yield from filter(None, [unchecked(advice)])


def _timing(best: AssessedBurn, advice: Advice, planner: Planner) -> Iterator[str]:
    """When the best burn fires, its deadlines where they are not the usual ones, and how long a start can wait."""
    if not best.burn.duration_s:
        return
    yield f"It {firing_text(best.burn)}."
    tca = planner.encounters.tca
    last_command = best.burn.start - timedelta(seconds=planner.spacecraft.command_lead_s)
    if planner.now < last_command < tca - timedelta(seconds=planner.timeline.uplink_s):
        due = burn_deadlines(planner.timeline, tca.timestamp(), last_command.timestamp(), planner.now.timestamp())
        command, uplink = (f"{datetime.fromtimestamp(due_s, UTC):%m-%d %H:%M}Z" for due_s in due)
        yield f"That is earlier than the timeline allows for: command it by {command}, and uplink it by {uplink}."
    if advice.waiting and advice.waiting.last_start_s is not None:
        latest_s = min(advice.waiting.last_start_s, *(burn.lead_s - burn.burn.spans_s[0][0] for burn in advice.burns))
        last_start = f"{planner.epoch(latest_s):%m-%d %H:%M}Z"
        yield f"The last start that still meets the goal is {last_start}, and it may need much more delta-v."


def firing_text(burn: Burn) -> str:
    """As in: It ignites at 03-13 21:30:00Z, and fires for 2h10m."""
    if burn.air:
        return drag.turn_text(burn)
    ignition = f"ignites at {burn.start:%m-%d %H:%M:%S}Z"
    if len(burn.spans_s) == 1:
        return f"{ignition}, and fires for {seconds(burn.duration_s)}"
    train = f"{len(burn.spans_s)} times, for {seconds(burn.thrust_s)} in all"
    return f"{ignition}, and fires {train}, until {burn.end:%m-%d %H:%M}Z"


def unchecked(advice: Advice) -> str | None:
    return advice.unchecked and f"The burns could not be checked with the full force model: {advice.unchecked}."


def selection_remarks(planner: Planner, burn: AssessedBurn, selection: BurnSelection) -> Iterator[str]:
    """What speaks against a burn that has just been selected."""
    yield from cautions(burn)
    if not burn.meets_goal:
        kept = goal_text(selection.goal)
        yield f"It misses the goal, {goal_text(planner.goal)}; new messages are checked for {kept}."


def state_text(burn: ScheduledBurn) -> str:
    """It follows the planned delta-v, so it names the achieved one if there is one."""
    if burn.replaced_by:
        return f"replaced by {burn.replaced_by}"
    return f"{burn.state}, {fmt.dv(burn.achieved_m_s)} achieved" if burn.achieved_m_s else burn.state


def standing(review: Review) -> Text:
    """The selected burn, as the latest message judges it."""
    order = review.order
    burn = review.order.burn
    name = "Selected burn" if order.is_selected else "Burn"
    text = Text(f"{name} {order.id}: {fmt.dv(burn.dv_m_s)} at {fmt.moment(burn.epoch)}, {state_text(order)}.")
    if burn.duration_s and order.is_pending:
        text.append(f" It {firing_text(burn)}.")
    if review.encounters is not None and order.is_live and not review.unsure and not order.is_short:
        lead_in = "The latest message contains it" if review.contains is Contains.YES else "With it"
        text.append(f" {lead_in}: Pc {fmt.pc(review.pc)}, {review.level.word}.")
    if order.is_confirmed:
        text.append(f" {fmt.sentence(order.tracking_text)}")
    for warning in review.warnings:
        if warning == review.warning:
            text.append(f" {fmt.sentence(f'RECHECK: {warning}')}", "red")
        else:
            text.append(f" {fmt.sentence(warning)}", "warning")
    return text
