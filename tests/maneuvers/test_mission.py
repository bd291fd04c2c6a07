from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from sgp4.api import Satrec, jday

from ccconsole.astro.burn import Dynamics
from ccconsole.config.maneuver import ManeuverSettings
from ccconsole.config.spacecraft import Blackout, Spacecraft, StationKeepingBurn
from ccconsole.maneuvers.mission_cost import mission_cost
from ccconsole.maneuvers.table import burn_table, traces
from tests.maneuvers.cases import FAST, HOUR, MU, NOW, case_for, coast, flown, kick, planner_for, state_of, with_state

MESSAGE = FAST.message()
STARLINK = (
    "1 44937U 20001Z   22272.52136386 -.00000745  00000+0 -31120-4 0  9997",
    "2 44937  53.0548 210.2777 0001443  83.0631 277.0522 15.06393387150649",
)
DEBRIS = (
    "1 43406U 12073D   22272.74034628  .00008296  00000+0  83006-3 0  9993",
    "2 43406  97.9471 196.5364 0090895 225.9886 133.3815 14.88613293478469",
)


def mathworks():
    """The example's two element sets at its TCA, with its sigmas and its radius of 8 m."""
    tca, sigmas_m = datetime(2022, 10, 3, 8, 6, 49, 830000, tzinfo=UTC), (100.0, 300.0, 100.0)
    crafts = {name: replace(getattr(FAST, name), sigmas_m=sigmas_m, radius_m=4.0) for name in ("primary", "secondary")}
    message = replace(FAST, tca=tca, created=tca - 24 * HOUR, **crafts).message()
    for index, lines in enumerate((STARLINK, DEBRIS)):
        _, r_km, v_km_s = Satrec.twoline2rv(*lines).sgp4(*jday(2022, 10, 3, 8, 6, 49.83))
        message = with_state(message, 1e3 * np.array(r_km + v_km_s), index)
    return message


def axis_m(state):
    return 1 / (2 / np.linalg.norm(state[:3]) - state[3:] @ state[3:] / MU)


def test_the_mathworks_example():
    planner = planner_for(mathworks())
    assert planner.analysis.assessment.miss_m == pytest.approx(17.173, abs=0.002)
    assert planner.analysis.assessment.pc == pytest.approx(5.7166e-4, rel=1e-4)
    (burn,) = planner.burns([3.5 * 5735.6], [(0.41087, 0.0, 0.0)])
    cost = mission_cost(planner, burn)
    radial_m, along_m, _ = (np.interp(0.0, cost.hours, part) for part in cost.relative_m.T)
    assert np.hypot(radial_m, along_m) == pytest.approx(24750, abs=25) and along_m < 0
    before, after = (state_of(each)[:3] for each in (mathworks(), flown(mathworks(), burn.lead_s, burn.dv_m_s)))
    assert radial_m == pytest.approx(np.linalg.norm(after) - np.linalg.norm(before), rel=0.003)
    assert burn.miss_m == pytest.approx(22900, abs=50) and burn.pc < 1e-20


@pytest.mark.parametrize("dv_m_s", [(0.41087, 0.0, 0.0), (-0.2, 0.3, 0.1)])
def test_the_return_burns_restore_the_orbit_when_flown_numerically(dv_m_s):
    message = mathworks()
    planner = planner_for(message)
    cost = mission_cost(planner, *planner.burns([8000.0], [dv_m_s]))
    start = coast(state_of(message), -8000.0)
    for returns in cost.to_orbit, cost.to_slot:
        state, time = kick(start, dv_m_s), cost.burn.epoch
        for impulse in returns:
            assert impulse.epoch > message.tca
            state, time = kick(coast(state, (impulse.epoch - time).total_seconds()), impulse.dv_m_s), impulse.epoch
        assert abs(axis_m(state) - axis_m(start)) < 0.01
        apart_m = np.linalg.norm(state[:3] - coast(start, (time - cost.burn.epoch).total_seconds())[:3])
        assert apart_m == pytest.approx(abs(cost.slot_offset_m) if returns is cost.to_orbit else 0.0, rel=0.01, abs=1.0)
    assert cost.total_m_s(cost.to_orbit) == pytest.approx(2 * np.linalg.norm(dv_m_s), rel=1e-5)


def test_drifts_follow_the_closed_forms_of_a_sun_synchronous_orbit():
    planner = planner_for(MESSAGE, box_ground_track_m=1000.0)
    cost = mission_cost(planner, *planner.burns([9000.0], [(0.05, 0.0, 0.0)]))
    radius_m = 6378137.0 + 550e3
    share = 2 * 0.05 / np.sqrt(MU / radius_m)
    assert cost.drift.axis_m == pytest.approx(share * radius_m, rel=1e-3)
    assert cost.drift.period_s == pytest.approx(1.5 * share * planner.period_s, rel=1e-3)
    assert cost.drift.along_track_m_day == pytest.approx(-3 * 0.05 * 86400, rel=1e-3)
    assert cost.drift.ground_track_m_day == pytest.approx(-1.5 * share * 86400 * 465.1, rel=0.01)
    assert cost.drift.solar_time_s_day == pytest.approx(-3.5 * share * 86400 / 365.24, rel=0.01)
    assert cost.excursions[1].days_in_box == pytest.approx(1.25, rel=0.02)


@pytest.mark.parametrize(("offset_m", "sign"), [(None, 1), (-20.0, 1), (20.0, -1)])
def test_the_helpful_direction_is_toward_the_reference_orbit(offset_m, sign):
    planner = planner_for(MESSAGE, axis_offset_m=offset_m)
    assert mission_cost(planner, *planner.burns([9000.0], [(0.05, 0.0, 0.0)])).helpful_sign == sign


def test_return_burns_wait_for_the_end_of_a_blackout():
    planner = planner_for(MESSAGE, blackouts=(Blackout(MESSAGE.tca, MESSAGE.tca + 9 * HOUR),))
    cost = mission_cost(planner, *planner.burns([9000.0], [(0.05, 0.0, 0.0)]))
    assert 9 * HOUR < cost.to_orbit[0].epoch - MESSAGE.tca < 11 * HOUR


def test_a_regular_burn_can_be_moved_to_clear_the_event():
    regular = StationKeepingBurn(MESSAGE.tca + timedelta(seconds=600), (-0.03, 0.0, 0.0), 2 * 3600.0, 0.2)
    later = replace(regular, epoch=regular.epoch + timedelta(seconds=120), move_s=900.0)
    case = case_for(MESSAGE, Spacecraft(regular_burns=(regular, later)), dynamics=Dynamics.TWO_BODY)
    moved, stuck = case.adjustments(case.planner(NOW))
    assert stuck.burn is None and moved.burn.dv_m_s == regular.dv_m_s
    assert case_for(flown(MESSAGE, moved.burn.lead_s, regular.dv_m_s)).assessment.pc < 1e-9


@pytest.mark.parametrize("in_messages", [True, False])
def test_a_regular_burn_counts_once_whether_or_not_the_message_holds_it(in_messages):
    regular = StationKeepingBurn(MESSAGE.tca - timedelta(seconds=2900), (-0.004, 0.0, 0.0), in_messages=in_messages)
    after = flown(MESSAGE, 2900.0, regular.dv_m_s)
    case = case_for(after if in_messages else MESSAGE, Spacecraft(regular_burns=(regular,)), dynamics=Dynamics.TWO_BODY)
    (idle,) = case.planner(NOW).burns([100.0], [(0.0, 0.0, 0.0)])
    assert idle.miss_m == pytest.approx(case_for(after).assessment.miss_m, abs=0.01)


def test_a_trace_is_marked_where_it_leaves_the_b_plane():
    """The plane turns with the orbit, so the departure grows with the square of the drift."""
    planner = planner_for(MESSAGE)
    found = traces(planner, burn_table(planner, ManeuverSettings(sizes_m_s=(0.01, 1.0))), 1.0)
    assert not found.off_plane[1:3].any() and not found.off_plane[:, :8].any() and found.off_plane[[0, 3], -1].all()
    (burn,) = planner.burns([21600.0], [(0.2, 0.0, 0.0)])
    assert burn.off_plane_m**2 + np.hypot(*burn.plane_m) ** 2 == pytest.approx(burn.miss_m**2)
