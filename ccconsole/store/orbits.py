"""Files of element sets and of ephemerides: their bytes, and what is in them."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import fields
from datetime import UTC, datetime
from hashlib import sha256
from operator import attrgetter
from typing import Any, NamedTuple

from ccconsole.errors import StoreError
from ccconsole.formats.elements.records import ElementSet
from ccconsole.store.database import Database

HISTORY_S = 14 * 86400.0  # for so long after it came, a catalogue is kept whole
_AHEAD_S = 86400.0  # a set's epoch can lie after its publication
_REST = [field.name for field in fields(ElementSet)][3:]

SetRow = tuple[Any, ...]  # id, name, epoch in POSIX seconds, and the other fields of an ElementSet


def set_rows(sets: Sequence[ElementSet]) -> list[SetRow]:
    rest = attrgetter(*_REST)
    return [(elements.id, elements.name, elements.epoch.timestamp(), *rest(elements)) for elements in sets]


class OrbitFile(NamedTuple):
    digest: bytes
    name: str
    raw_zlib: bytes

    @classmethod
    def of(cls, data: bytes, name: str) -> "OrbitFile":
        return cls(sha256(data).digest(), name, zlib.compress(data, 1))

    def second_copy(self) -> "OrbitFile":
        """A stored file has element sets or ephemerides, as they expire differently. One with both is stored twice."""
        return self._replace(digest=sha256(self.digest).digest())


class StoredEphemeris(NamedTuple):
    """One ephemeris of a kept file."""

    file: int
    place: int
    object_id: str
    created_s: float
    start_s: float
    end_s: float


class OrbitStore:
    def __init__(self, database: Database) -> None:
        self._db = database

    def add_sets(self, file: OrbitFile, rows: Sequence[SetRow], received_s: float) -> bool:
        """Returns whether the file is new. Old sets are dropped; a saved approach has its own states."""
        if self._serial(file) is not None:
            return False
        serial = self._add(file, received_s)
        marks = ", ".join("?" * (len(_REST) + 4))
        self._db.many(f"INSERT OR REPLACE INTO element_sets VALUES ({marks})", [(*row, serial) for row in rows])
        old = "SELECT serial FROM orbit_files WHERE received_s < ? AND serial NOT IN (SELECT file FROM ephemerides)"
        if self._db.query(old, received_s - HISTORY_S):
            self._db.query(f"DELETE FROM orbit_files WHERE serial IN ({old})", received_s - HISTORY_S)
            self._db.query(
                "DELETE FROM element_sets AS old WHERE file NOT IN (SELECT serial FROM orbit_files)"
                " AND EXISTS (SELECT 1 FROM element_sets WHERE id = old.id AND epoch_s > old.epoch_s)"
            )
        return True

    def version(self) -> int:
        """The serial number of the last orbit file of any kind; 0 if there is none."""
        return int(self._db.value("SELECT max(serial) FROM orbit_files") or 0)

    def digest(self, serial: int) -> bytes:
        return bytes(self._db.value("SELECT digest FROM orbit_files WHERE serial = ?", serial))

    def sets_version(self) -> int:
        """The serial number of the last file of element sets; 0 if there is none."""
        sql = "SELECT max(serial) FROM orbit_files WHERE serial NOT IN (SELECT file FROM ephemerides)"
        return int(self._db.value(sql) or 0)

    def newest_sets(self, until_s: float = math.inf, object_id: str | None = None) -> list[ElementSet]:
        """Each object's latest by then. An object with none takes its first, if its epoch is within a day."""
        which = "id = ?" if object_id else "1"
        ids = [object_id] if object_id else []
        sql = f"SELECT id, name, {{}}(epoch_s), {', '.join(_REST)} FROM element_sets WHERE {which} AND {{}} GROUP BY id"
        rows = self._db.query(sql.format("min", "epoch_s BETWEEN ? AND ?"), *ids, until_s, until_s + _AHEAD_S)
        rows += self._db.query(sql.format("max", "epoch_s <= ?"), *ids, until_s)
        return [
            ElementSet(found_id, name, datetime.fromtimestamp(epoch_s, UTC), *rest)
            for found_id, name, epoch_s, *rest in {row[0]: row for row in rows}.values()
        ]

    def ids_of(self, designator: str) -> list[str]:
        """The objects with this international designator, which is given in capitals and without hyphens."""
        sql = "SELECT DISTINCT id FROM element_sets WHERE upper(replace(designator, '-', '')) = ?"
        return [found_id for (found_id,) in self._db.query(sql, designator)]

    def add_ephemerides(self, file: OrbitFile, found: Sequence[StoredEphemeris], received_s: float) -> bool:
        """Returns whether the file is new. A known file is mapped to its objects again."""
        known = self._serial(file)
        serial = known or self._add(file, received_s)
        rows = [ephemeris._replace(file=serial) for ephemeris in found]
        self._db.many("INSERT OR REPLACE INTO ephemerides VALUES (?, ?, ?, ?, ?, ?)", rows)
        return known is None

    def ephemerides(self, object_id: str, ending_after_s: float, until_s: float = math.inf) -> list[StoredEphemeris]:
        """Those created by `until_s`, newest first. Of two with one date, the longer goes first: it may have grown."""
        rows = self._db.query(
            "SELECT * FROM ephemerides WHERE object_id = ? AND end_s > ? AND created_s <= ?"
            " ORDER BY created_s DESC, end_s DESC, file DESC, place DESC",
            *(object_id, ending_after_s, until_s),
        )
        return list(map(StoredEphemeris._make, rows))

    def objects_with_ephemerides(self, ending_after_s: float) -> list[str]:
        sql = "SELECT DISTINCT object_id FROM ephemerides WHERE end_s > ?"
        return [found_id for (found_id,) in self._db.query(sql, ending_after_s)]

    def raw(self, serial: int) -> tuple[bytes, str]:
        """A kept file's bytes and name."""
        ((packed, name),) = self._db.query("SELECT raw_zlib, name FROM orbit_files WHERE serial = ?", serial)
        try:
            return zlib.decompress(packed), name
        except zlib.error:
            raise StoreError(f"{self._db.path}: the stored copy of {name} is damaged; restore a backup") from None

    def _serial(self, file: OrbitFile) -> int | None:
        serial: int | None = self._db.value("SELECT serial FROM orbit_files WHERE digest = ?", file.digest)
        return serial

    def _add(self, file: OrbitFile, received_s: float) -> int:
        sql = "INSERT INTO orbit_files VALUES (NULL, ?, ?, ?, ?)"
        return self._db.insert(sql, file.digest, file.name, received_s, file.raw_zlib)
