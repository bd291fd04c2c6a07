"""watch, alerts, set, backup and rebuild; and --now in every command."""

import json
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.alerts.servers import Mailroom, hook
from tests.samples import AMBER, HOUR, NOW, RED, deliver, drop, message, open_workspace, update, write_messages
from tests.service.running import PATIENCE_S, eventually, following

EVENT = "90001-91001"


@contextmanager
def watch(root):
    log = root / "log"
    with log.open("w") as out:
        command = [sys.executable, "-m", "tests.clock", "watch", "--json", "--workspace", root]
        process = subprocess.Popen(command, stdout=out, cwd=Path(__file__).parents[2])
    try:
        yield process, lambda: [json.loads(line)["kind"] for line in log.read_text().split("\n")[:-1]]
    finally:
        process.kill()
        process.wait()


@pytest.mark.slow
def test_watch_reads_alerts_reports_and_stops_cleanly(ops):
    with Mailroom().open() as room:
        workspace = open_workspace(ops, room.config())
        drop(workspace, message("red"))
        with watch(ops) as (process, kinds):
            eventually(lambda: {"sent", "wrote", "screen"} <= set(kinds()))
            process.send_signal(signal.SIGTERM)
            assert process.wait(PATIENCE_S) == 0
    logged = [each for each in kinds() if each != "screen"]  # which another thread writes
    assert logged[:4] + logged[-1:] == ["start", "inbox", "read", "event", "stop"]
    assert kinds().count("screen") == 1
    assert (kinds().count("alert"), len(room.mails), len(list((ops / "reports").iterdir()))) == (1, 1, 3)


@pytest.mark.slow
def test_when_the_watcher_is_killed_one_of_two_consoles_takes_over(ops):
    with watch(ops) as (process, kinds):
        eventually(lambda: "inbox" in kinds())
        with following(workspace := open_workspace(ops)) as one, following(open_workspace(ops)) as other:
            assert one.status.reader.process == process.pid
            process.kill()
            drop(workspace, message("red"))
            eventually(lambda: one.rows and other.rows)
            assert one.status.reading != other.status.reading


def test_a_test_alert_goes_to_everyone_and_says_what_failed(ops, command):
    assert "nowhere to send it" in command("alerts", "--test").err
    with Mailroom().open() as room, hook() as server:
        lists = 'security = "none"\nto = "a@example.org"\n[mail.satellites]\n1 = "b@example.org"'
        (ops / "ccconsole.toml").write_text(room.config(lists) + server.config)
        room.refused.add("a@example.org")
        result = command("alerts", "--test", "--json")
    assert (result.status, [bool(each["error"]) for each in result.json]) == (1, [True, False, False])
    assert (len(room.to("b@example.org")), server.posts[0]["alerts"][0]["kinds"]) == (1, ["test"])
    assert command("alerts", "--json").json == []


@pytest.mark.slow
def test_the_outbox_shows_failures_until_they_are_sent_or_cancelled(ops, command):
    room = Mailroom()
    config = room.config('security = "none"\nto = "a@example.org, typo@example.org"') + "[alerts]\nreports = false"
    deliver(open_workspace(ops, config), message("red"))
    failed = command("alerts", "--send", now=None)
    assert (failed.status, failed.out.count("Connection refused")) == (1, 2)
    assert [each["address"] for each in command("alerts", "--cancel", "typo@example.org", "--json").json] == [
        "a@example.org"
    ]
    with room.open():
        assert command("alerts", "--send", now=None)[:2] == (0, "Nothing waits in the outbox.\n")
    assert [recipients for recipients, _ in room.mails] == [["a@example.org"]]
    assert [each["level"] for each in command("alerts", "--history", 5, "--json").json] == ["red"]


def test_choices_on_an_event_go_into_its_journal(ops, command, monkeypatch):
    monkeypatch.setenv("CCCONSOLE_USER", "night")
    write_messages(ops / "inbox", old=update(RED, -30, originator="OLD"), new=update(RED, radial_m=150.0))
    command("ingest")

    def after(*words):
        return command("set", EVENT, *words, "--json").json[0]

    assert [after(*words)["level"] for words in (["--pin", "demo"], ["--unpin"], ["--acknowledge", "old"])] == [
        "green",
        "red",
        "green",
    ]
    assert [after("--hbr", "12m")["hbr_m"], after("--no-hbr")["hbr_m"]] == [12, 5]
    assert [after("--primary", "091001")["primary"]["id"] for _ in range(2)] == ["91001", "91001"]
    assert "not in this event" in command("set", EVENT, "--primary", 7).err
    journal = command("show", EVENT, "--pane", "journal").words
    assert "night pinned DEMO" in journal and "night set the HBR to 12 m" in journal
    assert journal.count("made 91001 the primary") == 1


def test_backup_and_rebuild(ops, command):
    assert "no database to copy" in command("backup").err
    write_messages(ops / "inbox", a=RED, b=update(RED), c=AMBER)
    command("ingest")
    before = command("events", "--json").json
    assert command("rebuild", "--json").json == [{"messages": 3, "events": 2, "unreadable": 0}]
    (ops / "restored").mkdir()
    Path(command("backup").out.strip()).rename(ops / "restored" / "ccconsole.db")
    assert command("events", "--json", "--workspace", "restored").json == before


@pytest.mark.slow
@pytest.mark.parametrize(
    "words", [["events"], [], ["show", EVENT], ["report", EVENT], ["handover"], ["maneuver", EVENT], ["stats"]]
)
def test_with_now_a_later_message_changes_nothing_in_any_command(ops, command, words):
    write_messages(ops / "inbox", a=RED)
    command("ingest")
    before = command(*words)
    write_messages(ops / "inbox", b=update(RED, 3, radial_m=150.0), c=update(AMBER, 3))
    command("ingest")
    assert command(*words) == before
    assert command(*words, now=NOW + 2 * HOUR).out != before.out
