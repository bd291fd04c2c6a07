"""The connection: one for each thread, in WAL mode, with errors that an operator can act on."""

import os
import sqlite3
import threading
import time
import weakref
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from ccconsole.errors import StoreError
from ccconsole.store import schema

LEAST_SQLITE = (3, 26)  # the oldest that was tried; RENAME COLUMN needs 3.25
PATIENCE_S = 15.0
_CHECKED_UP_TO_BYTES = 20_000_000  # a larger file would make every start slow

_REMEDIES = {
    "SQLITE_BUSY": "another program has locked it; close that program, or try again. Nothing that was stored is lost",
    "SQLITE_FULL": "the disk is full; free some space. Nothing that was stored is lost",
    "SQLITE_IOERR": "the disk failed or is full; check it. Nothing that was stored is lost",
    "SQLITE_READONLY": "it is read-only; check the permissions of the file and its folder",
    "SQLITE_CANTOPEN": "it cannot be opened; check the permissions of the file and its folder",
    "SQLITE_CORRUPT": "it is damaged; restore a backup, or move it aside to read the inbox afresh",
    "SQLITE_NOTADB": "it is damaged or not a database; restore a backup, or move it aside to read the inbox afresh",
}


class Database:
    def __init__(self, path: Path) -> None:
        _require_usable_sqlite(path)
        self.path = path
        self._local = threading.local()
        weakref.finalize(self, _close, self._local)  # also at exit: the last to close moves the log into the file
        # SQLite would create the file without write access for the group, whatever the umask. If the file exists
        # there is nothing to do, and any other failure is explained when SQLite opens it.
        with suppress(OSError):
            os.close(os.open(path, os.O_CREAT | os.O_EXCL, 0o666))
        with self._explained(), closing(self._probe()) as probe:
            probe.execute("BEGIN")
            version = self._version(probe)
            status = path.stat()
            if status.st_size <= _CHECKED_UP_TO_BYTES:
                self._check(probe)
        self._inode = status.st_ino
        if version < len(schema.MIGRATIONS):
            with self._explained():
                self._migrate()

    def query(self, sql: str, *parameters: object) -> list[Any]:
        try:  # entering `_explained` takes as long as a short query
            return self._connection.execute(sql, parameters).fetchall()
        except sqlite3.Error as error:
            raise _store_error(self.path, error) from error

    def value(self, sql: str, *parameters: object) -> Any:
        rows = self.query(sql, *parameters)
        return rows[0][0] if rows else None

    def insert(self, sql: str, *parameters: object) -> int:
        """Returns the new row's serial number."""
        with self._explained():
            return int(self._connection.execute(sql, parameters).lastrowid or 0)

    def many(self, sql: str, rows: Sequence[Sequence[object]]) -> None:
        with self._explained():
            self._connection.executemany(sql, rows)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Queries inside see one state of the database."""
        with self._transaction("BEGIN"):
            yield

    @contextmanager
    def writing(self) -> Iterator[int]:
        """All or nothing, and on the disk when it ends. Gives the revision number for what is changed."""
        with self._transaction("BEGIN IMMEDIATE"):
            self._require_unchanged()
            self.query("UPDATE facts SET value = value + 1 WHERE name = 'revision'")
            yield self.revision

    @property
    def revision(self) -> int:
        return int(self.value("SELECT value FROM facts WHERE name = 'revision'"))

    def fact(self, name: str) -> str | None:
        value: str | None = self.value("SELECT value FROM facts WHERE name = ?", name)
        return value

    def set_fact(self, name: str, value: str) -> None:
        self.query("INSERT OR REPLACE INTO facts VALUES (?, ?)", name, value)

    def check(self) -> None:
        """Read every page. Raises StoreError if the file is damaged."""
        with self._explained():
            self._check(self._connection)

    def copy_to(self, path: Path) -> None:
        """One consistent state, while others go on writing. The copy is checked, and on the disk when this returns."""
        with self._explained(path.parent), closing(sqlite3.connect(path)) as copy:
            self._connection.backup(copy)
            self._check(copy)

    def wait_at_most(self, seconds: float) -> None:
        """How long this thread waits for the write lock."""
        self.query(f"PRAGMA busy_timeout = {round(seconds * 1000)}")

    def close(self) -> None:
        """Close this thread's connection."""
        _close(self._local)

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[None]:
        with self._explained():
            connection = self._connection
            if connection.in_transaction:
                yield
                return
            connection.execute(begin)
            try:
                yield
                connection.commit()
            finally:
                connection.rollback()

    @property
    def _connection(self) -> sqlite3.Connection:
        if not hasattr(self._local, "connection"):
            connection = sqlite3.connect(self.path, timeout=PATIENCE_S, isolation_level=None)
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA synchronous = FULL")
            self._local.connection = connection
        return self._local.connection  # type: ignore[no-any-return]

    def _probe(self) -> sqlite3.Connection:
        """A connection that leaves the file untouched. One that may write would move a leftover log into it."""
        mode = "ro" if os.path.exists(f"{self.path}-wal") else "rw"
        uri = f"{self.path.absolute().as_uri()}?mode={mode}"
        return sqlite3.connect(uri, timeout=PATIENCE_S, isolation_level=None, uri=True)

    def _check(self, connection: sqlite3.Connection) -> None:
        if connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise StoreError(f"{self.path}: {_REMEDIES['SQLITE_CORRUPT']}")

    def _require_unchanged(self) -> None:
        """What is written to a file that has been removed is lost, and a newer schema must not be written to."""
        if not self.path.exists() or self.path.stat().st_ino != self._inode:
            raise StoreError(f"{self.path}: it was removed or replaced while in use; start ccconsole again")
        self._version(self._connection)

    def _version(self, connection: sqlite3.Connection) -> int:
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        (owner,) = connection.execute("PRAGMA application_id").fetchone()
        foreign = owner != schema.APPLICATION_ID and connection.execute("SELECT 1 FROM sqlite_master").fetchall()
        if foreign:
            raise StoreError(f"{self.path}: this is not a ccconsole database; move it aside")
        if version > len(schema.MIGRATIONS):
            raise StoreError(
                f"{self.path}: a newer ccconsole wrote it (schema version {version}; this one reads up to "
                f"{len(schema.MIGRATIONS)}); upgrade ccconsole"
            )
        return int(version)

    def _migrate(self) -> None:
        self._enter_wal()
        with self._transaction("BEGIN IMMEDIATE"):
            for script in schema.MIGRATIONS[self._version(self._connection) :]:  # another process may have been first
                for statement in _statements(script):
                    self.query(statement)
            self.query(f"PRAGMA application_id = {schema.APPLICATION_ID}")
            self.query(f"PRAGMA user_version = {len(schema.MIGRATIONS)}")

    def _enter_wal(self) -> None:
        """SQLite does not wait for the lock that this takes, so two programs that start together must retry."""
        deadline = time.monotonic() + PATIENCE_S
        while True:
            try:
                self._connection.execute("PRAGMA journal_mode = WAL")
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)

    @contextmanager
    def _explained(self, path: Path | None = None) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise _store_error(path or self.path, error) from error


def _store_error(path: Path, error: sqlite3.Error) -> StoreError:
    name = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
    return StoreError(f"{path}: {_REMEDIES.get(name, error)}")


def _close(local: threading.local) -> None:
    if connection := vars(local).pop("connection", None):
        connection.close()


def _require_usable_sqlite(path: Path) -> None:
    """SQLite comes with Python or with the system, so pip cannot ensure its version."""
    found = f"{path}: this Python has SQLite {sqlite3.sqlite_version}"
    if sqlite3.sqlite_version_info < LEAST_SQLITE:
        least = ".".join(map(str, LEAST_SQLITE))
        raise StoreError(f"{found}; ccconsole needs {least} or later. Use a Python that has a newer SQLite")
    with closing(sqlite3.connect(":memory:")) as connection:
        try:
            connection.execute("SELECT json_extract('0', '$')")
        except sqlite3.OperationalError as error:
            remedy = "Use a Python with SQLite 3.38 or later, where they are built in"
            raise StoreError(f"{found}, which lacks the JSON functions that ccconsole needs. {remedy}") from error


def _statements(script: str) -> Iterator[str]:
    """`executescript` would commit first, and a migration must be all or nothing."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
