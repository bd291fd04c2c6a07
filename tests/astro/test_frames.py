from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from ccconsole.astro.frames import EarthOrientation, rtn_axes, to_gcrf, vnc_axes

# One state in three frames: Vallado's worked example for this epoch, in km and km/s.
EPOCH = datetime(2004, 4, 6, 7, 51, 28, 386009, tzinfo=UTC)
ARCSECOND = np.pi / 648_000
ORIENTATION = EarthOrientation(-0.4399619, -0.140682 * ARCSECOND, 0.333309 * ARCSECOND)
GCRF = [5102.508958, 6123.011401, 6378.136928, -4.743220157, 0.790536497, 5.533755727]
STATES = {
    "GCRF": GCRF,
    "ITRF": [-1033.4793830, 7901.2952754, 6380.3565958, -3.225636520, -2.872451450, 5.531924446],
    "TEME": [5094.18016210, 6127.64465950, 6380.34453270, -4.746131487, 0.785818041, 5.531931288],
}


@pytest.mark.parametrize("frame", STATES)
def test_a_state_reaches_gcrf_within_ten_centimetres(frame):
    error_m = (to_gcrf(frame, EPOCH, ORIENTATION) @ STATES[frame] - GCRF) * 1e3
    assert np.linalg.norm(error_m[:3]) < 0.1
    assert np.linalg.norm(error_m[3:]) < 1e-4


def test_eme2000_differs_from_gcrf_by_the_frame_bias():
    """The IERS Conventions put its pole at -16.617 and -6.819 mas, and its equinox at -14.6 mas."""
    bias = to_gcrf("EME2000", EPOCH, ORIENTATION) / (1e-3 * ARCSECOND)
    assert [bias[0, 2], bias[1, 2], bias[1, 0]] == pytest.approx([-16.617, -6.819, -14.6], abs=0.01)


def test_a_point_fixed_to_the_earth_gets_the_velocity_with_which_it_turns():
    fixed, second = np.array([4e6, -3e6, 5e6, 0, 0, 0]), timedelta(seconds=1)
    before, now, after = (to_gcrf("ITRF", EPOCH + step * second, ORIENTATION) @ fixed for step in (-1, 0, 1))
    assert now[3:] == pytest.approx((after - before)[:3] / 2, abs=1e-3)


def test_an_unknown_frame_is_refused():
    with pytest.raises(ValueError, match="unknown frame MCI"):
        to_gcrf("MCI", EPOCH, ORIENTATION)


def test_local_axes_of_a_climbing_orbit():
    r_m, v_m_s = np.array([7e6, 0, 0]), np.array([3000.0, 4000.0, 0])
    np.testing.assert_allclose(rtn_axes(r_m, v_m_s), np.eye(3), atol=1e-15)
    np.testing.assert_allclose(vnc_axes(r_m, v_m_s), [[0.6, 0.8, 0], [0, 0, 1], [0.8, -0.6, 0]], atol=1e-15)
