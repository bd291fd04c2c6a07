"""The delta-v over the B-plane, and a map's range."""

from dataclasses import replace

import numpy as np
import pytest

from ccconsole.astro.burn import Dynamics
from ccconsole.maneuvers.reach import cheapest_to_reach
from tests.maneuvers.cases import FAST, MU, coast, kick, planner_for, state_of

MESSAGE = FAST.message()
CELL_M = np.array([20.0, 4.0])


def reach(moves_m, axes, **spacecraft):
    planner = replace(planner_for(MESSAGE, **spacecraft), dynamics=Dynamics.TWO_BODY)
    points_m = planner.encounter.plane_miss_m + np.array(moves_m)
    return planner, cheapest_to_reach(planner, points_m, CELL_M, axes, (600.0, 12000.0), 0.5)


@pytest.mark.parametrize("axes", ["V", "VC", "VNC"])
def test_a_burn_that_is_integrated_arrives_at_its_point(axes):
    moves_m = [(600.0, 40.0), (-900.0, -30.0), (-600.0, 40.0), (900.0, -30.0)]
    planner, found = reach(moves_m, axes)
    assert found.reached.sum() == (2 if axes == "V" else 4)  # along V, a satellite that rises also falls behind
    for move_m, lead_s, dv_m_s, reached in zip(moves_m, *found, strict=True):
        shift_m = coast(kick(coast(state_of(MESSAGE), -lead_s), dv_m_s), lead_s)[:3] - state_of(MESSAGE)[:3]
        assert np.all(np.abs(-planner.encounter.plane_axes @ shift_m - np.multiply(move_m, reached)) <= CELL_M)


def test_the_cheapest_radial_separation_is_a_quarter_of_the_mean_motion_for_each_metre():
    rate = np.sqrt(MU / np.linalg.norm(state_of(MESSAGE)[:3]) ** 3)
    _, found = reach([(horizontal_m, 100.0) for horizontal_m in np.arange(-3000.0, 3000.0, 20.0)], "V")
    assert np.abs(found.dv_m_s[found.reached, 0]).min() == pytest.approx(100.0 * rate / 4, rel=0.03)


def test_a_point_that_takes_more_than_the_satellite_has_is_out_of_reach():
    assert reach([(0.0, 100.0)], "VNC")[1].reached.all()
    assert not reach([(0.0, 100.0)], "VNC", max_dv_m_s=0.02)[1].reached.any()


def test_the_command_draws_the_b_plane_and_takes_a_range(ops):
    file = ops.drop(MESSAGE)
    text = ops.text("maneuver", file, "--map", "b")
    for words in "Delta-v by radial and horizontal miss, along V, N, C", "X no burn", "o edge of the goal", "cm/s":
        assert words in text
    assert "out of reach with 1 cm/s" in ops.text("maneuver", file, "--map", "b", "--max-dv", "1cm/s")
    _, lines = ops.text("maneuver", file, "--map=c", "--max-dv=2", "--min-lead=1h", "--max-lead=3h").split("Pc by")
    assert "+200\u2524" in lines and "-200\u2524" in lines
    assert "-3h" in lines and "-1h" in lines and "TCA" not in lines
    assert ops.run("maneuver", file, "--max-dv", "1")[0] == ops.run("maneuver", file, "--map=v", "--max-dv=0")[0] == 2
