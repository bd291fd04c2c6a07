from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load

from ccconsole.assessment.assess import analyse
from ccconsole.assessment.records import Choices
from ccconsole.config.policy import Level, Policy
from ccconsole.demo.catalogue import aimed, catalogue, fleet
from ccconsole.formats.read import read_bytes, read_elements
from ccconsole.screening.messages import to_message, written
from ccconsole.screening.search import screen
from ccconsole.screening.trajectory import ElementOrbit
from tests.reference import DATA, needs_data
from tests.screening.orbits import Burning, of_kind
from tests.screening.plain import START, model

DAY = timedelta(days=1)
PAPER = DATA.parent / "papers" / "mathworks-example.txt"


def assess(approach, hbr_m=None):
    return analyse(to_message(approach, START), Policy(), Choices(hbr_m=hbr_m)).assessment


@needs_data
@pytest.mark.skipif(not PAPER.exists(), reason="the MathWorks example is not installed")
def test_two_element_sets_give_the_mathworks_example():
    (line,) = (line for line in PAPER.read_text().splitlines() if "1 44937U" in line)
    first, second = read_elements(line.strip("` ").encode(), "pair.txt").element_sets
    assert (first.name, second.name) == ("STARLINK-1079", "CZ-2D DEB")
    found = screen([first], [first, second], second.epoch, second.epoch + 7 * DAY)
    best = min(found.approaches, key=lambda each: each.miss_m)
    assert abs((best.tca - datetime(2022, 10, 3, 8, 6, 49, 830000, UTC)).total_seconds()) < 0.005
    assert (round(best.miss_m, 3), round(best.speed_m_s, 1)) == (17.173, 5861.3)
    result = assess(best, 8.0)
    assert result.rtn_m == pytest.approx((-0.927, -15.852, 6.540), abs=0.001)
    assert result.pc == pytest.approx(5.7166e-4, rel=1e-4)
    assert (result.pc_max, assess(best, 2.0).pc_max) == pytest.approx((0.16675, 0.013387), rel=1e-4)


def test_each_message_reads_back_and_is_assessed_with_its_covariance_marked_as_assumed():
    approaches = screen(fleet(START), catalogue(START).sets, START, START + 3 * DAY).approaches
    assert len(approaches) >= 9
    for approach in approaches:
        message, result = to_message(approach, START), assess(approach)
        reading = read_bytes(written(message).raw, "screening.cdm")
        assert (reading.messages, reading.rejections, reading.messages[0].notes) == ((message,), (), ())
        assert message.originator == "ccconsole screening"
        assert written(message).raw.count(b"CNDOT_NDOT") == 2  # the last of the 21 terms that the standard demands
        assert result.miss_m == pytest.approx(approach.miss_m, abs=0.01)
        assert result.secondary.sigmas_m == pytest.approx((100, 300, 100))
        assert "covariance_default" in {flag.code for flag in result.flags}
        assert result.level is Level.RED or approach.miss_m > 200


def test_states_are_in_gcrf_as_skyfield_has_it():
    elements, time = of_kind("geostationary"), START + timedelta(seconds=1234)
    clock = load.timescale(builtin=True)
    theirs = EarthSatellite.from_satrec(model(elements), clock).at(clock.from_datetime(time))
    (r_m,), (v_m_s,) = ElementOrbit(elements).states(np.array([time.timestamp()]))
    assert r_m == pytest.approx(theirs.position.m, abs=1.0)
    assert v_m_s == pytest.approx(theirs.velocity.m_per_s, abs=1e-3)


@pytest.mark.parametrize(
    ("covariance", "variances", "assumed"),
    [
        (None, (1, 4, 9), True),
        (np.zeros((6, 6)), (1, 4, 9), True),
        (np.diag([25.0, 900, 16]), (25, 900, 16), False),
        (np.diag([25.0, 900, 16, 1e-4, 1e-4, 1e-4]), (25, 900, 16), False),
    ],
)
def test_an_ephemeris_keeps_its_own_covariance(covariance, variances, assumed):
    start_s = START.timestamp()
    (r_m,), (v_m_s,) = ElementOrbit(of_kind("station")).states(np.array([start_s]))
    primary = Burning(r_m, v_m_s, start_s, start_s + 600, covariance=covariance)
    other = aimed(primary, "2", START, START + timedelta(seconds=200), 80, 90)
    message = to_message(screen([primary], [other], START, START + DAY).approaches[0], START, (1, 2, 3))
    own = message.objects[0]
    assert tuple(own.covariance.lower[k] for k in (0, 2, 5)) == variances
    assert (own.default_covariance, own.ephemeris_name) == (assumed, "OWN")
    assert read_bytes(written(message).raw, "x").messages == (written(message),)


@pytest.mark.parametrize("span", [timedelta(minutes=5), DAY])
@pytest.mark.parametrize("lead_rad", [0.0, 1e-5])
def test_a_docked_or_close_partner_is_never_green(lead_rad, span):
    own = of_kind("station")
    (approach,) = screen([own], [replace(own, id="2", mean_anomaly_rad=2 + lead_rad)], START, START + span).approaches
    assert assess(approach).level is not Level.GREEN
