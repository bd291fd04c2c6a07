"""Alerts, and their deliveries. An alert and its deliveries are written together, and a delivery waits until done."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from ccconsole.config.policy import Level
from ccconsole.store import codec
from ccconsole.store.database import Database


class AlertKind(StrEnum):
    """Why an alert was raised. The values are stored, and are the `kinds` of JSON."""

    LEVEL = "level"
    WORSE = "worse"
    RECOMMENDATION = "recommendation"
    MESSAGE = "message"
    REOPENED = "reopened"
    DEADLINE = "deadline"
    BURN = "burn"
    TOTAL = "total"
    REJECTED = "rejected"
    QUIET = "quiet"
    PROVIDER = "provider"
    RECOVERED = "recovered"  # beside another kind, when its trouble has ended
    TEST = "test"
    REPLAY = "replay"  # beside another kind, when the clock was set


@dataclass(frozen=True, slots=True)
class Alert:
    time: datetime
    kinds: tuple[AlertKind, ...]
    title: str
    text: str
    level: Level | None = None
    event_id: str | None = None
    objects: tuple[str, ...] = ()
    subject: str | None = None  # where alerts with other titles are on the same thing, and that is no event

    @property
    def is_routine(self) -> bool:
        """It only tells of a message. It rings no bell, pages nobody, and waits for the alerts that do."""
        return AlertKind.MESSAGE in self.kinds


class Delivery(NamedTuple):
    serial: int
    channel: str  # the name of one of `alerts.channels`
    address: str
    attempts: int = 0
    due_s: float = 0.0
    error: str | None = None
    alert_serial: int | None = None
    alert: Alert | None = None


class Failure(NamedTuple):
    """Deliveries to one address that have been tried and still wait."""

    channel: str
    address: str
    deliveries: int
    error: str

    def __str__(self) -> str:
        return f"{self.channel} {self.address}".strip() + f": {self.error}"


class Outbox:
    def __init__(self, database: Database) -> None:
        self._db = database

    def marks(self) -> dict[str, str]:
        return dict(self._db.query("SELECT subject, mark FROM marks"))

    def mark(self, subject: str, mark: str) -> None:
        """An empty mark is not kept."""
        self._db.query("DELETE FROM marks WHERE subject = ?", subject)
        if mark:
            self._db.query("INSERT INTO marks VALUES (?, ?)", subject, mark)

    def add(self, alert: Alert, destinations: Iterable[tuple[str, str]]) -> None:
        """With a delivery for each channel and address."""
        serial = self._db.insert("INSERT INTO alerts VALUES (NULL, ?)", codec.dumps(alert))
        sql = "INSERT INTO outbox (alert, channel, address) VALUES (?, ?, ?)"
        self._db.many(sql, [(serial, channel, address) for channel, address in destinations])

    def add_without_alert(self, channel: str, address: str) -> None:
        """A delivery such as a report. It replaces one that waits, since that may be in progress on older messages."""
        where = "channel = ? AND address = ? AND done_s IS NULL"
        self._db.query(f"DELETE FROM outbox WHERE {where}", channel, address)
        self._db.query("INSERT INTO outbox (channel, address) VALUES (?, ?)", channel, address)

    @property
    def last_alert(self) -> int:
        return int(self._db.value("SELECT max(serial) FROM alerts") or 0)

    def alerts(self, after: int = 0) -> list[tuple[int, Alert]]:
        rows = self._db.query("SELECT serial, alert FROM alerts WHERE serial > ? ORDER BY serial", after)
        return [(serial, codec.loads(Alert, text)) for serial, text in rows]

    def latest_alerts(self, most: int) -> list[Alert]:
        """Oldest first, without the routine ones."""
        kinds = "SELECT value FROM json_each(alert, '$.kinds')"
        rows = self._db.query(
            f"SELECT alert FROM alerts WHERE ? NOT IN ({kinds}) ORDER BY serial DESC LIMIT ?", AlertKind.MESSAGE, most
        )
        return [codec.loads(Alert, text) for (text,) in reversed(rows)]

    def waiting(self, channel: str | None = None, due_s: float = float("inf")) -> list[Delivery]:
        """Of one channel or of all, oldest first."""
        rows = self._db.query(
            "SELECT o.serial, channel, address, attempts, due_s, error, a.serial, a.alert"
            " FROM outbox o INDEXED BY outbox_waiting LEFT JOIN alerts a ON a.serial = o.alert"
            " WHERE done_s IS NULL AND due_s <= ?1 AND (?2 IS NULL OR channel = ?2) ORDER BY o.serial",
            due_s,
            channel,
        )
        return [
            Delivery(serial, name, address, attempts, due, error, key, text and codec.loads(Alert, text))
            for serial, name, address, attempts, due, error, key, text in rows
        ]

    def failures(self) -> list[Failure]:
        rows = self._db.query(
            "SELECT channel, address, count(*), max(error) FROM outbox INDEXED BY outbox_waiting"
            " WHERE done_s IS NULL AND error IS NOT NULL GROUP BY channel, address"
        )
        return list(map(Failure._make, rows))

    def finish(self, deliveries: Iterable[Delivery], now_s: float, error: str | None = None) -> None:
        sql = "UPDATE outbox SET done_s = ?, error = ? WHERE serial = ?"
        self._db.many(sql, [(now_s, error, delivery.serial) for delivery in deliveries])

    def fail(self, deliveries: Iterable[Delivery], error: str, due_s: float) -> None:
        sql = "UPDATE outbox SET attempts = attempts + 1, error = ?, due_s = ? WHERE serial = ?"
        self._db.many(sql, [(error, due_s, delivery.serial) for delivery in deliveries])
