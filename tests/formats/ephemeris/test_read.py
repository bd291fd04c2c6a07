import random
from datetime import UTC, datetime

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.interpolate import KroghInterpolator
from skyfield.api import load
from skyfield.framelib import itrs
from skyfield.sgp4lib import TEME

from ccconsole.astro.propagator.forces import BallisticProperties
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.astro.two_body import propagate
from ccconsole.formats.documents import Content
from ccconsole.formats.ephemeris.write import OrbitHeader, arcs_of, oem_text, opm_text
from ccconsole.formats.read import read_bytes, read_orbits
from tests.formats import samples
from tests.formats.orbit_samples import (
    COVARIANCE,
    ITC,
    ITC_NAME,
    OEM,
    OPM,
    TIMES_S,
    as_xml,
    covariance_block,
    edited,
    error_m,
    header,
    inertial,
    maneuver,
    read,
    segment,
    stamp,
)
from tests.probability.circle import T0, circle
from tests.reference import DATA, needs_data

FORMS = {"oem": OEM, "oem xml": as_xml(OEM), "opm": OPM, "opm xml": as_xml(OPM), "itc": ITC}


def shifted(column, amount):
    return lambda line: " ".join(f"{float(w) + amount:.9f}" if i == column else w for i, w in enumerate(line.split()))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.replace("\n", " \r\n\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").rstrip().encode("utf-16"),
        lambda text: ("\n" + text).replace(" ", "\t" if "<" not in text else " ").encode(),
    ],
)
def test_every_form_gives_the_orbit_however_it_was_saved(form, save):
    data = save(FORMS[form])
    assert read_bytes(data, "").unwanted == (Content.EPHEMERIDES,)
    orbit = read(data)
    assert (orbit.object_name, orbit.object_id) == ("DEMO-1", "90001" if form == "itc" else "2024-001A")
    assert orbit.created == datetime(2024, 3, 12, 8, tzinfo=UTC)
    ephemeris = orbit.ephemeris(T0, T0 + 1200)
    assert (ephemeris.start_s, ephemeris.end_s) == (T0, T0 + 1200)
    bias_m = 7e6 * np.radians(np.array([0, -0.0146, 0.016617]) / 3600) * (form == "itc")  # IERS Conventions, 5.5.4
    assert ephemeris.states(T0)[0] == pytest.approx(np.array([7e6, 0, 0]) + bias_m, abs=1e-3)
    assert ephemeris.covariance_rtn(T0) == pytest.approx(COVARIANCE)


@pytest.mark.parametrize(("system", "ahead_s"), [("UTC", 0), ("TAI", 37), ("GPS", 18), ("TT", 69.184)])
def test_each_time_system_gives_the_same_orbit(system, ahead_s):
    assert error_m(read(header("OEM") + segment(system=system, ahead_s=ahead_s))) < 0.01


@pytest.mark.parametrize(
    ("name", "frame", "within_m"), [("TEME", TEME, 0.1), ("ITRF-97", itrs, 15), ("ITRF2014", itrs, 15)]
)
def test_turning_frames_agree_with_skyfield(name, frame, within_m):
    """Skyfield leaves out the pole's wander here, which is up to 15 m."""
    scale = load.timescale()

    def turned(time_s):
        r_m, v_m_s = circle(time_s)
        matrix = frame.rotation_at(scale.from_datetime(datetime.fromtimestamp(time_s, UTC)))
        spin = [0, 0, 7.292115e-5 * (frame is itrs)]
        return np.concatenate([matrix @ r_m, matrix @ v_m_s - np.cross(spin, matrix @ r_m)])

    assert error_m(read(header("OEM") + segment(frame=name, state=turned))) < within_m


def test_a_leap_second_does_not_bend_the_orbit():
    midnight_s = datetime(2017, 1, 1, tzinfo=UTC).timestamp()
    text = header("OEM") + segment(range(-300, 301, 60), system="TAI", ahead_s=midnight_s + 36 - T0)
    r_m = read(text).content.states(midnight_s + np.array([-10.0, 10.0]))[0]
    assert r_m == pytest.approx(circle(T0 + np.array([-10.0, 11.0]))[0], abs=0.01)


@pytest.mark.parametrize("frame", ["TNW", "GCRF", None])
def test_a_covariance_in_any_frame_comes_out_in_rtn(frame):
    radial, along = (each / norm(each) for each in circle(T0))
    normal = np.cross(radial, along)
    turn = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]]) if frame == "TNW" else np.column_stack([radial, along, normal])
    both = np.kron(np.eye(2), turn)
    orbit = read(header("OEM") + segment() + covariance_block(both @ COVARIANCE @ both.T, frame, [0]))
    assert orbit.content.covariance_rtn(T0) == pytest.approx(COVARIANCE, abs=1e-4)


def test_segments_keep_to_their_useable_times_and_gaps_are_told():
    first = segment(more=f"USEABLE_START_TIME = {stamp(T0 + 90)}\nUSEABLE_STOP_TIME = {stamp(T0 + 900)}\n")
    orbit = read(header("OEM") + first + segment([*range(900, 1501, 60), *range(9000, 9601, 60)]))
    assert orbit.content.spans_s == [(T0 + 90, T0 + 1500), (T0 + 9000, T0 + 9600)]
    assert orbit.notes[0] == "a gap: the states are 7500 s apart after line 55"
    assert error_m(orbit, T0 + np.array([95, 899, 1490, 9010.0])) < 0.01


def test_positions_are_followed_where_the_velocities_disagree_with_them():
    orbit = read(header("OEM") + segment(state=lambda time_s: inertial(time_s) + np.array([0, 0, 0, 4, 0, 0])))
    assert error_m(orbit) < 0.01
    assert orbit.content.states(T0 + 90)[1] == pytest.approx(circle(T0 + 90)[1] + [4, 0, 0], abs=1e-3)
    assert "from where the velocity leads" in orbit.notes[0]


def test_a_coarse_perigee_keeps_its_velocities_though_they_are_a_little_off():
    r_m, v_m_s = circle(T0)

    def state(time_s):
        return np.concatenate(propagate(r_m, 1.3 * v_m_s, np.array(time_s - T0))) + np.array([0, 0, 0, 1, 0, 0])

    ephemeris = read(header("OEM") + segment(range(-600, 20000, 300), state=state)).content
    for offset_s, nodes_s in ((-450, [-600, -300, 0, 300]), (150, [-300, 0, 300, 600])):
        given = np.array([state(T0 + at) for at in nodes_s]).reshape(8, 3)
        expected_m = KroghInterpolator(np.repeat(nodes_s, 2), given)(offset_s)
        assert ephemeris.states(T0 + offset_s)[0] == pytest.approx(expected_m, abs=1e-3)


def test_a_perigee_that_is_too_coarse_to_interpolate_is_a_gap():
    r_m, v_m_s = circle(T0)

    def state(time_s):
        return np.concatenate(propagate(r_m, 1.3 * v_m_s, np.array(time_s - T0)))

    orbit = read(header("OEM") + segment(range(-9000, 9001, 600), state=state))
    times_s = T0 + np.arange(-8900, 9000, 100)
    kept_s = times_s[orbit.content.covers(times_s)]
    assert not orbit.content.covers(T0 + 300) and len(kept_s) > 0.7 * len(times_s) and "gap" in orbit.notes[0]
    assert max(norm(orbit.content.states(time_s)[0] - state(time_s)[:3]) for time_s in kept_s) < 25


@pytest.mark.parametrize("syntax", [str, as_xml])
@pytest.mark.parametrize(("frame", "dv_m_s"), [("RTN", (1, 2, 3)), ("TNW", (2, -1, 3)), ("EME2000", None)])
def test_an_opms_burns_are_flown(syntax, frame, dv_m_s):
    coasting = read(OPM).ephemeris(T0, T0 + 600)
    radial, along = (each / norm(each) for each in coasting.states(T0 + 100))
    expected = radial + 2 * along + 3 * np.cross(radial, along)
    burns = maneuver(-50, "RTN", (9, 9, 9)) + maneuver(100, frame, dv_m_s or expected)
    burned = read(syntax(OPM + burns)).ephemeris(T0, T0 + 600)
    assert burned.states(T0 + 100)[1] - coasting.states(T0 + 100)[1] == pytest.approx(expected, abs=1e-3)


def test_a_written_burn_and_its_ephemeris_read_back():
    heading = OrbitHeader("DEMO-1", "2024-001A", datetime.fromtimestamp(T0, UTC))
    orbit = read(
        opm_text(heading, T0, *circle(T0), [Firing(T0 + 400.5, (1, 2, 3), "VNC", 20, 0.1)], BallisticProperties(200))
    )
    (firing,) = orbit.content.firings
    assert (firing.dv_m_s, firing.frame, firing.duration_s, firing.propellant_kg) == ((1, 2, 3), "VNC", 20, 0.1)
    flown = orbit.ephemeris(T0, T0 + 1200)
    again = read(oem_text(heading, arcs_of(flown)))
    assert len(again.content.segments) == 3 and not again.notes
    assert again.content.states(TIMES_S)[0] == pytest.approx(flown.states(TIMES_S)[0], abs=1e-3)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (edited(OEM, 20, lambda line: line.rpartition(" ")[0]), 20, "has 6 values"),
        (edited(OEM, 20, lambda line: line[:25] + line[25:].replace(".", ",")), 20, "decimal point"),
        (edited(OEM, 20, lambda line: line.replace("03-12", "02-30")), 20, "no such date"),
        (edited(OEM, 20, lambda line: line.replace("T12", "T11")), 20, "not after that of line 19"),
        (edited(OEM, 20, lambda line: line.replace(":00.000", ":01.000")), 20, "does not fit"),
        *((edited(OEM, number, shifted(2, 0.3)), number, "does not fit") for number in (13, 14, 20, 32, 33)),
        (edited(OEM, 20, shifted(1, 500)), 20, "does not fit"),
        (edited(OEM, 20, shifted(5, 0.02)), 20, "does not fit"),
        (edited(OEM, 20, shifted(5, 9)), 20, "escape"),
        (header("OEM") + segment(state=lambda time_s: 1e3 * inertial(time_s)), 13, "from the Earth's centre"),
        (header("OEM") + segment(range(0, 3600, 60), "ITRF"), 13, "do not move as an orbit"),
        (header("OEM") + segment(range(0, 36000, 3600)), 4, "shorter steps"),
        (header("OEM") + segment() + segment(range(60, 400, 60)), 4, "inside another"),
        (header("OEM") + segment(frame="ITRF", ahead_s=3e9), 8, "orientation on 2119"),
        (header("OEM") + segment()[:-4], 33, "cut short"),
        (header("OEM"), 1, "no segment"),
        (OEM.replace("GCRF", "MCI"), 8, "expected EME2000"),
        (OEM.replace("UTC", "UT1"), 9, "expected UTC, TAI"),
        (OEM.replace("EARTH", "MARS"), 7, "about the Earth"),
        (OEM.replace("META_STOP\n", ""), 12, "META_STOP"),
        (OEM.replace("COVARIANCE_STOP\n", ""), 34, "COVARIANCE_STOP is missing"),
        (edited(OEM, 39, lambda _: ""), 40, "row 3"),
        (edited(OEM, 37, lambda line: "-" + line), 35, "negative variance"),
        (OPM.replace("\nY_DOT", "\nY_DT"), 14, "no key of an OPM"),
        (OPM.replace("X = 7000.000000000", "X = 7000 [furlong]"), 10, "expected km or m"),
        (OPM[: OPM.index("MASS") - 5], 15, "cut short"),
        (OPM + maneuver(9, "RTN", (1, 2, 3)).rpartition("MAN_DV_3")[0], 39, "MAN_DV_3 of maneuver 1 is missing"),
        (OPM + maneuver(9, "LVLH", (1, 2, 3)), 42, "expected RTN"),
        (ITC.replace("UVW", "PTW"), 4, "expected RTN"),
        (edited(ITC, 11, lambda _: ""), 13, "3 lines of 7"),
        (edited(ITC, 9, lambda line: line[1:]), 9, "is not a time"),
        (edited(ITC, 5, lambda line: line[1:]), 5, "is not a time"),
        (ITC[:-5], 88, "cut short"),
        ('<!DOCTYPE oem [<!ENTITY a "b">]>\n<oem>&a;</oem>', 1, "DTD"),
        ("<oem>\n<header>\n", 3, "cut short"),
        ("Not found", None, "not an ephemeris"),
        ("", None, "empty"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_fault_is_named_with_its_line(text, line, cause):
    reading = read_orbits(text.encode(), "own.txt")
    (rejection,) = reading.rejections
    assert not reading.ephemerides and cause in rejection.cause and rejection.line == line


def test_a_file_that_stops_between_lines_says_so():
    orbit = read(OEM[: OEM.index(stamp(T0 + 660))])
    assert orbit.content.end_s == T0 + 600 and "may be cut short" in orbit.notes[0]


@pytest.mark.parametrize("is_xml", [False, True])
def test_one_bad_message_does_not_cost_the_others(is_xml):
    oem, opm = (FORMS[f"{form} xml"].partition("?>")[2] for form in ("oem", "opm")) if is_xml else (OEM, OPM)
    text = oem + oem.replace("EARTH", "MOON") + opm
    reading = read_orbits((f"<ndm>{text}</ndm>" if is_xml else text).encode(), "all")
    assert [each.form for each in reading.ephemerides] == ["OEM", "OPM"] and len(reading.rejections) == 1


@pytest.mark.parametrize("form", ["oem", "oem xml", "itc"])
def test_damage_is_refused_or_does_little_harm(form):
    rng, text = random.Random(7), FORMS[form]
    for _ in range(100):
        at = rng.randrange(len(text))
        damaged = rng.choice([text[:at], text[:at] + text[at + 1 :], text[:at] + rng.choice("1 -.\nx") + text[at:]])
        reading = read_orbits(damaged.encode(), ITC_NAME)
        assert reading.ephemerides or reading.rejections
        assert not any("reader failed" in each.cause for each in reading.rejections)
        for orbit in reading.ephemerides:
            assert error_m(orbit, np.linspace(*orbit.content.spans_s[0], 50)) < 300


@pytest.mark.parametrize(
    "text",
    [
        samples.KVN,
        OEM + samples.KVN,
        "CCSDS_OMM_VERS = 2.0\n",
        "",
        "\0\1",
    ],
)
def test_other_files_are_not_taken_for_an_ephemeris(text):
    assert Content.EPHEMERIDES not in read_bytes(text.encode(), "").unwanted


@needs_data
@pytest.mark.parametrize(("pattern", "name", "days"), [("ISS*", "ISS", 15), ("MEME*", "STARLINK-2729", 3)])
def test_real_ephemerides_are_read_whole(pattern, name, days):
    path = next((DATA / "ephemeris").glob(pattern))
    orbit = read(path.read_bytes(), str(path))
    ((start_s, end_s),) = orbit.content.spans_s
    assert (orbit.object_name, end_s - start_s) == (name, days * 86400)
    covariance = orbit.content.covariance_rtn(end_s)
    assert (
        covariance is None if name == "ISS" else np.sqrt(covariance.diagonal()[:3]) == pytest.approx([180, 6800, 830])
    )
