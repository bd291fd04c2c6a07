from dataclasses import replace

import numpy as np
import pytest

from ccconsole.screening.orbit_fit import fit_to_set, fit_to_state
from ccconsole.screening.trajectory import ElementOrbit
from tests.screening.orbits import of_kind
from tests.screening.test_in_force import at, tabled


@pytest.mark.parametrize("kind", ["station", "equatorial", "geostationary"])
def test_a_state_of_a_week_later_fits_although_its_plane_has_precessed(kind):
    elements = of_kind(kind)
    ephemeris = tabled(elements, (0, 0.5)).open().ephemeris
    state = np.concatenate(ElementOrbit(elements).states(np.array([at(168)])), axis=None)
    assert fit_to_state(ephemeris, state, at(168), at(0)) == (None, None)


def test_an_orbit_that_is_over_a_month_from_the_ephemeris_says_nothing():
    elements = of_kind("station")
    elsewhere = replace(elements, inclination_rad=elements.inclination_rad + np.radians(10))
    assert "plane is 10.0 degrees" in fit_to_set(tabled(elsewhere, (0, 0.5)).open().ephemeris, elements).conflict
    assert fit_to_set(tabled(elsewhere, (800, 800.5)).open().ephemeris, elements) is None
