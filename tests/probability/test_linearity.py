from dataclasses import replace

import numpy as np
import pytest

from ccconsole.probability.encounter import Encounter
from ccconsole.probability.pc_2d import pc_2d
from ccconsole.probability.pc_3d.integral import pc_3d
from ccconsole.probability.pc_3d.linearity import Doubt, straight_line_doubt
from tests.probability.generated import KINDS, generated, stacked
from tests.probability.independent import PERIOD_S, bent_crossing, crossing_circles, formation, real_encounter, relative
from tests.reference import expected, needs_data

PLAIN = crossing_circles(200.0, 500.0, 10.0)[0]


@needs_data
def test_the_straight_line_is_kept_only_where_it_is_within_three_percent_of_nasa():
    kept = 0
    for row in expected("nasa"):
        encounter, hbr_m = real_encounter(f"nasa/{row['file']}"), float(row["hbr_m"])
        if straight_line_doubt(encounter, hbr_m) == Doubt.HOLDS:
            kept += 1
            assert pc_2d(encounter.principal, hbr_m) == relative(float(row["nc_3d"]), 0.03), row
    assert kept >= 9, "NASA finds that it holds on 12"


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("hbr_m", "first_seed"), [(3.0, 0), (30.0, 2300)])
def test_a_straight_line_value_that_is_kept_is_within_five_percent_of_the_curvilinear(kind, hbr_m, first_seed):
    many = stacked([generated(kind, first_seed + seed).encounter for seed in range(60)])
    kept = straight_line_doubt(many, hbr_m) == Doubt.HOLDS
    straight, curved = pc_2d(many.principal, hbr_m), pc_3d(many, hbr_m).pc
    judged = kept & ~(np.maximum(straight, curved) < 1e-10)
    np.testing.assert_allclose(straight[judged], curved[judged], rtol=0.05)
    assert kind == "slow" or judged.any()


@pytest.mark.parametrize(("kind", "seed", "hbr_m"), [("eccentric", 2340, 30.0), ("uncorrelated", 5094, 3.0)])
def test_a_small_bend_by_the_error_in_mean_motion_or_in_plane_is_noticed(kind, seed, hbr_m):
    encounter = generated(kind, seed).encounter
    assert pc_3d(encounter, hbr_m).pc > 1.04 * pc_2d(encounter.principal, hbr_m)
    assert straight_line_doubt(encounter, hbr_m) != Doubt.HOLDS


def test_each_doubt_names_its_cause():
    loose = PLAIN.secondary.covariance_rtn + np.diag([0, 0, 0, 900.0, 0, 0]) ** 2
    assert straight_line_doubt(PLAIN, 10.0) == Doubt.HOLDS
    assert straight_line_doubt(formation(15.0, 1.0, samples=1)[0], 15.0) == Doubt.SLOW
    assert straight_line_doubt(bent_crossing(12.0, 6.0, 10.0)[0], 10.0) == Doubt.CURVED
    assert (
        straight_line_doubt(Encounter(PLAIN.primary, replace(PLAIN.secondary, covariance_rtn=loose)), 10.0)
        == Doubt.VELOCITY
    )
    assert straight_line_doubt(PLAIN, 10.0, span_s=0.01) == Doubt.SPAN
    assert straight_line_doubt(PLAIN, 10.0, span_s=PERIOD_S) == Doubt.SPAN


def test_a_distant_pass_needs_no_slower_method():
    assert straight_line_doubt(crossing_circles(5000.0, 2000.0, 10.0, height_m=3000.0)[0], 10.0) == Doubt.HOLDS


def test_the_straight_line_never_holds_for_a_pair_at_rest_or_an_unknown_radius():
    assert straight_line_doubt(Encounter(PLAIN.primary, PLAIN.primary), 10.0) == Doubt.SLOW
    assert straight_line_doubt(PLAIN, np.nan) != Doubt.HOLDS


def test_a_batch_gets_the_doubts_of_its_cases():
    cases = [generated(kind, seed) for kind in KINDS for seed in range(4)]
    together = straight_line_doubt(stacked([c.encounter for c in cases]), np.array([c.hbr_m for c in cases]))
    assert together.tolist() == [straight_line_doubt(*case) for case in cases]
