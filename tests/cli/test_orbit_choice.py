"""Which orbit the commands go by: several element sets, ephemerides, what-ifs, and objects that stay together."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from ccconsole.demo.catalogue import aimed
from ccconsole.formats.elements.write import to_csv
from ccconsole.screening.trajectory import ElementOrbit
from tests.reference import DATA, needs_data
from tests.samples import HOUR, NOW
from tests.skies import CONFIG, oem, sky

OWN = replace(sky().sets[0], designator="2024-001A")
TCA = NOW + 2 * HOUR
OTHER = aimed(ElementOrbit(OWN), "91007", NOW - HOUR, TCA, 50, 90)
SCREEN = ("screen", "--primary", 90001, "--days", 0.1, "--json")
FAULTS = DATA / "faults"
THEIR_SPAN = ("--start", "2026-03-13T11:45", "--days", 0.02, "--json")
THEIR_NOW = ("--now", "2026-03-12T10:00")


def behind(elements, metres):
    return replace(elements, mean_anomaly_rad=elements.mean_anomaly_rad - metres / 6.9e6)


def ephemeris(elements, hours_ago=1, around=TCA, **more):
    times = [around + timedelta(minutes=minutes) for minutes in range(-10, 11)]
    states = ElementOrbit(elements).states(np.array([time.timestamp() for time in times]))
    return oem(times, *states, NOW - hours_ago * HOUR, **{"object_id": elements.id} | more)


@pytest.fixture
def ingest(command, ops):
    def run(files, now=NOW):
        for name, text in files.items():
            (ops / name).write_text(text)
        return command("ingest", *files, "--json", now=now)

    return run


def misses_m(result):
    return [round(record["miss_m"]) for record in result.json]


def test_a_set_dated_in_the_future_hides_nothing_and_is_named(command, ingest):
    later = replace(behind(OTHER, 900e3), epoch=NOW + 72 * HOUR)
    older = replace(behind(OWN, 900e3), epoch=NOW - 72 * HOUR)
    ingest({"a.csv": to_csv([OWN, OTHER]), "b.csv": to_csv([later, older])})
    result = command(*SCREEN)
    assert misses_m(result) == [50]
    assert f"the element set of {later.epoch:%m-%d %H:%M}Z, dated after the span" in result.err
    assert f"the element set of {older.epoch:%m-%d %H:%M}Z, superseded" in result.err
    assert misses_m(command(*SCREEN, "--catalogue", "a.csv", "--catalogue", "b.csv")) == [50]


def test_a_replay_says_that_it_leaves_out_the_sets_that_came_later(command, ingest):
    ingest({"a.csv": to_csv([OWN, OTHER])})
    ingest({"b.csv": to_csv([replace(behind(OTHER, 900e3), epoch=NOW + HOUR)])}, now=NOW + HOUR)
    result = command(*SCREEN)
    assert misses_m(result) == [50] and "came after the set clock's time, and are not used: 1" in result.err
    assert misses_m(command(*SCREEN, now=NOW + HOUR)) == []


@pytest.mark.parametrize("stored", [True, False])
def test_two_satellites_meet_by_their_ephemerides(command, ingest, ops, stored):
    files = {"a.csv": to_csv([OWN, behind(OTHER, 20e3)]), "own.oem": ephemeris(OWN), "other.oem": ephemeris(OTHER)}
    ingest(files)
    given = ("--catalogue", "a.csv", "--ephemeris", "own.oem", "--ephemeris", "other.oem", "--workspace", ops / "inbox")
    result = command(*SCREEN, "--primary", 91007, *(() if stored else given))
    assert misses_m(result) == [50, 50]
    assert [orbit["ephemeris"] for orbit in result.json[0]["orbits"]] == ["own.oem", "other.oem"]


def test_an_ephemeris_that_does_not_cover_the_span_is_named(command, ingest):
    ingest({"a.csv": to_csv([OWN, OTHER]), "old.oem": ephemeris(OWN, 300, around=NOW - 240 * HOUR)})
    result = command(*SCREEN)
    assert misses_m(result) == [50] and "Not used: old.oem" in result.err and "not covering the span" in result.err


@pytest.mark.parametrize(
    ("name", "originator"),
    [("MEME_90001_X_0690400_special_a_unclassified.oem", "OPS"), ("Special.oem", "OPS"), ("renamed.oem", "CCCONSOLE")],
)
def test_a_what_if_is_screened_and_saved_beside_the_operational_orbit(command, ingest, name, originator):
    option = ephemeris(behind(OWN, 2e3), 0.5).replace("= OPS", f"= {originator}")
    ingest({"a.csv": to_csv([OWN, OTHER]), "own.oem": ephemeris(OWN)})
    assert "what-if" in ingest({name: option}).err
    found = command(*SCREEN, "--save").json
    by_what_if = {record["orbits"][0]["what_if"]: record["miss_m"] for record in found}
    assert len(found) == 2 and by_what_if[False] == pytest.approx(50, abs=0.5) and by_what_if[True] > 1000
    (event,) = command("events", "--json", now=NOW + HOUR).json
    assert (event["level"], round(event["miss_m"]), event["messages"]) == ("red", 50, 2)


def test_a_what_if_on_the_command_line_hides_no_operational_file_and_says_when_it_is_alone(command, ingest):
    ingest({"a.csv": to_csv([OWN, OTHER]), "own.oem": ephemeris(OWN), "special.oem": ephemeris(behind(OWN, 20e3), 0)})
    assert misses_m(command(*SCREEN, "--ephemeris", "own.oem", "--ephemeris", "special.oem")) == [50]
    alone = command(*SCREEN, "--ephemeris", "special.oem")
    assert misses_m(alone) == [] and "its operational orbit is not screened" in alone.err


def test_a_secondarys_what_if_is_not_its_orbit(command, ingest):
    ingest({"a.csv": to_csv([OWN, OTHER]), "special.oem": ephemeris(behind(OTHER, 20e3))})
    result = command(*SCREEN)
    assert misses_m(result) == [50] and "only a what-if" in result.err


def test_a_what_if_that_is_sent_again_as_operational_is_adopted(command, ingest):
    ingest({"a.csv": to_csv([behind(OWN, 20e3), OTHER]), "special.oem": ephemeris(OWN)})
    for name in ("adopted.oem", "special-copy.oem"):
        ingest({name: ephemeris(OWN)})
        (found,) = command(*SCREEN).json
        assert (found["orbits"][0]["ephemeris"], found["orbits"][0]["what_if"]) == ("adopted.oem", False)


NAMED = "MEME_90001_X_0690400_oper__unclassified.oem"
ELSEWHERE = replace(OWN, node_rad=OWN.node_rad + 0.3)


@pytest.mark.parametrize(
    ("name", "elements", "object_id", "config", "owner", "said"),
    [
        (NAMED, OWN, "17", "", "90001", "although OBJECT_ID says 17"),
        (NAMED, OWN, "91007", "", "90001", "although OBJECT_ID says 91007"),
        (NAMED, OWN, "SAT-A", "", "90001", ""),
        ("90001.oem", OWN, "17", "", "90001", "by the file's name"),
        ("a.oem", OWN, "17", 'designator = "17"', "90001", ""),
        ("a.oem", OWN, "17", 'name = "ours"', "90001", "although OBJECT_ID says 17"),
        ("a.oem", OWN, "24001A", "", "90001", ""),
        ("a.oem", behind(OWN, 13e6), "90001", "", "90001", "km along the track"),
        ("a.oem", ELSEWHERE, "17", "", "17", ""),
        ("a.oem", OWN, "90555", "", "90555", "but its orbit is that of 90001"),
        ("a.oem", OWN, "17", "", None, "Its orbit is that of 90001"),
        ("a.oem", ELSEWHERE, "90001", "", None, "degrees from that of the element set"),
        ("a.oem", replace(OWN, mean_motion_rad_s=OWN.mean_motion_rad_s * 0.985), "90001", "", None, "its height is"),
        (NAMED, OTHER, "91007", "", None, "the file's name says 90001, but OBJECT_ID says 91007"),
        (NAMED, ELSEWHERE, "17", "", None, "the file's name says that this is the ephemeris of 90001, but its plane"),
        (NAMED, OWN, "B", '[satellites.90002]\ndesignator = "B"', None, '"B" in ccconsole.toml says 90002'),
    ],
)
def test_whose_ephemeris_it_is(ingest, ops, name, elements, object_id, config, owner, said):
    (ops / "ccconsole.toml").write_text(CONFIG + config)
    result = ingest({name: ephemeris(elements, object_id=object_id), "a.csv": to_csv([OWN, OTHER])})
    owners = [id for record in result.json for id in record.get("ephemerides", ())]
    assert (owners, result.status) == (([owner], 0) if owner else ([], 1))
    assert said in result.err if said else not result.err


def test_objects_that_stay_with_a_primary_are_listed_as_what_they_are_and_never_saved(command, ingest):
    near = {
        "70001": replace(OWN, designator=None),
        "70002": replace(behind(OWN, 150), designator=None, inclination_rad=OWN.inclination_rad + 3e-5),
        "70003": behind(OWN, 300),
        "70004": replace(behind(OWN, 30), designator=None, inclination_rad=OWN.inclination_rad + 4e-3),  # at 30 m/s
    }
    ingest({"a.csv": to_csv([OWN, *(replace(elements, id=id) for id, elements in near.items())])})
    ingest({"own.oem": ephemeris(behind(OWN, 100))})
    listed = {record["secondary"]["id"]: record for record in command(*SCREEN, "--save").json}
    assert {id: (record["companion"], record["level"]) for id, record in listed.items()} == {
        "70001": ("docked", "unknown"),
        "70002": ("formation", "unknown"),
        "70003": ("second number", "unknown"),
        "70004": (None, "red"),
    }
    assert [event["secondary"]["id"] for event in command("events", "--json").json] == ["70004"]
    assert " formation\n" in command(*SCREEN[:-1]).out


@needs_data
def test_the_shared_future_element_sets(command):
    now = ("--now", "2026-12-21T10:00")
    command("ingest", FAULTS / "future-element-sets", *now, now=None)
    listed = command("screen", "--primary", 90001, "--days", 1, "--json", *now, now=None).json
    found = min(listed, key=lambda record: record["miss_m"])
    assert found["miss_m"] == pytest.approx(50.0, abs=0.05)
    assert abs(datetime.fromisoformat(found["tca"]) - datetime(2026, 12, 21, 22, tzinfo=UTC)).total_seconds() < 0.01


@needs_data
def test_the_shared_secondary_ephemeris(command):
    command(
        "ingest", *(FAULTS / "secondary-ephemeris" / name for name in ("catalogue-fleet.csv", "90001.oem", "91007.oem"))
    )
    found = command("screen", "--primary", 90001, "--primary", 91007, *THEIR_SPAN, *THEIR_NOW, now=None).json
    assert [record["miss_m"] for record in found] == pytest.approx([50.0, 50.0], abs=0.1)


@needs_data
def test_the_shared_special_ephemeris(command):
    for path in sorted((FAULTS / "special-ephemeris").iterdir(), key=lambda path: "_special_" in path.name):
        command("ingest", path, *THEIR_NOW, now=None)
    assert [event["level"] for event in command("events", "--json", *THEIR_NOW, now=None).json] == ["red"]
    found = command("screen", "--primary", 90001, *THEIR_SPAN, *THEIR_NOW, now=None).json
    assert [round(record["miss_m"], 1) for record in found] == [50.0]


@needs_data
@pytest.mark.parametrize("note", ["", "b"])
def test_the_shared_foreign_object_id(command, ops, note):
    folder = FAULTS / "foreign-object-id"
    (ops / "ccconsole.toml").write_text((folder / "ccconsole.toml").read_text())
    names = "catalogue.csv", "tracking.cdm", f"MEME_90001_DEMO1_0721140_operational_{note}_UNCLASSIFIED.oem"
    assert command("ingest", *(folder / name for name in names), *THEIR_NOW, now=None).status == 0
    (event,) = command("events", "--json", *THEIR_NOW, now=None).json
    assert (event["level"], round(event["miss_m"])) == ("red", 60)


@needs_data
@pytest.mark.parametrize("name", sorted({path.name for path in FAULTS.glob("formats/*") if path.suffix != ".csv"}))
def test_the_shared_formats(command, name):
    path = FAULTS / "formats" / name
    is_nameless = path.suffix == ".e"
    assert command("ingest", FAULTS / "formats/catalogue.csv", *[path] * (not is_nameless), now=None).status == 0
    given = ("--ephemeris", path) * is_nameless
    (found,) = command("screen", "--primary", 90001, *given, *THEIR_SPAN, *THEIR_NOW, now=None).json
    assert found["miss_m"] == pytest.approx(50.0, abs=0.1)


def ingest_with_its_configuration(command, ops, folder):
    (ops / "ccconsole.toml").write_text((folder / "ccconsole.toml").read_text())
    assert command("ingest", *folder.glob("*.c[ds]*"), now=None).status == 0


@needs_data
def test_the_shared_old_green(command, ops):
    ingest_with_its_configuration(command, ops, FAULTS / "old-green")
    now = datetime(2026, 3, 14, 2, tzinfo=UTC)
    command("screen", "--days", 1, "--save", now=now)
    (event,) = (event for event in command("events", "--json", now=now).json if event["messages"] == 2)
    assert (event["level"], round(event["miss_m"])) == ("red", 0)


@needs_data
def test_the_shared_silent_provider(command, ops):
    ingest_with_its_configuration(command, ops, FAULTS / "provider-silent")
    now = datetime(2026, 3, 14, 10, tzinfo=UTC)
    assert command("events", now=now).out.count("QUIET 6.6 days") == 2
    events = command("events", "--json", "--sort", "tca", now=now).json
    assert [(event["level"], event["quiet_s"]) for event in events] == [
        ("red", 158 * 3600),
        ("green", 158 * 3600),
        ("green", None),
    ]
