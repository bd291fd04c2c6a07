import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from ccconsole.probability.encounter import principal
from ccconsole.probability.maximum import alfano_maximum, frisbee_bound, is_diluted, pc_max
from ccconsole.probability.pc_2d import pc_2d
from tests.probability.independent import disc_integral, mathworks, principal_case, relative


@pytest.mark.parametrize(("hbr_m", "maximum"), [(2.0, 0.013387), (8.0, 0.16675)])
def test_maximum_pc_matches_the_mathworks_example(hbr_m, maximum):
    case = mathworks().principal
    assert pc_max(case, hbr_m)[0] == relative(maximum, 1e-4)
    assert case.mahalanobis_squared == pytest.approx(0.0019, abs=5e-5)


@pytest.mark.parametrize(
    "case", [(30, 200, 50, 900, 10), (11, 0, 5, 5000, 10), (2, 40, 1, 300, 15), (900, 9, 8, 20, 3)]
)
def test_maximum_pc_matches_a_search_over_the_scale(case):
    x, y, sigma_x, sigma_y, radius = case
    found, factor = pc_max(principal_case(x, y, sigma_x, sigma_y), radius)
    best = minimize_scalar(
        lambda log: -disc_integral(x, y, sigma_x * np.exp(log), sigma_y * np.exp(log), radius),
        bounds=(-3, 6),
        method="bounded",
    )
    assert found == relative(-best.fun, 1e-6)
    assert factor == relative(np.exp(best.x), 1e-2)


def test_a_miss_inside_the_hard_body_has_a_maximum_of_one():
    found, factor = pc_max(principal_case([3.0, 3000.0], 4.0, 100.0, 100.0), 6.0)
    assert (found[0], factor[0]) == (1, 0)
    assert found[1] == relative(6.0**2 / (np.e * 3000.0**2), 1e-4)


@pytest.mark.parametrize(("miss_m", "diluted"), [(140.0, True), (143.0, False)])
def test_an_encounter_is_diluted_when_better_tracking_would_raise_pc(miss_m, diluted):
    assert (disc_integral(miss_m, 0, 99.9, 299.7, 1) > disc_integral(miss_m, 0, 100, 300, 1)) == diluted
    assert is_diluted(principal_case(miss_m, 0.0, 100.0, 300.0)) == diluted


def test_alfanos_maximum_matches_its_closed_form_for_a_small_radius():
    ratios = np.array([1.0, 10.0, 100.0])
    assert alfano_maximum(50_000.0, 2.0, ratios) == relative(ratios * 2.0**2 / (np.e * 50_000.0**2), 1e-4)


def test_no_covariance_of_that_shape_exceeds_alfanos_maximum():
    rng = np.random.default_rng(0)
    angle, sigma = rng.uniform(0, np.pi / 2, 5000) ** 3, 10 ** rng.uniform(0, 3, 5000)
    tried = pc_2d(principal_case(200 * np.sin(angle), 200 * np.cos(angle), sigma, 10 * sigma), 20.0).max()
    assert tried <= alfano_maximum(200.0, 20.0, np.array(10.0)) <= 1.01 * tried


def test_frisbees_bound_matches_its_closed_form_for_a_small_radius():
    miss, known = np.array([900.0, 1500.0]), np.array([[100.0**2, 5000.0], [5000.0, 400.0**2]])
    squared = miss @ np.linalg.solve(known, miss)
    closed = 1.0 / (2.0 * np.sqrt(np.e * squared * np.linalg.det(known)))
    assert frisbee_bound(miss, known, 1.0) == relative(closed, 1e-3)


@pytest.mark.parametrize("miss", [(900.0, 1500.0), (20.0, 30.0), (0.0, 0.0)])
def test_no_covariance_of_the_unknown_object_exceeds_frisbees_bound(miss):
    rng, known = np.random.default_rng(0), np.diag([100.0, 400.0]) ** 2
    roots = rng.normal(size=(5000, 2, 2)) * 10 ** rng.uniform(0, 3.5, (5000, 1, 2))
    tried = pc_2d(principal(np.array(miss), known + roots @ roots.mT), 10.0).max()
    assert tried <= frisbee_bound(np.array(miss), known, 10.0) <= 1.05 * tried


@pytest.mark.parametrize("factor", [1e-4, 1e-6, 1e-9])
@pytest.mark.parametrize("miss_m", [(30.0, 400.0), (10.5, 0.0)])
def test_maximum_pc_does_not_depend_on_the_size_of_the_covariance(miss_m, factor):
    covariance_m2 = np.diag([100.0, 1e6])
    usual = pc_max(principal(np.array(miss_m), covariance_m2), 10.0)[0]
    assert pc_max(principal(np.array(miss_m), covariance_m2 * factor**2), 10.0)[0] == relative(usual, 1e-6)
