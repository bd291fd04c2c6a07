"""One trajectory, in every format and frame, through `ingest` and `screen`."""

import gzip
from datetime import UTC, datetime, timedelta

import erfa
import numpy as np
import pytest
from skyfield.api import load
from skyfield.sgp4lib import TEME

from ccconsole.demo.catalogue import aimed
from ccconsole.formats.elements.write import to_csv
from ccconsole.formats.orientation import earth_orientation
from tests.formats import orbit_samples as forms
from tests.formats.orbit_samples import ITC_NAME, header, ocm, segment, stk, trajectory_block
from tests.formats.samples import as_mail, as_zip
from tests.probability.circle import T0, circle
from tests.screening.orbits import Burning

pytestmark = pytest.mark.slow

START = datetime.fromtimestamp(T0, UTC)
TCA = START + timedelta(seconds=615)
EARLIER = START - timedelta(hours=20)
MISS_M = 50.0
RTN_M = MISS_M * np.array([0.3, -(0.455**0.5), -(0.455**0.5)])  # where `aimed` puts a crossing at right angles
OTHER = aimed(Burning(*circle(T0), T0, T0 + 1200), "91007", TCA, TCA, MISS_M, 90)
SCALE = load.timescale()


def tt(time_s):
    return 2440587.5, (time_s + 69.184) / 86400


def earth_fixed(time_s):
    ut1_s, *pole_rad = earth_orientation(datetime.fromtimestamp(time_s, UTC))
    return erfa.c2t06a(*tt(time_s), 2440587.5, (time_s + ut1_s) / 86400, *pole_rad)


MATRICES = {  # from GCRF
    "GCRF": lambda time_s: np.eye(3),
    "EME2000": lambda time_s: erfa.bp06(*tt(time_s))[0],
    "MOD": lambda time_s: erfa.pmat76(*tt(time_s)),
    "TOD": lambda time_s: erfa.pnm80(*tt(time_s)),
    "TEME": lambda time_s: TEME.rotation_at(SCALE.from_datetime(datetime.fromtimestamp(time_s, UTC))),
    "ITRF": earth_fixed,
}
STK_FRAMES = dict(zip(MATRICES, ("ICRF", "J2000", "MeanOfDate", "TrueOfDate", "TEMEOfDate", "Fixed"), strict=True))


def state_in(frame):
    def state(time_s):
        matrix = MATRICES[frame]
        r_m, v_m_s = circle(time_s)
        turning = (matrix(time_s + 1) - matrix(time_s - 1)) / 2
        return np.r_[matrix(time_s) @ r_m, matrix(time_s) @ v_m_s + turning @ r_m]

    return state


def oem(frame="GCRF", state=None, created=EARLIER):
    text = header("OEM") + segment(frame=frame, state=state or state_in(frame))
    return text.replace("2024-03-12T08:00:00", f"{created:%Y-%m-%dT%H:%M:%S}")


def ocm_in(frame):
    text = ocm(trajectory_block(state_in(frame), f"TRAJ_REF_FRAME = {frame}\n"))
    return text.replace("2024-03-12T08", "2024-03-11T08")


def itc(state):
    return forms.with_covariance_lines(state, forms.LOWER.reshape(3, 7)).replace("2024-03-12 08", "2024-03-11 08")


J2000 = state_in("EME2000")
FILES = {
    **{f"OEM {frame}": lambda frame=frame: oem(frame) for frame in MATRICES},
    **{f"OCM {frame}": lambda frame=frame: ocm_in(frame) for frame in MATRICES},
    **{
        f"STK {frame}": lambda frame=frame: stk(state_in(frame), f"CoordinateSystem {STK_FRAMES[frame]}\n")
        for frame in MATRICES
    },
    "OEM xml": lambda: forms.as_xml(oem()),
    "OCM xml": lambda: forms.ocm_as_xml(ocm_in("TOD")),
    "NASA": lambda: forms.nasa(J2000),
    "UTC": lambda: forms.utc(J2000),
    "GOO": lambda: forms.goo(J2000).replace("2024-03-12 08", "2024-03-11 08"),
    "ITC": lambda: itc(J2000),
    "gzip": lambda: gzip.compress(forms.nasa(J2000).encode()),
    "zip in a mail": lambda: as_mail(files={"orbit.zip": as_zip({ITC_NAME: forms.utc(J2000)})}),
}


@pytest.fixture
def ingest(command, ops):
    def run(content, name=ITC_NAME, now=None):
        (ops / "catalogue.csv").write_text(to_csv([OTHER]))
        (ops / name).write_bytes(content.encode() if isinstance(content, str) else content)
        result = command("ingest", "catalogue.csv", name, now=now)
        assert result.status == 0, result.err
        return result

    return run


@pytest.fixture
def screen(command):
    def run(now=EARLIER):
        return command("screen", "--primary", 90001, "--start", START.isoformat(), "--days", 0.013, "--json", now=now)

    return run


@pytest.mark.parametrize("form", FILES)
def test_every_format_and_frame_gives_the_same_approach_within_a_metre(form, ingest, screen):
    ingest(FILES[form]())
    (found,) = screen().json
    late_s = (datetime.fromisoformat(found["tca"]) - TCA).total_seconds()
    assert np.linalg.norm(found["rtn_m"] - RTN_M) < 1 and abs(late_s) < 0.002


def higher(time_s):
    return np.concatenate(circle(time_s, 7.002e6))


def test_a_file_with_no_date_is_no_newer_than_its_arrival(ingest, screen):
    ingest(forms.nasa(higher), now=EARLIER - timedelta(hours=1))
    ingest(oem(), "MEME_90001_newer.oem", now=EARLIER)
    ingest(forms.nasa(higher), now=START)
    assert [round(found["miss_m"]) for found in screen(START).json] == [MISS_M]


def test_in_a_replay_a_file_with_no_date_follows_those_that_came_before_it(ingest, screen):
    ingest(oem(state=higher), "MEME_90001_older.oem")
    ingest(forms.nasa(J2000))
    assert [round(found["miss_m"]) for found in screen().json] == [MISS_M]


def test_an_ephemeris_dated_in_the_future_does_not_outrank_the_next(ingest, screen):
    now = datetime.now(UTC)
    wrong = ingest(oem(state=higher, created=now + timedelta(hours=48)), "MEME_90001_wrong.oem")
    assert "in the future" in wrong.err
    ingest(oem(created=now + timedelta(minutes=30)))
    assert [round(found["miss_m"]) for found in screen(None).json] == [MISS_M]


def test_a_replay_says_that_it_leaves_out_a_later_ephemeris(ingest, screen):
    ingest(oem())
    ingest(oem(state=higher, created=START), "MEME_90001_later.oem")
    assert "made after the set clock's time, and are not used: 1" in screen().err
