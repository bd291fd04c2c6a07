"""Which files have been read, what each delivered, and what was rejected. Paths are kept as bytes."""

import os
from collections.abc import Iterable, Sequence
from hashlib import sha256

from ccconsole.formats.rejections import Rejection, RejectionKind
from ccconsole.formats.text import clean
from ccconsole.store.database import Database


class FileStore:
    def __init__(self, database: Database) -> None:
        self._db = database

    def signatures(self) -> dict[str, str]:
        return {os.fsdecode(path): signature for path, signature in self._db.query("SELECT path, signature FROM files")}

    def signature(self, path: str) -> str | None:
        signature: str | None = self._db.value("SELECT signature FROM files WHERE path = ?", os.fsencode(path))
        return signature

    def record(
        self, path: str, signature: str, data: bytes, serials: Sequence[int], rejections: Iterable[Rejection]
    ) -> list[tuple[str, float]]:
        """Record that a file was read. Returns the pair and TCA of each earlier message that it replaces.

        A message is replaced only when its file grew, the new reading has one with the same header, and no other
        file delivered it. A file that is overwritten has sent a new message, and the old one stays.
        """
        key = os.fsencode(path)
        before = self._db.query("SELECT size, digest FROM files WHERE path = ?", key)
        earlier = self._db.query("SELECT serial FROM deliveries WHERE path = ? AND present", key) if before else []
        if before:
            self.forget([path])
        self._db.query("INSERT INTO files VALUES (?, ?, ?, ?)", key, signature, len(data), sha256(data).digest())
        self._db.many("INSERT OR REPLACE INTO deliveries VALUES (?, ?, 1)", [(serial, key) for serial in serials])
        self._db.many(
            "INSERT INTO rejections VALUES (?, ?, ?, ?)",
            [(key, rejection.line, rejection.cause, rejection.kind.value) for rejection in rejections],
        )
        if not before or sha256(data[: before[0][0]]).digest() != before[0][1]:
            return []
        outgrown = {serial for (serial,) in earlier} - set(serials)
        return [place for serial in sorted(outgrown) for place in self._withdraw(serial, key)]

    def _withdraw(self, serial: int, key: bytes) -> list[tuple[str, float]]:
        place = self._db.query(
            "SELECT old.pair, old.tca_s FROM messages old"
            " JOIN messages new USING (pair, tca_s, header_key) JOIN deliveries d ON d.serial = new.serial"
            " WHERE old.serial = ?1 AND d.path = ?2 AND d.present"
            " AND NOT EXISTS (SELECT 1 FROM deliveries WHERE serial = ?1 AND path != ?2) LIMIT 1",
            serial,
            key,
        )
        if place:
            self._db.query("DELETE FROM messages WHERE serial = ?", serial)
        return place

    def forget(self, paths: Iterable[str]) -> None:
        """Forget files that are gone. Their messages stay."""
        keys = [(os.fsencode(path),) for path in paths]
        self._db.many("DELETE FROM files WHERE path = ?", keys)
        self._db.many("DELETE FROM rejections WHERE path = ?", keys)
        self._db.many("UPDATE deliveries SET present = 0 WHERE path = ?", keys)

    def rejections(self) -> list[Rejection]:
        rows = self._db.query("SELECT path, line, cause, kind FROM rejections ORDER BY path, rowid")
        return [
            Rejection(clean(os.fsdecode(path)), line, cause, RejectionKind(kind)) for path, line, cause, kind in rows
        ]

    def clear_rejection(self, path: str, cause: str) -> None:
        """For one that the operator has dealt with. It comes back only if the file changes."""
        self._db.query("DELETE FROM rejections WHERE path = ? AND cause = ?", os.fsencode(path), cause)

    def rejected_paths(self, kind: RejectionKind | None = None) -> list[str]:
        """The files with a rejection of this kind, or of any."""
        rows = self._db.query("SELECT DISTINCT path FROM rejections WHERE ?1 IS NULL OR kind = ?1", kind and kind.value)
        return [os.fsdecode(path) for (path,) in rows]

    def path_of(self, serial: int) -> str | None:
        path = self._db.value("SELECT path FROM deliveries WHERE serial = ? ORDER BY present DESC, path", serial)
        return clean(os.fsdecode(path)) if path else None
