"""The files are read back as the STK help lays them out, and compared with a numerical integration."""

import io
import re
import zipfile
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from ccconsole.errors import UsageError
from ccconsole.export.reports import render
from ccconsole.formats.read import read_orbits
from ccconsole.workspace.ingest.orbit_files import OrbitLabel
from tests.export.reports.cases import BOUND, RED, report_on
from tests.maneuvers.cases import FAST, Ops, state_of
from tests.samples import NOTICE, position_only

MU = 3.986004418e14
INERTIAL = replace(RED, frame="GCRF")


def files_of(folder, message):
    with zipfile.ZipFile(io.BytesIO(render(report_on(folder, message), "stk"))) as archive:
        return {name: archive.read(name).decode("ascii") for name in archive.namelist()}


def ephemerides(files):
    (script,) = (text for name, text in files.items() if name.endswith(".connect"))
    return [read(files[name]) for name in re.findall(r'FromFile "(.*)"', script)]


def read(text):
    version, begin, *lines, end = (line for line in text.splitlines() if line and not line.startswith("#"))
    assert (version, begin, end) == ("stk.v.11.0", "BEGIN Ephemeris", "END Ephemeris")
    found = {}
    for line in lines:
        if line[0].isalpha():
            keyword, _, value = line.partition(" ")
            found[keyword] = value or []
        else:
            found[keyword].append([float(word) for word in line.split()])
    epoch = datetime.strptime(found["ScenarioEpoch"], "%d %b %Y %H:%M:%S.%f").replace(tzinfo=UTC)
    times = [row[0] for row in found["EphemerisTimePosVel"]]
    assert len(times) == int(found["NumberOfEphemerisPoints"])
    assert times[0] == 0
    return found | {"tca": times.index((RED.tca - epoch).total_seconds())}


def matrix(row, size):
    lower = np.zeros((size, size))
    lower[np.tril_indices(size)] = row
    return lower + np.tril(lower, -1).T


def rtn(state):
    radial, normal = state[:3], np.cross(state[:3], state[3:])
    return np.array([each / np.linalg.norm(each) for each in (radial, np.cross(normal, radial), normal)])


def integrated(state, seconds):
    """The state and its transition matrix."""

    def rates(_, y):
        r = np.linalg.norm(y[:3])
        gradient = MU * (3 * np.outer(y[:3], y[:3]) / r**5 - np.eye(3) / r**3)
        transition = y[6:].reshape(6, 6)
        return np.concatenate([y[3:6], -MU * y[:3] / r**3, transition[3:].ravel(), (gradient @ transition[:3]).ravel()])

    start = np.concatenate([state, np.eye(6).ravel()])
    end = solve_ivp(rates, (0, seconds), start, "DOP853", rtol=1e-13, atol=1e-12).y[:, -1]
    return end[:6], end[6:].reshape(6, 6)


def eccentric(message):
    """The secondary at the perigee of an orbit with e = 0.69."""
    first, second = message.objects
    state = replace(second.state, velocity_m_s=tuple(1.3 * part for part in second.state.velocity_m_s))
    return replace(message, objects=(first, replace(second, state=state)), miss_m=None, speed_m_s=None, rtn_m=None)


@pytest.mark.parametrize("message", [INERTIAL.message(), eccentric(INERTIAL.message())], ids=["circular", "eccentric"])
def test_both_ephemerides_hold_the_message_at_tca_and_follow_two_body_motion(message, tmp_path):
    for file, stated in zip(ephemerides(files_of(tmp_path, message)), message.objects, strict=True):
        states, covariances = np.array(file["EphemerisTimePosVel"]), np.array(file["CovarianceTimePosVel"])
        state = np.array(stated.state.position_m + stated.state.velocity_m_s)
        turn = np.kron(np.eye(2), rtn(state))
        assert (file["CoordinateSystem"], file["DistanceUnit"]) == ("ICRF", "Meters")
        assert (file["CovarianceFormat"], int(file["NumberOfCovariancePoints"])) == ("LowerTriangular", len(states))
        for place in (0, file["tca"], -1):
            expected, transition = integrated(state, states[place, 0] - states[file["tca"], 0])
            covariance = transition @ turn.T @ matrix(stated.covariance.lower, 6) @ turn @ transition.T
            scale = np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
            assert states[place, 1:] == pytest.approx(expected, abs=1e-3)
            assert covariances[place, 0] == states[place, 0]
            assert matrix(covariances[place, 1:], 6) / scale == pytest.approx(covariance / scale, abs=1e-6)
        directions = states[:, 1:4] / np.linalg.norm(states[:, 1:4], axis=1, keepdims=True)
        assert np.degrees(np.arccos((directions[1:] * directions[:-1]).sum(axis=1))).max() < 360 / 90


def test_an_earth_fixed_message_past_the_table_of_earth_orientation_warns_in_every_file(tmp_path):
    files = files_of(tmp_path, replace(RED, frame="ITRF", tca=RED.tca + timedelta(days=3650)))
    assert len(files) == 3 and all("not in the installed table" in text for text in files.values())


def test_an_exported_file_that_comes_back_under_any_name_is_a_what_if(tmp_path):
    texts = [text for name, text in files_of(tmp_path, RED).items() if name.endswith(".e")]
    orbits = [orbit for text in texts for orbit in read_orbits(text.encode(), "90001.e").ephemerides]
    assert [OrbitLabel.of(orbit).what_if for orbit in orbits] == [True, True]


def test_earth_fixed_states_are_written_as_inertial_ones(tmp_path):
    first, _ = ephemerides(files_of(tmp_path, replace(RED, frame="ITRF")))
    state = INERTIAL.message().objects[0].state
    assert first["EphemerisTimePosVel"][first["tca"]][1:] == pytest.approx(
        state.position_m + state.velocity_m_s, abs=1e-3
    )


def test_no_covariance_is_made_up(tmp_path):
    first, second = ephemerides(files_of(tmp_path / "a", BOUND))
    assert "CovarianceTimePosVel" in first
    assert not [keyword for keyword in second if "Covariance" in keyword]
    _, second = ephemerides(files_of(tmp_path / "b", position_only(RED.message())))
    assert "CovarianceTimePosVel" not in second
    variances = np.linalg.eigvalsh(matrix(second["CovarianceTimePos"][second["tca"]][1:], 3))
    assert np.sqrt(variances) == pytest.approx([12.0, 15.0, 300.0])


def test_a_message_with_no_states_is_refused_with_the_reason(tmp_path):
    with pytest.raises(UsageError, match=r"STK files need both objects' states\. No states"):
        files_of(tmp_path, NOTICE)


@pytest.mark.slow
def test_the_selected_burn_is_a_third_satellite_that_passes_at_the_planned_miss(tmp_path, capsys):
    ops = Ops(tmp_path, capsys)
    message = FAST.message()
    ops.drop(message)
    ops.text("decide", "90001-91001", "mitigate", "--dv=2cm/s", "--lead=2.5rev")
    (order,) = ops.json("burn", "90001-91001")
    ops.text("report", "90001-91001", "--format", "stk", "--output", f"{tmp_path}/scenario/")
    (script,) = (tmp_path / "scenario").glob("*.connect")
    *_, name = re.findall(r'FromFile "(.*)"', script.read_text())
    text = (script.parent / name).read_text()
    epoch = datetime.strptime(re.search("ScenarioEpoch (.*)", text)[1], "%d %b %Y %H:%M:%S.%f").replace(tzinfo=UTC)
    _, boundaries, states, covariances = re.split(r"(?:BEGIN Segment|EphemerisTime|CovarianceTime)\w+", text)
    states = np.loadtxt(io.StringIO(states))
    burn_s = (datetime.fromisoformat(order["epoch"]) - epoch).total_seconds()
    before, after = states[np.abs(states[:, 0] - burn_s) < 0.01]
    assert np.linalg.norm(after[4:]) - np.linalg.norm(before[4:]) == pytest.approx(0.02, rel=1e-4)
    assert float(boundaries.split()[1]) == before[0] == after[0]
    since_s = states[:, 0] - (message.tca - epoch).total_seconds()
    nearest = np.abs(since_s).argmin()
    apart = integrated(states[nearest, 1:], -since_s[nearest])[0] - state_of(message, 1)
    miss_m = np.linalg.norm(np.cross(apart[:3], apart[3:])) / np.linalg.norm(apart[3:])
    assert miss_m == pytest.approx(order["miss_m"], rel=0.02)
    assert len(covariances.splitlines()) > 90
    assert f'SetAnalysisTimePeriod * "{epoch.day} {epoch:%b %Y %H:%M:%S}' in script.read_text()
