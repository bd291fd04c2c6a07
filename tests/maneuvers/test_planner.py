from datetime import timedelta

import pytest

from ccconsole.config.maneuver import Goal
from ccconsole.errors import PlanningError
from tests.maneuvers.cases import FAST, NOW, planner_for

MESSAGE = FAST.message()
LEFT_S = 30 * 3600.0


def select(lead_s, dv_m_s, force=False, **spacecraft):
    planner = planner_for(MESSAGE, NOW, **spacecraft)
    return planner.select(planner.burns([lead_s], [(dv_m_s, 0.0, 0.0)])[0], force)


def test_a_burn_must_be_commanded_the_command_lead_time_before_its_ignition():
    """1000 kg * 0.201 m/s / 1 N is 201 s, half of which is before the epoch."""
    selected = select(9000.0, 0.201, command_lead_s=600.0, mass_kg=1000.0, thrust_n=1.0)
    assert selected.epoch == MESSAGE.tca - timedelta(seconds=9000)
    assert selected.command_lead_s == pytest.approx(700.5)
    assert select(9000.0, 0.201, command_lead_s=600.0).command_lead_s == 600.0


def test_a_burn_that_misses_the_goal_is_only_expected_to_stay_green():
    planner = planner_for(MESSAGE, NOW)
    assert select(9000.0, 0.2).goal == planner.goal
    assert select(9000.0, 1e-5).goal == Goal(planner.analysis.thresholds.amber) != planner.goal


def test_force_overrides_the_constraints_but_not_the_clock():
    with pytest.raises(PlanningError, match="ruled out: inside the command lead time"):
        select(LEFT_S, 0.2)
    assert select(LEFT_S, 0.2, force=True).epoch == NOW
    with pytest.raises(PlanningError, match="is already past"):
        select(LEFT_S + 1, 0.2, force=True)
    with pytest.raises(PlanningError, match="burn of zero"):
        select(9000.0, 0.0, force=True)
