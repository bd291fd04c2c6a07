"""Work on files that are not stored, and on a target that may be a file or an event."""

import os
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from ccconsole.assessment.identity import pair_key
from ccconsole.assessment.records import Choices
from ccconsole.assessment.source import source_of
from ccconsole.config import settings as config
from ccconsole.errors import UsageError
from ccconsole.events.grouping import Sighting, group
from ccconsole.formats.cdm.message import Message
from ccconsole.formats.read import read_file
from ccconsole.formats.rejections import Rejected, Rejection
from ccconsole.formats.text import clean, quote
from ccconsole.workspace.case import Case
from ccconsole.workspace.clock import clock
from ccconsole.workspace.ingest.orbit_files import misplaced
from ccconsole.workspace.maneuvers.reviews import open_burn
from ccconsole.workspace.opening import open_case, reassessed
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.schedule import find_burn
from ccconsole.workspace.screening import short_forms
from ccconsole.workspace.workspace import Workspace


def open_target(
    target: str, paths: WorkspacePaths, choices: Choices, now: datetime | None = None
) -> tuple[Case, tuple[Rejection, ...]]:
    """A file, or the id of an event or a burn, with what the file had rejected. `choices` go before the event's."""
    if os.path.lexists(target) or os.sep in target or "." in target:
        stored = Workspace(paths, clock(now)) if paths.database.exists() else None
        settings = stored.config if stored else config.load(paths.config)
        case, rejections = _open_file(target, settings, choices, partial(short_forms.completed, paths, now))
        return replace(case, workspace=stored), rejections
    if not paths.database.exists():
        raise UsageError(f"{quote(target)} is neither a file nor an event in {paths.root}")
    workspace = Workspace(paths, clock(now))
    burn = find_burn(workspace, target)
    event = open_burn(workspace, burn).event if burn else workspace.event(target)
    choices = replace(choices, primary_id=event.choices.primary_id, hbr_m=choices.hbr_m or event.choices.hbr_m)
    return replace(open_case(workspace, reassessed(workspace, event, choices)), burn_in_hand=burn), ()


def _open_file(
    path: str, settings: config.Config, choices: Choices, complete: Callable[[Message], Message]
) -> tuple[Case, tuple[Rejection, ...]]:
    _, reading = read_file(Path(path))
    if not reading.messages:
        raise Rejected(misplaced(reading, path) or reading.rejections)
    sightings = [
        Sighting(message.tca.timestamp(), message.created.timestamp(), source_of(message).name)
        for message in reading.messages
    ]
    if len({pair_key(message) for message in reading.messages}) > 1 or len(group(sightings)) > 1:
        raise UsageError(f"{clean(path)} contains several events; `ccconsole ingest` it, then name one by its id")
    return Case.of_messages(list(map(complete, reading.messages)), clean(path), settings, choices), reading.rejections
