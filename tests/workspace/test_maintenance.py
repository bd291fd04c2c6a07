"""Nothing is lost: to a crash, in a backup, in a rebuild, or when the engine or the configuration changes."""

import shutil
import threading

import pytest

from ccconsole.assessment import assess
from ccconsole.errors import StoreError, UsageError
from ccconsole.workspace import cache_key, decisions, maintenance
from tests.samples import deliver, levels, message, only_event, open_workspace
from tests.workspace.crashing import crash_and_check


@pytest.fixture
def workspace(tmp_path):
    workspace = open_workspace(tmp_path / "ops")
    deliver(workspace, message("green", hours_ago=9), message("amber"))
    decisions.decide(workspace, only_event(workspace), "track", "kept")
    return workspace


@pytest.mark.slow
def test_after_sigkill_every_message_and_every_confirmed_decision_is_there_once(tmp_path):
    assert crash_and_check(tmp_path, files=200, kills=3).kills_while_reading > 0


def test_a_backup_made_during_writes_is_a_whole_workspace(workspace, tmp_path):
    ending = threading.Event()

    def write():
        while not ending.is_set():
            decisions.decide(workspace, only_event(workspace), "watch")

    (writer := threading.Thread(target=write)).start()
    try:
        (tmp_path / "new").mkdir()
        maintenance.backup(workspace, tmp_path / "new" / "ccconsole.db")
    finally:
        ending.set()
        writer.join()
    assert [path.name for path in (tmp_path / "new").iterdir()] == ["ccconsole.db"]
    restored = open_workspace(tmp_path / "new")
    event = only_event(restored)
    assert (len(event.updates), event.journal[0].note, restored.rows()[0].status) == (2, "kept", event.status)


def test_a_backup_replaces_nothing(workspace):
    with pytest.raises(UsageError, match="already there"):
        maintenance.backup(workspace, workspace.paths.database)


@pytest.mark.parametrize(
    "harm",
    [
        "DELETE FROM events",
        "DELETE FROM assessments",
        "UPDATE assessments SET body = 'rubbish'",
        "UPDATE assessments SET body = json_set(body, '$.level', 0)",
        "UPDATE events SET level = 0",
        "UPDATE messages SET content_key = 'same'",
        "UPDATE messages SET pair = 'other' WHERE serial = 2",
    ],
)
def test_a_rebuild_redoes_every_cache_from_the_kept_bytes(workspace, harm):
    before, unreadable = workspace.rows(), []
    shutil.rmtree(workspace.paths.inbox)
    workspace.store.query(harm)
    list(maintenance.rebuild(workspace, unreadable))
    assert (workspace.rows(), unreadable, only_event(workspace).decision.note) == (before, [], "kept")


def test_damaged_bytes_of_a_message_are_reported(workspace):
    workspace.store.query("UPDATE messages SET raw_zlib = substr(raw_zlib, 1, 99)")
    with pytest.raises(StoreError, match="stored message 1 is damaged"):
        list(maintenance.rebuild(workspace, []))


def test_another_configuration_reassesses_and_can_reopen(workspace):
    stricter = open_workspace(workspace.paths.root, "[thresholds]\nred = 1e-5")
    assert (levels(stricter.rows()), stricter.rows()[0].status) == (["red"], "reopened")


def test_another_engine_reassesses(workspace, monkeypatch):
    workspace.store.query("UPDATE events SET level = 0")
    assert levels(open_workspace(workspace.paths.root).rows()) == ["green"]
    monkeypatch.setattr(cache_key, "_installed", lambda parts: "newer")
    assert levels(open_workspace(workspace.paths.root).rows()) == ["amber"]


def test_a_message_that_a_new_engine_cannot_assess_is_not_green(tmp_path, monkeypatch):
    deliver(open_workspace(tmp_path), message("green"))
    monkeypatch.setattr(cache_key, "_installed", lambda parts: "newer")
    monkeypatch.setattr(assess, "assess_risk", None)
    workspace = open_workspace(tmp_path)
    assert levels(workspace.rows()) == ["unknown"]
    assert "could not be assessed again" in only_event(workspace).assessment.raised_by
