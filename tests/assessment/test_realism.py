"""The density error that both objects share, and the scale factor of a covariance."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from ccconsole.assessment.assess import analyse, assess_all
from ccconsole.assessment.records import Choices, Method
from ccconsole.assessment.risk import assess_risk
from ccconsole.config.policy import Level, Policy, Thresholds
from ccconsole.config.settings import Config
from ccconsole.formats.cdm.message import DensityError, ScaleFactor
from ccconsole.formats.cdm.write import to_kvn, to_xml
from ccconsole.formats.read import read_bytes, read_file
from ccconsole.probability.encounter import Body, Encounter
from ccconsole.workspace.case import Case
from tests.probability.independent import disc_integral, relative
from tests.reference import DATA, expected, needs_data, real_message
from tests.samples import CURVED, NOW, conjunction, with_objects

BY_2D = Choices(method=Method.TWO_D)
RATE_RAD_S = 1.0948e-3  # at the generator's 550 km


def correlated(radial_m=45.0, horizontal_m=20.0, along_m=(270.0, 280.0)):
    """Both objects have an along-track sigma of 300 m, of which the density error is `along_m`."""
    usual = conjunction(91001, "ROCK", radial_m, horizontal_m=horizontal_m)
    return with_density(replace(usual, primary=replace(usual.primary, sigmas_m=(6.0, 300.0, 5.0))).message(), along_m)


def with_density(message, along_m):
    errors = (DensityError(0.2, (0.0, 5 * part_m, 0.0, -5 * part_m * RATE_RAD_S, 0.0, 0.0)) for part_m in along_m)
    objects = tuple(replace(item, density_error=error) for item, error in zip(message.objects, errors, strict=True))
    return replace(message, objects=objects, pc_reported=None)


def by_hand(radial_m, horizontal_m, along_m=(0.0, 0.0), factor=1.0):
    """The B-plane's horizontal axis bisects the two tracks, which are 100 degrees apart."""
    half = math.radians(50.0)
    along_m2 = 2 * 300.0**2 - 2 * along_m[0] * along_m[1]
    horizontal_sigma_m = math.sqrt(math.cos(half) ** 2 * along_m2 + math.sin(half) ** 2 * (5.0**2 + 12.0**2))
    return disc_integral(radial_m, horizontal_m, factor * math.hypot(6.0, 15.0), factor * horizontal_sigma_m, 5.0)


def assessed(message, choices=None, **thresholds):
    return analyse(message, Policy(Thresholds(**thresholds)), choices).assessment


def codes(assessment):
    return [flag.code for flag in assessment.flags]


def read_one(text):
    (message,) = read_bytes(text.encode(), "a.cdm").messages
    return message


@pytest.mark.parametrize("along_m", [(270.0, 280.0), (270.0, -280.0), (0.0, 280.0)])
@pytest.mark.parametrize(("method", "within"), [("2d", 1e-3), ("curvilinear", 0.01), ("monte-carlo", 0.08)])
def test_each_method_gives_the_closed_form(along_m, method, within):
    found = assessed(correlated(along_m=along_m), Choices(method=Method(method)))
    assert found.pc == relative(by_hand(45.0, 20.0), within)
    assert found.correlation.pc == relative(by_hand(45.0, 20.0, along_m), within)


@pytest.mark.slow
def test_the_3d_pc_agrees_with_monte_carlo_where_the_2d_pc_fails():
    message = with_density(CURVED.message(), (80.0, 20e3))
    curved = assessed(message)
    sampled = assessed(message, Choices(method=Method.MONTE_CARLO))
    assert curved.pc_method is Method.THREE_D
    assert curved.correlation.pc == relative(sampled.correlation.pc, 0.08)


def test_the_correlated_pc_raises_a_level():
    assert 1e-5 < by_hand(45.0, 20.0) < 1e-4 < by_hand(45.0, 20.0, (270.0, 280.0))
    found = assessed(correlated())
    assert found.level is Level.RED
    assert "density" in found.raised_by
    assert found.pc_counted == found.correlation.pc


def test_it_lowers_a_level_only_with_the_setting():
    message = correlated(30.0, 450.0)
    assert by_hand(30.0, 450.0, (270.0, 280.0)) < 1e-5 < 1e-4 < by_hand(30.0, 450.0)
    assert assessed(message).level is Level.RED
    counted = assessed(replace(message, pc_reported=by_hand(30.0, 450.0)), count_correlated_pc=True)
    assert counted.level is Level.GREEN
    assert counted.pc == relative(by_hand(30.0, 450.0, (270.0, 280.0)), 0.01)
    assert "reported_differs" not in codes(counted)


def test_a_moved_encounter_is_judged_by_the_same_rule():
    analysis = analyse(correlated(), Policy())
    primary = analysis.encounter.primary
    lowered = Body(primary.r_m - np.array([[0.0], [12.0]]) * primary.axes[0], primary.v_m_s, primary.covariance_rtn)
    risk = assess_risk(Encounter(lowered, analysis.encounter.secondary), analysis.terms)
    assert risk.counted[1] == relative(by_hand(57.0, 20.0, (270.0, 280.0)), 0.01)
    assert risk.pc[1] < 1e-5
    assert risk.level.tolist() == [Level.RED, Level.AMBER]


def test_a_burn_of_zero_gives_the_assessment():
    case = Case.of_messages([correlated()], None, Config(), Choices())
    (burn,) = case.planner(NOW).burns([3600.0], [(0.0, 0.0, 0.0)])
    assert burn.level is Level.RED
    assert burn.pc_counted == relative(case.assessment.correlation.pc, 1e-9)


def test_a_what_if_scales_the_density_error_with_the_sigmas():
    halved = Choices(sigmas_m=((3.0, 150.0, 2.5), (7.5, 150.0, 6.0)))
    assert assessed(correlated(), halved).correlation.pc == relative(by_hand(45.0, 20.0, (270.0, 280.0), 0.5), 0.01)


def test_a_result_does_not_depend_on_its_batch():
    scaled = with_objects(correlated(), scale_factor=ScaleFactor(2.0))
    messages = [
        correlated(),
        CURVED.message(),
        correlated(30.0, 450.0),
        with_density(CURVED.message(), (80, 2e4)),
        scaled,
    ]
    assert assess_all(messages, Policy()) == list(map(assessed, messages))


def as_version_2(text):
    text = text.replace("COMMENT DCP Density Forecast Uncertainty", "DENSITY_FORECAST_UNCERTAINTY")
    text = text.replace("COMMENT DCP Sensitivity Vector RTN Pos", "DCP_SENSITIVITY_VECTOR_POSITION")
    return text.replace("COMMENT DCP Sensitivity Vector RTN Vel", "DCP_SENSITIVITY_VECTOR_VELOCITY")


@pytest.mark.parametrize(
    "write",
    [
        to_kvn,
        to_xml,
        lambda message: to_kvn(message).replace(" = ", "="),
        lambda message: as_version_2(to_kvn(message)),
    ],
)
def test_the_fields_are_read_in_each_spelling(write):
    message = correlated()
    assert [item.density_error for item in read_one(write(message)).objects] == [
        item.density_error for item in message.objects
    ]


@pytest.mark.parametrize(
    ("pattern", "replacement", "code"),
    [
        (r"COMMENT DCP Sensitivity Vector RTN Vel.*\n", "", "correlation_unusable"),
        (r"COMMENT DCP Density.*\n", "", "correlation_unusable"),
        (r"Uncertainty = 0.2", "Uncertainty = high", "correlation_unusable"),
        (r"Uncertainty = 0.2", "Uncertainty = NaN", "correlation_unusable"),
        (r"Uncertainty = 0.2", "Uncertainty = -0.2", "correlation_unusable"),
        (r"Uncertainty = 0.2", "Uncertainty = 2", "correlation_unusable"),  # more than the covariances hold
        (r"Pos = 0.0 ", "Pos = ", "correlation_unusable"),
        (r"Pos = 0.0 ", "Pos = inf ", "correlation_unusable"),
        (r"(COMMENT DCP.*\n){3}", "", "correlation_one_sided"),
    ],
)
def test_half_given_or_unreadable_fields_are_flagged_and_not_used(pattern, replacement, code):
    found = assessed(read_one(re.sub(pattern, replacement, to_kvn(correlated()), count=1)))
    assert codes(found) == [code]
    assert found.correlation is None
    assert found.level is Level.AMBER


@pytest.mark.parametrize(
    ("factor", "radial_m", "sigma_factor", "level"),
    [
        (2.0, 90.0, 2.0, Level.AMBER),  # the reading as a factor of sigmas raises it
        (16.0, 90.0, 4.0, Level.AMBER),  # the reading as a factor of variances does
        (0.25, 50.0, 1.0, Level.AMBER),  # neither lowers it
    ],
)
def test_either_reading_of_a_scale_factor_raises_the_level(factor, radial_m, sigma_factor, level):
    message = with_objects(correlated(radial_m), density_error=None, scale_factor=ScaleFactor(factor, 0.1, 20.0))
    found = assessed(read_one(to_kvn(message)))
    assert found.pc == relative(by_hand(radial_m, 20.0), 0.01)
    assert found.pc_counted == relative(by_hand(radial_m, 20.0, factor=sigma_factor), 0.01)
    assert found.level is level
    assert f"CSCALE_FACTOR {factor:g}, at least 0.1, at most 20" in found.flags[0].text


def test_a_factor_of_one_raises_no_flag():
    assert codes(assessed(with_objects(correlated(), scale_factor=ScaleFactor(1.0)))) == []


@needs_data
def test_the_real_message_with_a_scale_factor_is_amber():
    _, reading = read_file(DATA / "faults/scale-factor/cscale.cdm")
    found = assessed(reading.messages[0])
    assert found.level is Level.AMBER
    assert found.pc_counted == relative(1.1e-5, 0.05)
    assert "scale_factor" in codes(found)


@needs_data
@pytest.mark.parametrize(("case", "pc"), [("01", 8.16e-6), ("02", None), ("03", 3.20e-5)])
def test_nasas_cases(case, pc):
    message = real_message(f"correlation/DensityDecorrelationTestCaseCDM{case}.txt")
    correlation = assessed(message, replace(BY_2D, hbr_m=6.0)).correlation
    assert (correlation and correlation.pc) == (pc and relative(pc, 0.01))


@needs_data
@pytest.mark.parametrize("row", expected("correlation"), ids=lambda row: row["file"][:35])
def test_real_messages(row):
    message = real_message(f"nasa/{row['file']}")
    assert assessed(message, BY_2D).correlation.pc == relative(float(row["pc_2d_correlated"]), 1e-4)
    if float(row["pc_3d_correlated"] or 0) > 1e-9:
        assert assessed(message).correlation.pc == relative(float(row["pc_3d_correlated"]), 0.1)
