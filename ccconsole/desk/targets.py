"""Work on files that are not stored, and on a target that may be a file or an event."""

import os
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from ccconsole.desk.arrival.orbit_files import misplaced
from ccconsole.desk.case import Case
from ccconsole.desk.clock import clock
from ccconsole.desk.desk import Desk
from ccconsole.desk.errors import Rejected, UsageError
from ccconsole.desk.settings import config
from ccconsole.desk.whatif import reassessed
from ccconsole.desk.workspace import Workspace
from ccconsole.formats.read import read_file
from ccconsole.formats.records import Rejection
from ccconsole.formats.text import clean, quote
from ccconsole.triage.assessment import Choices
from ccconsole.triage.grouping import Sighting, group
from ccconsole.triage.identity import pair_key, source_name


def open_target(
    target: str, workspace: Workspace, choices: Choices, now: datetime | None = None
) -> tuple[Case, tuple[Rejection, ...]]:
    """A message file or an event id, with whatever in the file was rejected. `choices` go before the event's own."""
    if os.path.lexists(target) or os.sep in target or "." in target:
        case, rejections = _open_file(target, workspace, choices)
        return replace(case, desk=Desk(workspace, clock(now)) if workspace.database.exists() else None), rejections
    if not workspace.database.exists():
        raise UsageError(f"{quote(target)} is neither a file nor an event in {workspace.root}")
    desk = Desk(workspace, clock(now))
    event = desk.event(target)
    choices = replace(choices, primary_id=event.choices.primary_id, hbr_m=choices.hbr_m or event.choices.hbr_m)
    return desk.case(reassessed(desk, event, choices)), ()


def _open_file(path: str, workspace: Workspace, choices: Choices) -> tuple[Case, tuple[Rejection, ...]]:
    settings = config.load(workspace.config)
    data, reading = read_file(Path(path))
    if not reading.messages:
        raise Rejected(misplaced(data, path) or reading.rejections)
    sightings = [
        Sighting(each.tca.timestamp(), each.created.timestamp(), source_name(each)) for each in reading.messages
    ]
    if len({pair_key(each) for each in reading.messages}) > 1 or len(group(sightings)) > 1:
        raise UsageError(f"{clean(path)} holds several events; `ccconsole ingest` it, then name one by its id")
    return Case.of_messages(reading.messages, clean(path), settings, choices), reading.rejections
