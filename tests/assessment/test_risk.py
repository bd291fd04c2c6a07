"""The rules for a level that use the states alone. They judge a message and each of its burns."""

import math
from dataclasses import replace

import numpy as np
import pytest

from ccconsole.assessment import estimate
from ccconsole.assessment.assess import analyse
from ccconsole.assessment.records import Method
from ccconsole.assessment.risk import LevelRule, assess_risk, geometry_levels
from ccconsole.config.policy import Level, Policy, QualityLimits, Thresholds
from ccconsole.probability.monte_carlo import MonteCarlo
from tests.assessment.test_assess import assess, unreported, with_secondary
from tests.samples import AMBER, BLIND, GREEN, RED, conjunction


def risk_of(message, **changes):
    analysis = analyse(message, Policy())
    return assess_risk(analysis.encounter, replace(analysis.terms, **changes))


def test_a_pc_exactly_at_a_threshold_has_that_level():
    message = unreported(AMBER)
    pc = assess(message).pc
    above = math.nextafter(pc, 1)
    thresholds = [Thresholds(red=pc), Thresholds(red=above, amber=pc), Thresholds(amber=above)]
    assert [assess(message, Policy(limits)).level.word for limits in thresholds] == ["red", "amber", "green"]


def test_a_distance_exactly_at_its_limit_is_outside_it():
    thresholds = Thresholds(red_miss_m=10.0, amber_miss_m=20.0, red_radial_m=1.0, amber_radial_m=2.0)
    miss_m = np.array([9.0, 10.0, 19.0, 20.0, 21.0])
    rtn_m = miss_m[:, None] * [-0.1, 0.0, 0.0]
    levels = geometry_levels(miss_m, rtn_m, None, thresholds, QualityLimits())
    expected = [Level.RED, Level.AMBER, Level.AMBER, Level.GREEN, Level.GREEN]
    assert levels[LevelRule.MISS].tolist() == expected
    assert levels[LevelRule.RADIAL].tolist() == expected


def test_the_maximum_counts_for_a_default_covariance_though_it_is_not_diluted():
    tracked = assess(unreported(GREEN))
    assumed = assess(with_secondary(unreported(GREEN), default_covariance=True))
    assert (tracked.diluted, tracked.level, tracked.pc_counted) == (False, Level.GREEN, tracked.pc)
    assert (assumed.diluted, assumed.level, assumed.pc_counted) == (False, Level.AMBER, assumed.pc_max)
    assert tracked.pc_max == pytest.approx(assumed.pc_max)


def test_a_burn_is_judged_by_the_radius_that_a_reported_pc_implies():
    risk = risk_of(unreported(AMBER), implied_hbr_m=20.0)
    assert (risk.level, risk.rule) == (Level.RED, LevelRule.REPORTED)
    assert risk.counted == pytest.approx(assess(unreported(AMBER), hbr_m=20.0).pc)


@pytest.mark.parametrize(("story", "level"), [(GREEN, Level.UNKNOWN), (RED, Level.RED)])
def test_no_burn_is_green_for_a_contradicted_message(story, level):
    assert risk_of(story.message(), contradicted=True).level == level


@pytest.mark.parametrize(("angle_deg", "level"), [(90.0, Level.GREEN), (0.05, Level.UNKNOWN)])
def test_a_low_bound_is_green_only_for_a_fast_encounter_and_is_not_firm(angle_deg, level):
    found = assess(
        unreported(conjunction(1, "FAR", 5e3, horizontal_m=3e5, sigmas_m=None, approach_angle_deg=angle_deg))
    )
    assert found.pc < 1e-5
    assert (found.pc_method, found.level, found.firm, found.diluted) == ("frisbee-bound", level, False, None)


def test_without_covariances_the_level_is_unknown_unless_a_geometry_rule_raises_it():
    plain = assess(unreported(BLIND), Policy(Thresholds(avoidance_box=Level.RED)))
    assert (plain.level, plain.firm, plain.pc, plain.plane.covariance_m2) == (Level.UNKNOWN, False, None, None)
    raised = assess(unreported(BLIND), Policy(Thresholds(amber_radial_m=100.0)))
    assert (raised.level, raised.firm) == (Level.AMBER, True)


def test_two_objects_with_one_state_are_not_green():
    message = replace(unreported(GREEN), miss_m=None, speed_m_s=None, rtn_m=None)
    found = assess(with_secondary(message, state=message.objects[0].state))
    assert found.level is not Level.GREEN
    assert (found.pc_2d, found.pc_max) == (None, None)
    assert "no_relative_motion" in {flag.code for flag in found.flags}


@pytest.mark.parametrize(
    ("counted", "method", "interval"),
    [
        (MonteCarlo(3e-6, 2e-6, 4e-6, 1000, 50, False), "monte-carlo", (2e-6, 4e-6)),
        (MonteCarlo(0.0, 0.0, 0.04, 1000, 0, False), "2d", None),
    ],
)
def test_monte_carlo_without_hits_leaves_a_valid_2d_green(monkeypatch, counted, method, interval):
    monkeypatch.setattr(estimate, "pc_monte_carlo", lambda *_, **__: counted)
    found = assess(GREEN.message(), method=Method.MONTE_CARLO)
    assert (found.level, found.pc_method, found.pc_interval) == (Level.GREEN, method, interval)
