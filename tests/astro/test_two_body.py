import numpy as np
import pytest

from ccconsole.astro.two_body import apsides_m, period_s, propagate
from tests.probability.generated import MU
from tests.probability.independent import integrated, relative


def at_perigee(eccentricity):
    return np.array([0, 0, 7e6]), np.sqrt(MU * (1 + eccentricity) / 7e6) * np.array([0.6, 0.8, 0])


@pytest.mark.parametrize("eccentricity", [0.0, 0.01, 0.72, 0.97])
@pytest.mark.parametrize("turns", [-1.3, 1e-4, 0.95])
def test_kepler_matches_numerical_integration(eccentricity, turns):
    r_m, v_m_s = integrated(*at_perigee(eccentricity), 900.0)
    dt_s = turns * period_s(r_m, v_m_s)
    for found, true in zip(propagate(r_m, v_m_s, dt_s), integrated(r_m, v_m_s, dt_s), strict=True):
        assert np.linalg.norm(found - true) < 1e-8 * np.linalg.norm(true)


def test_no_time_changes_nothing_and_whole_turns_come_back():
    r_m, v_m_s = at_perigee(0.3)
    places, speeds = propagate(r_m, v_m_s, np.array([0.0, 400.0]) * 2 * np.pi * np.sqrt(1e7**3 / MU))
    assert np.array_equal(places[0], r_m) and np.array_equal(speeds[0], v_m_s)
    assert places[1] == pytest.approx(r_m, abs=1e-3)


def test_apsides_and_period_are_the_same_from_anywhere_on_the_orbit():
    state = integrated(*at_perigee(0.3), 2500.0)
    assert apsides_m(*state) == relative((7e6, 13e6), 1e-10)
    assert period_s(*state) == relative(2 * np.pi * np.sqrt(1e7**3 / MU), 1e-10)
