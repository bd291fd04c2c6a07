"""The rules for a level that use a message's header. Expected values are the rules of docs/flags.md."""

import math
from dataclasses import replace

import pytest

from ccconsole.assessment.assess import analyse
from ccconsole.config.policy import KnownObject, Level, Policy, Thresholds
from ccconsole.formats.cdm.message import Covariance
from tests.assessment.test_assess import assess, unreported, with_secondary
from tests.samples import AMBER, BLIND, GREEN, RED, conjunction


def diagonal(radial_m, along_m, across_m):
    return Covariance("RTN", (radial_m**2, 0.0, along_m**2, 0.0, 0.0, across_m**2))


def summary(rtn_m=None, covariances=(None, None), **changes):
    message = GREEN.message()
    objects = tuple(
        replace(item, state=None, covariance=covariance)
        for item, covariance in zip(message.objects, covariances, strict=True)
    )
    changes = {"miss_m": rtn_m and math.hypot(*rtn_m), "pc_reported": None, **changes}
    return replace(message, objects=objects, rtn_m=rtn_m, **changes)


@pytest.mark.parametrize("order", [1, -1])
def test_between_two_own_satellites_the_stricter_threshold_sets_the_level(order):
    message = AMBER.message()
    thresholds = (Thresholds(red=1e-5, amber=1e-6), Thresholds(red=1e-2, amber=1e-3))[::order]
    pairs = zip(message.objects, thresholds, strict=True)
    own = {item.id: KnownObject(own=True, thresholds=limits) for item, limits in pairs}
    assert assess(message, Policy(objects=own)).level is Level.RED


@pytest.mark.parametrize(
    ("reported", "level", "counted"),
    [
        (None, Level.UNKNOWN, None),
        (0.0, Level.UNKNOWN, None),
        (9e-6, Level.UNKNOWN, None),
        (1e-5, Level.AMBER, 1e-5),
        (1e-4, Level.RED, 1e-4),
    ],
)
def test_a_summary_is_never_green_and_its_reported_pc_counts_from_amber(reported, level, counted):
    found = assess(summary((5e3, 5e3, 5e3), pc_reported=reported))
    assert (found.level, found.pc_counted, found.firm) == (level, counted, counted is not None)
    assert (found.pc, found.pc_method) == ((reported, "reported") if reported else (None, None))
    assert ("reported Pc counts" in (found.raised_by or "")) == (counted is not None)


def test_a_reported_pc_counts_beside_a_bound_and_where_there_is_no_pc():
    one_covariance = conjunction(1, "FAR", 5e3, horizontal_m=3e5, sigmas_m=None).message()
    assert assess(replace(one_covariance, pc_reported=None)).level is Level.GREEN
    assert assess(replace(one_covariance, pc_reported=2e-4)).level is Level.RED
    blind = analyse(replace(BLIND.message(), pc_reported=2e-4), Policy())
    assert (blind.assessment.level, blind.assessment.firm, blind.terms.implied_hbr_m) == (Level.RED, True, None)


@pytest.mark.parametrize("reported", [2e-5, 1.1e-4])
def test_a_reported_pc_never_lowers_the_level_and_is_not_named_unless_it_raises_it(reported):
    analysis = analyse(with_secondary(replace(RED.message(), pc_reported=reported), radius_m=None), Policy())
    found = analysis.assessment
    assert found.pc > reported
    assert (found.level, found.raised_by, found.pc_counted) == (Level.RED, None, found.pc)
    assert analysis.terms.implied_hbr_m is None


def test_a_reported_pc_that_counts_is_passed_to_the_burns_as_a_radius():
    message = with_secondary(replace(AMBER.message(), pc_reported=2e-3), radius_m=None)
    implied_m = analyse(message, Policy()).terms.implied_hbr_m
    assert assess(message, hbr_m=implied_m).pc == pytest.approx(2e-3, rel=1e-3)


@pytest.mark.parametrize(
    ("rule", "message", "level", "reason"),
    [
        ({"red_miss_m": 501.0}, summary(miss_m=500.0), Level.RED, "miss distance"),
        ({"red_miss_m": 500.0}, summary(miss_m=500.0), Level.UNKNOWN, None),
        ({"red_miss_m": 501.0}, summary(), Level.UNKNOWN, None),
        ({"amber_radial_m": 501.0}, summary(miss_m=500.0), Level.AMBER, "radial"),
        ({"red_radial_m": 101.0}, summary((-100.0, 900.0, 0.0)), Level.RED, "radial"),
        ({"red_radial_m": 101.0}, summary((-900.0, 100.0, 0.0)), Level.UNKNOWN, None),
        ({}, summary((49.0, -49.0, 49.0)), Level.AMBER, "box"),
        ({}, summary((49.0, -51.0, 49.0)), Level.UNKNOWN, None),
        ({}, summary((50.0, 49.0, 49.0)), Level.UNKNOWN, None),
        ({"avoidance_box": Level.RED}, summary((49.0, -49.0, 49.0)), Level.RED, "box"),
    ],
)
def test_a_summary_is_judged_by_the_geometry_of_its_header(rule, message, level, reason):
    found = assess(message, Policy(Thresholds(**rule)))
    assert (found.level, found.firm) == (level, reason is not None)
    assert reason in found.raised_by if reason else found.raised_by is None


@pytest.mark.parametrize(
    ("direction", "edge_m"),
    [
        ((1, 0, 0), 3 * math.hypot(30, 40) + 50),
        ((0, 1, 0), 3 * math.hypot(60, 800) + 50),  # head-on: the along-track axes are parallel
        ((0, 0, 1), 3 * math.hypot(20, 10) + 50),
        ((0, 1, 1), 3 * math.hypot(60, 10) + 50),  # at right angles: the secondary's cross-track lies along track
        ((0, 1, math.tan(math.pi / 8)), 3 * math.sqrt(60**2 + (800**2 + 10**2) / 2) + 50),  # at 45 degrees
    ],
)
def test_a_summarys_box_has_both_objects_sigmas_in_the_primarys_frame(direction, edge_m):
    covariances = (diagonal(30, 60, 20), diagonal(40, 800, 10))
    inside = assess(summary(tuple((edge_m - 1) * part for part in direction), covariances))
    outside = assess(summary(tuple((edge_m + 1) * part for part in direction), covariances))
    assert (inside.level, outside.level) == (Level.AMBER, Level.UNKNOWN)
    assert (inside.primary.sigmas_m, inside.secondary.sigmas_m) == ((30, 60, 20), (40, 800, 10))


def test_a_header_that_contradicts_the_states_has_no_box_and_gives_no_pc():
    message = replace(GREEN.message(), miss_m=5e3, rtn_m=(1.0, 1.0, 1.0), pc_reported=1e-7)
    found = assess(message, Policy(Thresholds(avoidance_box=Level.RED)))
    assert (found.level, found.pc, found.rtn_m, found.primary.sigmas_m) == (Level.UNKNOWN, None, None, None)


@pytest.mark.parametrize(("reported", "level"), [(9e-6, Level.GREEN), (1e-5, Level.UNKNOWN), (1e-3, Level.UNKNOWN)])
def test_green_states_that_differ_from_a_header_reporting_amber_are_unknown(reported, level):
    message = GREEN.message()
    analysis = analyse(replace(message, miss_m=message.miss_m + 30, pc_reported=reported), Policy())
    assert (analysis.assessment.level, analysis.assessment.firm) == (level, True)
    assert analysis.terms.contradicted == (level is Level.UNKNOWN)


@pytest.mark.parametrize(("radial_m", "level"), [(240.0, Level.GREEN), (280.0, Level.UNKNOWN)])
def test_a_reported_amber_that_needs_a_radius_over_200_m_is_unknown(radial_m, level):
    """A Pc of 2e-5 needs a disc that reaches to about four radial sigmas, or 60 m, from the miss."""
    assert assess(replace(replace(GREEN, radial_m=radial_m).message(), pc_reported=2e-5)).level is level


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("header", "level"), [(AMBER, Level.UNKNOWN), (replace(GREEN, radial_m=90.0), Level.GREEN)])
def test_green_states_that_differ_from_a_header_whose_miss_is_amber_are_unknown(header, level, sign):
    stated = unreported(header)
    message = replace(unreported(GREEN), miss_m=stated.miss_m, rtn_m=tuple(sign * part for part in stated.rtn_m))
    assert assess(message).level is level


def test_a_doubt_never_lowers_an_amber():
    message = AMBER.message()
    assert assess(replace(message, miss_m=message.miss_m + 30)).level is Level.AMBER


@pytest.mark.parametrize(("step_m", "level"), [(-1, Level.AMBER), (1, Level.UNKNOWN)])
def test_at_right_angles_the_secondarys_along_track_error_sets_the_width_of_the_box(step_m, level):
    edge_m = 3 * math.hypot(20, 80) + 50
    covariances = (diagonal(30, 600, 20), diagonal(40, 80, 70))
    assert assess(summary((0.0, edge_m + step_m, edge_m + step_m), covariances)).level is level


def test_a_summary_shows_its_stated_sigmas_however_small():
    found = assess(summary((5e3, 0.0, 0.0), (diagonal(0.25, 0.5, 0.25), diagonal(0.25, 0.25, 0.5))))
    assert (found.primary.sigmas_m, found.secondary.sigmas_m) == ((0.25, 0.5, 0.25), (0.25, 0.25, 0.5))
    assert assess(summary((5e3, 0.0, 0.0), (diagonal(0, 0, 0), None))).primary.sigmas_m is None


def test_a_message_with_one_state_is_damaged_and_no_summary():
    found = assess(with_secondary(replace(GREEN.message(), pc_reported=1e-7), state=None))
    assert (found.level, found.pc, found.rtn_m) == (Level.UNKNOWN, None, None)


def test_a_reported_pc_counts_for_the_burns_even_where_ours_is_zero():
    message = with_secondary(replace(replace(GREEN, radial_m=900.0).message(), pc_reported=2e-4), radius_m=None)
    analysis = analyse(message, Policy())
    assert (analysis.assessment.pc, analysis.assessment.level) == (0.0, Level.RED)
    assert assess(message, hbr_m=analysis.terms.implied_hbr_m).pc == pytest.approx(2e-4, rel=0.05)


def test_the_primary_is_the_operators_choice_and_else_the_own_satellite():
    message = RED.message()
    ours, theirs = (item.id for item in message.objects)
    policy = Policy(objects={ours: KnownObject(own=True)})
    found = assess(message.swapped(), policy)
    assert found.primary.id == ours
    assert found.secondary.sigmas_m == pytest.approx(RED.secondary.sigmas_m)
    assert found.primary.sigmas_m == pytest.approx(RED.primary.sigmas_m)
    assert assess(message, policy, primary_id=theirs).primary.id == theirs


def test_a_negative_variance_in_a_summary_counts_as_zero():
    covariance = Covariance("RTN", (-4.0, 0.0, 9.0, 0.0, 0.0, 16.0))
    assert assess(summary((5e3, 0.0, 0.0), (covariance, None))).primary.sigmas_m == (0.0, 3.0, 4.0)


def test_a_small_difference_from_a_header_with_no_rtn_miss_stays_green():
    message = unreported(GREEN)
    assert assess(replace(message, miss_m=message.miss_m + 30, rtn_m=None)).level is Level.GREEN
