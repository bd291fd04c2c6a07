"""Events: their names, which are kept, and their rows, which are a cache.

A name is tied to a pair and a TCA, so it follows its messages when events merge or split.
"""

from typing import NamedTuple

from ccconsole.events.rows import EventRow
from ccconsole.store.database import Database
from ccconsole.store.messages import EventSpan

_COLUMNS = ", ".join(EventRow._fields)
_WITHIN = "pair = ? AND tca_s BETWEEN ? AND ?"
_OF_OBJECT = "((primary_id = ?1 AND tca_s > ?2) OR (secondary_id = ?1 AND tca_s > ?2))"  # each half has an index

Placed = tuple[EventRow, EventSpan]


class Changes(NamedTuple):
    revision: int
    rows: list[EventRow]
    merged: list[str]  # ids that are now part of other events


class EventStore:
    def __init__(self, database: Database) -> None:
        self._db = database

    def changes(self, since: int = 0) -> Changes:
        with self._db.reading():
            where = "FROM events WHERE revision > ?" if since else "FROM events WHERE +revision > ?"
            rows = self._db.query(f"SELECT {_COLUMNS} {where} AND NOT merged", since)
            merged = self._db.query(f"SELECT id {where} AND merged", since) if since else []
            return Changes(self._db.revision, list(map(EventRow._make, rows)), [event_id for (event_id,) in merged])

    def worst(self, now_s: float, count: int) -> list[EventRow]:
        chosen = "SELECT rowid FROM events WHERE NOT merged ORDER BY tca_s <= ?, level DESC, ifnull(pc, 1) DESC LIMIT ?"
        rows = self._db.query(f"SELECT {_COLUMNS} FROM events WHERE rowid IN ({chosen})", now_s, count)
        return list(map(EventRow._make, rows))

    def upcoming_at_level(self, level: int, now_s: float) -> list[EventRow]:
        """By TCA."""
        sql = f"SELECT {_COLUMNS} FROM events WHERE level = ? AND tca_s > ? AND NOT merged ORDER BY tca_s"
        return list(map(EventRow._make, self._db.query(sql, int(level), now_s)))

    def with_messages_created(self, after_s: float, until_s: float) -> dict[str, EventSpan]:
        rows = self._db.query(
            "SELECT DISTINCT e.id, e.pair, e.first_tca_s, e.last_tca_s FROM messages m CROSS JOIN events e"
            " ON e.pair = m.pair AND m.tca_s BETWEEN e.first_tca_s AND e.last_tca_s"
            " WHERE m.created_s > ? AND m.created_s <= ? AND NOT e.merged",
            after_s,
            until_s,
        )
        return {event_id: EventSpan(*span) for event_id, *span in rows}

    def put(self, row: EventRow, span: EventSpan, cache_key: str, revision: int) -> None:
        self._db.query(
            f"INSERT OR REPLACE INTO events ({_COLUMNS}, pair, first_tca_s, last_tca_s, cache_key, revision)"
            f" VALUES ({', '.join('?' * (len(row) + 5))})",
            *row,
            *span,
            cache_key,
            revision,
        )

    def mark_merged(self, event_id: str, revision: int) -> None:
        self._db.query("UPDATE events SET merged = 1, revision = ? WHERE id = ?", revision, event_id)

    def of_pair(self, pair: str) -> dict[str, tuple[EventSpan, str]]:
        """Each event's span and cache key."""
        sql = "SELECT id, first_tca_s, last_tca_s, cache_key FROM events WHERE pair = ? AND NOT merged"
        return {
            event_id: (EventSpan(pair, first, last), key) for event_id, first, last, key in self._db.query(sql, pair)
        }

    def passes(self, pair: str, after_s: float) -> dict[str, EventSpan]:
        """The pair's events that have a message with a later TCA."""
        return {event_id: span for event_id, (span, _) in self.of_pair(pair).items() if span.last_tca_s > after_s}

    def repeating_pairs(self, after_s: float, least_pc: float, since: int, passed_s: float) -> list[str]:
        """Those with several events after a time whose Pc add up, of which one changed or is past at `passed_s`."""
        rows = self._db.query(
            "SELECT pair FROM events WHERE last_tca_s > ? AND NOT merged GROUP BY +pair"
            " HAVING count(*) > 1 AND total(pc_counted) >= ? AND (max(revision) > ? OR min(tca_s) <= ?)",
            after_s,
            least_pc,
            since,
            passed_s,
        )
        return [pair for (pair,) in rows]

    def of_object(
        self, object_id: str, first_tca_s: float, last_tca_s: float, most: int = -1
    ) -> tuple[list[Placed], int]:
        """The highest levels first, then the least radial separations; and how many more than `most` there are."""
        where = f"FROM events WHERE {_OF_OBJECT} AND tca_s <= ?3 AND NOT merged"
        chosen = f"SELECT rowid {where} ORDER BY level DESC, abs(radial_m) LIMIT ?4"
        placed = self._placed(f"rowid IN ({chosen})", object_id, first_tca_s, last_tca_s, most)
        if len(placed) != most:
            return placed, 0
        return placed, self._db.value(f"SELECT count(*) {where}", object_id, first_tca_s, last_tca_s) - most

    def is_primary(self, object_id: str) -> bool:
        return bool(self._db.value("SELECT 1 FROM events WHERE primary_id = ? LIMIT 1", object_id))

    def with_burns(self, first_tca_s: float) -> list[Placed]:
        """Those that a burn bears on, from this TCA on."""
        return self._placed("has_burns AND tca_s >= ?", first_tca_s)

    def drifted(self, first_tca_s: float) -> list[Placed]:
        """Those that are linked to another by a drift of the TCA, from this TCA on."""
        return self._placed("has_drifted AND tca_s >= ?", first_tca_s)

    def awaiting_velocities(self, since: int) -> list[Placed]:
        """Those with a short notice that could have a Pc, and that changed after a revision."""
        return self._placed("awaits_velocities AND +revision > ?", since)

    def outdate(self, object_id: str, first_tca_s: float, only_with_burns: bool = False) -> None:
        """Mark the object's rows after this TCA as to be redone."""
        sql = f"UPDATE events SET cache_key = '' WHERE {_OF_OBJECT} AND has_burns >= ?3"
        self._db.query(sql, object_id, first_tca_s, only_with_burns)

    def outdate_expired(self, now_s: float) -> None:
        self._db.query("UPDATE events SET cache_key = '', valid_until_s = NULL WHERE valid_until_s <= ?", now_s)

    def has_expired(self, now_s: float) -> bool:
        """Whether a burn's deadline or epoch, or a TCA of a total, has passed since a row was worked out."""
        return bool(self._db.value("SELECT 1 FROM events WHERE valid_until_s <= ? LIMIT 1", now_s))

    def upcoming(self, first_tca_s: float, since: int) -> list[Placed]:
        """Those that changed after a revision."""
        return self._placed("revision > ? AND last_tca_s >= ?", since, first_tca_s)

    def _placed(self, condition: str, *values: str | float) -> list[Placed]:
        sql = f"SELECT {_COLUMNS}, pair, first_tca_s, last_tca_s FROM events WHERE {condition} AND NOT merged"
        return [(EventRow._make(row[:-3]), EventSpan(*row[-3:])) for row in self._db.query(sql, *values)]

    def outdated_pairs(self, cache_key: str, object_id: str | None = None) -> list[str]:
        """Those with the latest TCA first, so that what is still to come is redone before the past."""
        sql = "SELECT pair, tca_s, primary_id, secondary_id FROM events WHERE NOT merged AND cache_key {} ?1"
        found = self._db.query(f"{sql.format('<')} UNION ALL {sql.format('>')}", cache_key)
        rows = [(pair, tca_s) for pair, tca_s, *objects in found if object_id is None or object_id in objects]
        return list(dict.fromkeys(pair for pair, _ in sorted(rows, key=lambda row: -row[1])))

    def find(self, name: str) -> list[tuple[str, EventSpan]]:
        """The events that have, or once had, this id; failing that, those whose ids begin with it."""
        sql = (
            "SELECT DISTINCT e.id, e.pair, e.first_tca_s, e.last_tca_s FROM event_names n JOIN events e"
            " ON e.pair = n.pair AND n.tca_s BETWEEN e.first_tca_s AND e.last_tca_s AND NOT e.merged WHERE "
        )
        rows = self._db.query(sql + "n.id = ?", name)
        rows = rows or self._db.query(sql + "n.id BETWEEN ?1 AND ?1 || '~' LIMIT 6", name)
        return [(event_id, EventSpan(*span)) for event_id, *span in rows]

    def name(self, span: EventSpan, proposal: str) -> str:
        """The oldest name within the span; or the proposal, made unique, which is then its name for ever."""
        if known := self._db.value(f"SELECT id FROM event_names WHERE {_WITHIN} ORDER BY rowid", *span):
            return str(known)
        name = proposal
        count = 1
        while self._db.value("SELECT 1 FROM event_names WHERE id = ?", name):
            count += 1
            name = f"{proposal}-{count}"
        self._db.query("INSERT INTO event_names VALUES (?, ?, ?)", name, span.pair, span.first_tca_s)
        return name
