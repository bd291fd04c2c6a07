"""What must hold after each step of a random story, as far as the product's inputs can tell."""

import itertools
import math
from collections import Counter

import numpy as np

from tests.stories.operator import impulse_of
from tests.stories.random_story import LEAST_LEAD_S, Story, is_what_if
from tests.stories.truth import level_of, stamp

PC_RATIO = 2.0  # how far the product's model of a burn may be off
CLEAR_SIGMAS = 12  # along the track: so far apart, any two solutions tell a burn from a fifth less of it
THOROUGHNESS = 0.15
_SEVERITY = ("green", "unknown", "amber", "red")


def play(folder, seed, thoroughness=THOROUGHNESS):
    """Returns how often each act and each check came up.

    `thoroughness` is the share of steps after which the two slow checks are made: the best burn, and a rebuild.
    """
    story = Story(folder, seed)
    try:
        for _ in story.steps():
            check(story, thoroughness)
    except Exception as error:
        burns = [f"# {burn.id}: {burn.state}, delivered {burn.share}" for burn in story.burns]
        heading = f"seed {seed}, {story.dynamics}, {'set' if story.operator.sets_clock else 'own'} clock"
        error.add_note("\n".join([f"{heading}, at {stamp(story.now_s)}", *story.operator.transcript, *burns]))
        raise
    finally:
        story.close()
    return Counter(story.counts)


def check(story, thoroughness):
    operator = story.operator
    shown = story.console.levels() if story.console else None
    events = operator.events()
    if shown is not None:
        levels = {event["id"]: event["level"] for event in events.values()}
        assert shown == levels, "the console differs from the commands"
    for meeting in story.upcoming():
        event = events[meeting.pair]
        no_level_is_too_low(story, meeting, event)
        if event["burn"]:
            (review,) = operator.ask("burn", event["id"])
            a_goal_that_is_met_is_truly_met(story, meeting, review)
            (burn,) = [burn for burn in story.burns if burn.id == review["id"]]
            a_confirmed_burn_closes_its_event(story, meeting, burn, event, review)
            if review["in_message"] == "unsure":
                story.unsure.append((meeting, burn))
    meetings = story.upcoming(LEAST_LEAD_S)
    if story.generator.random() < thoroughness and meetings:
        meeting = story.generator.choice([meeting for meeting in meetings if events[meeting.pair]["open"]] or meetings)
        the_best_burn_clears_the_true_orbit(story, meeting, events)
    if story.generator.random() < thoroughness:
        operator.ask("rebuild")
        story.counts["rebuilds"] += 1
        before = dict(_values(events))
        after = dict(_values(operator.events()))
        changed = [path for path in before | after if not _is_same(before.get(path), after.get(path))]
        assert not changed, f"rebuild changed {changed}"


def _is_same(one, other):
    """Messages are moved in batches, on which the last digits depend."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-6)
    return one == other


def _values(record, path=()):
    """Each value of nested records, with its path."""
    if not isinstance(record, dict | list):
        yield path, record
        return
    for key, part in record.items() if isinstance(record, dict) else enumerate(record):
        yield from _values(part, (*path, key))


# What the inputs can tell


def _rests_on(message, burn):
    """It has what really became of the burn."""
    solution = message.solution(burn.satellite)
    if solution is None or solution.made_s <= burn.intended.epoch_s:
        return False
    return burn.flown in solution.burns or not burn.share


def _shows(message, burn):
    """And it says so: it rests on tracking, or the name of its ephemeris has the time of its making."""
    return _rests_on(message, burn) and not message.solution(burn.satellite).ephemeris.endswith(".oem")


def _clearly_tracked(story, meeting, burn):
    """The event has tracking from before the burn and from after it, and no other burn confuses the two."""
    messages = [message for message in story.messages_on(meeting) if message.solution(burn.satellite)]
    solutions = [message.solution(burn.satellite) for message in messages]
    tracked = [solution for solution in solutions if solution.observed_s]
    is_tracked_before = any(solution.observed_s[1] < burn.intended.epoch_s for solution in tracked)
    if not is_tracked_before or solutions[-1] not in tracked or not _shows(messages[-1], burn):
        return False
    if solutions[-1].observed_s[1] < max(solution.observed_s[1] for solution in tracked):
        return False
    if burn.satellite == story.trusted and 0 < burn.share < 1:  # a part of a burn may be routine thrust
        return False
    others = [other for other in story.burns_of(burn.satellite) if other is not burn and other.share is not None]
    if any(other.state not in ("cancelled", "failed") for other in others):
        return False
    state = solutions[-1].body.orbit.state
    moved_m = np.linalg.norm(state(meeting.near_s, [burn.intended])[:3] - state(meeting.near_s)[:3])
    return moved_m > CLEAR_SIGMAS * story.sigmas_m[1]


def _past_cases(story, message, burn, trusts_commands):
    """What the burn may have been, for all that the inputs say. The product must be right for one of these."""
    if burn.share == 1 or burn.is_share_recorded or burn.state in ("cancelled", "failed"):
        return [burn.flown]
    if not burn.share and burn.is_standing and not (trusts_commands and burn.state == "commanded"):
        return [burn.flown]  # nobody said that it was flown
    if _shows(message, burn) or any(_clearly_tracked(story, meeting, burn) for meeting in story.meetings):
        return [burn.flown]
    if any(_rests_on(other, burn) for other in story.received):
        return [burn.flown, burn.intended]
    return [burn.intended]


def true_pc(story, meeting, future, trusts_commands=False):
    """Of the event's message in force, on the true orbits followed by the `future` pairs of satellite and impulse.

    With `trusts_commands`, a commanded burn of which nothing more is known counts as flown.
    """
    message = story.message_in_force(meeting)
    past = [burn for burn in story.burns if burn.share is not None and burn.satellite in meeting.pair]
    pcs = []
    for impulses in itertools.product(*(_past_cases(story, message, burn, trusts_commands) for burn in past)):
        burns = [*zip((burn.satellite for burn in past), impulses, strict=True), *future]
        orbits = {name: [impulse for owner, impulse in burns if owner == name] for name in meeting.pair}
        pcs.append(message.risk(orbits).pc)
    return min(pcs)


def _pending(story, without=()):
    return [(burn.satellite, burn.intended) for burn in story.burns if burn.is_pending and burn not in without]


def _is_at_least(level, pc):
    return _SEVERITY.index(level) >= _SEVERITY.index(level_of(pc / PC_RATIO))


# The invariants


def no_level_is_too_low(story, meeting, event):
    pending = [burn for burn in story.burns if burn.is_pending]
    for missing in [pending, [], *([burn] for burn in pending)]:
        pc = true_pc(story, meeting, _pending(story, missing))
        story.counts["true reds"] += level_of(pc) == "red"
        assert _is_at_least(event["level"], pc), f"level too low: {event['id']} is {event['level']} at {pc:.1e}"
    pc = true_pc(story, meeting, _pending(story), trusts_commands=True)
    if event["scheduled"]:
        level = event["scheduled"]["level"]
        assert _is_at_least(level, pc), f"scheduled too low: {event['id']} is {level} at {pc:.1e}"
    assert event["open"] or level_of(pc / PC_RATIO) == "green", f"closed at risk: {event['id']} at {pc:.1e}"


def a_goal_that_is_met_is_truly_met(story, meeting, review):
    if review["meets_goal"]:
        pc = true_pc(story, meeting, _pending(story), trusts_commands=True)
        story.counts["goals met"] += 1
        assert pc <= PC_RATIO * review["goal"]["pc"], f"goal not met: {review['id']} leaves {pc:.1e}"


def the_best_burn_clears_the_true_orbit(story, meeting, events):
    """Where no burn is needed, the best is one of zero."""
    event = events[meeting.pair]
    best = story.operator.ask("maneuver", event["id"], "--cheapest")[0]
    if not best["meets_goal"]:
        story.counts["no burn found"] += 1
        return
    impulse = impulse_of(best)
    satellite = event["primary"]["id"]
    future = [*_pending(story, story.replaced_by_a_new_burn(meeting)), (satellite, impulse)]
    is_needed = any(impulse.dv_m_s)
    story.counts["burns recommended" if is_needed else "no burn needed"] += 1
    later = [other for other in story.upcoming() if satellite in other.pair and other.near_s > impulse.epoch_s]
    for other in later if is_needed else [meeting]:
        pc = true_pc(story, other, future)
        assert pc <= PC_RATIO * 1e-9, f"best burn fails: {impulse} for {event['id']} leaves {set(other.pair)} {pc:.1e}"
    if is_needed:
        story.recommended[meeting.pair] = impulse


def a_confirmed_burn_closes_its_event(story, meeting, burn, event, review):
    if burn.share != 1 or not _clearly_tracked(story, meeting, burn):
        return
    assert review["tracking"] == "confirmed", f"not confirmed: {burn.id} is {review['tracking']}"
    story.counts["burns confirmed"] += 1
    others = [other for other in story.burns if other.satellite in meeting.pair and other is not burn]
    messages = [message for message in story.received if message.pair == meeting.pair]
    if any(other.state not in ("cancelled", "failed") for other in others) or any(map(is_what_if, messages)):
        return
    orbits = {name: [burn.flown] if name == burn.satellite else [] for name in meeting.pair}
    if max(message.risk(orbits).pc for message in messages) < 1e-12:
        story.counts["events closed"] += 1
        said = (event["level"], event["open"], review["in_message"] == "unsure")
        assert said == ("green", False, False), f"needless alarm: {event['id']} (level, open, asked) is {said}"
