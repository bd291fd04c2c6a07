"""The bytes of each message, and its cached assessment."""

import zlib
from hashlib import sha256
from typing import NamedTuple

from ccconsole.assessment import identity
from ccconsole.assessment.records import Assessment
from ccconsole.assessment.source import POSTDATED_AFTER_S, SourceKind, source_of
from ccconsole.errors import StoreError
from ccconsole.events.grouping import Sighting
from ccconsole.formats.cdm.message import Message
from ccconsole.store import codec
from ccconsole.store.database import Database


class EventSpan(NamedTuple):
    """An event's extent: its pair, and the first and last TCA of its messages."""

    pair: str
    first_tca_s: float
    last_tca_s: float

    def includes(self, tca_s: float) -> bool:
        return self.first_tca_s <= tca_s <= self.last_tca_s


class MessageKeys(NamedTuple):
    """What a message is found, grouped and told apart by. It follows from its bytes, but for a wrong date."""

    pair: str
    tca_s: float
    created_s: float
    source: str
    source_kind: SourceKind
    first_id: str
    second_id: str
    header_key: str
    content_key: str

    @classmethod
    def of(cls, message: Message) -> "MessageKeys":
        source = source_of(message)
        return cls(
            identity.pair_key(message),
            message.tca.timestamp(),
            message.created.timestamp(),
            source.name,
            source.kind,
            message.objects[0].id,
            message.objects[1].id,
            identity.header_key(message),
            identity.content_key(message),
        )


_COLUMNS = ("digest", *MessageKeys._fields, "received_s", "raw_zlib", "postdated")
_INSERT = f"INSERT INTO messages ({', '.join(_COLUMNS)}) VALUES ({', '.join('?' * len(_COLUMNS))})"


class PackedMessage(NamedTuple):
    """A message, ready to be stored."""

    digest: bytes
    keys: MessageKeys
    raw_zlib: bytes
    postdated: bool = False  # its own creation date is wrong, and `keys` has another

    @classmethod
    def of(cls, message: Message) -> "PackedMessage":
        return cls(sha256(message.raw).digest(), MessageKeys.of(message), zlib.compress(message.raw, 1))

    def arriving(self, now_s: float) -> "PackedMessage":
        """One that is dated in the future counts from the time of its arrival."""
        return self.redated(now_s) if self.keys.created_s > now_s + POSTDATED_AFTER_S else self

    def redated(self, created_s: float) -> "PackedMessage":
        return self._replace(keys=self.keys._replace(created_s=created_s), postdated=True)

    @property
    def raw(self) -> bytes:
        return zlib.decompress(self.raw_zlib)


class CachedAssessment(NamedTuple):
    cache_key: str
    body: str

    @classmethod
    def of(cls, cache_key: str, assessment: Assessment) -> "CachedAssessment":
        return cls(cache_key, codec.dumps(assessment))


class StoredMessage(NamedTuple):
    serial: int
    tca_s: float
    created_s: float
    source: str
    first_id: str
    second_id: str
    header_key: str
    content_key: str
    postdated: bool
    cache_key: str | None
    body: str | None

    @property
    def assessment(self) -> Assessment | None:
        """None if there is none, or if another version cached it in a form that cannot be read."""
        try:
            return codec.loads(Assessment, self.body or "")
        except (ValueError, TypeError):
            return None


class MessageStore:
    def __init__(self, database: Database) -> None:
        self._db = database

    def serial_of(self, digest: bytes) -> int | None:
        serial: int | None = self._db.value("SELECT serial FROM messages WHERE digest = ?", digest)
        return serial

    def has_content(self, keys: MessageKeys) -> bool:
        """Whether the message is here in any syntax."""
        sql = "SELECT 1 FROM messages WHERE pair = ? AND tca_s BETWEEN ? AND ? AND content_key = ?"
        return bool(self._db.value(sql, keys.pair, keys.tca_s - 1, keys.tca_s + 1, keys.content_key))

    def add(self, packed: PackedMessage, received_s: float) -> int:
        return self._db.insert(_INSERT, packed.digest, *packed.keys, received_s, packed.raw_zlib, packed.postdated)

    def raw(self, serial: int) -> bytes | None:
        packed = self._db.value("SELECT raw_zlib FROM messages WHERE serial = ?", serial)
        try:
            return zlib.decompress(packed) if packed else None
        except zlib.error:
            raise StoreError(f"{self._db.path}: stored message {serial} is damaged; restore a backup") from None

    def serials(self) -> list[int]:
        return [serial for (serial,) in self._db.query("SELECT serial FROM messages")]

    def newest_of_pairs(self) -> list[int]:
        """The last message of each pair, the newest first."""
        sql = "SELECT max(serial) AS last FROM messages GROUP BY pair ORDER BY last DESC"
        return [serial for (serial,) in self._db.query(sql)]

    def nearest_of_object(self, object_id: str, tca_s: float, most: int) -> list[int]:
        """The received messages of an object whose TCA is nearest to a time. It reads an index, and few rows."""
        of_object = "SELECT serial FROM messages WHERE instr(char(9) || pair || char(9), char(9) || ? || char(9))"
        sql = f"SELECT serial FROM messages WHERE serial IN ({of_object}) AND source_kind = ? ORDER BY abs(tca_s - ?)"
        return [serial for (serial,) in self._db.query(f"{sql} LIMIT ?", object_id, SourceKind.RECEIVED, tca_s, most)]

    def with_header(self, keys: MessageKeys) -> list[int]:
        sql = "SELECT serial FROM messages WHERE pair = ? AND header_key = ?"
        return [serial for (serial,) in self._db.query(sql, keys.pair, keys.header_key)]

    def withdraw(self, serial: int) -> list[tuple[str, float]]:
        """Delete a message that ccconsole made, and has made again. Returns its pair and TCA."""
        made = "FROM messages WHERE serial = ? AND source_kind != ?"
        places = self._db.query(f"SELECT pair, tca_s {made}", serial, SourceKind.RECEIVED)
        self._db.query(f"DELETE {made}", serial, SourceKind.RECEIVED)
        return places

    def pairs(self) -> list[str]:
        return [pair for (pair,) in self._db.query("SELECT DISTINCT pair FROM messages")]

    def rekey(self, serial: int, keys: MessageKeys) -> list[tuple[str, float]]:
        """Returns its old and its new pair and TCA, if its keys changed."""
        rows = self._db.query(f"SELECT {', '.join(MessageKeys._fields)} FROM messages WHERE serial = ?", serial)
        if dated_s := self._db.value("SELECT created_s FROM messages WHERE serial = ? AND postdated", serial):
            keys = keys._replace(created_s=dated_s)
        if not rows or rows[0] == keys:
            return []
        columns = ", ".join(f"{name} = ?" for name in MessageKeys._fields)
        self._db.query(f"UPDATE messages SET {columns} WHERE serial = ?", *keys, serial)
        return [rows[0][:2], keys[:2]]

    def cache(self, serial: int, cached: CachedAssessment) -> None:
        """Does nothing if the message has been replaced since it was assessed."""
        sql = "INSERT OR REPLACE INTO assessments SELECT serial, ?, ? FROM messages WHERE serial = ?"
        self._db.query(sql, *cached, serial)

    def distrust_caches(self) -> None:
        self._db.query("UPDATE assessments SET cache_key = ''")
        self._db.query("UPDATE events SET cache_key = ''")

    def sightings(self, pair: str) -> list[Sighting]:
        rows = self._db.query("SELECT tca_s, created_s, source FROM messages WHERE pair = ?", pair)
        return list(map(Sighting._make, rows))

    def sightings_beside(self, span: EventSpan, reach_s: float, until_s: float) -> list[Sighting]:
        """Those of the pair's other events with a TCA within `reach_s` of this one's, that were known by then."""
        rows = self._db.query(
            "SELECT tca_s, created_s, source FROM messages WHERE pair = ?1 AND tca_s BETWEEN ?2 - ?4 AND ?3 + ?4"
            " AND tca_s NOT BETWEEN ?2 AND ?3 AND created_s <= ?5",
            *span,
            reach_s,
            until_s,
        )
        return list(map(Sighting._make, rows))

    def within(self, span: EventSpan) -> list[StoredMessage]:
        """Oldest first, in an order that does not depend on arrival."""
        rows = self._db.query(
            f"SELECT {', '.join(StoredMessage._fields)} FROM messages LEFT JOIN assessments USING (serial)"
            " WHERE pair = ? AND tca_s BETWEEN ? AND ? ORDER BY created_s, content_key, first_id",
            *span,
        )
        return list(map(StoredMessage._make, rows))

    def last_received_s(self) -> float | None:
        """Messages that ccconsole made itself do not count: they would hide that the providers have gone quiet."""
        sql = "SELECT max(received_s) FROM messages WHERE source_kind = ?"
        received: float | None = self._db.value(sql, SourceKind.RECEIVED)
        return received

    def next_created_s(self, after_s: float, span: EventSpan | None) -> float:
        """When the next message, of this event or of any, was created. Infinite if there is none."""
        within = " AND pair = ? AND tca_s BETWEEN ? AND ?" if span else ""
        found = self._db.value(f"SELECT min(created_s) FROM messages WHERE created_s > ?{within}", after_s, *span or ())
        return float("inf") if found is None else float(found)

    def last_created_s(self, until_s: float) -> float | None:
        sql = "SELECT max(created_s) FROM messages WHERE created_s <= ? AND source_kind = ?"
        created: float | None = self._db.value(sql, until_s, SourceKind.RECEIVED)
        return created
