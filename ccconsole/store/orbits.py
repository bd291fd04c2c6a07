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


def _element_set(object_id: str, name: str, epoch_s: float, *rest: Any) -> ElementSet:
    return ElementSet(object_id, name, datetime.fromtimestamp(epoch_s, UTC), *rest)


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
    name: str  # of its file, or an OCM's MESSAGE_ID
    what_if: bool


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
                " AND EXISTS (SELECT 1 FROM element_sets WHERE id = old.id AND epoch_s > old.epoch_s AND epoch_s <= ?)",
                received_s,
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

    def sets_from(self, start_s: float, until_s: float = math.inf, object_id: str | None = None) -> list[ElementSet]:
        """Each object's latest set by `start_s`, and its later ones, as far as they were known by `until_s`.

        A set with a later epoch was known if its file had come by then, or also has a known set of the object. So was
        an object's first set, if its epoch is within a day.
        """
        which = "id = ?" if object_id else "1"
        ids = [object_id] if object_id else []
        split_s = min(start_s, until_s)
        sql = f"SELECT file, id, name, {{}}, {', '.join(_REST)} FROM element_sets WHERE {which} AND {{}}"
        rows = self._db.query(sql.format("max(epoch_s)", "epoch_s <= ? GROUP BY id"), *ids, split_s)
        later = self._db.query(sql.format("epoch_s", "epoch_s > ? ORDER BY id, epoch_s"), *ids, split_s)
        arrived = {file for (file,) in self._db.query("SELECT serial FROM orbit_files WHERE received_s <= ?", until_s)}
        latest_file = {row[1]: row[0] for row in rows}
        for row in later:
            file, found_id, _, epoch_s = row[:4]
            is_first = found_id not in latest_file and epoch_s <= until_s + _AHEAD_S
            if epoch_s <= until_s or is_first or file in arrived or file == latest_file.get(found_id):
                rows.append(row)
                latest_file[found_id] = file
        return [_element_set(*row[1:]) for row in rows]

    def superseded(self, object_id: str, start_s: float, until_s: float) -> list[ElementSet]:
        """The object's sets that are older than those of `sets_from`."""
        sql = f"SELECT id, name, epoch_s, {', '.join(_REST)} FROM element_sets WHERE id = ? AND epoch_s <= ?"
        rows = self._db.query(f"{sql} ORDER BY epoch_s", object_id, min(start_s, until_s))
        return [_element_set(*row) for row in rows[:-1]]

    def count_sets(self, until_s: float) -> tuple[int, int]:
        """All of them, and those with an epoch after that time."""
        ((total, later),) = self._db.query("SELECT count(*), total(epoch_s > ?) FROM element_sets", until_s)
        return total, int(later)

    def ids_of(self, designator: str) -> list[str]:
        """The objects with this international designator, which is given in capitals and without hyphens."""
        sql = "SELECT DISTINCT id FROM element_sets WHERE upper(replace(designator, '-', '')) = ?"
        return [found_id for (found_id,) in self._db.query(sql, designator)]

    def add_ephemerides(self, file: OrbitFile, found: Sequence[StoredEphemeris], received_s: float) -> bool:
        """Returns whether the file is new. A known file is mapped to its objects again.

        A what-if that comes again under an operational name has been adopted. A copy of an operational ephemeris
        under a what-if's name changes nothing.
        """
        known = self._serial(file)
        serial = known or self._add(file, received_s)
        operational = self._db.query("SELECT place, object_id FROM ephemerides WHERE file = ? AND NOT what_if", serial)
        rows = [
            ephemeris._replace(file=serial)
            for ephemeris in found
            if not (ephemeris.what_if and (ephemeris.place, ephemeris.object_id) in operational)
        ]
        self._db.many("INSERT OR REPLACE INTO ephemerides VALUES (?, ?, ?, ?, ?, ?, ?, ?)", rows)
        return known is None

    def date_of(self, file: OrbitFile, place: int) -> float | None:
        """The creation date with which a known file's ephemeris was stored."""
        sql = "SELECT created_s FROM ephemerides WHERE file = ? AND place = ?"
        created_s: float | None = self._db.value(sql, self._serial(file), place)
        return created_s

    def ephemerides(self, object_id: str, ending_after_s: float, until_s: float = math.inf) -> list[StoredEphemeris]:
        """Those created by `until_s`, newest first. Of two with one date, the longer goes first: it may have grown."""
        return self._ephemerides("object_id = ? AND end_s > ? AND created_s <= ?", object_id, ending_after_s, until_s)

    def all_ephemerides(self, ending_after_s: float, until_s: float) -> list[StoredEphemeris]:
        """The same for all objects, with the last to end of each, even if that has ended."""
        last_s = "SELECT max(end_s) FROM ephemerides own WHERE own.object_id = ephemerides.object_id"
        return self._ephemerides(f"created_s <= ? AND (end_s > ? OR end_s = ({last_s}))", until_s, ending_after_s)

    def count_later_ephemerides(self, start_s: float, end_s: float, until_s: float) -> int:
        """Those that reach into a span, and were created after `until_s`."""
        sql = "SELECT count(*) FROM ephemerides WHERE end_s > ? AND start_s < ? AND created_s > ?"
        return int(self._db.value(sql, start_s, end_s, until_s))

    def _ephemerides(self, condition: str, *values: str | float) -> list[StoredEphemeris]:
        order = "created_s DESC, end_s DESC, file DESC, place DESC"
        rows = self._db.query(f"SELECT * FROM ephemerides WHERE {condition} ORDER BY {order}", *values)
        return [StoredEphemeris._make((*row[:-1], bool(row[-1]))) for row in rows]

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
