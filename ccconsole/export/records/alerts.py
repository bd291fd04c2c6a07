"""The records of the service: alerts, their deliveries, health checks, and the log of `watch`."""

from datetime import datetime
from typing import TypedDict

from ccconsole.formats.values import iso
from ccconsole.store.outbox import Alert, Delivery


class AlertRecord(TypedDict):
    id: int | None
    time: str
    kinds: list[str]
    level: str | None
    event: str | None
    objects: list[str]
    title: str
    text: str


def alert_record(serial: int | None, alert: Alert) -> AlertRecord:
    return {
        "id": serial,
        "time": iso(alert.time),
        "kinds": list(alert.kinds),
        "level": None if alert.level is None else alert.level.word,
        "event": alert.event_id,
        "objects": list(alert.objects),
        "title": alert.title,
        "text": alert.text,
    }


class DeliveryRecord(TypedDict):
    channel: str
    address: str | None
    attempts: int
    next_attempt: str
    error: str | None
    alert: AlertRecord | None


def delivery_record(delivery: Delivery, next_attempt: datetime) -> DeliveryRecord:
    return {
        "channel": delivery.channel,
        "address": delivery.address or None,
        "attempts": delivery.attempts,
        "next_attempt": iso(next_attempt),
        "error": delivery.error,
        "alert": alert_record(delivery.alert_serial, delivery.alert) if delivery.alert else None,
    }


class ChannelTestRecord(TypedDict):
    channel: str
    address: str | None
    error: str | None


def channel_test_record(channel: str, address: str, error: str | None) -> ChannelTestRecord:
    return {"channel": channel, "address": address or None, "error": error}


class HealthCheckRecord(TypedDict):
    check: str
    ok: bool
    text: str


def health_check_record(name: str, is_well: bool, text: str) -> HealthCheckRecord:
    return {"check": name, "ok": is_well, "text": text}


class LogLineRecord(TypedDict):
    time: str
    kind: str
    text: str


def log_line_record(time: datetime, kind: str, text: str) -> LogLineRecord:
    return {"time": iso(time), "kind": kind, "text": text}
