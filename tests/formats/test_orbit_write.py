from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest
from ccsds_ndm.ndm_io import NdmIo

from ccconsole.astro.propagator.forces import BallisticProperties
from ccconsole.astro.propagator.thrust import Firing
from ccconsole.formats.ephemeris.write import OemSegment, OrbitHeader, oem_text, opm_text

NOON = datetime(2026, 3, 12, 12, tzinfo=UTC)
T0 = NOON.timestamp()
HEADING = OrbitHeader("DEMO-1", "2024-001A", NOON, comments=["Avoids FRAGMENT 412"])
BODY = BallisticProperties(450.0, 6.5, 2.3, 7.5, 1.4)
R, V = np.array([7000123.456, 10.0, -20.0]), np.array([1.5, 7500.25, 100.0])


def arc(start_s, count=3, **more):
    return OemSegment(
        T0 + start_s + 60.0 * np.arange(count), R + np.arange(count)[:, None], np.tile(V, (count, 1)), **more
    )


def test_an_independent_reader_finds_the_state_and_burns_of_the_opm():
    burns = [
        Firing(T0 + 7200, (0.0, -0.02, 0.0), "RTN"),
        Firing(T0 + 60.25, (0.01, 0.02, 0.03), "VNC", 12.5, 0.004),
    ]
    segment = NdmIo().from_string(opm_text(HEADING, T0, R, V, burns, BODY)).body.segment
    state, (first, second) = segment.data.state_vector, segment.data.maneuver_parameters
    assert (segment.metadata.object_name, segment.metadata.ref_frame) == ("DEMO-1", "GCRF")
    assert (state.epoch, state.x.value, state.y_dot.value) == ("2026-03-12T12:00:00.000", 7000.123456, 7.50025)
    assert segment.data.spacecraft_parameters.mass.value == 450
    assert (first.man_epoch_ignition, first.man_duration.value) == ("2026-03-12T12:01:00.250", 12.5)
    assert (first.man_delta_mass.value, first.man_ref_frame) == (-0.004, "TNW")
    assert (first.man_dv_1.value, first.man_dv_2.value, first.man_dv_3.value) == (1e-5, -3e-5, 2e-5)
    assert (second.man_ref_frame, second.man_dv_2.value, second.man_duration.value) == ("RTN", -2e-5, 0)


@pytest.mark.parametrize(("propellant_kg", "version"), [(2e-10, "2.0"), (0.0, "3.0")])
def test_the_opm_has_the_areas_and_a_change_of_mass_that_its_version_allows(propellant_kg, version):
    """The schema of 2.0 wants a change of mass below zero; that of 3.0 also allows zero."""
    burn = Firing(T0 + 60, (0.01, 0, 0), "VNC", 7200.0, propellant_kg)
    message = NdmIo().from_string(opm_text(HEADING, T0, R, V, [burn], BODY))
    body = message.body.segment.data.spacecraft_parameters
    (block,) = message.body.segment.data.maneuver_parameters
    assert (message.version, block.man_delta_mass.value) == (version, -propellant_kg)
    assert (body.drag_area.value, body.drag_coeff) == (6.5, 2.3)
    assert (body.solar_rad_area.value, body.solar_rad_coeff) == (7.5, 1.4)


def test_an_independent_reader_finds_the_segments_and_covariance_of_the_oem():
    covariance = np.diag([100.0, 4e4, 25, 1e-4, 1e-4, 1e-6])
    covariance[1, 0] = covariance[0, 1] = -300
    text = oem_text(HEADING, [arc(0), arc(120, 9, covariances_rtn=[(T0 + 180, covariance)])])
    before, after = NdmIo().from_string(text).body.segment
    assert before.metadata.stop_time == after.metadata.start_time == "2026-03-12T12:02:00.000"
    assert [len(each.data.state_vector) for each in (before, after)] == [3, 9]
    assert after.data.state_vector[8].x.value == 7000.131456
    (matrix,) = after.data.covariance_matrix
    assert (matrix.cov_ref_frame, matrix.cy_x.value, matrix.cy_y.value) == ("RTN", -3e-4, 0.04)


@pytest.mark.parametrize("text", ["A\nMASS = 1", "A\rX = 1", "A\u2028B\x85C\x1b[2J", "Été 衛星 [km]", "x" * 900, " "])
def test_names_and_comments_stay_text(text):
    heading = OrbitHeader(text, text, NOON, text, [text])
    opm = opm_text(heading, T0, R, V, [Firing(T0, (0, 1, 0))], BODY, text)
    plain = opm_text(HEADING, T0, R, V, [Firing(T0, (0, 1, 0))], BODY)
    for written, clean in ((opm, plain), (oem_text(heading, [arc(0)]), oem_text(HEADING, [arc(0)]))):
        keys = [
            [line[:20] for line in each.splitlines() if not line.startswith("COMMENT ")] for each in (written, clean)
        ]
        assert keys[0] == keys[1]
        assert written.isascii() and max(map(len, written.splitlines())) <= 254
        assert NdmIo().from_string(written).header.originator


@pytest.mark.parametrize(
    ("write", "cause"),
    [
        (lambda: opm_text(HEADING, T0, R * np.nan, V), "finite"),
        (lambda: opm_text(HEADING, T0, R, V, [Firing(T0, (0, 1, 0))]), "mass"),
        (lambda: opm_text(replace(HEADING, frame="ITRF\nX = 1"), T0, R, V), "GCRF or EME2000"),
        (lambda: opm_text(HEADING, T0, R, V, [Firing(T0, (0, 1, 0), propellant_kg=-1)]), "cannot be negative"),
        (lambda: opm_text(HEADING, T0, R, V, [Firing(T0, (0, 1, 0), "GCRF")], BODY), "frame"),
        (lambda: oem_text(HEADING, []), "segment"),
        (lambda: oem_text(HEADING, [arc(0), arc(60)]), "increase"),
        (lambda: oem_text(HEADING, [arc(0, covariances_rtn=[(T0 - 1, np.eye(6))])]), "within its segment"),
    ],
)
def test_what_no_message_could_hold_is_refused(write, cause):
    with pytest.raises(ValueError, match=cause):
        write()
