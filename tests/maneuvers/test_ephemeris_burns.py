import random

import numpy as np
import pytest

from ccconsole.astro.ephemeris import Ephemeris, Segment
from ccconsole.astro.propagator.forces import Forces
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.maneuvers.ephemeris_burns import contains_burn
from tests.stories import truth

BURN = truth.Impulse(921.5, (0.01, 0.0, 0.005))
START_S = truth.START.timestamp()


def ephemeris(burns, dynamics="j2", noise_m_s=0.0):
    orbit = truth.random_orbit(random.Random(3), dynamics)
    times_s = 60.0 * np.arange(31)
    states = np.array([orbit.state(time_s, burns) for time_s in times_s.tolist()])
    v_m_s = states[:, 3:] + np.random.default_rng(1).normal(0.0, noise_m_s, (len(times_s), 3))
    return Ephemeris([Segment(START_S + times_s, states[:, :3], v_m_s, START_S, START_S + times_s[-1])])


def contains(found, burn=BURN):
    return contains_burn(found, [Firing(START_S + burn.epoch_s, burn.dv_m_s)], Forces())


@pytest.mark.parametrize("dynamics", ["j2", "two-body"])
def test_a_burn_shows_although_the_force_models_differ(dynamics):
    assert contains(ephemeris([BURN], dynamics)) is True
    assert contains(ephemeris([], dynamics)) is False


def test_nothing_is_said_of_half_a_burn_or_of_one_in_the_noise_or_near_an_end():
    assert contains(ephemeris([BURN.scaled(0.5)])) is None
    assert contains(ephemeris([BURN], noise_m_s=0.005)) is None
    early = BURN._replace(epoch_s=200.0)
    assert contains(ephemeris([early]), early) is None
