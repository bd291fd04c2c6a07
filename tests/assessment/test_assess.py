"""One message's level and flags. Expected values are the rules of docs/flags.md, or closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

from ccconsole.assessment import estimate
from ccconsole.assessment.assess import analyse
from ccconsole.assessment.records import Choices
from ccconsole.config.policy import KnownObject, Level, Policy, Thresholds
from ccconsole.formats.cdm.message import Covariance, Tracking
from ccconsole.probability.pc_3d.integral import Pc3D
from tests.samples import AMBER, CURVED, GREEN, HOUR, RED, conjunction


def assess(message, policy=None, **choices):
    return analyse(message, policy or Policy(), Choices(**choices)).assessment


def codes(assessment):
    return {flag.code for flag in assessment.flags}


def with_secondary(message, **changes):
    return replace(message, objects=(message.objects[0], replace(message.objects[1], **changes)))


def unreported(each):
    return replace(each.message(), pc_reported=None)


def test_a_sound_message_raises_no_flag():
    found = [assess(each.message()) for each in (RED, AMBER, GREEN)]
    assert [(each.level, each.flags) for each in found] == [(Level.RED, ()), (Level.AMBER, ()), (Level.GREEN, ())]


def test_a_diluted_green_is_judged_by_its_maximum_unless_that_is_switched_off():
    message = conjunction(1, "FOG", 30.0, sigmas_m=(2000.0, 9000.0, 2000.0)).message()
    counted, plain = assess(message), assess(message, Policy(Thresholds(count_max_pc=False)))
    assert (counted.level, counted.diluted, plain.level) == (Level.RED, True, Level.GREEN)
    assert counted.pc == plain.pc < 1e-5
    assert "maximum Pc counts" in counted.raised_by


@pytest.mark.parametrize("lower", [None, (0.0,) * 21, (4e15, 0, 4e15, 0, 0, 4e15)])
def test_an_unusable_covariance_gives_a_bound_that_no_real_one_exceeds(lower):
    bound = assess(with_secondary(unreported(GREEN), covariance=lower and Covariance("RTN", lower)))
    assert (bound.pc_method, bound.pc_2d, bound.level) == ("frisbee-bound", None, Level.RED)
    for scale in (0.1, 1, 10, 30):
        real = conjunction(1, "ANY", GREEN.radial_m, sigmas_m=(15.0 * scale, 20.0 * scale, 12.0 * scale))
        assert assess(real.message()).pc < bound.pc


def test_a_reported_zero_with_zero_covariances_is_not_green():
    message, zero = GREEN.message(), Covariance("RTN", (0.0,) * 21)
    message = replace(
        message, pc_reported=0.0, objects=tuple(replace(each, covariance=zero) for each in message.objects)
    )
    assert (assess(message).level, assess(message).pc) == (Level.UNKNOWN, None)


@pytest.mark.parametrize(
    ("gap_m", "flags", "level"),
    [(14, set(), Level.GREEN), (20, {"header_mismatch"}, Level.GREEN), (1200, {"header_contradicts"}, Level.UNKNOWN)],
)
def test_a_header_that_disagrees_with_the_states_is_flagged_and_then_refused(gap_m, flags, level):
    message = GREEN.message()
    found = assess(replace(message, miss_m=message.miss_m + gap_m))
    assert (codes(found), found.level) == (flags, level)


@pytest.mark.parametrize(("factor", "gap_m", "flags"), [(1, 10, set()), (-1, 0, set()), (1, 200, {"header_mismatch"})])
def test_a_radial_offset_that_differs_from_the_header_is_flagged_though_the_miss_agrees(factor, gap_m, flags):
    message = GREEN.message()
    radial_m, along_m, across_m = message.rtn_m
    assert codes(assess(replace(message, rtn_m=(factor * radial_m + gap_m, along_m, across_m)))) == flags


def test_states_in_the_wrong_unit_give_no_pc():
    state = GREEN.message().objects[1].state
    found = assess(
        with_secondary(GREEN.message(), state=replace(state, position_m=tuple(x * 1e3 for x in state.position_m)))
    )
    assert (found.level, found.pc, codes(found)) == (Level.UNKNOWN, None, {"implausible_state"})


@pytest.mark.parametrize("frame", ["ITRF", "TEME", "GCRF"])
def test_the_frame_does_not_change_pc_even_when_the_two_differ(frame):
    other = replace(RED, frame=frame).message()
    for message in (other, replace(other, objects=(RED.message().objects[0], other.objects[1]))):
        assert assess(message).pc == pytest.approx(RED.message().pc_reported, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"residuals_accepted_percent": 79.0}, "few_residuals"),
        ({"weighted_rms": 5.1}, "poor_fit"),
        ({"span_s": 3.4 * 86400}, "fit_span"),
        ({"span_s": 10.1 * 86400}, "fit_span"),
        ({"last_observation": GREEN.tca - 241 * HOUR}, "old_tracking"),
        ({"observations_used": 9, "observations_available": 9}, "few_observations"),
        ({"observations_used": 49, "observations_available": 100}, "few_observations"),
    ],
)
def test_each_tracking_limit_raises_its_flag_alone(changes, code):
    message = GREEN.message()
    assert codes(assess(with_secondary(message, tracking=replace(message.objects[1].tracking, **changes)))) == {code}
    assert codes(assess(with_secondary(message, tracking=Tracking()))) == set()


@pytest.mark.parametrize(
    ("changes", "metres"),
    [
        ({"area_m2": 9 * math.pi, "radar_size": "SMALL"}, 3.0),
        ({"area_m2": 0.01}, 1.0),
        ({"radar_size": "LARGE"}, 3.0),
        ({"kind": "ROCKET BODY"}, 3.0),
        ({"kind": None}, 5.0),
    ],
)
def test_a_radius_is_guessed_in_order_and_flagged(changes, metres):
    found = assess(with_secondary(unreported(GREEN), radius_m=None, **changes))
    assert (found.hbr.metres, codes(found)) == (pytest.approx(4.0 + metres), {"guessed_radius"})


def test_the_operator_goes_before_the_configuration_and_that_before_the_comment():
    message, policy = replace(GREEN.message(), hbr_m=20.0), Policy(objects={"90001": KnownObject(radius_m=7.0)})
    assert [assess(message).hbr.metres, assess(message, policy).hbr.metres] == [20.0, 8.0]
    assert assess(message, policy, hbr_m=3.0).hbr.metres == 3.0


def test_the_radius_follows_the_approach_angle():
    """At equal speeds and 120 degrees, the relative velocity is 30 degrees off the track."""
    policy = Policy(objects={"90001": KnownObject(radius_front_m=2.0, radius_side_m=8.0)})
    found = assess(replace(GREEN, approach_angle_deg=120.0).message(), policy)
    assert found.hbr.metres == pytest.approx(2.0 * math.sqrt(3) / 2 + 8.0 / 2 + 1.0)


def test_a_reported_pc_counts_only_where_our_radius_is_a_guess():
    message = replace(AMBER.message(), pc_reported=2e-3)
    guessed = assess(with_secondary(message, radius_m=None))
    assert (guessed.level, assess(message).level) == (Level.RED, Level.AMBER)
    assert assess(message, hbr_m=guessed.implied_hbr_m).pc == pytest.approx(2e-3, rel=1e-3)
    assert "reported_differs" in codes(assess(message))


def test_a_reported_pc_is_explained_by_the_square_or_by_the_method():
    square = assess(replace(RED.message(), pc_reported=RED.message().pc_reported * 4 / math.pi))
    assert ("square" in square.reported_remark, square.flags) == (True, ())
    curved = assess(CURVED.message())
    assert ("the 2D Pc" in curved.reported_remark, "reported_differs" in codes(curved)) == (True, False)


@pytest.mark.parametrize(
    ("rule", "level"),
    [
        ({"red_miss_m": 181.0}, Level.RED),
        ({"red_miss_m": 179.0, "amber_miss_m": 181.0}, Level.AMBER),
        ({"amber_radial_m": 151.0}, Level.AMBER),
        ({"amber_radial_m": 149.0, "avoidance_box": Level.RED}, Level.GREEN),
    ],
)
def test_rules_on_geometry_raise_a_level_and_never_lower_it(rule, level):
    policy = Policy(Thresholds(**rule))
    assert (assess(GREEN.message(), policy).level, assess(RED.message(), policy).level) == (level, Level.RED)


def test_the_avoidance_box_is_three_combined_sigmas_plus_50_m():
    edge_m, policy = 3 * math.hypot(6, 15) + 50, Policy(Thresholds(avoidance_box=Level.AMBER))
    levels = [assess(replace(GREEN, radial_m=edge_m + step).message(), policy).level for step in (-1, 1)]
    assert levels == [Level.AMBER, Level.GREEN]


def test_without_a_velocity_covariance_the_straight_line_stays_flagged_and_cannot_hide_a_bend():
    message = CURVED.message()
    found = assess(with_secondary(message, covariance=Covariance("RTN", message.objects[1].covariance.lower[:6])))
    assert (found.pc_method, found.level, "unchecked" in codes(found)) == ("2d", Level.AMBER, True)
    assert found.pc == pytest.approx(message.pc_reported, rel=1e-3)


def test_a_method_that_fails_to_converge_falls_back_with_a_flag_and_is_not_green(monkeypatch):
    failure = Pc3D(np.zeros(1), np.zeros(1, bool), np.zeros(1, bool), np.zeros(1))
    monkeypatch.setattr(estimate, "pc_3d", lambda *_, **__: failure)
    found = assess(CURVED.message())
    assert (found.pc_method, found.level, "not_converged" in codes(found)) == ("2d", Level.UNKNOWN, True)
    assert found.pc == pytest.approx(CURVED.message().pc_reported, rel=1e-3)


def test_what_if_sigmas_give_the_pc_of_a_message_that_states_them():
    stated = conjunction(1, "OTHER", RED.radial_m, sigmas_m=(25.0, 100.0, 40.0)).message()
    assert assess(RED.message(), sigmas_m=(None, (25.0, 100.0, 40.0))).pc == pytest.approx(stated.pc_reported, rel=1e-3)


def test_a_green_is_unknown_where_the_message_speaks_against_it():
    far = conjunction(1, "FAR", 30.0, horizontal_m=400.0).message()
    in_km = tuple(
        replace(each, covariance=Covariance("RTN", tuple(term / 1e6 for term in each.covariance.lower)))
        for each in far.objects
    )
    moved = replace(RED.message(), objects=replace(RED, radial_m=130.0).message().objects)
    assert far.pc_reported > 1e-5
    for damaged in (replace(far, objects=in_km), moved, replace(moved, pc_reported=None)):
        found = assess(damaged)
        assert (found.pc < 1e-10, found.level, bool(found.raised_by)) == (True, Level.UNKNOWN, True)
    assert assess(RED.message(), hbr_m=0.1).level is Level.GREEN


def test_a_stated_radius_under_a_millimetre_is_a_placeholder():
    found = assess(with_secondary(replace(unreported(RED), hbr_m=1e-300), radius_m=1e-9))
    assert (found.hbr.metres, found.level, codes(found)) == (5.0, Level.RED, {"guessed_radius"})
