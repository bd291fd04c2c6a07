"""What users stored with the first release (commit f3fd614) opens, whole.

fixtures/workspace.sql is a dump of a database that its commands wrote, and fixtures/workspace.json is what they then
printed; record.py made both. The files in fixtures/inbox and fixtures/later came from its generator of samples. No
fixture may be changed to make a test pass.

These tests use only the commands, so they do not depend on the package's layout. They check what was stored, and leave
out what is computed from it, such as an event's level, since a later version may correct that.
"""

import json
import shutil
import sqlite3
import zlib
from contextlib import closing

import pytest

from .operating import FIXTURES, NOW, RED, ROOT, moved, recorded, records, run

FIRST = recorded("workspace.json")
OF_MESSAGE = ("message_id", "source", "created", "tca")
OF_BURN = ("object", "epoch", "dv_m_s", "goal", "state")


def holds(found, expected, path=""):
    """Equal, except that keys may have been added."""
    if isinstance(expected, dict):
        assert isinstance(found, dict) and not expected.keys() - found.keys(), path
        for key, value in expected.items():
            holds(found[key], value, f"{path}.{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), path
        for place, value in enumerate(expected):
            holds(found[place], value, f"{path}[{place}]")
    else:
        assert found == expected, path


def only(record, keys):
    return record and {key: record[key] for key in keys}


def first(name, folder):
    return json.loads(moved(json.dumps(FIRST[name]), ROOT, folder))


def query(path, sql):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(sql).fetchall()


def check_events(now):
    assert sorted(each["id"] for each in records("events", now=now)) == sorted(FIRST["events"])
    for id, expected in FIRST["events"].items():
        (event,) = records("show", id, now=now)
        holds(event, only(expected, ("id", "messages", "sources", "pinned", "decision", "journal")), id)
        holds(event["burn"], only(expected["burn"], OF_BURN), id)
        holds(event["history"], [only(each, OF_MESSAGE) for each in expected["history"]], id)
        holds(event, only(expected, ("primary", "secondary")), id)
        if now:
            # The first release left an event closed when its burn was cancelled. That wrong result is corrected.
            cancelled = any(entry["value"] == "cancelled" for entry in expected["journal"])
            lost_its_burn = expected["status"] == "mitigate" and expected["burn"] is None and cancelled
            assert event["status"] == ("reopened" if lost_its_burn else expected["status"]), id


def check_alerts(folder):
    holds(records("alerts", "--history", "100"), first("alerts", folder))
    waiting = [only(each, ("channel", "address", "attempts", "error", "alert")) for each in first("outbox", folder)]
    holds(records("alerts", status=1), waiting)


def test_the_fixture_has_every_kind_of_entry():
    entries = [entry for event in FIRST["events"].values() for entry in event["journal"]]
    values = {(entry["act"], (entry["value"] or "").partition(" ")[0]) for entry in entries}
    assert values >= {
        *(("decide", each) for each in ("watch", "ignore", "track", "mitigate")),
        *(("burn", each) for each in ("planned", "commanded", "executed", "cancelled")),
        *(("pin", "OTHER"), ("pin", ""), ("acknowledge", "OTHER"), ("radius", "12.5"), ("radius", "")),
        *(("primary", "90007"), ("goal", "1e-06"), ("contains", "yes"), ("contains", "no")),
    }


@pytest.mark.slow
@pytest.mark.parametrize("now", [None, NOW], ids=["live", "replay"])
def test_events_keep_their_ids_messages_journals_and_burns(stored, now):
    check_events(now)


def test_the_operators_choices_still_act(stored):
    (ours,) = records("show", "90006-90007")
    assert (ours["primary"]["id"], ours["hbr_m"]) == ("90007", 9)
    assert records("show", RED)[0]["hbr_m"] == 5  # the message's 4 m and 1 m, since the given radius was withdrawn
    assert records("show", "90008-91008")[0]["source"] == "CCCONSOLE EPHEMERIS ON DEMO +eph 90008"
    for id, burns in FIRST["burns"].items():
        holds(records("burn", id), [only(each, (*OF_BURN, "in_message")) for each in burns], id)


def test_alerts_and_the_outbox_are_kept(stored):
    check_alerts(stored)


def test_what_waited_is_delivered(stored, webhook):
    waiting = [each["alert"]["title"] for each in FIRST["outbox"] if each["channel"] == "webhook"]
    left = records("alerts", "--send", status=1, now=None)
    assert waiting and all(json.dumps(title) in json.dumps(webhook.bodies) for title in waiting)
    assert {each["channel"] for each in left} == {"mail"}


def test_a_rejected_file_is_not_announced_again(stored):
    """Its mark is kept. Unlike the marks of events, it does not depend on the day on which the test runs."""
    records("alerts", "--send", status=1, now=None)
    announced = [each["title"] for each in records("alerts", "--history", "100") if "Rejected" in each["title"]]
    assert sorted(announced) == ["Rejected: damaged.cdm", "Rejected: unmapped.oem"]


def test_everything_outlives_a_rebuild_without_the_files(stored):
    shutil.rmtree(stored / "inbox")
    (stored / "inbox").mkdir()
    messages = sum(event["messages"] for event in FIRST["events"].values())
    counts = {"messages": messages, "events": len(FIRST["events"]), "unreadable": 0}
    holds(records("rebuild", now=None), [counts])
    check_events(NOW)
    check_alerts(stored)


def test_the_bytes_of_every_message_and_orbit_file_are_kept(stored):
    """Whichever tables hold them now."""
    database = stored / "ccconsole.db"
    kept = query(database, "SELECT raw_zlib FROM messages UNION SELECT raw_zlib FROM orbit_files")
    expected = {zlib.decompress(blob) for (blob,) in kept if blob}
    assert {(FIXTURES / "inbox" / name).read_bytes() for name in ("red-1.cdm", "own.oem")} <= expected
    records("rebuild", now=None)
    tables = query(database, "SELECT name FROM sqlite_master WHERE type = 'table'")
    cells = [cell for (table,) in tables for row in query(database, f'SELECT * FROM "{table}"') for cell in row]
    assert expected <= {unpacked(cell) for cell in cells if isinstance(cell, bytes)}


def unpacked(blob):
    try:
        return zlib.decompress(blob)
    except zlib.error:  # a digest or a path
        return blob


def test_a_message_is_shown_as_it_came_without_its_file(stored):
    shutil.rmtree(stored / "inbox")
    shown = " ".join(run("show", "90003-91003", "--pane", "message").out.split())
    assert " ".join((FIXTURES / "inbox/planned.cdm").read_text().split()) in shown


def test_the_inbox_is_known_when_it_is_read_again(stored):
    read = records("ingest", status=1, now=None)
    assert {each["new"] for each in read if "new" in each} == {0}
    expected = [only(each, ("file", "line")) for each in first("rejections", stored)]
    holds([each for each in read if "error" in each], expected)
    check_events(NOW)


def test_rejections_are_kept(stored):
    assert "2 rejected" in run("events").err


def test_the_unmapped_ephemeris_is_taken_once_its_satellite_is_configured(stored):
    with (stored / "ccconsole.toml").open("a") as config:
        config.write('[satellites.90009]\ndesignator = "2026-999A"\n')
    assert ["90009"] in [each.get("ephemerides") for each in records("ingest", status=1, now=None)]


def test_element_sets_are_kept(stored):
    shutil.rmtree(stored / "inbox")
    found = records("screen", "--primary", "90001", "--days", "3", "--distance-km", "0.5")
    expected = [(each["secondary"]["id"], pytest.approx(each["miss_m"], abs=1)) for each in FIRST["screening"]]
    assert expected and [(each["secondary"]["id"], each["miss_m"]) for each in found] == expected


def test_a_new_decision_joins_the_old_journal(stored):
    records("decide", RED, "watch", "--note", "after the upgrade", now=None)
    *old, new = records("show", RED, now=None)[0]["journal"]
    holds(old, FIRST["events"][RED]["journal"])
    assert new["note"] == "after the upgrade"


def test_an_upgraded_database_has_the_layout_of_a_new_one(stored):
    """This fails if the first migration is edited, since only the new database would get the edit."""
    records("events", now=None)
    records("ingest", "inbox/red-1.cdm", "--workspace", "new")
    layout = "SELECT type, name, sql FROM sqlite_master ORDER BY name"
    assert query("ccconsole.db", layout) == query("new/ccconsole.db", layout)
