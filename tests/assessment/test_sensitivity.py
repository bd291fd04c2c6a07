import math

import pytest

from ccconsole.assessment.assess import analyse
from ccconsole.assessment.sensitivity import Sensitivity
from ccconsole.config.policy import Policy
from ccconsole.demo.conjunctions import Craft
from ccconsole.probability import closed_forms
from tests.samples import conjunction


def round_case(miss_m, primary_m, secondary_m, radius_m=0.5):
    primary = Craft("1", "ONE", sigmas_m=(primary_m,) * 3, radius_m=radius_m)
    made = conjunction(2, "TWO", miss_m, sigmas_m=(secondary_m,) * 3, horizontal_m=0.0, primary=primary)
    return Sensitivity.of(analyse(made.message(), Policy()))


def test_a_round_covariance_peaks_and_leaves_dilution_where_its_sigma_is_the_miss_over_root_two():
    found = round_case(100.0, 30.0, 400.0)
    factor = 100 / math.sqrt(2) / math.hypot(30, 400)
    assert (found.peak[0], found.dilution_factor) == pytest.approx((factor, factor), rel=1e-3)
    assert found.peak[1] == pytest.approx(1.5**2 / (math.e * 100**2), rel=1e-3)
    assert found.secondary_factor == pytest.approx(math.sqrt(100**2 / 2 - 30**2) / 400, rel=5e-3)
    assert max(found.by_scale[1]) == pytest.approx(found.peak[1], rel=1e-2)


def test_tracking_the_secondary_cannot_help_where_the_primary_dilutes():
    assert round_case(100.0, 80.0, 400.0).secondary_factor is None


def test_the_closed_forms_hold_for_a_small_radius():
    found = round_case(300.0, 120.0, 160.0)
    exact = 1.5**2 / (2 * 200**2) * math.exp(-0.5 * 1.5**2)
    assert found.closed_forms == pytest.approx((exact, exact, 1.5**2 / (math.e * 300**2)), rel=1e-4)


def test_the_three_points_lie_half_a_radius_apart_along_the_miss():
    case = round_case(100.0, 30.0, 40.0).encounter.principal
    mean = sum(math.exp(-0.5 * (distance / 50) ** 2) for distance in (80, 100, 120)) / 3
    assert closed_forms.three_point(case, 40.0) == pytest.approx(40**2 / (2 * 50**2) * mean, rel=1e-5)
