"""Each constraint at its edge. The engine below takes 200 s for 0.2 m/s: 1000 kg * 0.2 m/s / 1 N."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from ccconsole.config.spacecraft import Blackout, Spacecraft
from ccconsole.maneuvers.constraints import Constraint, length_s, propellant_kg
from tests.maneuvers.cases import FAST, NOW, planner_for

ENGINE = {"mass_kg": 1000.0, "thrust_n": 1.0}


MESSAGE = replace(FAST, tca=NOW + timedelta(days=5)).message()


def violations(in_s, dv_m_s, **limits):
    planner = planner_for(MESSAGE, NOW, **limits)
    return planner.violations(np.array(planner.time_left_s - in_s), np.array(dv_m_s))


def broken(in_s, dv_m_s=(0.2, 0.0, 0.0), **limits):
    found = violations(in_s, dv_m_s, **limits)
    return {violation.constraint for violation in found}


def blackout(start_s, end_s, every_s=None):
    return Blackout(NOW + timedelta(seconds=start_s), NOW + timedelta(seconds=end_s), every_s=every_s)


@pytest.mark.parametrize(
    ("in_s", "expected"),
    [(99, {Constraint.PAST}), (100, {Constraint.COMMAND_LEAD}), (699, {Constraint.COMMAND_LEAD}), (700, set())],
)
def test_the_command_lead_time_counts_to_ignition(in_s, expected):
    assert broken(in_s, command_lead_s=600.0, **ENGINE) == expected


@pytest.mark.parametrize("day", [0, 3])
@pytest.mark.parametrize(("in_s", "inside"), [(4900, False), (4900.5, True), (6099.5, True), (6100, False)])
def test_no_part_of_a_burn_may_be_in_a_blackout(in_s, inside, day):
    found = broken(in_s + 86400 * day, blackouts=(blackout(5000, 6000, 86400.0),), **ENGINE)
    assert found == ({Constraint.BLACKOUT} if inside else set())


def test_a_blackout_does_not_repeat_before_its_start_or_unless_it_is_told_to():
    assert not broken(5500, blackouts=(blackout(86400 + 5000, 86400 + 6000, 86400.0),))
    assert not broken(86400 + 5500, blackouts=(blackout(5000, 6000),))


@pytest.mark.parametrize("in_s", [5500, 9500])
def test_blackouts_with_the_same_reason_all_count(in_s):
    assert broken(in_s, blackouts=(blackout(5000, 6000), blackout(5400, 5600), blackout(9000, 9900)))


@pytest.mark.parametrize(
    ("dv_m_s", "expected"),
    [
        ((0.0999, 0, 0), {Constraint.LEAST_DV}),
        ((0.1, 0, 0), set()),
        ((0.3, 0, -0.4), set()),
        ((-0.5001, 0, 0), {Constraint.GREATEST_DV}),
        ((0.2, -0.01, 0), {Constraint.AXES}),
        ((0.2, 0.01, 0), {Constraint.AXES}),
        ((0, 0, 0), set()),
    ],
)
def test_sizes_and_axes(dv_m_s, expected):
    assert broken(9000, dv_m_s, min_dv_m_s=0.1, max_dv_m_s=0.5, axes="VC") == expected


def test_a_satellite_that_cannot_maneuver_can_only_coast():
    assert broken(9000, maneuverable=False) == {Constraint.NOT_MANEUVERABLE}
    assert not broken(-1, (0, 0, 0), maneuverable=False)


def test_a_burn_of_ln_2_times_the_exhaust_speed_uses_half_the_mass():
    exhaust_m_s = 100 * 9.80665
    spacecraft = Spacecraft(mass_kg=1000.0, thrust_n=4.0, isp_s=100.0)
    size_m_s = np.array(exhaust_m_s * np.log(2))
    assert propellant_kg(spacecraft, size_m_s) == pytest.approx(500)
    assert length_s(spacecraft, size_m_s) == pytest.approx(500 * exhaust_m_s / 4)
    assert length_s(Spacecraft(mass_kg=1000.0, thrust_n=4.0), np.array(0.2)) == pytest.approx(50)
    assert length_s(Spacecraft(mass_kg=1000.0), size_m_s) is None


@pytest.mark.parametrize(("reason", "text"), [("imaging", "in a blackout (imaging)"), (None, "in a blackout")])
def test_a_blackout_is_named_by_its_reason(reason, text):
    (violation,) = violations(5500, np.ones(3), blackouts=(replace(blackout(5000, 6000), reason=reason),))
    assert violation.text == text
