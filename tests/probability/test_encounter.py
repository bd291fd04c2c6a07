import numpy as np
import pytest

from ccconsole.probability.encounter import Body, Encounter
from tests.probability.generated import KINDS, generated, stacked
from tests.probability.independent import RADIUS_M, circular, mathworks, relative

COVARIANCE = np.diag([10.0, 400.0, 30.0, 0, 0, 0]) ** 2


def test_geometry_matches_the_mathworks_example():
    encounter = mathworks()
    assert encounter.miss_m == pytest.approx(17.173, abs=1e-3)
    assert encounter.speed_m_s == pytest.approx(5861.3, abs=0.05)
    assert encounter.rtn_m == pytest.approx([-0.927, -15.852, 6.540], abs=1e-3)


def test_a_tca_rounded_to_a_millisecond_does_not_move_the_miss():
    exact = mathworks()
    late = Encounter(
        *(Body(b.r_m + 1e-3 * b.v_m_s, b.v_m_s, b.covariance_rtn) for b in (exact.primary, exact.secondary))
    )
    assert late.miss_m == relative(exact.miss_m, 1e-9)


def test_each_covariance_is_turned_by_its_own_orbit():
    encounter = Encounter(circular(RADIUS_M, 0.0, 0.0, COVARIANCE), circular(RADIUS_M + 50, np.pi / 2, 0.0, COVARIANCE))
    across = np.hypot(400.0, 30.0)
    assert encounter.rtn_sigmas_m == relative([np.sqrt(200.0), across, across], 1e-9)
    assert encounter.plane_miss_m == pytest.approx([0.0, 50.0], abs=1e-6)
    assert np.abs(encounter.principal) == pytest.approx([50.0, 0.0, np.sqrt(200.0), across], abs=1e-6)
    assert encounter.approach_angle_rad == pytest.approx(np.pi / 2)
    assert encounter.aspect_angles_rad == relative((np.pi / 4, np.pi / 4), 1e-5)
    assert np.abs(encounter.along_track_sigma_m) == pytest.approx([400.0, 0.0], abs=1e-3)


@pytest.mark.parametrize("velocity_m_s", [(0.0, 0.0, 0.0), (3.0, 0.0, 0.0)], ids=["no motion", "radial motion"])
def test_the_b_plane_exists_whatever_the_relative_motion(velocity_m_s):
    primary = circular(RADIUS_M, 0.0, 0.0, COVARIANCE)
    offset_m = np.array([0.0, 30.0, 40.0])
    encounter = Encounter(primary, Body(primary.r_m + offset_m, primary.v_m_s + velocity_m_s, COVARIANCE))
    assert encounter.miss_m == pytest.approx(50.0)
    np.testing.assert_allclose(encounter.plane_axes @ encounter.plane_axes.T, np.eye(2), atol=1e-12)


def test_swapping_the_objects_changes_no_distance_or_sigma():
    many = stacked([generated(kind, seed).encounter for kind in KINDS for seed in range(3)])
    swapped = Encounter(many.secondary, many.primary)
    np.testing.assert_allclose(np.abs(swapped.principal), np.abs(many.principal), rtol=1e-6)
