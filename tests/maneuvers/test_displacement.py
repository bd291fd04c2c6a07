import numpy as np
import pytest

from ccconsole.astro.burn import Dynamics
from ccconsole.astro.two_body import LeavesOrbit
from ccconsole.maneuvers.displacement import Thrust, apply_burn, displacement
from ccconsole.probability.pc_2d import pc_2d
from tests.probability.generated import KINDS, generated
from tests.probability.independent import (
    PERIOD_S,
    RATE_RAD_S,
    crossing_circles,
    integrated,
    mathworks,
    real_encounter,
    relative,
)
from tests.reference import expected, needs_data

ALONG = np.array([1.0, 0.0, 0.0])
TWO_BODY = Thrust(dynamics=Dynamics.TWO_BODY)
CROSSING = crossing_circles(200.0, 500.0, 10.0)[0]


@needs_data
def test_burns_match_numerical_integration_on_real_messages():
    radii = {row["file"]: float(row["hbr_m"]) for row in expected("nasa")}
    for row in expected("burns"):
        encounter = real_encounter(f"nasa/{row['file']}")
        after = apply_burn(
            encounter, np.array(float(row["lead_s"])), float(row["dv_m_s"]) * ALONG, thrust=TWO_BODY
        ).encounter
        assert after.miss_m == pytest.approx(float(row["miss_m"]), abs=0.1), row
        assert pc_2d(after.principal, radii[row["file"]]) == relative(float(row["pc_2d"]), 0.01), row


@pytest.mark.parametrize("kind", ["crossing", "head-on", "eccentric", "overtaking", "geostationary"])
def test_a_burn_in_any_direction_matches_numerical_integration(kind):
    encounter, lead_s, dv = generated(kind, 0).encounter, 9000.0, np.array([0.03, -0.05, 0.02])
    after, shift_s = apply_burn(encounter, np.array(lead_s), dv, thrust=TWO_BODY)
    r_m, v_m_s = integrated(encounter.primary.r_m, encounter.primary.v_m_s, -lead_s)
    along, normal = (each / np.linalg.norm(each) for each in (v_m_s, np.cross(r_m, v_m_s)))
    first = integrated(r_m, v_m_s + dv @ [along, normal, np.cross(along, normal)], lead_s + shift_s)
    offset, velocity = np.subtract(integrated(encounter.secondary.r_m, encounter.secondary.v_m_s, shift_s), first)
    assert abs(offset @ velocity) / np.linalg.norm(velocity) < 0.01, "the new TCA is a closest approach"
    assert after.miss_m == pytest.approx(np.linalg.norm(offset), abs=0.01)


@pytest.mark.parametrize("kind", KINDS)
def test_a_burn_of_zero_is_exactly_the_assessment(kind):
    encounter = generated(kind, 0).encounter
    after, shift_s = apply_burn(encounter, np.array([3000.0, 3000.0]), np.outer([0.0, 0.01], ALONG), error=0.05)
    assert shift_s[0] == 0
    assert np.array_equal(after.primary.r_m[0], encounter.primary.r_m)
    assert np.array(after.principal)[:, 0] == relative(np.array(encounter.principal), 1e-12)


def test_a_forward_burn_makes_the_satellite_late_and_lifts_the_far_side():
    lead_s = 2.5 * PERIOD_S
    shift_m = CROSSING.primary.axes @ displacement(CROSSING.primary, np.array(lead_s), 0.01 * ALONG, TWO_BODY)[0]
    assert shift_m == pytest.approx([0.04 / RATE_RAD_S, -0.03 * lead_s, 0.0], abs=0.05)


def test_the_mathworks_burn_is_judged_at_the_new_closest_approach():
    """The example flies it with a full gravity field, which accounts for the last percent."""
    encounter = mathworks()
    lead_s, dv = np.array(3.5 * 86400 / 15.06393387), 0.41087 * ALONG
    assert np.linalg.norm(displacement(encounter.primary, lead_s, dv)[0]) == relative(24_750.0, 0.01)
    assert apply_burn(encounter, lead_s, dv).encounter.miss_m == relative(22_900.0, 0.01)


def test_burn_error_adds_a_third_of_its_share_of_the_drift_to_the_sigma():
    lead_s = 4 * PERIOD_S
    after = apply_burn(CROSSING, np.array(lead_s), 0.1 * ALONG, error=0.06).encounter
    assert after.primary.sigmas_m[1] == relative(np.hypot(50.0, 0.02 * 0.3 * lead_s), 1e-3)


@pytest.mark.parametrize(("dv_m_s", "cause"), [(4000.0, "escape"), (-400.0, "below the ground")])
def test_a_burn_that_loses_the_satellite_is_refused(dv_m_s, cause):
    with pytest.raises(LeavesOrbit, match=cause):
        apply_burn(CROSSING, np.array(3000.0), dv_m_s * ALONG)
