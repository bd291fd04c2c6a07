"""The records of commands on a whole workspace: files read and written, counts and statistics."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NotRequired, TypedDict

from ccconsole.export.records.assessments import ObjectRecord, object_record
from ccconsole.formats.text import clean
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.statistics import Tally

if TYPE_CHECKING:
    from ccconsole.workspace.found_satellites import FoundSatellite
    from ccconsole.workspace.ingest.storing import Receipt


class ReceiptRecord(TypedDict):
    file: str
    messages: int
    new: int
    element_sets: NotRequired[int]
    ephemerides: NotRequired[list[str]]
    table_rows: NotRequired[int]
    notes: NotRequired[list[str]]


def receipt_record(receipt: "Receipt") -> ReceiptRecord:
    record: ReceiptRecord = {"file": clean(receipt.file.path), "messages": len(receipt.serials), "new": receipt.new}
    if receipt.orbits.sets:
        record["element_sets"] = receipt.orbits.sets
    if receipt.orbits.ephemerides:
        record["ephemerides"] = list(receipt.orbits.ephemerides)
    if receipt.orbits.notes:
        record["notes"] = list(receipt.orbits.notes)
    if receipt.table_rows:
        record["table_rows"] = receipt.table_rows
    return record


class TallyRecord(TypedDict):
    by: str
    key: str | None
    name: str | None
    messages: int
    events: int
    maneuvers: int
    alarms: int
    faded: int
    avoided: int
    standing: int


def tally_record(tally: Tally) -> TallyRecord:
    counts = tally.counts
    return {
        "by": tally.by,
        "key": tally.key,
        "name": tally.name,
        "messages": counts.messages,
        "events": counts.events,
        "maneuvers": counts.maneuvers,
        "alarms": counts.alarms,
        "faded": counts.faded,
        "avoided": counts.avoided,
        "standing": counts.standing,
    }


class ReportFileRecord(TypedDict):
    format: str
    file: str


def report_file_record(format: str, path: Path) -> ReportFileRecord:
    return {"format": format, "file": clean(str(path))}


class NewWorkspaceRecord(TypedDict):
    config: str
    inbox: str
    satellites: list[ObjectRecord]


def new_workspace_record(paths: WorkspacePaths, satellites: Iterable["FoundSatellite"]) -> NewWorkspaceRecord:
    return {
        "config": clean(str(paths.config)),
        "inbox": clean(str(paths.inbox)),
        "satellites": [object_record(satellite.id, satellite.name) for satellite in satellites],
    }


class BackupRecord(TypedDict):
    file: str


def backup_record(path: Path) -> BackupRecord:
    return {"file": clean(str(path))}


class RebuildRecord(TypedDict):
    messages: int
    events: int
    unreadable: int


def rebuild_record(messages: int, events: int, unreadable: int) -> RebuildRecord:
    return {"messages": messages, "events": events, "unreadable": unreadable}
