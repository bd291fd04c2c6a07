"""Journal entries as stored JSON. The journal is never rewritten, so every form that was released stays readable."""

import json
from collections.abc import Callable
from typing import Any, get_args

from ccconsole.events.journal import JournalEntry
from ccconsole.store import codec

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


def dump_entry(entry: JournalEntry) -> str:
    return codec.dumps({"act": entry.act, **codec.to_plain(entry)})


def load_entry(text: str) -> JournalEntry:
    stored = json.loads(text)
    if "value" in stored:
        stored |= _UNPACK_VERSION_1[stored["act"]](stored["value"])
    return codec.from_plain(_CLASSES[stored["act"]], stored)
