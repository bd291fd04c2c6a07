"""A migration is all or nothing, and a database that cannot be used is refused and left as it is."""

import os
import shutil
import sqlite3
import stat
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from ccconsole.errors import StoreError
from ccconsole.store import schema
from ccconsole.store.store import Store
from ccconsole.workspace import decisions
from tests.samples import deliver, message, only_event, open_workspace

LATEST = len(schema.MIGRATIONS)


def run(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


@pytest.fixture
def path(tmp_path):
    workspace = open_workspace(tmp_path)
    deliver(workspace, message("red"))
    decisions.decide(workspace, only_event(workspace), "track")
    workspace.store.close()
    return workspace.paths.database


def test_a_migration_runs_once_and_keeps_everything(path, monkeypatch):
    step = "CREATE TABLE later (x);\nINSERT INTO later SELECT 'a;b' FROM journal;\n"
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, step))
    with ThreadPoolExecutor(4) as threads:
        store, *_ = threads.map(Store, [path] * 4)
    assert (store.query("SELECT x FROM later"), store.value("PRAGMA user_version")) == ([("a;b",)], LATEST + 1)
    assert only_event(open_workspace(path.parent)).status == "track"


def test_a_migration_that_fails_changes_nothing(path, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(StoreError, match="no such table"):
        patch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, "DELETE FROM events;\nDROP TABLE missing;\n"))
        Store(path)
    assert len(Store(path).events.changes().rows) == 1


def test_several_programs_can_make_the_database_at_once(tmp_path):
    with ThreadPoolExecutor(6) as threads:
        assert [each.revision for each in threads.map(Store, [tmp_path / "new?#%.db"] * 6)] == [0] * 6


HARMS = {
    "newer": (lambda path: run(path, "PRAGMA user_version = 99"), "a newer ccconsole wrote it"),
    "foreign": (lambda path: run(path, "PRAGMA application_id = 7"), "not a ccconsole database"),
    "prose": (lambda path: path.write_text("Not a database. " * 100), "damaged or not a database"),
    "cut": (lambda path: os.truncate(path, 30000), "damaged"),
    "a page": (lambda path: path.write_bytes(path.read_bytes()[:-4096] + b"\xff" * 4096), "damaged"),
}


@pytest.mark.parametrize("name", HARMS)
def test_a_newer_or_damaged_database_is_refused_and_left_untouched(path, name):
    harm, words = HARMS[name]
    harm(path)
    before = path.read_bytes(), sorted(path.parent.iterdir())
    with pytest.raises(StoreError, match=words):
        Store(path)
    assert (path.read_bytes(), sorted(path.parent.iterdir())) == before


def test_the_log_that_a_killed_newer_version_left_is_untouched_too(path, tmp_path):
    with closing(sqlite3.connect(path)) as newer:
        newer.execute("PRAGMA user_version = 99")
        left = [shutil.copy(f"{path}{end}", tmp_path / f"left.db{end}") for end in ("", "-wal")]
    before = [each.read_bytes() for each in left]
    with pytest.raises(StoreError, match="newer"):
        Store(left[0])
    assert [each.read_bytes() for each in left] == before


@pytest.mark.parametrize(("harm", "words"), [(HARMS["newer"][0], "newer"), (os.unlink, "removed or replaced")])
def test_nothing_is_confirmed_once_the_database_was_upgraded_or_removed(path, harm, words):
    workspace = open_workspace(path.parent)
    event = only_event(workspace)
    harm(path)
    with pytest.raises(StoreError, match=words):
        decisions.decide(workspace, event, "ignore")


@pytest.mark.parametrize("statement", ["DELETE FROM journal", "UPDATE journal SET entry = ''"])
def test_the_journal_only_grows(path, statement):
    with pytest.raises(StoreError, match="only grows"):
        Store(path).query(statement)


def test_the_umask_can_let_the_group_share_the_database(tmp_path):
    before = os.umask(0o002)
    try:
        store = Store(tmp_path / "shared.db")
    finally:
        os.umask(before)
    assert store.revision == 0
    assert {stat.S_IMODE(each.stat().st_mode) for each in tmp_path.iterdir()} == {0o664}
