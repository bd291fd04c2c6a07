"""The journal. It is never rewritten, so every form of an entry that was released stays readable.

An entry is kept at its event's pair and TCA, so it follows its messages when events merge or split. That of a burn
which is for no event is kept at its satellite's id and its epoch.
"""

import json
from collections.abc import Callable
from typing import Any, get_args

from ccconsole.events.journal import JournalEntry
from ccconsole.store import codec
from ccconsole.store.database import Database
from ccconsole.store.messages import EventSpan

_CLASSES: dict[str, type[JournalEntry]] = {kind.act: kind for kind in get_args(JournalEntry)}

# Version 1 of the store packed an act's fields into one text, `value`.
_UNPACK_VERSION_1: dict[str, Callable[[str], dict[str, Any]]] = {
    "decide": lambda value: {"decision": value},
    "pin": lambda value: {"source": value or None},
    "acknowledge": lambda value: {"source": value},
    "radius": lambda value: {"hbr_m": float(value) if value else None},
    "primary": lambda value: {"object_id": value},
    "burn": lambda value: {"state": value},
    "goal": lambda value: {"pc": float(value)},
    "contains": lambda value: {"contained": value.startswith("yes "), "content_key": value.partition(" ")[2]},
}


_SATELLITE = "json_extract(entry, '$.burn.object_id')"  # as the index has it


class JournalStore:
    def __init__(self, database: Database) -> None:
        self._db = database

    def append(self, key: str, time_s: float, entry: JournalEntry) -> int:
        """Returns the entry's serial number."""
        return self._db.insert("INSERT INTO journal VALUES (NULL, ?, ?, ?)", key, time_s, dump_entry(entry))

    def of_event(self, span: EventSpan) -> tuple[JournalEntry, ...]:
        sql = "SELECT entry, serial FROM journal WHERE pair = ? AND tca_s BETWEEN ? AND ? ORDER BY serial"
        return tuple(load_entry(*row) for row in self._db.query(sql, *span))

    def of_satellite(self, satellite_id: str, since_s: float) -> list[tuple[str, float, JournalEntry]]:
        """The entries about its burns, oldest first, each with where it is kept."""
        sql = f"SELECT serial, pair, tca_s, entry FROM journal WHERE {_SATELLITE} = ? AND tca_s >= ?"
        rows = sorted(self._db.query(sql, satellite_id, since_s))
        return [(key, time_s, load_entry(text, serial)) for serial, key, time_s, text in rows]

    def satellites(self) -> list[str]:
        """Those that have ever had a burn."""
        sql = f"SELECT DISTINCT {_SATELLITE} FROM journal WHERE {_SATELLITE} > ''"
        return [satellite_id for (satellite_id,) in self._db.query(sql)]

    def with_added_burns(self, since_s: float) -> set[str]:
        """The satellites with a burn from this time on that is for no event, and not from the configuration."""
        sql = (
            f"SELECT DISTINCT pair FROM journal WHERE {_SATELLITE} > '' AND tca_s >= ? AND pair = {_SATELLITE}"
            " AND json_extract(entry, '$.configured') IS NOT 1"
        )
        return {satellite_id for (satellite_id,) in self._db.query(sql, since_s)}

    def entry(self, serial: int) -> JournalEntry | None:
        text = self._db.value("SELECT entry FROM journal WHERE serial = ?", serial)
        return load_entry(text, serial) if text else None


def dump_entry(entry: JournalEntry) -> str:
    fields = codec.to_plain(entry)
    del fields["serial"]
    return codec.dumps({"act": entry.act, **fields})


def load_entry(text: str, serial: int = 0) -> JournalEntry:
    stored = json.loads(text) | {"serial": serial}
    if "value" in stored:
        stored |= _UNPACK_VERSION_1[stored["act"]](stored["value"])
    return codec.from_plain(_CLASSES[stored["act"]], stored)
