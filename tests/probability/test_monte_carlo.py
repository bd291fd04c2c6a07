from dataclasses import replace

import numpy as np
import pytest

from ccconsole.cancellation import Cancelled, accepting_partial_result
from ccconsole.probability.encounter import Encounter
from ccconsole.probability.monte_carlo import pc_monte_carlo
from ccconsole.probability.pc_3d.integral import pc_3d
from tests.probability.generated import generated, stacked
from tests.probability.independent import bent_crossing, crossing_circles, formation, real_encounter, relative
from tests.progress import following_progress
from tests.reference import expected, needs_data

CURVED, CURVED_PC, _ = bent_crossing(21.0, 6.0, 10.0)
UNHURRIED = {"time_limit_s": 60.0}  # so that a busy machine gets the same result


@pytest.mark.slow
@needs_data
def test_the_interval_overlaps_nasas_on_real_messages():
    good = 0
    for row in expected("nasa"):
        found = pc_monte_carlo(real_encounter(f"nasa/{row['file']}"), float(row["hbr_m"]), **UNHURRIED)
        good += found.reached and found.low <= float(row["mc_high"]) and found.high >= float(row["mc_low"])
    assert good >= 24


def test_a_rare_collision_is_counted_to_five_percent():
    found = pc_monte_carlo(CURVED, 10.0, **UNHURRIED)
    assert CURVED_PC < 1e-7 and found.reached
    assert 0.95 * found.pc <= found.low <= CURVED_PC <= found.high <= 1.05 * found.pc


@pytest.mark.slow
def test_a_slow_pair_matches_a_plain_count_under_hills_equations():
    encounter, counted = formation(15.0, 2000.0)
    assert pc_monte_carlo(encounter, 15.0, 2000.0, precision=0.02, **UNHURRIED).pc == relative(counted, 0.04)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["head-on", "overtaking", "long", "eccentric", "geostationary", "uncorrelated"])
def test_counting_agrees_with_the_curvilinear_method(kind):
    cases = (generated(kind, seed) for seed in range(20))
    case = next(each for each in cases if pc_3d(*each).pc > 1e-7)
    assert pc_monte_carlo(*case, **UNHURRIED).pc == relative(pc_3d(*case).pc, 0.08)


def test_a_seed_repeats_its_result():
    first, again, other = (pc_monte_carlo(CURVED, 10.0, seed=seed, precision=0.2, **UNHURRIED) for seed in (3, 3, 4))
    assert first == again != other


def test_progress_is_reported_and_can_cancel():
    with following_progress(cancel_at=3) as reports, accepting_partial_result():
        found = pc_monte_carlo(CURVED, 10.0, precision=1e-4, **UNHURRIED)
    counts = [int(text.split()[0].replace(",", "")) for text in reports]
    assert counts[0] < counts[1] < counts[2] == found.samples and not found.reached
    with pytest.raises(Cancelled), following_progress(cancel_at=1):
        pc_monte_carlo(CURVED, 10.0, precision=1e-4, **UNHURRIED)


def test_when_time_runs_out_the_wider_interval_is_reported():
    found = pc_monte_carlo(CURVED, 10.0, precision=0.01, time_limit_s=0.0)
    assert not found.reached and found.high > 1.01 * found.pc
    assert found.low <= CURVED_PC <= found.high


def test_no_hits_give_an_upper_limit_and_no_claim_of_precision():
    found = pc_monte_carlo(crossing_circles(200.0, 500.0, 10.0, height_m=30e3)[0], 10.0, time_limit_s=0.0)
    assert (found.pc, found.hits, found.reached) == (0, 0, False)
    assert found.high >= 3.0 / found.samples


def test_an_orbit_that_cannot_be_sampled_gives_no_pc():
    found = pc_monte_carlo(Encounter(CURVED.primary, replace(CURVED.secondary, v_m_s=2 * CURVED.secondary.v_m_s)), 10.0)
    assert np.isnan(found.pc) and (found.low, found.high, found.reached) == (0, 1, False)


def test_a_batch_is_refused():
    with pytest.raises(ValueError, match="one encounter at a time"):
        pc_monte_carlo(stacked([CURVED, CURVED]), 10.0)
