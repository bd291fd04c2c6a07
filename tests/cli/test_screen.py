"""`ccconsole screen`, and the same through the Python API."""

import gzip
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest

import ccconsole
from ccconsole.formats.elements.write import to_csv, to_lines
from ccconsole.screening.trajectory import ElementOrbit
from tests.reference import DATA, expected, needs_data
from tests.samples import HOUR, NOW, RED, write_messages
from tests.skies import CONFIG, lines, oem_of_first, sky

PLANTED = [each for each in sky().planted if each.primary_id == "90001"]
AIMED = sorted(each.secondary_id for each in PLANTED)
CLOSEST = PLANTED[0]
PAPER = DATA.parent / "papers" / "mathworks-example.txt"


@pytest.fixture
def catalogue(ops):
    (ops / "sky.tle").write_text(lines())
    return "--catalogue", "sky.tle"


def seconds_off(record, tca):
    tca = datetime.fromisoformat(tca) if isinstance(tca, str) else tca
    return abs((datetime.fromisoformat(record["tca"]) - tca).total_seconds())


def secondaries(records):
    return sorted({each["secondary"]["id"] for each in records})


def test_planted_approaches_are_found_with_no_workspace_and_nothing_is_stored(command, ops, catalogue, monkeypatch):
    (ops / "inbox").rmdir()
    monkeypatch.setenv("XDG_DATA_HOME", str(ops / "data"))
    result = command("screen", *catalogue, "--primary", "090001", "--json")
    assert result.status == 0 and "(0 stale, " in result.err
    for aimed in PLANTED:
        (found,) = (each for each in result.json if seconds_off(each, aimed.tca) < 1)
        assert (found["primary"], found["secondary"]["id"]) == ({"id": "90001", "name": "DEMO-1"}, aimed.secondary_id)
        assert found["miss_m"] == pytest.approx(aimed.miss_m, abs=60)
        assert {"screening", "covariance_default"} <= {flag["code"] for flag in found["flags"]}
    assert [each.name for each in ops.iterdir()] == ["sky.tle"]
    assert ccconsole.screen("sky.tle", 90001, start=NOW)[0]["tca"] == result.json[0]["tca"]


def test_a_malformed_line_is_named_and_the_rest_is_screened(command, ops, catalogue):
    rows = lines().splitlines()
    rows[14] = rows[14].replace(".", ".9", 1)
    (ops / "sky.tle").write_text("\n".join(rows))
    result = command("screen", *catalogue, "--primary", 90001, "--json")
    assert (result.status, secondaries(result.json)) == (1, AIMED) and "sky.tle line 15" in result.err
    assert command("screen", *catalogue, "--primary", 90001, "--fail-on", "red").status == 3
    with pytest.warns(UserWarning, match="line 15"):
        assert secondaries(ccconsole.screen("sky.tle", "90001", start=NOW)) == AIMED


def test_a_primary_that_was_not_screened_never_passes_for_a_clear_sky(command, catalogue):
    some = ("screen", *catalogue, "--primary", 90001, "--primary", 77, "--distance-km", 0.001)
    assert (result := command(*some)).status == 1 and "77 was not screened" in result.err
    assert command(*some, "--fail-on", "unknown").status == 3
    with pytest.raises(ValueError, match="77 was not screened"):
        ccconsole.screen("sky.tle", [90001, 77], start=NOW)


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ("--primary 90001", 2, "there is no catalogue"),
        ("--catalogue sky.tle", 2, "there is no primary"),
        ("--catalogue sky.tle --primary 77", 2, 'known for "77"'),
        ("--catalogue sky.tle --days 61", 2, "at most 60 days"),
        ("--catalogue sky.tle --sigmas 1,0,1", 2, "above 0"),
        ("--catalogue nowhere --primary 1", 1, "nowhere: cannot be read"),
        ("--catalogue sky.tle --ephemeris sky.tle", 1, "not an ephemeris"),
        ("--catalogue sky.tle --primary 90001 --start 2026-04-01 --days 1", 0, "the catalogue is stale"),
    ],
)
def test_what_is_wrong_is_said(command, catalogue, words, status, said):
    result = command("screen", *words.split())
    assert result.status == status and said in result.err


def test_two_element_sets_are_screened_against_each_other_from_their_epoch(command, ops):
    (ops / "pair.txt").write_text(to_lines(x for x in sky().sets if x.id in ("90001", CLOSEST.secondary_id)))
    found = command("screen", "--catalogue", "pair.txt", "--json", now=NOW + 9000 * HOUR).json
    assert [each["primary"]["id"] for each in found if seconds_off(each, CLOSEST.tca) < 1] == ["90001"]


def test_an_ephemeris_is_screened_where_it_has_states_and_needs_a_catalogue_number(command, ops, catalogue):
    (ops / "own.oem").write_text(oem_of_first(CLOSEST.tca - HOUR / 6, CLOSEST.tca + HOUR / 6, "2031-001A"))
    asked = ("screen", *catalogue, "--ephemeris", "own.oem", "--json")
    assert (result := command(*asked)).status == 1 and "--primary ID" in result.err
    result = command(*asked, "--primary", 90001)
    assert secondaries(result.json) == [CLOSEST.secondary_id] and "was screened, only from" in result.err
    (ops / "ccconsole.toml").write_text(CONFIG + 'designator = "31001A"')
    assert command(*asked).json == result.json


def test_a_state_is_flown_and_screened(command, ops, catalogue):
    epoch = CLOSEST.tca - HOUR / 6
    state = np.concatenate(ElementOrbit(sky().sets[0]).states(np.array([epoch.timestamp()])), axis=None) / 1e3
    keys = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
    (ops / "own.opm").write_text(
        f"CCSDS_OPM_VERS = 2.0\nCREATION_DATE = {NOW:%Y-%m-%dT%H:%M:%S}\nORIGINATOR = OPS\nOBJECT_NAME = OURS\n"
        "OBJECT_ID = 90001\nCENTER_NAME = EARTH\nREF_FRAME = GCRF\nTIME_SYSTEM = UTC\n"
        f"EPOCH = {epoch:%Y-%m-%dT%H:%M:%S.%f}\n"
        + "".join(f"{k} = {v:.9f}\n" for k, v in zip(keys, state, strict=True))
    )
    span = ("--start", epoch.isoformat(), "--days", 0.02)
    (found,) = command("screen", *catalogue, "--ephemeris", "own.opm", *span, "--json").json
    assert seconds_off(found, CLOSEST.tca) < 1 and found["miss_m"] < 300


def test_the_workspace_gives_the_catalogue_and_an_element_set_fills_in_for_a_short_ephemeris(command, ops):
    (ops / "ccconsole.toml").write_text(CONFIG)
    (ops / "inbox" / "sky.csv.gz").write_bytes(gzip.compress(to_csv(sky().sets).encode()))
    (ops / "inbox" / "own.oem").write_text(oem_of_first(CLOSEST.tca - HOUR / 6, CLOSEST.tca + HOUR / 6))
    assert "not read yet" in command("screen").err
    assert "32 element sets and 1 ephemeris, 0 rejected" in command("ingest").out
    result = command("screen", "--json")
    for aimed in PLANTED:
        (found,) = (each for each in result.json if seconds_off(each, aimed.tca) < 1)
        assert ("+eph" in found["source"]) == (aimed is CLOSEST)
    assert "--catalogue" in command("assess", "inbox/sky.csv.gz").err
    assert "--ephemeris" in command("show", "inbox/own.oem").err


def test_saving_twice_adds_nothing_and_new_data_updates_the_same_events(command, ops, catalogue):
    asked = ("screen", *catalogue, "--primary", 90001, "--save", "--json")
    count = len(command(*asked).json)
    assert f"0 new, {count} already known" in command(*asked, now=NOW + HOUR / 7).err
    events = command("events", "--json", now=NOW + HOUR).json
    assert [(each["messages"], each["source"]) for each in events] == [(1, "CCCONSOLE SCREENING")] * count
    command(*asked, "--sigmas", "50,200,50", now=NOW + HOUR)
    assert [each["messages"] for each in command("events", "--json", now=NOW + HOUR).json] == [2] * count


@pytest.mark.slow
def test_saved_approaches_do_not_drive_up_the_burn_for_a_cdm(command, ops, catalogue):
    write_messages(ops / "inbox", red=RED)
    command("ingest")
    asked = ("maneuver", "90001-91001", "--target-pc", 1e-9, "--json")
    alone_m_s = abs(command(*asked).json[0]["dv_m_s"][0])
    command("screen", *catalogue, "--primary", 90001, "--save")
    assert alone_m_s * 0.99 < abs(command(*asked).json[0]["dv_m_s"][0]) < 3 * alone_m_s


def test_written_cdms_are_assessed_as_they_were_listed(command, ops, catalogue):
    listed = command("screen", *catalogue, "--primary", 90001, "--hbr", 12, "--cdm", "out/cdm", "--json").json
    again = sorted(command("assess", "out/cdm", "--json").json, key=lambda each: each["tca"])
    assert [(x["level"], x["hbr_m"], pytest.approx(x["pc_max"])) for x in again] == [
        (x["level"], 12, x["pc_max"]) for x in listed
    ]
    assert listed and not (ops / "ccconsole.db").exists()


def test_two_own_satellites_that_meet_are_listed_under_each_and_saved_once(command, catalogue):
    both = ("--primary", 90001, "--primary", CLOSEST.secondary_id, "--distance-km", 0.2)
    listed = command("screen", *catalogue, *both, "--save", "--json").json
    assert sorted(each["primary"]["id"] for each in listed) == [CLOSEST.secondary_id, "90001"]
    assert [each["messages"] for each in command("events", "--json").json] == [1]


def test_docked_craft_are_listed_and_a_slow_pair_is_one_event_and_not_one_a_day(command, ops):
    own = sky().sets[0]
    partner = replace(
        own,
        id="70002",
        node_rad=own.node_rad + 4e-3,
        mean_anomaly_rad=2e-5 - 4e-3 * np.cos(own.inclination_rad),
        bstar=0.99e-4,
    )
    (ops / "near.csv").write_text(to_csv([own, replace(own, id="70001"), partner]))
    asked = ("screen", "--catalogue", "near.csv", "--primary", 90001, "--save", "--json")
    for day in range(3):
        listed = {each["secondary"]["id"]: each for each in command(*asked, now=NOW + timedelta(day)).json}
        assert (listed["70001"]["docked"], listed["70001"]["level"], listed["70001"]["pc"]) == (True, "unknown", None)
        assert listed["70002"]["slow"] and listed["70002"]["level"] == "red"
    assert [x["secondary"]["id"] for x in command("events", "--json", now=NOW + timedelta(3)).json] == ["70002"]


@pytest.mark.slow
@needs_data
def test_the_real_catalogue_gives_every_approach_and_no_other(command):
    rows = expected("screening")
    primaries = [word for id in {row["primary"] for row in rows} for word in ("--primary", id)]
    real = ("--catalogue", DATA / "catalogue" / "2026-03-10.csv", "--start", "2026-03-10T04:00Z")
    found = command("screen", *real, *primaries, "--days", 7, "--distance-km", 5, "--json").json
    pairs = [(each["primary"]["id"], each["secondary"]["id"]) for each in found]
    assert pairs.count(("31698", "36605")) == 1
    fast = [each for each in found if each["speed_m_s"] >= 50]
    for row, each in zip(sorted(rows, key=lambda row: row["tca"]), fast, strict=True):
        assert (row["primary"], row["secondary"]) == (each["primary"]["id"], each["secondary"]["id"])
        assert seconds_off(each, row["tca"]) < 0.01 and abs(each["miss_m"] - float(row["miss_m"])) < 1


@pytest.mark.parametrize("row", expected("socrates"), ids=lambda row: row["primary"])
def test_pairs_agree_with_socrates(command, row):
    pair = DATA / "catalogue" / "pairs" / f"{row['primary']}-{row['secondary']}.json"
    (found,) = (x for x in command("screen", "--catalogue", pair, "--json").json if seconds_off(x, row["tca"]) < 0.01)
    assert round(found["miss_m"] / 1e3, 3) == float(row["miss_km"])
    assert round(found["speed_m_s"] / 1e3, 3) == float(row["speed_km_s"])
    assert seconds_off(found, row["tca"]) < 0.001


@pytest.mark.skipif(not PAPER.exists(), reason="the MathWorks example is not installed")
def test_the_mathworks_example(command, ops):
    (line,) = (line for line in PAPER.read_text().splitlines() if "1 44937U" in line)
    (ops / "pair.txt").write_text(line.strip("` "))
    found = min(command("screen", "--catalogue", "pair.txt", "--hbr", 8, "--json").json, key=lambda x: x["miss_m"])
    assert seconds_off(found, "2022-10-03T08:06:49.830Z") < 0.005 and round(found["miss_m"], 3) == 17.173
    assert (found["pc"], found["pc_max"]) == pytest.approx((5.7166e-4, 0.16675), rel=1e-4)
