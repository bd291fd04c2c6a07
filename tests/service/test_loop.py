"""Whatever happens in the inbox, each message gets in, and each file that does not is listed."""

import os
import re
import shutil
import sqlite3
import threading
import time
from contextlib import closing

import pytest

from ccconsole.formats import read
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.service import file_events, inbox_reader, loop
from ccconsole.workspace import decisions, intake
from ccconsole.workspace.opening import open_case
from tests.clock import START
from tests.samples import deliver, drop, ingest, levels, message, only_event, open_workspace, write_whole
from tests.service.running import eventually, following, hurry

RED = to_kvn(message("red"))


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    hurry(monkeypatch)
    return open_workspace(tmp_path)


def many(count):
    return [RED.replace("91001", str(100000 + number)) for number in range(count)]


def rejected(screen):
    return sorted(os.path.basename(each.file) for each in screen.status.rejections)


def test_files_that_were_there_and_files_that_come_become_rows(workspace):
    drop(workspace, RED)
    (workspace.paths.inbox / "deep" / "tmp").mkdir(parents=True)
    with following(workspace) as screen:
        drop(workspace, message("amber", secondary=91002), "deep/tmp/b.cdm")
        for name in (".hidden", "README.md", "c.cdm.part", "d.tmp", "e.filepart"):
            drop(workspace, message("unknown", secondary=91003), name)
        eventually(lambda: len(screen.rows) == 2 and not screen.status.waiting)
    assert levels(workspace.rows()) == ["amber", "red"]


def test_a_message_cut_inside_its_last_number_is_replaced_by_the_whole(workspace):
    whole = re.sub(r" \[.*", "", RED)  # with units, the reader sees the cut for itself
    cut = whole[:-8]
    ingest(workspace, drop(workspace, cut, "a.cdm"))
    assert open_case(workspace, only_event(workspace)).message.raw == cut.encode()
    ingest(workspace, drop(workspace, whole, "a.cdm"))
    assert [workspace.event_cache.message(each.serial).raw for each in only_event(workspace).copies] == [whole.encode()]


def test_a_file_that_is_overwritten_has_sent_a_new_message(workspace):
    with following(workspace) as screen:
        for count, level in enumerate(["green", "amber", "red"], 1):
            drop(workspace, message(level, hours_ago=10 - count), "latest.cdm")
            eventually(lambda count=count: [row.messages for row in screen.rows] == [count])
    assert levels(screen.rows) == ["red"]


def test_a_rejection_clears_when_its_file_is_mended_or_removed(workspace):
    drop(workspace, RED[:900], "half.cdm")
    junk = drop(workspace, "Service unavailable", "junk.cdm")
    with following(workspace) as screen:
        eventually(lambda: rejected(screen) == ["half.cdm", "junk.cdm"])
        drop(workspace, RED, "half.cdm")
        eventually(lambda: rejected(screen) == ["junk.cdm"])
        junk.unlink()
        eventually(lambda: rejected(screen) == [])
    assert levels(screen.rows) == ["red"]


def test_a_folder_that_is_removed_is_reported_and_watched_again_when_it_is_back(workspace):
    drop(workspace, RED)
    with following(workspace) as screen:
        eventually(lambda: screen.rows)
        shutil.rmtree(workspace.paths.inbox)
        eventually(lambda: "inbox folder is missing" in (screen.status.problem or ""))
        workspace.paths.inbox.mkdir()
        drop(workspace, message(secondary=91002))
        eventually(lambda: len(screen.rows) == 2 and not screen.status.problem)


def test_pipes_and_link_loops_are_listed_and_stop_nothing(workspace):
    inbox = workspace.paths.inbox
    os.mkfifo(inbox / "pipe")
    (inbox / "itself").symlink_to(inbox / "itself")
    (inbox / "nowhere").symlink_to(inbox / "missing")
    (inbox / "again").symlink_to(inbox)
    drop(workspace, RED, os.fsdecode(b"caf\xe9.cdm"))
    with following(workspace) as screen:
        eventually(lambda: screen.rows and rejected(screen) == ["itself", "nowhere", "pipe"])


def test_a_file_that_could_not_be_opened_is_tried_again(workspace, monkeypatch):
    real, locked = os.open, threading.Event()

    def refusing(path, *others):
        if locked.is_set() and str(path).endswith("a.cdm"):
            raise PermissionError(13, "Permission denied")
        return real(path, *others)

    monkeypatch.setattr(read.os, "open", refusing)
    monkeypatch.setattr(inbox_reader, "_UNREADABLE_RETRY_S", 0.2)
    locked.set()
    drop(workspace, RED, "a.cdm")
    with following(workspace) as screen:
        assert "Permission denied" in eventually(lambda: screen.status.rejections)[0].cause
        locked.clear()
        eventually(lambda: screen.rows and not screen.status.rejections)


@pytest.mark.parametrize(("folder", "rescan_s"), [(".", 1000.0), ("deep", 0.1)])
def test_a_file_system_that_gives_no_hints_misses_nothing(workspace, monkeypatch, folder, rescan_s):
    monkeypatch.setattr(file_events.FileEvents, "on_any_event", lambda *_: None)
    monkeypatch.setattr(inbox_reader, "_HINT_WITHIN_S", 0.05)
    for name in ("_RESCAN_LEAST_S", "_RESCAN_MOST_S"):
        monkeypatch.setattr(inbox_reader, name, rescan_s)
    (workspace.paths.inbox / "deep").mkdir()
    drop(workspace, RED)
    with following(workspace) as screen:
        eventually(lambda: screen.rows)
        drop(workspace, message(secondary=91002), f"{folder}/b.cdm")
        eventually(lambda: len(screen.rows) == 2)


@pytest.mark.slow
def test_a_backlog_shows_progress_and_a_new_file_goes_ahead_of_it(workspace, monkeypatch):
    """With no waits, the order of reading does not depend on the machine's speed."""
    monkeypatch.setattr("ccconsole.workspace.ingest.inbox.SETTLE_S", 0.0)
    monkeypatch.setattr("ccconsole.workspace.ingest.storing._PER_JOB", 10)
    monkeypatch.setattr(inbox_reader, "_RESCAN_MOST_S", 0.0)
    monkeypatch.setattr(loop, "_PUBLISH_EVERY_S", 0.0)
    for text in many(120):
        drop(workspace, text)

    def drop_the_new_file_once(_receipt):
        if not (workspace.paths.inbox / "new.cdm").exists():
            drop(workspace, RED, "new.cdm")

    with following(workspace, log=drop_the_new_file_once) as screen:
        eventually(lambda: len(screen.rows) == 121 and not screen.status.waiting)
    assert screen.arrivals.index("91001") == 10
    assert {110, 60, 10} <= {status.waiting for status in screen.statuses}


def test_a_file_with_many_messages_is_read_in_parts_and_recorded_at_its_end(workspace):
    path = drop(workspace, "".join(many(120)))
    unfinished = intake.ingest_files(workspace, intake.unread_files(workspace, workspace.paths.inbox))
    assert next(unfinished) == []
    unfinished.close()
    assert (len(workspace.rows()), intake.count_unread(workspace)) == (50, 1)
    (receipt,) = ingest(workspace, path)
    assert (len(receipt.serials), receipt.new, len(workspace.rows()), intake.count_unread(workspace)) == (
        120,
        70,
        120,
        0,
    )


def test_a_locked_database_is_reported_loses_nothing_and_recovers(workspace):
    with following(workspace) as screen, closing(sqlite3.connect(workspace.paths.database)) as other:
        other.execute("BEGIN IMMEDIATE")
        drop(workspace, RED)
        eventually(lambda: "another program has locked it" in (screen.status.problem or ""))
        assert not screen.rows
        other.rollback()
        eventually(lambda: screen.rows and not screen.status.problem)


def test_a_full_disk_is_reported_loses_nothing_and_recovers(workspace, monkeypatch):
    deliver(workspace, RED)
    decisions.decide(workspace, only_event(workspace), "track")
    limit, writing = [1], workspace.store.writing

    def on_a_small_disk():
        workspace.store.query(f"PRAGMA max_page_count = {limit[0]}")
        return writing()

    monkeypatch.setattr(workspace.store, "writing", on_a_small_disk)
    drop(workspace, "".join(many(20)))
    with following(workspace) as screen:
        eventually(lambda: "the disk is full" in (screen.status.problem or ""))
        assert [row.status for row in workspace.view().changes().rows] == ["track"]
        limit[0] = 10**6
        eventually(lambda: len(screen.rows) == 21 and not screen.status.problem)


def test_consoles_see_each_others_decisions_and_one_takes_over_the_inbox(workspace, monkeypatch):
    monkeypatch.setenv("CCCONSOLE_USER", "night")
    with following(workspace, log=lambda _: None) as watcher:
        eventually(lambda: watcher.status.reading)
        other = open_workspace(workspace.paths.root)
        console = following(other)
        screen = console.__enter__()
        drop(workspace, RED)
        eventually(lambda: screen.rows)
        assert (screen.status.reading, screen.status.reader.program, screen.status.reader.user) == (
            False,
            "watch",
            "night",
        )
        assert START.timestamp() <= screen.status.last_message_s <= time.time()
        decisions.decide(other, only_event(other), "track")
        eventually(lambda: [row.status for row in watcher.rows] == ["track"])
        assert only_event(workspace).decision.user == "night"
    try:
        drop(workspace, message(secondary=91002))
        eventually(lambda: len(screen.rows) == 2 and screen.status.reading)
        eventually(lambda: screen.status.reader.program == "console")
    finally:
        console.__exit__(None, None, None)


def test_a_reader_that_is_suspended_loses_the_inbox(workspace, monkeypatch):
    monkeypatch.setattr(loop, "STALLED_AFTER_S", 0.2)
    suspended = loop.Lock(workspace.paths.lock, "console")
    assert suspended.acquire()
    drop(workspace, RED)
    with following(workspace) as screen:
        eventually(lambda: screen.rows)
        assert not screen.statuses[0].reading
        assert not suspended.acquire()


def test_a_changed_configuration_is_followed_and_a_broken_one_leaves_the_earlier(workspace):
    drop(workspace, message("amber"))
    with following(workspace) as screen:
        eventually(lambda: levels(screen.rows) == ["amber"])
        write_whole(workspace.paths.config, b"[thresholds]\nred = 1e-5\n")
        eventually(lambda: levels(screen.rows) == ["red"])
        write_whole(workspace.paths.config, b"[thresholds]\nrde = 1e-5\n")
        eventually(lambda: "nearest known key is red" in (screen.status.problem or ""))
        assert levels(screen.rows) == ["red"]


def test_a_lock_file_of_the_first_release_silences_no_alert(workspace):
    replay = loop.Lock(workspace.paths.lock, "console (ops@host, process 7, set clock)")
    assert replay.acquire()
    deliver(workspace, RED)
    with following(workspace) as screen:
        assert eventually(lambda: screen.alerts)[0].kinds == ("level",)
        assert (screen.status.reading, screen.status.reader) == (False, None)
        replay.release()
        eventually(lambda: screen.status.reading)


def test_an_internal_error_of_the_service_is_shown_and_logged_and_loses_no_file(workspace, monkeypatch, caplog):
    drop(workspace, RED)
    with monkeypatch.context() as patch, following(workspace) as screen:
        patch.setattr("ccconsole.workspace.ingest.storing._Batch.write", lambda *_: {}["planted"])
        drop(workspace, message(secondary=91002))
        eventually(lambda: "KeyError: 'planted'" in (screen.status.problem or ""))
        assert "in store_files" in caplog.text
        patch.undo()
        eventually(lambda: len(screen.rows) == 2 and not screen.status.problem)


def test_each_message_of_a_large_file_is_parsed_once(workspace, monkeypatch):
    made = []
    construct = Message.__init__

    def counted(*given, **named):
        made.append(1)
        construct(*given, **named)

    path = drop(workspace, "".join(many(120)))
    monkeypatch.setattr(Message, "__init__", counted)
    read.read_bytes(path.read_bytes(), "")
    for_one_reading = len(made)
    made.clear()
    (receipt,) = ingest(workspace, path)
    assert receipt.new == 120
    assert len(made) == for_one_reading
