"""The combined Pc, and whether a goal is met. A burn of zero keeps each Pc at that of its message."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

import ccconsole
from ccconsole.astro.burn import Burn
from ccconsole.config.maneuver import Goal
from ccconsole.config.policy import Level
from ccconsole.maneuvers.encounters import Effect, contained_burns, without_overlaps
from tests.maneuvers.cases import FAST, GENERATED, HOUR, NOW, flown, planner_for

# Neither is diluted and neither reports a Pc, so only our own Pc counts.
MESSAGE = replace(replace(FAST, radial_m=36.0).message(), pc_reported=None)
SECOND = replace(replace(FAST, radial_m=40.0).message(), pc_reported=None)
CLEAR = replace(FAST, radial_m=150.0).message()
NO_BURN = np.zeros(3)
LEAD_S = np.array(7200.0)


def exposure(message, event_id, **changes):
    return replace(planner_for(message).encounters.own, event_id=event_id, group=event_id, **changes)


def together(*others, message=MESSAGE):
    return replace(planner_for(message).encounters, own=exposure(message, "own"), others=others)


def pc_of(message):
    return ccconsole.assess(message)["pc"]


def meets(encounters, goal, dv_m_s=NO_BURN):
    return bool(encounters.judge(LEAD_S, np.array(dv_m_s), goal).shortfall <= 0)


def test_the_combined_pc_is_that_of_a_collision_in_any_event():
    encounters = together(exposure(MESSAGE, "twin"), exposure(SECOND, "third"))
    expected = 1 - (1 - pc_of(MESSAGE)) ** 2 * (1 - pc_of(SECOND))
    assert encounters.judge(LEAD_S, NO_BURN, Goal(1e-9)).combined == pytest.approx(expected, rel=1e-7)


def test_two_events_that_each_meet_the_goal_can_miss_it_together():
    encounters = together(exposure(MESSAGE, "twin"))
    assert meets(together(), Goal(1.5 * pc_of(MESSAGE)))
    assert not meets(encounters, Goal(1.99 * pc_of(MESSAGE)))
    assert meets(encounters, Goal(2.01 * pc_of(MESSAGE)))


@pytest.mark.parametrize(("own", "other"), [(MESSAGE, SECOND), (SECOND, MESSAGE)])
def test_of_two_sources_of_one_event_the_worse_counts(own, other):
    combined = together(exposure(other, "own"), message=own).judge(LEAD_S, NO_BURN, Goal(1e-9)).combined
    assert combined == pytest.approx(max(pc_of(own), pc_of(other)), rel=1e-7)


@pytest.mark.parametrize(("after_burn_s", "counts"), [(-60.0, False), (0.0, False), (0.5, True)])
def test_only_events_after_the_burn_count(after_burn_s, counts):
    other = exposure(SECOND, "other", tca=MESSAGE.tca - timedelta(seconds=7200 - after_burn_s))
    verdict = together(other).judge(LEAD_S, NO_BURN, Goal(1e-9))
    assert verdict.combined == pytest.approx(1 - (1 - pc_of(MESSAGE)) * (1 - counts * pc_of(SECOND)), rel=1e-7)


def test_another_event_is_moved_by_its_own_lead_time():
    dv_m_s = (0.001, 0.0, 0.0)
    encounters = replace(together(exposure(SECOND, "other", tca=MESSAGE.tca + HOUR)), burn_error=0.0)
    (effect,) = encounters.judge(LEAD_S, np.array(dv_m_s), Goal(1e-9)).effects
    assert effect.counted == pytest.approx(pc_of(flown(SECOND, 10800.0, dv_m_s)), rel=1e-2)


def test_a_screened_event_adds_no_pc_but_must_not_rise_in_level():
    assert meets(together(exposure(MESSAGE, "other", screened=True), message=CLEAR), Goal(1e-9))
    dv_m_s = (0.12, 0.0, 0.0)
    hit_by_the_burn = exposure(MESSAGE, "other").after(Burn(MESSAGE.tca - 2 * HOUR, dv_m_s).reversed(), 0.0)
    assert meets(together(), Goal(1e-9), dv_m_s)
    assert not meets(together(replace(hit_by_the_burn, screened=True)), Goal(1e-9), dv_m_s)


def test_a_distance_goal_must_be_met_by_every_source_but_not_by_other_events():
    goal = Goal(radial_m=100.0)
    assert meets(together(exposure(SECOND, "other"), message=CLEAR), goal)
    assert not meets(together(exposure(SECOND, "own"), message=CLEAR), goal)


@pytest.mark.parametrize(("factor", "met"), [(0.99, True), (1.01, False)])
def test_distance_goals_are_met_up_to_the_distance_itself(factor, met):
    below = replace(FAST, radial_m=-150.0, horizontal_m=200.0).message()
    assert meets(together(message=below), Goal(radial_m=factor * 150.0)) is met
    assert meets(together(message=below), Goal(miss_m=factor * 250.0)) is met


@pytest.mark.parametrize(("factor", "worse"), [(1.9, False), (2.1, True)])
def test_an_event_is_worsened_when_its_pc_doubles(factor, worse):
    other = exposure(SECOND, "other")
    effect = Effect(other, np.array(True), np.array(factor * pc_of(SECOND)), other.before.level)
    assert effect.worse == worse
    assert not effect._replace(reached=np.array(False)).worse


def test_a_negligible_pc_is_not_worse_unless_the_level_rises():
    effect = Effect(exposure(CLEAR, "other"), np.array(True), np.array(1e-10), np.array(Level.GREEN))
    assert not effect.worse
    assert effect._replace(counted=np.array(1e-8)).worse
    assert effect._replace(level=np.array(Level.AMBER)).worse


@pytest.mark.parametrize("late_s", [0.0, 60.0])
def test_a_burn_at_or_after_tca_changes_nothing(late_s):
    own = exposure(MESSAGE, "own")
    assert own.after(Burn(MESSAGE.tca + timedelta(seconds=late_s), (1.0, 0.0, 0.0)), 0.05) is own


def test_slow_events_of_one_pair_are_one_group_only_where_their_windows_overlap():
    slow = GENERATED["slow"].message()
    first = exposure(slow, "first")
    near = exposure(slow, "near", tca=slow.tca + timedelta(seconds=60))
    far = exposure(slow, "far", tca=slow.tca + 24 * HOUR)
    stranger = exposure(slow, "stranger", secondary_id="99999")
    *given, cover = without_overlaps([first, near, far, stranger])
    assert [one.group for one in given] == ["first", "first", "far", "stranger"]
    assert cover.group == "first"


@pytest.mark.parametrize(("factor", "met"), [(0.99, False), (1.01, True)])
def test_the_box_is_left_beyond_its_sigmas_and_its_margin(factor, met):
    limits = exposure(MESSAGE, "own").terms.limits
    sigma_m = np.hypot(FAST.primary.sigmas_m[0], FAST.secondary.sigmas_m[0])
    half_box_m = limits.box_sigmas * sigma_m + np.ravel(limits.box_margin_m)[0]
    message = replace(FAST, radial_m=-factor * half_box_m, horizontal_m=0.0).message()
    assert meets(together(message=message), Goal(leave_box=True)) is met


def test_the_shortfall_falls_as_the_distance_grows():
    """The search finds its burn by this slope."""
    shortfalls = [together().judge(LEAD_S, NO_BURN, Goal(radial_m=goal_m)).shortfall for goal_m in (900, 90, 37, 20)]
    assert shortfalls == sorted(shortfalls, reverse=True)


def test_a_burn_does_not_move_an_event_that_came_before_it():
    earlier = exposure(SECOND, "other", tca=MESSAGE.tca - 3 * HOUR)
    (effect,) = together(earlier).judge(LEAD_S, np.array([0.0, 9.0, 0.0]), Goal(1e-9)).effects
    assert not effect.reached
    assert effect.counted == pytest.approx(pc_of(SECOND), rel=1e-7)


def test_a_late_burn_cannot_take_back_the_pc_that_a_slow_encounter_has_built_up():
    slow = GENERATED["slow"].message()
    own = exposure(slow, "own")
    assert own.spent(np.array(86400.0)) == 0
    assert own.spent(np.array(-86400.0)) == pytest.approx(pc_of(slow), rel=0.02)


def with_red_inside(miss_m, plain):
    thresholds = replace(plain.terms.thresholds, red_miss_m=miss_m)
    return replace(plain, terms=replace(plain.terms, thresholds=thresholds))


@pytest.mark.parametrize(("miss_m", "met"), [(100.0, True), (1000.0, False)])
def test_a_low_pc_does_not_meet_the_goal_while_a_distance_rule_keeps_an_event_red(miss_m, met):
    clear = together(message=CLEAR)
    assert meets(replace(clear, own=with_red_inside(miss_m, clear.own)), Goal(1e-9)) is met
    assert meets(together(with_red_inside(miss_m, exposure(CLEAR, "other")), message=CLEAR), Goal(1e-9)) is met


@pytest.mark.parametrize("event_id", ["another", "some other"])
def test_a_distance_goal_ignores_other_events_whatever_their_ids(event_id):
    assert meets(together(exposure(SECOND, event_id), message=CLEAR), Goal(radial_m=100.0))


def test_a_forward_burn_delays_tca():
    """After one revolution the satellite is 3 dv t behind, and TCA is later by half its time to fly that far."""
    period_s = planner_for(MESSAGE).period_s
    speed_m_s = np.linalg.norm(MESSAGE.objects[0].state.velocity_m_s)
    moved = exposure(MESSAGE, "own").after(Burn(MESSAGE.tca - timedelta(seconds=period_s), (0.1, 0.0, 0.0)), 0.0)
    assert (moved.tca - MESSAGE.tca).total_seconds() == pytest.approx(3 * 0.1 * period_s / speed_m_s / 2, rel=0.05)


def test_each_run_of_overlapping_slow_events_is_a_group_of_its_own():
    slow = GENERATED["slow"].message()
    times = {"a": 0, "b": 60, "c": 86400, "d": 86460}
    found = without_overlaps([exposure(slow, name, tca=slow.tca + timedelta(seconds=s)) for name, s in times.items()])
    assert [one.group for one in found] == ["a", "a", "c", "c", "a", "c"]


@pytest.mark.parametrize(
    ("flown", "added", "contained"),
    [([1.0], [1.0], []), ([1.0], [0.4], [0.6]), ([], [-0.6], [0.6]), ([1.0], [-1.0], [2.0]), ([1.0], [], [1.0])],
)
def test_the_part_of_a_burn_that_a_message_contains_is_one_burn(flown, added, contained):
    arc = Burn(NOW, (0.02, 0.01, 0.0), 3600.0)
    other = Burn(NOW - HOUR, (0.01, 0.0, 0.0))
    first, *found = contained_burns([other, *map(arc.scaled, flown)], [*map(arc.scaled, added)])
    assert first == other and [burn.duration_s for burn in found] == [3600.0] * len(contained)
    assert [burn.dv_m_s for burn in found] == [pytest.approx((0.02 * share, 0.01 * share, 0)) for share in contained]
