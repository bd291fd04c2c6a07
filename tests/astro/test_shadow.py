"""Eclipses, against the geometry of a circular orbit with the Sun in its plane."""

from datetime import UTC, datetime

import numpy as np
import pytest

from ccconsole.astro.shadow import eclipses_s
from ccconsole.astro.two_body import EARTH_RADIUS_M, MU_M3_S2

EQUINOX_S = datetime(2026, 3, 20, 14, 46, tzinfo=UTC).timestamp()  # the Sun is then within 0.4 degrees of the x axis


def eclipses(radius_m, r, v, span_s):
    speed_m_s = np.sqrt(MU_M3_S2 / radius_m)
    return eclipses_s(radius_m * np.array(r), speed_m_s * np.array(v), EQUINOX_S, EQUINOX_S - span_s, EQUINOX_S)


@pytest.mark.parametrize("radius_m", [7e6, 42164e3])
def test_the_shadow_is_opposite_the_sun_and_as_wide_as_the_earth(radius_m):
    period_s = 2 * np.pi * np.sqrt(radius_m**3 / MU_M3_S2)
    ((start_s, end_s),) = eclipses(radius_m, (1.0, 0, 0), (0, 1.0, 0), period_s)
    umbra_s = period_s * np.arcsin(EARTH_RADIUS_M / radius_m) / np.pi
    assert (start_s + end_s) / 2 == pytest.approx(EQUINOX_S - period_s / 2, abs=0.003 * period_s)
    assert umbra_s < end_s - start_s < umbra_s + 60 + 0.002 * period_s


def test_a_dawn_dusk_orbit_has_none():
    assert len(eclipses(7e6, (0, 1.0, 0), (0, 0, 1.0), 20000.0)) == 0


def test_an_eclipse_that_is_under_way_at_either_end_counts():
    first, last = eclipses(7e6, (-1.0, 0, 0), (0, 1.0, 0), 5830.0)
    assert first[0] < EQUINOX_S - 5830.0 and last[1] > EQUINOX_S
