"""The burn model against a numerical integration of point-mass gravity and J2."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from ccconsole.astro.mean_orbit import J2
from ccconsole.astro.response import Firings, Response, centred
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2, LeavesOrbit

ORBITS = {  # the perigee's radius in km, the eccentricity, the inclination and the true anomaly in degrees
    "sun-synchronous": (7078, 0.001, 98.2, 40),
    "low": (6778, 0.0, 51.6, 200),
    "equatorial": (7000, 0.002, 0.0, 10),
    "retrograde equatorial": (7000, 0.0, 180.0, 10),
    "geostationary": (42164, 0.0, 0.0, 70),
    "transfer": (6700, 0.73, 27.0, 30),
    "molniya": (7000, 0.74, 63.4, 170),
}


def state_of(name):
    perigee_km, e, tilt, anomaly = ORBITS[name]
    p = perigee_km * 1e3 * (1 + e)
    tilt, anomaly = np.radians([tilt, anomaly])
    u = anomaly + 0.7
    plane = np.array([[1, 0, 0], [0, np.cos(tilt), np.sin(tilt)]])
    radial = np.array([np.cos(u), np.sin(u)]) @ plane
    along = np.array([-np.sin(u), np.cos(u)]) @ plane
    swell = 1 + e * np.cos(anomaly)
    return p / swell * radial, np.sqrt(MU_M3_S2 / p) * (e * np.sin(anomaly) * radial + swell * along)


def inertial(state, vnc):
    along = state[3:] / np.linalg.norm(state[3:])
    normal = np.cross(state[:3], state[3:])
    normal /= np.linalg.norm(normal)
    return vnc @ np.array([along, normal, np.cross(along, normal)])


def integrated(state, start_s, end_s, j2, thrust=None):
    def rates(time_s, y):
        x, w, z = y[:3].tolist()
        r2 = x * x + w * w + z * z
        bulge = 1.5 * j2 * EARTH_RADIUS_M**2 / r2
        pull = -MU_M3_S2 * r2**-1.5
        common = pull * (1 + bulge * (1 - 5 * z * z / r2))
        gravity = np.array([common * x, common * w, (common + 2 * pull * bulge) * z])
        return np.concatenate([y[3:], gravity + inertial(y, thrust(time_s)) if thrust else gravity])

    return solve_ivp(rates, (start_s, end_s), state, "DOP853", rtol=1e-11, atol=1e-6).y[:, -1]


def true_shift_m(name, j2, dv, spans_s, weight=lambda time_s: 1.0):
    """`spans_s` are the firings, in seconds from the state; one of no length is an impulse."""
    time_s = spans_s[0][0]
    state = first = integrated(np.concatenate(state_of(name)), 0.0, time_s, j2)
    total = sum(np.mean([weight(t) for t in np.linspace(a, b, 2001)]) * (b - a) for a, b in spans_s)
    for start_s, end_s in spans_s:
        state = integrated(state, time_s, start_s, j2)
        time_s = min(end_s, 0.0)
        if total:
            state = integrated(state, start_s, time_s, j2, lambda t: np.array(dv) * weight(t) / total)
        else:
            state = np.concatenate([state[:3], state[3:] + inertial(state, np.array(dv))])
    return (integrated(state, time_s, 0.0, j2) - integrated(first, spans_s[0][0], 0.0, j2))[:3]


def assert_near(found_m, true_m):
    assert np.linalg.norm(found_m - true_m) < 0.5 + 1e-4 * np.linalg.norm(true_m)


@pytest.mark.parametrize("name", ORBITS)
@pytest.mark.parametrize("duration_s", [0.0, 9000.0])
def test_a_burn_on_all_axes_moves_any_orbit_as_j2_does(name, duration_s):
    dv = (0.03, -0.05, 0.04)
    found_m, _ = Response(*state_of(name), J2).shift(np.array(50000.0), np.array(dv), centred(duration_s))
    assert_near(found_m, true_shift_m(name, J2, dv, [(-50000 - duration_s / 2, -50000 + duration_s / 2)]))


def test_three_days_ahead_only_j2_keeps_the_phase_of_a_burn():
    dv = np.array([0.05, 0.0, 0.0])
    true_m = true_shift_m("low", J2, dv, [(-259200.0, -259200.0)])
    with_j2_m, two_body_m = (Response(*state_of("low"), j2).shift(np.array(259200.0), dv)[0] for j2 in (J2, 0.0))
    assert np.linalg.norm(with_j2_m - true_m) < 1
    assert np.linalg.norm(two_body_m - true_m) > 20


def test_a_large_spiral_keeps_its_term_in_dv_squared():
    found_m, _ = Response(*state_of("low"), 0.0).shift(np.array(30000.0), np.array([4.0, 0, 0]), centred(40000.0))
    assert np.linalg.norm(found_m - true_shift_m("low", 0.0, (4.0, 0, 0), [(-50000.0, -10000.0)])) < 25


def test_a_train_is_summed_firing_by_firing():
    starts_s = np.array([-9000.0, -3000.0, 4000.0, 4000.0])
    ends_s = starts_s + np.array([1500.0, 1500.0, 700.0, 0.0])
    found_m, _ = Response(*state_of("low"), J2).shift(np.array(2e4), np.array([0.05, 0, 0]), Firings(starts_s, ends_s))
    assert_near(found_m, true_shift_m("low", J2, (0.05, 0, 0), list(zip(starts_s - 2e4, ends_s - 2e4, strict=True))))


def test_an_acceleration_may_vary_round_the_orbit():
    def weight(time_s, *_):
        return 1.0 + 0.6 * np.sin(time_s / 884.0)

    firings = centred(12000.0)._replace(weight=weight)
    found_m, _ = Response(*state_of("low"), J2).shift(np.array(9000.0), np.array([-0.05, 0, 0]), firings)
    assert_near(found_m, true_shift_m("low", J2, (-0.05, 0, 0), [(-15000.0, -3000.0)], weight))


def test_only_the_thrust_before_the_state_moves_it():
    response = Response(*state_of("low"), J2)
    found_m, _ = response.shift(np.array([-1000.0, -5000.0]), np.array([0.1, 0, 0]), centred(8000.0))
    assert_near(found_m[0], true_shift_m("low", J2, (0.1, 0, 0), [(-3000.0, 5000.0)]))
    assert not found_m[1].any()


def test_an_array_of_impulses_arcs_and_zeros_gives_what_each_gives_alone():
    leads_s = np.array([3000.0, 20000.0, 90000.0])
    dvs = np.array([[0.02, 0, 0], [0, 0, 0], [0.01, 0.02, 0]])
    durations_s = np.array([0.0, 100.0, 7000.0])
    together_m, _ = Response(*state_of("low"), J2).shift(leads_s, dvs, centred(durations_s))
    for row in range(3):
        alone_m, _ = Response(*state_of("low"), J2).shift(np.array(leads_s[row]), dvs[row], centred(durations_s[row]))
        assert together_m[row] == pytest.approx(alone_m, abs=1e-3)
    assert not together_m[1].any()


@pytest.mark.parametrize("duration_s", [0.0, 600.0])
@pytest.mark.parametrize("dv_m_s", [-500.0, 5000.0])
def test_a_burn_that_ends_the_orbit_is_refused(dv_m_s, duration_s):
    with pytest.raises(LeavesOrbit):
        Response(*state_of("low"), J2).shift(np.array(3000.0), np.array([dv_m_s, 0, 0]), centred(duration_s))
