"""The OCM, STK's .e files and the Space Force's layouts."""

import gzip
from datetime import UTC, datetime
from random import Random

import numpy as np
import pytest
from numpy.linalg import norm
from skyfield.api import load
from skyfield.framelib import mean_equator_and_equinox_of_date, true_equator_and_equinox_of_date

from ccconsole.astro.two_body import propagate
from ccconsole.formats import limits
from ccconsole.formats.ephemeris import ocm as ocm_reader
from ccconsole.formats.ephemeris import table
from ccconsole.formats.read import ALL_CONTENT, read_bytes, read_orbits
from tests.formats.orbit_samples import (
    COVARIANCE,
    ITC_NAME,
    LOWER,
    OCM,
    edited,
    error_m,
    goo,
    header,
    inertial,
    nasa,
    ocm,
    ocm_as_xml,
    ocm_covariance_block,
    read,
    segment,
    spelled,
    stamp,
    stk,
    trajectory_block,
    utc,
)
from tests.formats.samples import as_mail, as_tar, as_zip
from tests.probability.circle import T0, circle

FORMS = {"OCM": OCM, "OCM xml": ocm_as_xml(OCM), "STK": stk(), "NASA": nasa(), "UTC": utc(), "GOO": goo()}
BIAS_M = 0.8  # the Space Force's layouts are in EME2000, and these samples have the numbers of GCRF
UPPER = COVARIANCE[np.triu_indices(6)]
POSITION_ONLY = np.pad(COVARIANCE[:3, :3], (0, 3))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: text.replace("\n", " \r\n\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").rstrip().encode("utf-16"),
        lambda text: gzip.compress(text.encode()),
        lambda text: as_tar({f"out/{ITC_NAME}": text.encode()}),
        lambda text: as_mail(files={"orbit.zip": as_zip({ITC_NAME: text})}),
        lambda text: as_mail(files={ITC_NAME: text}),
    ],
)
def test_every_form_gives_the_orbit_however_it_was_saved_or_sent(form, save):
    reading = read_bytes(save(FORMS[form]), ITC_NAME, ALL_CONTENT)
    (orbit,) = reading.ephemerides
    assert (orbit.form, orbit.object_id) == (form.split()[0], None if form == "STK" else "90001")
    assert orbit.content.spans_s == [(T0, T0 + 1200)]
    assert error_m(orbit) < (0.01 if form[0] in "OS" else BIAS_M)
    assert not (orbit.notes or orbit.what_if or reading.rejections)


@pytest.mark.parametrize(
    ("frame", "oem_name", "ocm_name", "stk_name"),
    [
        (true_equator_and_equinox_of_date, "TOD", "TOD_EARTH", "TrueOfDate"),
        (mean_equator_and_equinox_of_date, "MOD", "MOD_EARTH", "MeanOfDate"),
    ],
)
def test_frames_of_date_agree_with_skyfield(frame, oem_name, ocm_name, stk_name):
    """Skyfield has the IAU 2006 models, which differ from those of 1976 and 1980 by up to 0.07 arcseconds."""
    scale = load.timescale()

    def turned(time_s, frame_s=None):
        matrix = frame.rotation_at(scale.from_datetime(datetime.fromtimestamp(frame_s or time_s, UTC)))
        return np.concatenate([matrix @ vector for vector in circle(time_s)])

    def frozen(time_s):
        return turned(time_s, T0 - 100 * 86400)

    of_epoch = f"CoordinateSystem {stk_name[:4]}OfEpoch\nCoordinateSystemEpoch 3 Dec 2023 12:00:00\n"
    of_ocm_epoch = f"TRAJ_REF_FRAME = {oem_name[0]}OE_EARTH\nTRAJ_FRAME_EPOCH = 2023-12-03T12:00:00\n"
    for text in (
        header("OEM") + segment(frame=oem_name, state=turned),
        ocm(trajectory_block(turned, f"TRAJ_REF_FRAME = {ocm_name}\n")),
        ocm(trajectory_block(frozen, of_ocm_epoch)),
        stk(turned, f"CoordinateSystem {stk_name}\n"),
        stk(frozen, of_epoch),
    ):
        assert error_m(read(text)) < 2.5


@pytest.mark.parametrize("syntax", [str, ocm_as_xml])
def test_a_candidate_trajectory_is_a_what_if_and_never_joins_the_operational_one(syntax):
    def higher(time_s):
        return np.concatenate(circle(time_s, 7.001e6))

    candidate = trajectory_block(higher, "TRAJ_BASIS = CANDIDATE\n")
    text = ocm(trajectory_block(keys="TRAJ_BASIS = OPERATIONAL\n"), candidate)
    flown, considered = read_orbits(syntax(text).encode(), "").ephemerides
    assert (flown.what_if, considered.what_if) == (False, True)
    assert error_m(flown) < 0.01 and error_m(considered) > 1000
    assert (considered.message_id, considered.designators) == ("PLAN 7", ("90001", "2024-001A"))
    assert considered.created == datetime(2024, 3, 12, 8, tzinfo=UTC)


def burned(time_s):
    r_m, v_m_s = circle(T0 + 600)
    return np.concatenate(propagate(r_m, v_m_s * 1.001, np.array(time_s - T0 - 600)))


def assert_burns_at_600_s(ephemeris):
    assert ephemeris.spans_s == [(T0, T0 + 1200)]
    assert norm(ephemeris.states(T0 + 570)[0] - inertial(T0 + 570)[:3]) < 0.01
    assert norm(ephemeris.states(T0 + 630)[0] - burned(T0 + 630)[:3]) < 0.01


def test_trajectories_as_tracss_has_them_meet_at_their_useable_times():
    units = "CENTER NAME = EARTH\nTRAJ_TYPE = CARTPV\nTRAJ_UNITS = [km,km,km,km/s,km/s,km/s]\n"
    orbit = read(
        ocm(
            trajectory_block(keys=f"{units}USEABLE_STOP_TIME = {stamp(T0 + 600)}\n", offsets_s=range(0, 901, 60)),
            trajectory_block(burned, "USEABLE_START_TIME = 600\n", time=float, offsets_s=range(300, 1201, 60)),
            ocm_covariance_block(offsets_s=(0, 900)),
            ocm_covariance_block(4 * LOWER, offsets_s=(300, 1200)),
            "MAN_START\nMAN_ID = 1\nMAN_COMPOSITION = TIME_RELATIVE, MAN_DURA\n600 0\nMAN_STOP\n",
        )
    )
    assert_burns_at_600_s(orbit.content)
    assert orbit.content.covariance_rtn(T0 + 500) == pytest.approx(COVARIANCE)
    assert orbit.content.covariance_rtn(T0 + 700) == pytest.approx(4 * COVARIANCE)


@pytest.mark.parametrize(
    ("keys", "terms", "expected"),
    [
        ("COV_ORDERING = UTM\n", UPPER, COVARIANCE),
        ("COV_ORDERING = FULL\n", COVARIANCE.ravel(), COVARIANCE),
        ("COV_ORDERING = LTMWCC\n", (np.tril(COVARIANCE) + np.triu(np.ones((6, 6)), 1)).ravel(), COVARIANCE),
        ("COV_ORDERING = UTMWCC\n", (np.triu(COVARIANCE) + np.tril(np.ones((6, 6)), -1)).ravel(), COVARIANCE),
        ("COV_TYPE = CARTP\nCOV_UNITS = [km,km,km]\n", LOWER[:6], POSITION_ONLY),
        ("COV_UNITS = [m,m,m,m/s,m/s,m/s]\n", 1e6 * LOWER, COVARIANCE),
    ],
)
def test_an_ocms_covariance_may_have_any_ordering(keys, terms, expected):
    orbit = read(ocm(trajectory_block(), ocm_covariance_block(terms, f"COV_REF_FRAME = RSW_INERTIAL\n{keys}")))
    assert orbit.content.covariance_rtn(T0) == pytest.approx(expected)


def test_an_ocms_covariance_is_in_tnw_unless_it_says_otherwise():
    orbit = read(ocm(trajectory_block(), ocm_covariance_block(keys="")))
    assert orbit.content.covariance_rtn(T0).diagonal()[:3] == pytest.approx([4e4, 100, 25])


def test_a_block_of_other_elements_is_named_and_not_used():
    orbit = read(ocm(trajectory_block(), trajectory_block(keys="TRAJ_TYPE = KEPLERIAN\n")))
    assert orbit.notes == ('the TRAJ block of line 36 is of type "KEPLERIAN", and is not used',)


def test_the_goo_layout_has_the_covariance_of_the_position():
    assert read(goo()).content.covariance_rtn(T0 + 30) == pytest.approx(POSITION_ONLY)


@pytest.mark.parametrize(
    "text",
    [
        stk(keywords="CoordinateSystem Inertial\nDistanceUnit Kilometers\n", scale=1e3),
        stk(lambda time_s: np.r_[inertial(time_s), 1, 2, 3], table="EphemerisTimePosVelAcc"),
        stk(keywords="TimeFormat UTCG\nCoordinateSystem ICRF\n", time=lambda at: stamp(T0 + at, "%d %b %Y %X.%f")),
        stk(keywords="TimeFormat ISO-YMD\nCoordinateSystem ICRF\n", time=lambda at: stamp(T0 + at)),
        stk(keywords="", table="EphemerisEciTimePosVel"),
        stk(keywords="CoordinateSystem ICRF\nBEGIN TrendingControlTimes\n0\n90\nEND TrendingControlTimes\n").lower(),
    ],
)
def test_stk_files_may_use_other_units_times_and_tables(text):
    assert error_m(read(text)) < BIAS_M


@pytest.mark.parametrize("boundaries", ["", "BEGIN SegmentBoundaryTimes\n0\n600\n1200\nEND SegmentBoundaryTimes\n"])
def test_an_impulse_in_an_stk_file_starts_a_segment(boundaries):
    after = "".join(f"{at} {spelled(burned(T0 + at), 1)}\n" for at in range(600, 1201, 60))
    text = stk(keywords=f"CoordinateSystem ICRF\n{boundaries}", offsets_s=range(0, 601, 60), more=after)
    assert_burns_at_600_s(read(text).content)


@pytest.mark.parametrize(("boundary_s", "spans_s"), [(600, [(0, 1200)]), (630, [(0, 600), (660, 1200)])])
def test_nothing_is_interpolated_across_a_boundary_of_an_stk_file(boundary_s, spans_s):
    keywords = f"CoordinateSystem ICRF\nBEGIN SegmentBoundaryTimes\n{boundary_s}\nEND SegmentBoundaryTimes\n"
    ephemeris = read(stk(keywords=keywords)).content
    assert len(ephemeris.segments) == 2
    assert (np.array(ephemeris.spans_s) - T0).tolist() == [list(span) for span in spans_s]


@pytest.mark.parametrize(("keyword", "triangle"), [("", np.tril_indices), ("CovarianceFormat UT\n", np.triu_indices)])
@pytest.mark.parametrize(("name", "size"), [("CovarianceTimePosVel", 6), ("CovarianceTimePos", 3)])
def test_an_stk_covariance_is_in_the_frame_of_the_states(keyword, triangle, name, size):
    radial, along = (vector / norm(vector) for vector in circle(T0))
    turn = np.kron(np.eye(2), np.column_stack([radial, along, np.cross(radial, along)]))
    terms = (turn @ COVARIANCE @ turn.T)[triangle(size)]
    rows = f"{name}\n0.0 {spelled(terms[:4], 1, '.12e')}\n{spelled(terms[4:], 1, '.12e')}\n"
    orbit = read(stk(keywords=f"CoordinateSystem ICRF\n{keyword}", more=rows))
    assert orbit.content.covariance_rtn(T0) == pytest.approx(COVARIANCE if size == 6 else POSITION_ONLY, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (OCM.replace("TRAJ_REF_FRAME", "TRAJ_REF_FRAM"), 13, "no key of a TRAJ block"),
        (OCM.replace("GCRF", "MCI"), 13, "expected EME2000"),
        (OCM[: OCM.index("TRAJ_STOP")], 12, "TRAJ_STOP is missing"),
        (OCM.replace("TRAJ_START\n", ""), 12, "in no block"),
        (edited(OCM, 20, lambda line: line.rpartition(" ")[0]), 20, "not a time and 6 numbers"),
        (ocm(), 1, "no trajectory"),
        (ocm(trajectory_block(keys="TRAJ_TYPE = KEPLERIAN\n")), 12, "TRAJ_TYPE CARTPV"),
        (ocm(trajectory_block(keys="TRAJ_UNITS = [km,km,km,m/s,m/s,m/s]\n")), 13, "throughout"),
        (ocm(trajectory_block(time=float)).replace("EPOCH_TZERO", "EPOCH"), 5, "EPOCH_TZERO is missing"),
        (ocm(trajectory_block(time=lambda at: 1e30 + at)), 14, "seconds from"),
        (ocm(trajectory_block(), ocm_covariance_block(-LOWER)), 38, "negative variance"),
        ('<!DOCTYPE ocm [<!ENTITY a "b">]>\n<ocm>&a;</ocm>', 1, "DTD"),
        ("<ocm>" + "<a>" * 70, 1, "64 levels"),
        (stk().replace("END Ephemeris", ""), 30, "cut short"),
        (stk() + stk(), 33, "a file of its own"),
        (stk(table="EphemerisLLATimePos"), 8, "export it as EphemerisTimePosVel"),
        (stk(keywords="CoordinateSystem B1950\n"), 6, "expected J2000"),
        (stk(keywords="CentralBody Moon\n"), 6, "about the Earth"),
        (stk(keywords="DistanceUnit Parsecs\n"), 6, "expected Meters"),
        (stk(keywords="TimeFormat JDate\n"), 6, "expected EpSec"),
        (stk(keywords="", offsets_s=range(0, 3600, 60)), 9, "do not move as an orbit"),
        (stk(more="CovarianceTimePos\n0 1 2 3\n"), 32, "does not have 7 values"),
        (edited(nasa(), 1, lambda line: line.rpartition(" ")[0]), 1, "a time like 26071140211.000"),
        (edited(utc(), 22, lambda line: line.replace(".", "x", 2)), 22, "the time is"),
        (edited(goo(), 8, lambda _: ""), 9, "a line of 6 covariance terms"),
        (nasa()[:-4], 21, "cut short"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_fault_is_named_with_its_line(text, line, cause):
    reading = read_orbits(text.encode(), "own.txt")
    (rejection,) = reading.rejections
    assert not reading.ephemerides
    assert cause in rejection.cause and rejection.line == line


@pytest.mark.parametrize("form", FORMS)
def test_the_states_of_a_segment_are_counted(form, monkeypatch):
    for module in (table, ocm_reader):
        monkeypatch.setattr(module, "MOST_STATES", 10)
    assert "more than 10 states" in read_orbits(FORMS[form].encode(), "").rejections[0].cause


@pytest.mark.parametrize(
    "text",
    [
        ocm(*[trajectory_block()] * 3),
        ocm_as_xml(ocm(*[trajectory_block()] * 3)),
        header("OEM") + segment() * 3,
        stk(keywords="CoordinateSystem ICRF\nBEGIN SegmentBoundaryTimes\n300\n600\nEND SegmentBoundaryTimes\n"),
    ],
    ids=["OCM", "OCM xml", "OEM", "STK"],
)
def test_the_segments_of_an_ephemeris_are_counted(text, monkeypatch):
    monkeypatch.setattr(limits, "MOST_SEGMENTS", 2)
    assert "more than 2 segments" in read_orbits(text.encode(), "").rejections[0].cause


@pytest.mark.parametrize("form", FORMS)
def test_damage_is_refused_or_does_little_harm(form):
    rng = Random(form)
    text = FORMS[form]
    for _ in range(80):
        at = rng.randrange(len(text))
        damaged = rng.choice([text[:at], text[:at] + text[at + 1 :], text[:at] + rng.choice("1 -.\nx") + text[at:]])
        reading = read_orbits(damaged.encode(), ITC_NAME)
        assert reading.ephemerides or reading.rejections
        assert not any("reader failed" in rejection.cause for rejection in reading.rejections)
        is_epoch_changed = form == "STK" and "12 Mar 2024 12:00:00.0" not in damaged
        for orbit in () if is_epoch_changed else reading.ephemerides:
            assert error_m(orbit, np.linspace(*orbit.content.spans_s[0], 50)) < 300
