"""The bytes of each message, and its cached assessment."""

import zlib
from hashlib import sha256
from typing import NamedTuple

from ccconsole.formats.records import Message
from ccconsole.store import codec
from ccconsole.store.database import Database
from ccconsole.triage import identity
from ccconsole.triage.assessment import Assessment
from ccconsole.triage.grouping import Sighting


class Span(NamedTuple):
    """An event's extent: its pair, and the first and last TCA of its messages."""

    pair: str
    first_tca_s: float
    last_tca_s: float


class Stored(NamedTuple):
    serial: int
    first_id: str
    second_id: str
    header_key: str
    content_key: str
    basis: str
    body: str

    @property
    def assessment(self) -> Assessment:
        return codec.loads(Assessment, self.body)


class Messages:
    def __init__(self, database: Database) -> None:
        self._db = database

    def serial_of(self, message: Message) -> int | None:
        serial: int | None = self._db.value("SELECT serial FROM messages WHERE digest = ?", _digest(message))
        return serial

    def has_content(self, message: Message) -> bool:
        """Whether the message is here in any syntax."""
        tca_s = message.tca.timestamp()
        sql = "SELECT 1 FROM messages WHERE pair = ? AND tca_s BETWEEN ? AND ? AND content_key = ?"
        return bool(
            self._db.value(sql, identity.pair_key(message), tca_s - 1, tca_s + 1, identity.content_key(message))
        )

    def add(self, message: Message, received_s: float) -> int:
        self._db.query(
            "INSERT INTO messages VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            _digest(message),
            identity.pair_key(message),
            message.tca.timestamp(),
            message.created.timestamp(),
            identity.source_name(message),
            *(each.id for each in message.objects),
            identity.header_key(message),
            identity.content_key(message),
            received_s,
            zlib.compress(message.raw, 1),
        )
        return int(self._db.value("SELECT last_insert_rowid()"))

    def raw(self, serial: int) -> bytes | None:
        packed = self._db.value("SELECT raw_zlib FROM messages WHERE serial = ?", serial)
        return zlib.decompress(packed) if packed else None

    def cache(self, serial: int, basis: str, assessment: Assessment) -> None:
        self._db.query("INSERT OR REPLACE INTO assessments VALUES (?, ?, ?)", serial, basis, codec.dumps(assessment))

    def sightings(self, pair: str) -> list[Sighting]:
        rows = self._db.query("SELECT tca_s, created_s, source FROM messages WHERE pair = ?", pair)
        return list(map(Sighting._make, rows))

    def within(self, span: Span) -> list[Stored]:
        """Oldest first, in an order that does not depend on arrival."""
        rows = self._db.query(
            "SELECT serial, first_id, second_id, header_key, content_key, basis, body"
            " FROM messages JOIN assessments USING (serial)"
            " WHERE pair = ? AND tca_s BETWEEN ? AND ? ORDER BY created_s, content_key, first_id",
            *span,
        )
        return list(map(Stored._make, rows))

    def last_received_s(self) -> float | None:
        received: float | None = self._db.value("SELECT received_s FROM messages ORDER BY serial DESC LIMIT 1")
        return received


def _digest(message: Message) -> bytes:
    return sha256(message.raw).digest()
