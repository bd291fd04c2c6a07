from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

import ccconsole
from ccconsole.cancellation import Cancelled, watching
from ccconsole.config.maneuver import Goal, SearchRequest
from ccconsole.config.spacecraft import Blackout
from ccconsole.errors import PlanningError
from ccconsole.maneuvers.advice import advise, window
from ccconsole.maneuvers.trade_spaces import axes_space, epoch_space
from ccconsole.probability.encounter import Principal
from ccconsole.probability.maximum import pc_max, pc_max_rough
from tests.maneuvers.cases import FAST, GENERATED, HOUR, NOW, grid_best_m_s, map_errors, planner_for
from tests.reference import expected, needs_data, real_message

LEADS_S = (1500.0, 10800.0)
BOUNDED = SearchRequest(Goal(1e-7), "V", *LEADS_S)
MESSAGE = FAST.message()


def check_against_a_grid(message):
    planner = planner_for(message)
    burns = advise(planner, BOUNDED).burns
    for burn in burns:
        (alone,) = ccconsole.plan(message, dv_m_s=burn.dv_m_s, lead_s=burn.lead_s)
        assert alone["pc"] <= 1e-7 and LEADS_S[0] <= burn.lead_s <= LEADS_S[1]
    assert [each.size_m_s for each in burns] == sorted(each.size_m_s for each in burns)
    assert grid_best_m_s(planner, 1e-7, LEADS_S, burns[0].size_m_s / 1.02, (48, 6)) == np.inf
    assert grid_best_m_s(planner, 1e-7, LEADS_S, burns[0].size_m_s * 1.1, (48, 2)) < np.inf


@pytest.mark.slow
@pytest.mark.parametrize("name", GENERATED)
def test_the_cheapest_burn_meets_its_target_and_no_burn_on_a_grid_is_cheaper(name):
    check_against_a_grid(GENERATED[name].message())


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("row", expected("nasa")[::9], ids=lambda row: row["file"][:24])
def test_the_cheapest_burn_on_real_messages(row):
    check_against_a_grid(real_message(f"nasa/{row['file']}"))


@needs_data
def test_burns_match_numerical_integration_on_real_messages():
    for row in expected("burns")[::4]:
        message = real_message(f"nasa/{row['file']}")
        (burn,) = ccconsole.plan(
            message,
            dv_m_s=float(row["dv_m_s"]),
            lead_s=float(row["lead_s"]),
            method="2d",
            burn_error=0,
            dynamics="two-body",
        )
        assert burn["miss_m"] == pytest.approx(float(row["miss_m"]), abs=0.05)
        assert burn["pc"] == pytest.approx(float(row["pc_2d"]), rel=0.01, abs=1e-30)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["fast", "curved"])
def test_a_target_just_under_the_present_pc_takes_a_tiny_burn_that_is_still_the_cheapest(name):
    planner = planner_for(GENERATED[name].message())
    target = 0.95 * planner.analysis.assessment.pc_counted
    best = advise(planner, SearchRequest(Goal(target), "V", *LEADS_S)).best
    assert best.pc <= target and grid_best_m_s(planner, target, LEADS_S, best.size_m_s / 1.02, (94, 2)) == np.inf


def test_a_small_burn_can_steer_into_the_other_object_and_is_not_offered():
    planner = planner_for(replace(FAST, radial_m=45.0, horizontal_m=0.0, approach_angle_deg=175.0).message())
    (toward,) = planner.burns([planner.period_s / 2], [(0.01, 0.0, 0.0)])
    assert toward.pc > 5 * planner.analysis.assessment.pc
    burns = advise(planner, BOUNDED).burns
    assert burns[0].dv_m_s[0] < 0 and all(each.pc <= 1e-7 for each in burns)
    assert any(each.dv_m_s[0] > 0.02 for each in burns)


def test_all_axes_do_at_least_as_well_as_any_direction_on_a_grid():
    planner, leads_s = planner_for(MESSAGE), (400.0, 1200.0)
    along, free = (advise(planner, SearchRequest(Goal(1e-7), axes, *leads_s)).best for axes in ("V", "VNC"))
    directions = np.random.default_rng(1).normal(size=(600, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    assert free.pc <= 1e-7 and free.size_m_s < 0.9 * along.size_m_s
    assert grid_best_m_s(planner, 1e-7, leads_s, free.size_m_s / 1.02, (3, 2), directions) == np.inf


def test_a_radial_goal_costs_what_the_half_orbit_formula_says():
    """4 dv / n of radial offset, on top of the 20 m that the secondary is above."""
    planner = planner_for(MESSAGE)
    best = advise(planner, SearchRequest(Goal(radial_m=200.0), "V", 1500.0, 4000.0)).best
    assert best.dv_m_s[0] == pytest.approx(-180.0 / 4 * 2 * np.pi / planner.period_s, rel=0.01)
    assert best.lead_s == pytest.approx(planner.period_s / 2, rel=0.03) and best.strategy == "radial"


def test_a_miss_goal_is_met_early_and_along_the_track():
    best = advise(planner_for(MESSAGE), SearchRequest(Goal(miss_m=2000.0))).best
    assert 2000 <= best.miss_m < 2010 and best.lead_s > 13 * 3600 and best.strategy == "along-track"


def test_the_box_goal_leaves_the_box_by_its_nearest_face():
    best = advise(planner_for(MESSAGE), SearchRequest(Goal(leave_box=True), "V", 1500.0, 4000.0)).best
    assert abs(best.rtn_m[0]) == pytest.approx(3 * np.hypot(6, 15) + 50, rel=0.01)


def test_waiting_costs_more_and_alternatives_include_a_late_burn():
    advice = advise(planner_for(MESSAGE), SearchRequest())
    assert advice.waiting.size_m_s[0] > 1.5 * np.nanmin(advice.waiting.size_m_s)
    assert np.nanmin(advice.waiting.size_m_s) == pytest.approx(advice.best.size_m_s, rel=0.06)
    assert min(each.lead_s for each in advice.burns) < 5800


def test_burn_error_widens_the_covariance_along_the_displacement():
    exact, rough = (ccconsole.plan(MESSAGE, dv_m_s=0.03, lead_s=50000, burn_error=error)[0] for error in (0, 0.5))
    assert rough["miss_m"] == exact["miss_m"] and rough["pc"] > 1e10 * exact["pc"]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["curved", "slow"])
def test_a_curvilinear_event_keeps_its_method_for_burns_and_its_map_is_within_a_tenth(name):
    message = GENERATED[name].message()
    planner, assessed = planner_for(message), ccconsole.assess(message)
    (zero,) = ccconsole.plan(message, dv_m_s=0.0, lead_s=5000)
    assert assessed["pc_method"] == zero["pc_method"] == "curvilinear"
    assert zero["pc"] == pytest.approx(assessed["pc"], rel=1e-9)
    burns = advise(planner, BOUNDED).burns
    assert {each.pc_method for each in burns} == {"curvilinear"}
    errors = map_errors(planner, epoch_space(planner, "V", LEADS_S, burns[0].size_m_s, (100, 100)))
    assert len(errors) == 100 and errors.max() < 0.1


def test_the_maps_maximum_pc_is_within_3_percent_of_the_exact_one():
    dice = np.random.default_rng(3)
    minor_m = 10 ** dice.uniform(0, 3, 500)
    sigmas_m = minor_m, minor_m * 10 ** dice.uniform(0, 2.5, 500)
    cases = Principal(*(each * dice.uniform(-1, 1, 500) ** 3 for each in sigmas_m), *sigmas_m)
    assert pc_max_rough(cases, 10.0) == pytest.approx(pc_max(cases, 10.0)[0], rel=0.03)


def test_map_cells_are_the_burns_that_they_stand_for():
    planner = planner_for(MESSAGE)
    for space in epoch_space(planner, "C", LEADS_S, 0.1, (21, 30)), axes_space(planner, "VN", 2800.0, 0.03, (21, 21)):
        for cell in (0, 0), (10, 10), (13, 4):
            lead_s, dv_m_s = space.burn_at(*cell)
            (burn,) = ccconsole.plan(MESSAGE, dv_m_s=dv_m_s, lead_s=lead_s)
            assert space.pc[cell] == pytest.approx(burn["pc_counted"], rel=0.03, abs=1e-12)
            assert space.miss_m[cell] == pytest.approx(burn["miss_m"]) and space.meets_goal[cell] == burn["meets_goal"]


def test_a_burn_in_the_middle_of_a_slow_encounter_cannot_clear_its_first_half():
    """With a straight-line miss of zero the rate is even about TCA."""
    planner = planner_for(replace(FAST, approach_angle_deg=0.1, radial_m=0.0, horizontal_m=0.0).message())
    early, late = planner.burns([8600.0, 0.0], [(0.5, 0.0, 0.0)] * 2)
    assert early.meets_goal and early.pc_spent < 1e-12
    assert (
        late.pc_spent == pytest.approx(planner.analysis.assessment.pc / 2, rel=0.1)
        and late.pc_combined >= late.pc_spent
    )


def test_an_event_that_already_meets_the_goal_gets_no_burn():
    (burn,) = advise(planner_for(replace(FAST, radial_m=400.0).message()), BOUNDED).burns
    assert burn.dv_m_s == (0, 0, 0) and burn.meets_goal


def test_the_search_keeps_out_of_a_repeating_blackout_and_uses_its_edge():
    planner = planner_for(MESSAGE)
    free = advise(planner, SearchRequest(Goal(1e-7), "V", 1500.0, 4500.0)).best
    start = free.epoch - 48 * HOUR - timedelta(seconds=400)
    blackout = Blackout(start, start + timedelta(seconds=900), "imaging", 86400.0)
    barred = planner_for(MESSAGE, blackouts=(blackout,))
    best = advise(barred, SearchRequest(Goal(1e-7), "V", 1500.0, 4500.0)).best
    assert best.meets_goal and not best.ruled_out and 399 < best.lead_s - free.lead_s < 430
    assert barred.burns([free.lead_s], [free.dv_m_s])[0].ruled_out == ("in a blackout (imaging)",)


def test_the_least_dv_and_the_allowed_axes_hold():
    best = advise(planner_for(MESSAGE, min_dv_m_s=0.3, axes="NC"), SearchRequest(Goal(1e-7))).best
    assert best.meets_goal and not best.ruled_out and best.dv_m_s[0] == 0
    assert best.size_m_s == pytest.approx(0.3, rel=1e-3)
    with pytest.raises(PlanningError, match="only along N, C"):
        advise(planner_for(MESSAGE, axes="NC"), BOUNDED)


def test_when_nothing_meets_the_goal_the_limit_is_named_and_the_best_is_shown():
    advice = advise(planner_for(MESSAGE, max_dv_m_s=0.008), BOUNDED)
    assert "the greatest delta-v, 0.008 m/s" in advice.limits[0]
    assert not any(each.meets_goal or each.ruled_out for each in advice.burns)
    assert advice.best.size_m_s == 0.008 and advice.best.pc < ccconsole.assess(MESSAGE)["pc"] / 10
    advice = advise(planner_for(MESSAGE, maneuverable=False), BOUNDED)
    assert not advice.burns and "cannot maneuver" in advice.limits[0]


def test_without_covariances_a_pc_goal_is_never_called_met_but_a_miss_goal_works():
    blind = replace(
        FAST, primary=replace(FAST.primary, sigmas_m=None), secondary=replace(FAST.secondary, sigmas_m=None)
    )
    planner = planner_for(blind.message())
    assert not advise(planner, BOUNDED).burns and not planner.burns([9000.0], [(1.0, 0, 0)])[0].meets_goal
    best = advise(planner, SearchRequest(Goal(miss_m=5000.0))).best
    assert best.meets_goal and best.level.word == "unknown"


def test_length_and_propellant_follow_the_rocket_equation():
    planner = planner_for(MESSAGE, mass_kg=1000.0, thrust_n=1.0, isp_s=200.0)
    short, long = planner.burns([9000.0] * 2, [(0.1, 0, 0), (1.0, 0, 0)])
    assert short.propellant_kg == pytest.approx(0.050984, rel=1e-4) and short.length_s == pytest.approx(
        99.997, rel=1e-4
    )
    assert long.too_long and not short.too_long


@pytest.mark.parametrize(("left_s", "most_s"), [(30 * 3600, 14.5 * 3600), (3 * 3600, 8700), (2400, 600), (900, 900)])
def test_a_late_message_still_gets_options(left_s, most_s):
    planner = planner_for(MESSAGE, MESSAGE.tca - timedelta(seconds=left_s))
    advice = advise(planner, SearchRequest(Goal(1e-7)))
    assert advice.window.max_lead_s == most_s and advice.best.meets_goal and not advice.best.past
    assert bool(advice.window.remark) == (left_s < 15 * 3600) and bool(advice.best.ruled_out) == (left_s < 1800)


def test_given_bounds_stand_against_the_timeline_and_the_command_lead_time():
    planner = planner_for(MESSAGE, NOW, command_lead_s=20 * 3600.0)
    assert window(planner, SearchRequest(None, None, 60.0, 1e5)) == window(
        planner_for(MESSAGE, NOW), SearchRequest(None, None, 60.0, 1e5)
    )
    assert window(planner, SearchRequest(None, None, 60.0, 1e5)).max_lead_s == 1e5
    assert window(planner_for(MESSAGE, NOW), SearchRequest(min_lead_s=7e4)).min_lead_s == 7e4
    clipped = window(planner, SearchRequest(max_lead_s=2e5))
    assert clipped.max_lead_s == 30 * 3600 and "already past" in clipped.remark


def test_a_search_can_be_stopped():
    def stop(_):
        raise Cancelled

    planner = planner_for(MESSAGE)
    with pytest.raises(Cancelled), watching(stop):
        advise(planner, BOUNDED)


def test_a_search_that_runs_out_of_time_says_so_and_offers_nothing(monkeypatch):
    monkeypatch.setattr("ccconsole.maneuvers.advice.SEARCH_S", -1.0)
    found = advise(planner_for(MESSAGE), BOUNDED)
    assert (found.burns, "was stopped" in found.limits[0]) == ((), True)
