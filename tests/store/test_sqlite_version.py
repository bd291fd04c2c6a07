"""An SQLite that cannot run our SQL is named at the start, and not in the middle of a shift."""

import sqlite3
from pathlib import Path

import pytest

from ccconsole.errors import StoreError
from ccconsole.store.database import LEAST_SQLITE
from ccconsole.store.store import Store

LEAST = ".".join(map(str, LEAST_SQLITE))


def test_an_older_sqlite_is_refused_before_a_file_is_made(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 22, 0))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.22.0")
    with pytest.raises(StoreError, match=f"has SQLite 3.22.0; ccconsole needs {LEAST} or later"):
        Store(tmp_path / "ccconsole.db")
    assert list(tmp_path.iterdir()) == []


def test_the_least_sqlite_is_accepted(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (*LEAST_SQLITE, 0))
    assert Store(tmp_path / "ccconsole.db").revision == 0


def test_an_sqlite_without_json_functions_is_refused(tmp_path, monkeypatch):
    connect = sqlite3.connect

    def connect_without_functions(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.set_authorizer(
            lambda action, *_: sqlite3.SQLITE_DENY if action == sqlite3.SQLITE_FUNCTION else sqlite3.SQLITE_OK
        )
        return connection

    monkeypatch.setattr(sqlite3, "connect", connect_without_functions)
    with pytest.raises(StoreError, match="lacks the JSON functions"):
        Store(tmp_path / "ccconsole.db")


def test_the_readme_states_the_least_sqlite():
    assert f"SQLite {LEAST} or later" in (Path(__file__).parents[2] / "README.md").read_text()
