import numpy as np
import pytest
from scipy.stats import ncx2

from ccconsole.probability.encounter import Principal
from ccconsole.probability.pc_2d import implied_radius_m, pc_2d
from tests.probability.independent import disc_integral, mathworks, principal_case, real_encounter, relative
from tests.reference import expected, needs_data


@needs_data
@pytest.mark.parametrize(("name", "tolerance"), [("nasa", 1e-6), ("alfano", 1e-3)])
def test_pc_matches_the_published_value_of_every_message(name, tolerance):
    rows = expected(name)
    found = [float(pc_2d(real_encounter(f"{name}/{row['file']}").principal, float(row["hbr_m"]))) for row in rows]
    assert found == relative([float(row["pc_2d"]) for row in rows], tolerance)


@needs_data
def test_pc_matches_quadrature_on_real_geometries():
    *case, hbr_m, pc = np.array([list(map(float, row.values())) for row in expected("bplane")]).T
    assert pc_2d(Principal(*case), hbr_m) == relative(pc, 1e-9)


def test_pc_matches_the_mathworks_example():
    assert pc_2d(mathworks().principal, 8.0) == relative(5.7166e-4, 1e-4)


@pytest.mark.parametrize(
    "case",
    [
        (20, 40, 27, 72, 30),
        (-20, -40, 27, 72, 30),
        (0, 0, 500, 5e5, 1),
        (300, 100, 25, 4000, 10),  # 1e-35
        (5, 9e4, 20, 5000, 10),  # 1e-74
        (9.9, 3, 0.02, 50, 10),  # a thin ellipse that grazes the disc
        (10.3, 0, 0.05, 2, 10),
        (3, 4, 0.3, 0.5, 20),
        (14, 15, 0.5, 0.6, 20),
    ],
)
def test_pc_matches_quadrature_in_the_tails_and_for_large_radii(case):
    assert pc_2d(principal_case(*case[:4]), case[4]) == relative(disc_integral(*case), 1e-9)


def test_pc_of_a_round_covariance_is_a_noncentral_chi_square():
    rng = np.random.default_rng(0)
    radius = 10 ** rng.uniform(-2, 2, 20_000)
    miss, angle = np.abs(radius + rng.uniform(-6, 8, radius.shape)), rng.uniform(0, 7, radius.shape)
    found = pc_2d(principal_case(miss * np.cos(angle), miss * np.sin(angle), 1.0, 1.0), radius)
    np.testing.assert_allclose(found, ncx2.cdf(radius**2, 2, miss**2), rtol=1e-8)


def test_a_table_of_cases_gives_what_each_gives_alone():
    misses, radii = np.array([[0.0], [30.0], [900.0]]), np.array([0.5, 10.0, 400.0, 2000.0])
    alone = [[pc_2d(principal_case(miss, 5.0, 4.0, 90.0), radius) for radius in radii] for miss in misses[:, 0]]
    np.testing.assert_allclose(pc_2d(principal_case(misses, 5.0, 4.0, 90.0), radii), alone, rtol=1e-12)
    assert pc_2d(principal_case(np.zeros(0), 5.0, 4.0, 90.0), 1.0).shape == (0,)


def test_certain_outcomes_are_zero_and_one():
    assert pc_2d(principal_case(1e7, 0, 1e-4, 1e-4), 10.0) == 0
    assert pc_2d(principal_case(1, 2, 30, 40), 0.0) == 0
    assert pc_2d(principal_case(1, 2, 1e-4, 50e-4), 10.0) == relative(1.0, 1e-9)


@pytest.mark.parametrize("place", range(5))
def test_a_number_that_is_missing_never_gives_a_pc_of_zero(place):
    values = [20.0, 40.0, 27.0, 72.0, 30.0]
    values[place] = np.nan
    assert np.isnan(pc_2d(principal_case(*values[:4]), values[4]))


def test_the_radius_behind_a_reported_pc_is_recovered():
    reported = disc_integral(120, 700, 60, 900, 17.5)
    assert implied_radius_m(principal_case(120, 700, 60, 900), reported) == relative(17.5, 2e-4)
