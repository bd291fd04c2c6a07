from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from ccconsole.formats.cdm.write import to_kvn
from ccconsole.screening.trajectory import ElementOrbit
from tests.flights import J2_FIELD, J2_ONLY, after_burns, catalogue_text, closest, coast, planted
from tests.maneuvers.cases import FAST, state_of, with_state
from tests.samples import HOUR
from tests.skies import oem

MESSAGE = FAST.message()
OWN, OTHER = state_of(MESSAGE), state_of(MESSAGE, 1)
LEAD_S, DV = 14400.0, (0.2, 0.0, 0.0)
BURN = "--dv=0.2", "--lead=4h"
EVENT = "90001-91001"
MISS_M = 0.3  # for the Sun and the Moon, on a miss of some kilometres


@pytest.fixture(autouse=True)
def event(ops, command):
    (ops / "j2.txt").write_text(J2_FIELD)
    (ops / "ccconsole.toml").write_text(J2_ONLY)
    (ops / "inbox/a.cdm").write_text(to_kvn(MESSAGE))
    assert command("ingest").status == 0


def verified(command, *words):
    result = command("verify", *words, "--json")
    assert result.status == 0, result.err
    return result.json[0]


def test_the_flown_burn_matches_an_independent_integration_where_two_body_does_not(command):
    found = verified(command, "inbox/a.cdm", *BURN)
    delay_s, miss_m = closest(after_burns(OWN, (LEAD_S, DV)), OTHER)
    assert found["flown"]["miss_m"] == pytest.approx(miss_m, abs=MISS_M)
    assert (datetime.fromisoformat(found["flown"]["tca"]) - MESSAGE.tca).total_seconds() == pytest.approx(
        delay_s, abs=2e-3
    )
    assert abs(found["two_body"]["miss_m"] - miss_m) > 10 * MISS_M
    assert found["planned"] == command("maneuver", EVENT, *BURN, "--json").json[0]
    assert found["two_body"] == command("maneuver", EVENT, *BURN, "--dynamics=two-body", "--json").json[0]


def test_a_burn_that_is_too_long_for_an_impulse_misses_its_goal(command, ops):
    """It lasts 2500 s, so it gains about three quarters of the impulse's radial offset."""
    (ops / "ccconsole.toml").write_text(J2_ONLY + "mass_kg = 1000\nthrust_n = 0.04\n")
    found = verified(command, EVENT, "--dv=0.1", "--lead=2870s", "--target-radial=320")
    burned = coast(coast(coast(OWN, -2870 - 1250), 2500, 4e-5), 2870 - 1250)
    assert found["flown"]["miss_m"] == pytest.approx(closest(burned, OTHER)[1], abs=MISS_M)
    assert not found["planned"]["meets_goal"] and not found["meets_goal"] and found["finding"] == "misses its goal"


def test_without_a_catalogue_it_is_never_called_clear(command):
    result = command("verify", EVENT, *BURN, "--strict")
    assert result.status == 3 and "NOT SCREENED" in result.words and "there is no catalogue" in result.words
    found = verified(command, EVENT, *BURN)
    assert found["screened"] is None and found["approaches"] is None


def test_a_stale_catalogue_clears_nothing(command, ops):
    findings = []
    for days in (1, 30):
        (ops / "all.tle").write_text(catalogue_text(age=timedelta(days)))
        findings.append(verified(command, EVENT, *BURN, "--catalogue", "all.tle")["finding"])
    assert findings == ["clear", "stale catalogue"]


@pytest.mark.slow
@pytest.mark.parametrize("in_workspace", [False, True])
def test_approaches_that_the_burn_leads_to_are_named(command, ops, in_workspace):
    burned = after_burns(OWN, (LEAD_S, DV))
    ignition, soon = MESSAGE.tca - 4 * HOUR, coast(OWN, -LEAD_S + 20)
    text = catalogue_text(
        planted("84001", coast(burned, 5 * 3600), MESSAGE.tca + 5 * HOUR, 30.0),
        planted("84002", coast(burned, -2 * 3600), MESSAGE.tca - 2 * HOUR, 600.0),
        planted("84003", soon, ignition + timedelta(seconds=20), 3000.0),
        planted("91001", burned, MESSAGE.tca, 500.0),
    )
    (ops / "all.tle").write_text(text)
    if in_workspace:
        command("ingest", "all.tle")
    words = EVENT, *BURN, *(() if in_workspace else ("--catalogue", "all.tle"))
    found = verified(command, *words)
    first = {each["secondary"]["id"]: each for each in reversed(found["approaches"])}
    assert found["finding"] == "new risk" and found["meets_goal"]
    assert (first["84001"]["change"], first["84001"]["before"]) == ("new", None) and first["84001"]["miss_m"] < 250
    assert first["84002"]["change"] == "worse" and first["84002"]["before"]["miss_m"] > 2 * first["84002"]["miss_m"]
    changes = {(each["secondary"]["id"], each["tca"][:16]): each["change"] for each in found["approaches"]}
    assert changes["84003", f"{ignition:%Y-%m-%dT%H:%M}"] == "no worse"
    assert ("91001", f"{MESSAGE.tca:%Y-%m-%dT%H:%M}") not in changes
    assert "It leads to FRAGMENT 84001 DEB" in command("verify", *words).words


@pytest.mark.slow
@pytest.mark.parametrize("name", ["other.oem", "special.oem"])
def test_a_secondary_goes_by_its_operational_ephemeris(command, ops, name):
    tca = MESSAGE.tca + 5 * HOUR
    true = planted("84001", coast(after_burns(OWN, (LEAD_S, DV)), 5 * 3600), tca, 30.0)
    times = [tca + timedelta(minutes=minutes) for minutes in range(-5, 6)]
    states = ElementOrbit(true).states(np.array([time.timestamp() for time in times]))
    (ops / "inbox" / name).write_text(oem(times, *states, MESSAGE.created, "84001"))
    (ops / "inbox/all.tle").write_text(catalogue_text(replace(true, mean_anomaly_rad=true.mean_anomaly_rad + 0.1)))
    assert command("ingest").status == 0
    found = verified(command, EVENT, *BURN)
    assert found["finding"] == ("new risk" if name == "other.oem" else "clear")
    assert name in found["screened"]["notes"][0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("config", "kind", "finding"),
    [("", "formation", "check the partner"), ("[screening]\ndocked = [84001]", "docked", "clear")],
)
def test_an_object_that_stays_with_the_satellite_is_no_new_risk(command, ops, config, kind, finding):
    (ops / "ccconsole.toml").write_text(J2_ONLY + config)
    ignition = MESSAGE.tca - 4 * HOUR
    state = coast(OWN, -LEAD_S)
    twin = planted("84001", state, ignition, 20.0, angle_deg=0.002)
    (ops / "all.tle").write_text(catalogue_text(twin))
    found = verified(command, EVENT, *BURN, "--catalogue=all.tle")
    assert [(each["secondary"]["id"], each["companion"]) for each in found["screened"]["companions"]] == [
        ("84001", kind)
    ]
    assert (found["finding"], found["approaches"]) == (finding, [])
    assert "(84001)" in command("verify", EVENT, *BURN, "--catalogue=all.tle").words


@pytest.mark.slow
def test_an_earth_fixed_message_past_the_table_of_earth_orientation_is_exported_with_a_warning(command, ops):
    later = timedelta(days=3650)
    fixed = replace(FAST, tca=FAST.tca + later, created=FAST.created + later, frame="ITRF")
    (ops / "inbox/b.cdm").write_text(to_kvn(fixed.message()))
    (ops / "all.tle").write_text(catalogue_text())
    event = f"{EVENT}-{fixed.tca:%Y}"
    now = fixed.created + HOUR
    command("ingest", now=now)
    assert command("decide", event, "mitigate", *BURN, now=now).status == 0
    said = "orientation at TCA is not in the installed table"
    assert said in command("verify", event, "--catalogue=all.tle", now=now).words
    assert command("burn", event, "export", now=now).status == 0
    for path in (*ops.rglob("*-burn-*.oem"), *ops.rglob("*-order.txt")):
        assert said in " ".join(path.read_text().replace("COMMENT", "").split())
    (exported,) = ops.rglob("*-burn-*.oem")
    renamed = exported.rename(ops / "inbox/MEME_90001_X_0010000_oper__unclassified.oem")
    assert "our own export of a burn, and so a what-if" in command("ingest", renamed, now=now).err


def test_a_burn_that_the_message_holds_is_not_applied_twice(command, ops):
    command("decide", EVENT, "mitigate", *BURN)
    burned = after_burns(OWN, (LEAD_S, DV))
    later = replace(with_state(MESSAGE, burned, ephemeris_name="OPS"), created=MESSAGE.created + HOUR / 2)
    (ops / "inbox/b.cdm").write_text(to_kvn(later))
    command("ingest")
    command("set", EVENT, "--pin", "DEMO +eph 90001")
    found = verified(command, EVENT)
    assert found["in_message"] and found["flown"]["miss_m"] == pytest.approx(closest(burned, OTHER)[1], abs=0.05)


@pytest.mark.slow
def test_a_burn_comes_on_top_of_one_that_is_commanded(command):
    command("decide", EVENT, "mitigate", "--dv=-0.1", "--lead=6h")
    command("burn", EVENT, "commanded")
    _, miss_m = closest(after_burns(OWN, (6 * 3600, (-0.1, 0, 0)), (LEAD_S, DV)), OTHER)
    assert verified(command, EVENT, *BURN)["flown"]["miss_m"] == pytest.approx(miss_m, abs=MISS_M)
    _, alone_m = closest(after_burns(OWN, (6 * 3600, (-0.1, 0, 0))), OTHER)
    assert verified(command, EVENT)["flown"]["miss_m"] == pytest.approx(alone_m, abs=MISS_M)


def test_another_event_is_judged_by_the_flown_burn(command, ops):
    """Its object sits where the flown burn leads, 3 h later."""
    there = coast(after_burns(OWN, (LEAD_S, DV)), 3 * 3600)
    up = there[:3] / np.linalg.norm(there[:3])
    crossing = np.concatenate([there[:3], np.cross(up, there[3:])])
    second = with_state(with_state(MESSAGE, coast(OWN, 3 * 3600)), crossing, 1, id="91002", name="FRAGMENT 2")
    (ops / "inbox/b.cdm").write_text(to_kvn(replace(second, tca=MESSAGE.tca + 3 * HOUR)))
    command("ingest")
    words = command("verify", EVENT, *BURN).words
    assert "NEW RISK With the full force model it misses its goal" in words and "It worsens FRAGMENT 2" in words


def test_a_burn_that_meets_a_weak_goal_or_cannot_be_flown_is_not_clear(command, ops):
    (ops / "all.tle").write_text(catalogue_text())
    found = verified(command, EVENT, "--dv=0.1mm/s", "--lead=1h", "--target-miss=10", "--catalogue=all.tle")
    assert (found["meets_goal"], found["finding"]) == (True, "not green")
    (ops / "ccconsole.toml").write_text(J2_ONLY + "max_dv_m_s = 0.1\n")
    assert verified(command, EVENT, *BURN, "--catalogue=all.tle")["finding"] == "ruled out"


@pytest.mark.slow
def test_show_verifies_the_selected_burn(command):
    assert "Verification" not in command("show", EVENT).out
    command("decide", EVENT, "mitigate", *BURN)
    assert "Planned (J2) Full forces" in command("show", EVENT).words


def test_an_order_is_still_exported_when_the_force_model_is_broken(command, ops):
    command("decide", EVENT, "mitigate", *BURN)
    (ops / "j2.txt").unlink()
    assert "forces.gravity_file" in command("verify", EVENT).err
    order = Path(command("burn", EVENT, "export", "--json").json[0]["files"][2]).read_text()
    assert "WARNING     the orbit is two-body" in order


@pytest.mark.parametrize(
    ("words", "status", "error"),
    [
        ((), 2, "no burn is selected"),
        (("--dv=1cm/s",), 2, "both --dv and --lead"),
        (("--dv=0", "--lead=1h"), 2, "no burn"),
        (("--dv=1cm/s", "--lead=0s"), 2, "not before TCA"),
        (("--dv=-140", "--lead=4h"), 2, "below 90 km"),
        ((*BURN, "--catalogue", "nowhere.tle"), 1, "nowhere.tle"),
        ((*BURN, "--catalogue", "inbox/a.cdm"), 1, "a.cdm"),
    ],
)
def test_what_cannot_be_verified_is_explained(command, words, status, error):
    result = command("verify", EVENT, *words)
    assert (result.status, result.out) == (status, "") and error in result.err


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("[forces]\nap = 500", "line 2: forces.ap: expected 0 to 400"),
        ("[forces]\ngravity_degree = 30", "needs gravity_file"),
        ("[verification]\nspan = '30d'", "1h to 14d"),
        ("[satellites.1]\narea_m2 = 3", "needs mass_kg"),
        ("[satellites.1]\n[formations.a]\nsatellites = [1, 2]", "2 is not one of yours"),
        ("[satellites.1]\n[formations.a]\nsatellites = [1, 1]", "two catalogue numbers"),
        ("[radars.a]\nlatitude_deg = 100\nlongitude_deg = 0", "line 2: radars.a.latitude_deg: expected -90 to 90"),
        ("[stations.a]\nlatitude_deg = 10", "longitude_deg must be given"),
    ],
)
def test_a_wrong_setting_is_named(command, ops, text, error):
    (ops / "ccconsole.toml").write_text(text)
    assert error in command("events").err
