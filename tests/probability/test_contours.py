import numpy as np

from ccconsole.probability.contours import pc_contour_m, sigma_ellipse_m
from tests.probability.independent import disc_integral, relative

AXES = np.array([[0.6, 0.8], [-0.8, 0.6]])
COVARIANCE = AXES.T @ np.diag([20.0, 9000.0]) ** 2 @ AXES


def test_an_ellipse_is_closed_and_lies_at_its_number_of_sigmas():
    points = sigma_ellipse_m(COVARIANCE, 3.0)
    assert np.linalg.norm(points @ AXES.T / [20.0, 9000.0], axis=1) == relative(3.0, 1e-9)
    np.testing.assert_allclose(points[0], points[-1], atol=1e-6)
    assert np.ptp(points @ AXES.T, axis=0) == relative([120.0, 54_000.0], 1e-9)


def test_a_line_of_equal_pc_has_that_pc_all_round():
    points = pc_contour_m(COVARIANCE, 15.0, 1e-7)[::10] @ AXES.T
    assert [disc_integral(x, y, 20.0, 9000.0, 15.0) for x, y in points] == relative([1e-7] * len(points), 0.01)


def test_there_is_no_line_for_a_pc_that_a_direct_hit_does_not_reach():
    direct = disc_integral(0, 0, 20.0, 9000.0, 15.0)
    assert pc_contour_m(COVARIANCE, 15.0, 1.01 * direct) is None
    assert pc_contour_m(COVARIANCE, 15.0, 0.99 * direct) is not None
