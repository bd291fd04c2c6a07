from dataclasses import replace

import numpy as np
import pytest

from ccconsole.maneuvers.displacement import apply_burn
from ccconsole.probability.encounter import Body, Encounter
from ccconsole.probability.pc_2d import pc_2d
from ccconsole.probability.pc_3d.integral import pc_3d, pc_3d_fast
from ccconsole.probability.window import flattened
from tests.probability.generated import KINDS, generated, stacked
from tests.probability.independent import (
    PERIOD_S,
    RADIUS_M,
    bent_crossing,
    circular,
    crossing_circles,
    formation,
    real_encounter,
    relative,
)
from tests.reference import expected, needs_data


@needs_data
def test_pc_matches_nasa_on_real_messages():
    for row in expected("nasa"):
        found = pc_3d(real_encounter(f"nasa/{row['file']}"), float(row["hbr_m"]))
        assert found.converged and not found.open_ended, row
        assert found.pc == relative(float(row["nc_3d"]), 0.01), row


@needs_data
def test_pc_matches_monte_carlo_on_alfanos_first_ten_cases():
    for row in expected("alfano")[:10]:
        found = pc_3d(real_encounter(f"alfano/{row['file']}"), float(row["hbr_m"]), float(row["span_s"]))
        assert found.converged, row
        assert found.pc == relative(float(row["mc"]), 0.05), row


@needs_data
@pytest.mark.parametrize("number", [9, 11])
def test_alfanos_cases_that_outlast_their_window_say_so(number):
    row = expected("alfano")[number - 1]
    assert pc_3d(real_encounter(f"alfano/{row['file']}"), float(row["hbr_m"]), float(row["span_s"])).open_ended


@pytest.mark.parametrize("angle_rad", [0.3, 1.5, 3.0])
@pytest.mark.parametrize(("lead_m", "sigma_m", "hbr_m"), [(200, 500, 10), (200, 500, 150), (120e3, 50e3, 10)])
def test_pc_matches_the_closed_form_for_crossing_circles(lead_m, sigma_m, hbr_m, angle_rad):
    encounter, true = crossing_circles(lead_m, sigma_m, hbr_m, angle_rad=angle_rad)
    found = pc_3d(encounter, hbr_m)
    assert found.converged and not found.open_ended
    assert found.pc == relative(true, 0.01)


def test_a_risk_that_the_straight_line_hides_is_found_away_from_tca():
    encounter, true, at_node_s = bent_crossing(12.0, 6.0, 20.0)
    found = pc_3d(encounter, 20.0)
    assert pc_2d(encounter.principal, 20.0) < 1e-10 < 1e-6 < true
    assert found.pc == relative(true, 0.01)
    assert found.peak_s == relative(at_node_s, 0.01)


@pytest.mark.parametrize("span_s", [200.0, 2000.0])
def test_pc_of_a_slow_pair_matches_a_count_under_hills_equations(span_s):
    encounter, counted = formation(15.0, span_s)
    found = pc_3d(encounter, 15.0, span_s)
    assert found.converged and found.open_ended
    assert found.pc == relative(counted, 0.04)


def test_a_span_that_reaches_the_other_nodes_counts_their_passes():
    encounter, once = crossing_circles(0.0, 5000.0, 10.0, height_m=0.0)
    assert pc_3d(encounter, 10.0, 0.6 * PERIOD_S).pc == relative(3 * once, 0.02)


def test_a_pair_with_no_relative_motion_has_a_pc():
    """Over one second, it is the chance of being inside: a chi distribution with three degrees of freedom."""
    body = circular(RADIUS_M, 1.0, 0.0, np.diag([50.0, 50.0, 50.0, 1e-8, 1e-8, 1e-8]))
    assert pc_3d(Encounter(body, body), 10.0, 0.5).pc == relative(0.198748, 0.01)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_converges_whichever_object_is_the_primary(kind):
    many = stacked([generated(kind, seed).encounter for seed in range(20)])
    found, swapped = pc_3d(many, 10.0), pc_3d(Encounter(many.secondary, many.primary), 10.0)
    assert found.converged.all() and swapped.converged.all()
    np.testing.assert_allclose(swapped.pc, found.pc, rtol=0.01, atol=1e-30)
    assert pc_3d(generated(kind, 7).encounter, 10.0).pc == relative(found.pc[7], 1e-3)


@pytest.mark.parametrize("method", [pc_3d, pc_3d_fast])
def test_a_case_that_cannot_be_computed_says_so_and_spares_the_others(method):
    good, true = crossing_circles(200.0, 500.0, 10.0)
    escaping = replace(good.secondary, v_m_s=2 * good.secondary.v_m_s)
    unknown = replace(good.secondary, covariance_rtn=np.full((6, 6), np.nan))
    found = method(stacked([Encounter(good.primary, each) for each in (escaping, good.secondary, unknown)]), 10.0)
    assert found.converged.tolist() == [False, True, False]
    assert np.isnan(found.pc[[0, 2]]).all()
    assert found.pc[1] == relative(true, 0.05)


@pytest.mark.parametrize(("hbr_m", "span_s"), [(0.0, None), (np.nan, None), (10.0, -1.0), (10.0, np.inf)])
def test_a_radius_or_span_that_cannot_be_handled_does_not_converge(hbr_m, span_s):
    assert not pc_3d(crossing_circles(200.0, 500.0, 10.0)[0], hbr_m, span_s).converged


def test_an_iteration_that_does_not_settle_is_reported(monkeypatch):
    monkeypatch.setattr("ccconsole.probability.pc_3d.overlap._MOST_STEPS", 1)
    assert not pc_3d(crossing_circles(120e3, 50e3, 10.0)[0], 10.0).converged


def test_a_distant_pass_is_zero_and_converged():
    near = crossing_circles(200.0, 500.0, 10.0)[0]
    above = Body(near.secondary.r_m * 1.005, near.secondary.v_m_s, near.secondary.covariance_rtn)
    assert pc_3d(Encounter(near.primary, above), 10.0)[:2] == (0.0, True)


def assert_fast_is_close(encounter, hbr_m):
    fast, full = pc_3d_fast(encounter, hbr_m), pc_3d(encounter, hbr_m)
    matters = np.maximum(fast.pc, full.pc) > 1e-10
    assert fast.converged.all() and matters.any()
    np.testing.assert_allclose(fast.pc[matters], full.pc[matters], rtol=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_map_of_burns_is_within_ten_percent_of_the_full_method(kind):
    rng = np.random.default_rng(0)
    leads_s, dvs_m_s = rng.uniform(600, 86400, (2, 1)), rng.normal(size=(3, 3)) * 0.01
    cells = [apply_burn(generated(kind, seed).encounter, leads_s, dvs_m_s, 0.05).encounter for seed in range(12)]
    assert_fast_is_close(stacked([flattened(each)[0] for each in cells]), 10.0)


@pytest.mark.parametrize(("kind", "seed"), [("geostationary", 116), ("geostationary", 2250), ("slow", 1601)])
def test_the_fast_method_finds_a_narrow_peak_far_from_tca(kind, seed):
    assert_fast_is_close(generated(kind, seed).encounter, 13.0)
