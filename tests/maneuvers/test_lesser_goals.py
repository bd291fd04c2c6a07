"""The burn for NASA's goal beside a dear one, the goal that would work, and the Pc that counts in tables."""

import re
from dataclasses import replace

import pytest

from ccconsole.config.maneuver import Goal, SearchRequest
from ccconsole.demo.conjunctions import Craft
from ccconsole.maneuvers.advice import advise
from tests.maneuvers.cases import FAST, NOW, TWO_BODY, grid_best_m_s, planner_for

EVENT = "90001-91001"
LEADS = SearchRequest(None, None, 3000.0, 9000.0)


@pytest.mark.slow
def test_a_dear_goal_has_the_burn_for_one_and_a_half_decades_under_red_beside_it():
    planner = replace(planner_for(replace(FAST, radial_m=48.0).message(), NOW), forces=None)
    advice = advise(planner, replace(LEADS, goal=Goal(1e-13)))
    goal, burn = advice.lesser
    assert goal == Goal(3.16e-6) and burn == advice.burns[-1] and not burn.meets_goal
    least_m_s = grid_best_m_s(planner, 3.16e-6, (3000.0, 9000.0), 1.2 * burn.size_m_s, (40, 100))
    assert burn.size_m_s == pytest.approx(least_m_s, rel=0.03) and advice.best.size_m_s > 3 * burn.size_m_s
    assert advise(planner, replace(LEADS, goal=Goal(1e-7))).lesser is None


@pytest.mark.slow
@pytest.mark.parametrize(("most_m_s", "nasa"), [(0.009, True), (0.003, False)])
def test_a_refusal_names_a_goal_that_is_then_met(ops, most_m_s, nasa):
    ops.paths.config.write_text(f"{TWO_BODY}[satellites.90001]\nmax_dv_m_s = {most_m_s}\n")
    ops.drop(FAST.message())
    status, _, refusal = ops.run("decide", EVENT, "mitigate", "--cheapest")
    assert status and "nothing was selected" in refusal and ("NASA's practice" in refusal) == nasa
    option = re.search(r"Give (--target-pc \S+) to select that", refusal)[1].split()
    (event,) = ops.json("decide", EVENT, "mitigate", *option)
    assert event["scheduled"]["pc"] <= float(option[1])


def test_a_table_shows_the_maximum_pc_where_that_counts(ops):
    wide = Craft("91001", "FRAGMENT 1", sigmas_m=(3000.0, 30000.0, 3000.0))
    path = ops.drop(replace(FAST, secondary=wide).message())
    (burn,) = ops.json("maneuver", path, "--dv=0.02", "--lead=6h")
    assert burn["pc_counted"] > 5 * burn["pc"]
    for words in (["--dv=0.02", "--lead=6h"], []):
        assert f"{burn['pc_counted']:.1e}^" in ops.text("maneuver", path, *words)
