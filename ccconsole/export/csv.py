"""Events as CSV: one row for each event record."""

import csv
from collections.abc import Iterable
from typing import TextIO

from ccconsole.export.records.events import EventRecord

# Keys of the record, in the released order. A new column goes at the end, since programs may count columns.
COLUMNS = (
    *("id", "level", "status", "messages", "tca", "primary_id", "primary_name", "secondary_id", "secondary_name"),
    *("miss_m", "speed_m_s", "hbr_m", "hbr_source", "pc", "pc_method", "pc_2d", "pc_max", "pc_reported", "diluted"),
    *("raised_by", "flags", "source", "created", "message_id", "file"),
)


def write_events_csv(records: Iterable[EventRecord], stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(COLUMNS)
    for record in records:
        cells = _flattened(record)
        writer.writerow(_not_a_formula(cells[column]) for column in COLUMNS)


def _flattened(record: EventRecord) -> dict[str, object]:
    """Each key of an object gets a column of its own, and the flags become their codes."""
    cells = dict(record)
    for role, space_object in (("primary", record["primary"]), ("secondary", record["secondary"])):
        cells.update((f"{role}_{key}", value) for key, value in space_object.items())
    cells["flags"] = " ".join(flag["code"] for flag in record["flags"])
    return cells


def _not_a_formula(value: object) -> object:
    """A spreadsheet would run text that starts like a formula, so such text gets a quote in front."""
    return "'" + value if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
