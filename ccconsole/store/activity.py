"""Queries over all events at once, for statistics, the handover and alerts."""

import math
from typing import NamedTuple

from ccconsole.assessment.source import SourceKind
from ccconsole.events.journal import Decision
from ccconsole.store.database import Database

_MESSAGES = "events e JOIN messages m ON m.pair = e.pair AND m.tca_s BETWEEN e.first_tca_s AND e.last_tca_s"
_JOURNAL = "journal j CROSS JOIN events e ON j.pair = e.pair AND j.tca_s BETWEEN e.first_tca_s AND e.last_tca_s"
# When a message became known: on arrival; or on a clock set back before that, at its creation.
_KNOWN_S = "CASE WHEN received_s <= ?2 THEN max(received_s, created_s) ELSE created_s END"


class EventPeak(NamedTuple):
    peak: int  # the worst Level of any of the event's messages
    secondary_kind: str | None


def peaks(database: Database, now_s: float, after_s: float = -math.inf) -> dict[str, EventPeak]:
    """Of the events with a TCA after `after_s`. Messages created after `now_s` do not count toward the peak."""
    rows = database.query(
        "SELECT e.id, max(CASE WHEN created_s <= ? THEN json_extract(body, '$.level') ELSE 0 END),"
        " max(nullif(json_extract(body, '$.secondary.kind'), 'UNKNOWN'))"
        f" FROM {_MESSAGES} JOIN assessments a ON a.serial = m.serial"
        " WHERE NOT merged AND e.last_tca_s > ? GROUP BY e.id",
        now_s,
        after_s,
    )
    return {event_id: EventPeak(peak, kind) for event_id, peak, kind in rows}


def with_decision(database: Database, decision: Decision) -> set[str]:
    """The events on which it was ever made."""
    made = "ifnull(json_extract(entry, '$.decision'), json_extract(entry, '$.value'))"  # `value` in version 1
    sql = f"SELECT e.id FROM {_JOURNAL} WHERE NOT merged AND {made} = ?"
    return {event_id for (event_id,) in database.query(sql, decision)}


def acted_on(database: Database, since_s: float) -> set[str]:
    """The events with a journal entry since then. SQLite compares whole seconds, so one just before may be included."""
    sql = f"SELECT e.id FROM {_JOURNAL} WHERE NOT merged AND strftime('%s', json_extract(entry, '$.time')) + 1 >= ?"
    return {event_id for (event_id,) in database.query(sql, since_s)}


def arrivals(database: Database, since_s: float, now_s: float) -> dict[str, set[int]]:
    """For each event, the serial numbers of the messages that became known after `since_s`."""
    rows = database.query(
        "SELECT e.id, m.serial FROM messages m CROSS JOIN events e"
        " ON m.pair = e.pair AND m.tca_s BETWEEN e.first_tca_s AND e.last_tca_s"
        f" WHERE NOT merged AND {_KNOWN_S} > ?1 AND min(received_s, created_s) <= ?2",
        since_s,
        now_s,
    )
    return _by_event(rows)


def last_serial(database: Database) -> int:
    """Of the messages."""
    return int(database.value("SELECT max(serial) FROM messages") or 0)


def new_messages(
    database: Database, now_s: float, after_serial: int, created_after_s: float | None, created_by_s: float | None
) -> dict[str, set[int]]:
    """For each upcoming event, the messages that were received after a serial number, less copies of earlier ones.

    A replay also gives two creation dates: the messages between them are new too, and later ones are not yet known.
    """
    new = "SELECT serial FROM messages WHERE serial > ?2 UNION SELECT serial FROM messages WHERE created_s > ?3"
    rows = database.query(
        "SELECT e.id, m.serial FROM messages m CROSS JOIN events e"
        " ON m.pair = e.pair AND m.tca_s BETWEEN e.first_tca_s AND e.last_tca_s"
        f" WHERE m.serial IN ({new}) AND (?4 IS NULL OR m.created_s <= ?4)"
        " AND NOT merged AND e.last_tca_s > ?1 AND m.source_kind = ?5 AND NOT EXISTS"
        " (SELECT 1 FROM messages c WHERE c.pair = m.pair AND c.content_key = m.content_key AND c.serial < m.serial)"
        " ORDER BY m.serial",
        *(now_s, after_serial, created_after_s, created_by_s, SourceKind.RECEIVED),
    )
    return _by_event(rows)


def _by_event(rows: list[tuple[str, int]]) -> dict[str, set[int]]:
    found: dict[str, set[int]] = {}
    for event_id, serial in rows:
        found.setdefault(event_id, set()).add(serial)
    return found
