"""The reference tables: radii, masses and types of objects, and space weather."""

import os
import sqlite3
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any, Protocol

from ccconsole.errors import StoreError
from ccconsole.formats.tables.records import (
    NO_FACTS,
    ListedObject,
    NoTables,
    ReferenceTables,
    SatcatRow,
    SizeRow,
    Storm,
    TableFacts,
    TableRow,
    WeatherDay,
)
from ccconsole.store.database import PATIENCE_S, Database

_DAY_S = 86400
_LONGEST_NOTICE_S = 60 * _DAY_S  # from a message's creation to its TCA
_OBJECT_TABLES = {SizeRow: "object_sizes", SatcatRow: "satcat"}
_HAS_ROWS = "SELECT 1 WHERE " + " OR ".join(
    f"EXISTS (SELECT 1 FROM {table})" for table in (*_OBJECT_TABLES.values(), "space_weather")
)
_FACTS = """
SELECT radius_m, radius_sigma_m, mass_kg, kind, radar_size, radar_area_m2
    FROM (SELECT ?1 AS id, 1 AS place UNION ALL SELECT ?2, 2) LEFT JOIN object_sizes USING (id)
    LEFT JOIN satcat USING (id) ORDER BY place
"""
_STORM = """
SELECT storm_start_s, storm_kp, is_forecast FROM space_weather
    WHERE day BETWEEN ? AND ? AND storm_end_s > ? AND storm_start_s < ? ORDER BY storm_kp DESC, day LIMIT 1
"""


class _Queries(Protocol):
    path: Path

    def query(self, sql: str, *parameters: object) -> list[Any]: ...


class StoredTables:
    """Each look-up goes to the database, so every process sees a new table at once. It pickles as its path."""

    def __init__(self, database: _Queries) -> None:
        self._queries = database

    def __reduce__(self) -> tuple[object, ...]:
        return _in_worker, (self._queries.path.absolute(),)

    def facts(self, primary_id: str, secondary_id: str, created: datetime, tca: datetime) -> TableFacts:
        if not self._queries.query(_HAS_ROWS):
            return NO_FACTS
        rows = self._queries.query(_FACTS, primary_id, secondary_id)
        primary, secondary = (None if row.count(None) == len(row) else ListedObject(*row) for row in rows)
        end_s = tca.timestamp()
        start_s = max(created.timestamp(), end_s - _LONGEST_NOTICE_S)
        storm = None
        for begins_s, kp, is_forecast in self._queries.query(
            _STORM, start_s // _DAY_S, end_s // _DAY_S, start_s, end_s
        ):
            storm = Storm(begins_s, kp, bool(is_forecast))
        return TableFacts(primary, secondary, storm) if primary or secondary or storm else NO_FACTS

    def weather(self, first_day: int, last_day: int) -> list[WeatherDay]:
        sql = f"SELECT {', '.join(WeatherDay._fields)} FROM space_weather WHERE day BETWEEN ? AND ? ORDER BY day"
        return list(map(WeatherDay._make, self._queries.query(sql, first_day, last_day)))


class TableStore(StoredTables):
    def __init__(self, database: Database) -> None:
        super().__init__(database)
        self._db = database

    def add(self, rows: Sequence[TableRow], dated_s: float) -> None:
        """Inside a write: store the rows of a file that last changed then, and outdate the events that they change."""
        changed = set()
        for kind, table in _OBJECT_TABLES.items():
            if listed := [row for row in rows if isinstance(row, kind)]:
                changed |= {after[0] for _, after in self._merge(table, listed, dated_s, "")}
        if changed:
            events = self._db.query("SELECT id, primary_id, secondary_id FROM events WHERE NOT merged")
            outdated = [(event_id,) for event_id, *objects in events if not changed.isdisjoint(objects)]
            self._db.many("UPDATE events SET cache_key = '' WHERE id = ?", outdated)
        if days := [row for row in rows if isinstance(row, WeatherDay)]:
            self._add_weather(days, dated_s)

    def _add_weather(self, days: list[WeatherDay], dated_s: float) -> None:
        """An observation replaces a forecast whatever their files' dates, and a forecast never replaces one."""
        rank = "AND excluded.is_forecast = is_forecast OR excluded.is_forecast < is_forecast"
        stormy = [
            (after[0] * _DAY_S, (after[0] + 1) * _DAY_S)
            for before, after in self._merge("space_weather", days, dated_s, rank)
            if any(row and WeatherDay._make(row).storm_kp for row in (before, after))
        ]
        # A pair's events are cheap to redo. Only the messages whose facts have changed are assessed again.
        self._db.many(
            "UPDATE events SET cache_key = '' WHERE last_tca_s > ?1 AND pair IN (SELECT pair FROM messages"
            f" WHERE created_s BETWEEN ?1 - {_LONGEST_NOTICE_S} AND ?2 AND tca_s > ?1)",
            stormy,
        )

    def _merge(self, table: str, rows: Sequence[TableRow], dated_s: float, rank: str) -> list[tuple[Any, Any]]:
        """Returns each row that changed, as it was (or None) and as it is."""
        key, *others = rows[0]._fields
        select = f"SELECT {key}, {', '.join(others)} FROM {table}"
        before = {row[0]: row for row in self._db.query(select)}
        updates = ", ".join(f"{name} = excluded.{name}" for name in (*others, "dated_s"))
        self._db.many(
            f"INSERT INTO {table} VALUES ({', '.join('?' * (len(others) + 2))})"
            f" ON CONFLICT ({key}) DO UPDATE SET {updates} WHERE excluded.dated_s >= dated_s {rank}",
            [(*row, dated_s) for row in rows],
        )
        return [(before.get(row[0]), row) for row in self._db.query(select) if before.get(row[0]) != row]


class _ReadOnly:
    """A connection that neither migrates nor checks the database."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._connection: sqlite3.Connection | None = None

    def query(self, sql: str, *parameters: object) -> list[Any]:
        try:
            if self._connection is None:
                # Only a connection that may write removes the log that it creates.
                mode = "ro" if os.path.exists(f"{self.path}-wal") else "rw"
                uri = f"{self.path.absolute().as_uri()}?mode={mode}"
                self._connection = sqlite3.connect(uri, timeout=PATIENCE_S, uri=True, check_same_thread=False)
            return self._connection.execute(sql, parameters).fetchall()
        except sqlite3.Error as error:
            raise StoreError(f"{self.path}: {error}") from error

    def __del__(self) -> None:
        if self._connection is not None:
            self._connection.close()


def read_only_tables(path: Path) -> ReferenceTables:
    """The tables of a database that is not open, and that stays as it is. Raises StoreError."""
    database = _ReadOnly(path)
    if not path.exists() or not database.query("SELECT 1 FROM sqlite_master WHERE name = 'space_weather'"):
        return NoTables()
    return StoredTables(database) if database.query(_HAS_ROWS) else NoTables()


@cache
def _in_worker(path: Path) -> StoredTables:
    return StoredTables(_ReadOnly(path))
