from dataclasses import replace

import numpy as np
import pytest

from ccconsole.astro.frames import both_blocks
from ccconsole.probability.pc_3d.equinoctial import full_covariance, gaussian, has_velocity_covariance, linearise
from tests.probability.generated import generated
from tests.probability.independent import RADIUS_M, circular, circular_errors, integrated


@pytest.mark.parametrize("kind", ["crossing", "eccentric", "geostationary"])
def test_elements_carry_a_state_and_its_errors_as_numerical_integration_does(kind):
    body = generated(kind, 2).encounter.secondary
    orbit, turn = gaussian(body), both_blocks(body.axes)
    now, later = (linearise(orbit.mean, np.array(time_s), velocity=True) for time_s in (0.0, 2000.0))
    errors = now[:, :6] @ orbit.root
    sigmas = np.sqrt(np.diag(body.covariance_rtn))
    assert np.abs((errors @ errors.T - body.covariance_rtn) / np.outer(sigmas, sigmas)).max() < 1e-8

    def flown(error):
        start = np.concatenate([body.r_m, body.v_m_s]) + error @ turn
        return turn @ np.concatenate(integrated(start[:3], start[3:], 2000.0))

    np.testing.assert_allclose(later[:, 6], flown(np.zeros(6)), atol=1e-3)
    mix = np.array([1.0, -2.0, 1.0, 3.0, -1.0, 2.0]) / 100
    change = (flown(errors @ mix) - flown(-errors @ mix)) / 2
    np.testing.assert_allclose(later[:, :6] @ orbit.root @ mix, change, rtol=1e-4)


@pytest.mark.parametrize("variance", [0.0, 4e15, np.nan, -1.0])
def test_velocity_terms_that_cannot_be_used_are_replaced_by_those_of_a_timing_error(variance):
    true = circular(RADIUS_M, 1.0, 0.0, circular_errors(0.0, 3000.0))
    given = true.covariance_rtn.copy()
    given[3:], given[:, 3:] = 0.0, 0.0
    given[3:, 3:] = np.diag([variance] * 3)
    body = replace(true, covariance_rtn=given)
    assert has_velocity_covariance(true) and not has_velocity_covariance(body)
    np.testing.assert_allclose(full_covariance(body), true.covariance_rtn, atol=1e-5)
