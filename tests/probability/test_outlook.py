import numpy as np
import pytest
from scipy.stats import ncx2

from ccconsole.probability.encounter import Encounter, Principal, principal
from ccconsole.probability.maximum import is_diluted, pc_max
from ccconsole.probability.outlook import chance_of_red
from ccconsole.probability.pc_2d import pc_2d
from tests.probability.generated import generated
from tests.probability.independent import RADIUS_M, circular, crossing_circles, relative


def simulated(encounter, hbr_m, shrink, threshold, count_maximum, samples):
    """Draw the secondary's true place, measure it, update as a Kalman filter does, and count the reds."""
    rng, axes = np.random.default_rng(0), encounter.plane_axes
    prior = encounter.secondary.position_covariance_m2
    noise = prior * shrink**2 / (1 - shrink**2)
    measured = sum(rng.multivariate_normal(np.zeros(3), each, samples) for each in (prior, noise))
    gain = prior @ np.linalg.inv(prior + noise)
    covariance = encounter.primary.position_covariance_m2 + prior - gain @ prior
    case = principal((encounter.offset_m + measured @ gain.T) @ axes.T, axes @ covariance @ axes.T)
    pc = pc_2d(case, hbr_m)
    if count_maximum:
        raised = is_diluted(case) & (pc < threshold)
        pc[raised] = pc_max(Principal(*(part[raised] for part in case)), hbr_m)[0]
    return (pc >= threshold).mean()


@pytest.mark.slow
@pytest.mark.parametrize(("count_maximum", "samples"), [(False, 50_000), (True, 5000)])
@pytest.mark.parametrize(
    ("encounter", "hbr_m", "shrink", "threshold"),
    [
        (crossing_circles(1500.0, 2000.0, 10.0)[0], 10.0, 0.3, 1e-4),
        (crossing_circles(3000.0, 9000.0, 3.0)[0], 3.0, 0.6, 1e-4),
        (crossing_circles(100.0, 60.0, 40.0)[0], 40.0, 0.1, 0.1),
        (*generated("crossing", 1), 0.5, 1e-4),
        (*generated("eccentric", 1), 0.2, 1e-6),
        (*generated("head-on", 2), 0.4, 1e-5),
    ],
)
def test_the_outlook_matches_a_simulation_of_new_tracking(encounter, hbr_m, shrink, threshold, count_maximum, samples):
    counted = simulated(encounter, hbr_m, shrink, threshold, count_maximum, samples)
    assert chance_of_red(encounter, hbr_m, shrink, threshold, count_maximum) == pytest.approx(
        counted, abs=3.5 * np.sqrt(counted * (1 - counted) / samples)
    )


@pytest.mark.parametrize("miss_m", [100.0, 600.0, 1200.0])
def test_the_outlook_of_a_round_covariance_matches_its_closed_form_far_into_the_tail(miss_m):
    covariance = np.diag([200.0, 200.0, 200.0, 0, 0, 0]) ** 2
    encounter = Encounter(
        circular(RADIUS_M, 0.0, 0.0, 0 * covariance), circular(RADIUS_M + miss_m, 1.0, 0.0, covariance)
    )
    red_squared = 2 * 100.0**2 * np.log(1.0 / (2 * 100.0**2 * 1e-6))
    scatter = 200.0**2 - 100.0**2
    assert chance_of_red(encounter, 1.0, 0.5, 1e-6, False) == relative(
        ncx2.cdf(red_squared / scatter, 2, miss_m**2 / scatter), 0.01
    )


def test_without_new_tracking_the_level_stays():
    encounter, pc = crossing_circles(200.0, 500.0, 10.0)
    assert chance_of_red(encounter, 10.0, 1.0, 0.9 * pc, False) == 1
    assert chance_of_red(encounter, 10.0, 1.0, 1.1 * pc, False) == 0


@pytest.mark.parametrize("shrink", [0.0, 1.5, np.nan])
def test_a_factor_that_is_no_shrinking_is_refused(shrink):
    with pytest.raises(ValueError, match="above 0 and at most 1"):
        chance_of_red(crossing_circles(200.0, 500.0, 10.0)[0], 10.0, shrink, 1e-4, False)
