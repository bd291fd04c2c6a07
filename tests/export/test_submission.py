"""The files that go to providers, read back with no code of the product. Orekit reads them in benchmarks/."""

import re

import numpy as np
import pytest

from ccconsole.formats.read import read_orbits
from ccconsole.workspace.ingest.orbit_files import is_own_export
from tests.export.submitting import (
    BURN,
    OWN_SIGMAS_M,
    PROVIDERS,
    SHORT_SPAN,
    TCA_S,
    Fleet,
    miss_m,
    table_at,
    tables,
    values,
)
from tests.stories import truth
from tests.stories.messages import OWN_SIGMAS_M as TRACKED_SIGMAS_M
from tests.stories.operator import FIRST
from tests.stories.truth import HOUR, along

pytestmark = pytest.mark.slow

# TraCSS-Spec-002 2.1, tables 2, 3, 4 and 6.
OCM_HEAD = """CCSDS_OCM_VERS CREATION_DATE ORIGINATOR MESSAGE_ID META_START OBJECT_NAME INTERNATIONAL_DESIGNATOR
OBJECT_DESIGNATOR ORIGINATOR_PHONE ORIGINATOR_EMAIL ORIGINATOR_ADDRESS OPERATOR OWNER COUNTRY TIME_SYSTEM EPOCH_TZERO
OCM_DATA_ELEMENTS START_TIME STOP_TIME META_STOP """
OCM_TRAJECTORY = """TRAJ_START TRAJ_ID TRAJ_BASIS CENTER_NAME TRAJ_REF_FRAME USEABLE_START_TIME USEABLE_STOP_TIME
TRAJ_TYPE TRAJ_UNITS TRAJ_STOP """
OCM_COVARIANCE = "COV_START COV_ID COV_REF_FRAME COV_TYPE COV_ORDERING COV_UNITS COV_STOP "
# The Spaceflight Safety Handbook 1.7, tables 10 to 16.
NOTICE = """CCSDS_OPM_VERS CREATION_DATE ORIGINATOR USER_DEFINED_CLASSIFICATION OBJECT_NAME USER_DEFINED_NORAD_CAT_ID
CENTER_NAME REF_FRAME TIME_SYSTEM EPOCH X Y Z X_DOT Y_DOT Z_DOT MAN_EPOCH_IGNITION MAN_DURATION MAN_REF_FRAME MAN_DV_1
MAN_DV_2 MAN_DV_3 USER_DEFINED_MAN_ID USER_DEFINED_EPHEM USER_DEFINED_MAN_PURPOSE USER_DEFINED_TCA
USER_DEFINED_MAN_STATUS"""


def keywords(path):
    return [word for word in re.findall(r"(?m)^[A-Z][A-Z_0-9]*", path.read_text()) if word != "COMMENT"]


def apart_m(path, fleet, burns, time_s):
    """From the true orbit with these burns."""
    return np.linalg.norm((table_at(path, time_s).state(time_s) - fleet.satellite.orbit.state(time_s, burns))[:3])


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """A planned burn on a message's state, and its files for each provider."""
    fleet = Fleet(tmp_path_factory.mktemp("planned"))
    burn_id = fleet.select()
    return fleet, {provider: fleet.export(burn_id, provider) for provider in PROVIDERS}


@pytest.mark.parametrize("provider", PROVIDERS)
def test_each_file_gives_the_promised_miss_with_a_covariance_at_every_state(planned, provider):
    fleet, exported = planned
    record, (path, *_) = exported[provider]
    found_m = miss_m(table_at(path, TCA_S).state, fleet.fragment, TCA_S)
    assert found_m == pytest.approx(record["miss_m"], rel=0.01)
    assert found_m == pytest.approx(fleet.first.risk({FIRST: (BURN,)}).miss_m, rel=0.01)
    for table in tables(path):
        assert table.covariance_times_s.tolist() == table.times_s.tolist()
        sigmas = np.sqrt(np.diagonal(table.covariances, axis1=1, axis2=2))
        assert np.linalg.eigvalsh(table.covariances / sigmas[:, :, None] / sigmas[:, None, :]).min() > 0
    text = " ".join(path.read_text()[:2000].replace("COMMENT", "").split())
    assert "This is no orbit solution" in text and "_special_" in path.name


def test_the_covariance_at_tca_is_the_messages_and_the_burns_error(planned):
    """The error is 5 % at 3 sigma."""
    fleet, exported = planned
    orbit = fleet.satellite.orbit
    burned = orbit.state(TCA_S, [BURN])
    error_m = truth.rtn_axes(burned) @ (orbit.state(TCA_S, [BURN.scaled(1 + 0.05 / 3)]) - burned)[:3]
    table = table_at(exported["starlink"][1][0], TCA_S)
    added_m2 = table.sigmas(TCA_S)[1] ** 2 - TRACKED_SIGMAS_M[1] ** 2
    assert added_m2 == pytest.approx(error_m[1] ** 2, rel=0.05)


def test_space_track_gets_an_oem_under_its_naming_rule_and_a_notice(planned):
    oem, notice, order = planned[1]["spacetrack"][1]
    assert re.fullmatch(r"MEME_90001_OBJECT-90001_0710025_special_[A-Za-z0-9-]+_unclassified\.txt", oem.name)
    metadata = [values(oem.read_text(), key) for key in ("REF_FRAME", "START_TIME")]
    assert metadata == [["EME2000"], ["2026-03-12T00:25:00.000"]]
    assert not re.search(r"\de[-+]\d", oem.read_text()) and max(map(len, oem.read_text().splitlines())) <= 254
    assert keywords(notice) == NOTICE.split() and re.fullmatch(r"EXAMPLE SPACE_\d+_[^_]+\.opm", notice.name)
    stated = {key: values(notice.read_text(), key)[0] for key in NOTICE.split()}
    assert stated["CCSDS_OPM_VERS"] == "2.0" and stated["USER_DEFINED_EPHEM"] == oem.name
    assert (stated["USER_DEFINED_MAN_PURPOSE"], stated["USER_DEFINED_MAN_STATUS"]) == ("COLA", "PREDICTED")
    assert truth.seconds(stated["USER_DEFINED_TCA"]) == pytest.approx(TCA_S, abs=0.1)
    assert (stated["MAN_REF_FRAME"], stated["MAN_DV_1"]) == ("TNW", "0.000030000000 [km/s]")
    assert f"put {oem.name} in your organization's Ephemeris folder" in order.read_text()


def test_the_ocm_has_the_mandatory_keywords_in_order_and_a_new_block_at_the_impulse(planned):
    path = planned[1]["tracss"][1][0]
    text = path.read_text()
    assert keywords(path) == (OCM_HEAD + 2 * OCM_TRAJECTORY + 2 * OCM_COVARIANCE).split()
    assert values(text, "OCM_DATA_ELEMENTS") == ["ORB, ORB, COV, COV"] and values(text, "COV_ID") == ["1", "2"]
    assert values(text, "TRAJ_BASIS") == ["CANDIDATE"] * 2 and "special" in values(text, "MESSAGE_ID")[0]
    assert values(text, "ORIGINATOR_ADDRESS") == ["1 Rue de l'Orbite, Montreal"]
    before, after = tables(path)
    assert before.stop_s == after.start_s == pytest.approx(BURN.epoch_s, abs=0.01)
    for table in (before, after):
        assert sum(table.times_s < table.start_s) == sum(table.times_s > table.stop_s) == 5
    for since_s in (-200.0, 0.0, 200.0):  # each block runs on as if the impulse were not made
        jump = after.state(after.start_s + since_s) - before.state(after.start_s + since_s)
        coasting = planned[0].satellite.orbit.state(BURN.epoch_s)
        wanted = [truth.propagated(state, since_s, "j2") for state in (truth.kicked(coasting, BURN.dv_m_s), coasting)]
        assert jump[3:] == pytest.approx((wanted[0] - wanted[1])[3:], abs=3e-5)


def test_an_export_that_comes_back_to_the_inbox_is_a_what_if_that_contains_the_burn(planned):
    fleet, exported = planned
    fleet.operator.do("ingest", *(files[0] for _, files in exported.values()))
    assert fleet.operator.warnings.count("our own export of a burn, and so a what-if") == 3
    path = exported["spacetrack"][1][1]
    (notice,) = read_orbits(path.read_bytes(), path.name).ephemerides
    assert is_own_export(notice)
    event = fleet.operator.event(fleet.first)
    assert (event["level"], event["scheduled"]["level"]) == ("red", "green")
    (record,) = fleet.operator.ask("burn", event["id"])
    assert record["meets_goal"] and [sent["replies"] for sent in record["exports"]] == [[], [], []]


def test_missing_account_details_are_marked_and_warned_of(tmp_path):
    fleet = Fleet(tmp_path, tables=SHORT_SPAN + '[submission]\ntracss_organization = "ACME"\ncountry = "CA"\n')
    ocm, order = fleet.export(fleet.select(), "tracss")[1]
    warning = "PLACEHOLDER for phone, email, address; set that under [submission]"
    assert warning in fleet.operator.warnings and warning in order.read_text()
    found = [values(ocm.read_text(), key) for key in ("ORIGINATOR", "OWNER", "ORIGINATOR_PHONE")]
    assert found == [["ACME"], ["ACME"], ["PLACEHOLDER"]]


def test_only_a_commanded_burn_on_the_operators_ephemeris_is_operational(tmp_path):
    """The ephemeris has the first station-keeping burn and the last, and lacks the one between them."""
    regular = (along(2 * HOUR + 5, 0.02), along(10 * HOUR + 9, 0.02), along(11 * HOUR + 9, -0.015))
    fleet = Fleet(tmp_path, regular=regular)
    operator = fleet.operator
    burn_id = fleet.select()
    operator.do("burn", burn_id, "commanded")
    assert "_special_" in fleet.export(burn_id, "starlink")[1][0].name
    assert "no orbit solution, so it goes only as a what-if" in operator.warnings

    operator.at(HOUR)
    fleet.send_ephemeris(regular[::2])
    path = fleet.export(burn_id, "tracss")[1][0]
    assert set(values(path.read_text(), "TRAJ_BASIS")) == {"OPERATIONAL"} and "special" not in path.read_text()
    assert apart_m(path, fleet, regular, 4 * HOUR) < 0.01
    for time_s in (TCA_S, 11.7 * HOUR):
        assert apart_m(path, fleet, (*regular, BURN), time_s) < 1
    assert table_at(path, 4 * HOUR).sigmas(4 * HOUR)[:3] == pytest.approx(OWN_SIGMAS_M)
    assert table_at(path, TCA_S).sigmas(TCA_S)[1] > 1.05 * OWN_SIGMAS_M[1]

    operator.at(1.5 * HOUR)
    fleet.send_ephemeris((*regular, BURN), covariance=False)
    path = fleet.export(burn_id, "spacetrack")[1][0]
    assert "_oper_" in path.name and apart_m(path, fleet, (*regular, BURN), 11.7 * HOUR) < 0.01
    assert "your ephemeris has no covariance, so that of the message is used" in operator.warnings
    operator.do("burn", operator.event(fleet.first)["id"], "cancelled")
    assert "the operational file for Space-Track contains it; send an ephemeris without it" in operator.warnings


def test_an_ephemeris_that_starts_after_a_burn_that_it_cannot_know_gets_the_burn(tmp_path):
    fleet = Fleet(tmp_path)
    fleet.send_ephemeris(start_s=TCA_S + 2 * HOUR)
    burn = along(TCA_S + HOUR, 0.02)
    burn_id = fleet.operator.at(HOUR).add(FIRST, burn)["id"]
    fleet.export(burn_id, "starlink")
    assert "is not used: it does not cover" in fleet.operator.warnings
    later = along(TCA_S + 2.5 * HOUR, -0.01)
    path = fleet.export(fleet.operator.add(FIRST, later)["id"], "starlink")[1][0]
    assert apart_m(path, fleet, (burn, later), TCA_S + 2.8 * HOUR) < 1
    assert f"whether it contains {burn_id}, and is taken to lack it" in fleet.operator.warnings


def test_a_burn_that_no_event_follows_is_exported_with_the_burns_before_it(tmp_path):
    fleet = Fleet(tmp_path)
    fleet.select()
    back = along(TCA_S + HOUR, -0.03)
    burn_id = fleet.operator.add(FIRST, back)["id"]
    opm, oem, order = fleet.export(burn_id)[1]
    assert "Avoids" not in order.read_text() + oem.read_text() and "Station keeping" in order.read_text()
    assert [truth.seconds(time) for time in values(opm.read_text(), "MAN_EPOCH_IGNITION")] == [back.epoch_s]
    path, notice, _ = fleet.export(burn_id, "spacetrack")[1]
    assert values(notice.read_text(), "USER_DEFINED_MAN_PURPOSE") == ["SK"] and "USER_DEFINED_TCA" not in keywords(
        notice
    )
    promised_m = fleet.first.risk({FIRST: (BURN,)}).miss_m
    assert miss_m(table_at(path, TCA_S).state, fleet.fragment, TCA_S) == pytest.approx(promised_m, rel=0.01)
    later_s = back.epoch_s + HOUR
    assert table_at(oem, later_s).state(later_s) == pytest.approx(table_at(path, later_s).state(later_s), abs=1.5)
    coasting, burned = tables(oem)
    assert np.linalg.norm(burned.states[0, 3:]) - np.linalg.norm(coasting.states[-1, 3:]) == pytest.approx(-0.03)


def test_with_no_orbit_at_all_there_is_only_an_order(tmp_path):
    fleet = Fleet(tmp_path)
    burn_id = fleet.operator.add("90002", BURN)["id"]
    (order,) = fleet.export(burn_id)[1]
    assert "WARNING     there is no OPM or OEM" in order.read_text()
    with pytest.raises(AssertionError, match="put its ephemeris in the inbox"):
        fleet.export(burn_id, "tracss")


def test_a_train_has_each_firing_in_the_notice_and_one_block_in_the_ocm(tmp_path):
    fleet = Fleet(tmp_path, 'mass_kg = 500\nthrust_n = 0.01\nmax_firing = "10min"\nmin_rest = "20min"\n')
    burn_id = fleet.select()
    record, (path, _) = fleet.export(burn_id, "tracss")
    (table,) = tables(path)
    assert miss_m(table.state, fleet.fragment, TCA_S) == pytest.approx(record["miss_m"], rel=0.01)
    notice = fleet.export(burn_id, "spacetrack")[1][1].read_text()
    assert [float(value.split()[0]) for value in values(notice, "MAN_DURATION")] == pytest.approx([500] * 3)
    assert len(set(values(notice, "USER_DEFINED_MAN_ID"))) == 3
