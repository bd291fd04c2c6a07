"""Reads files into a workspace, and makes the messages that follow from them: on own and on partners' ephemerides."""

import os
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import TYPE_CHECKING

from ccconsole.workspace.ingest.inbox import InputFile, wait_until_settled, walk
from ccconsole.workspace.workspace import Workspace

if TYPE_CHECKING:
    from ccconsole.workspace.ingest.pipeline import Receipt


def ingest_files(workspace: Workspace, files: Iterable[InputFile]) -> Iterator[list["Receipt"]]:
    from ccconsole.workers import Workers
    from ccconsole.workspace.ingest import pipeline
    from ccconsole.workspace.screening import overlays

    with closing(Workers()) as workers:
        yield from pipeline.ingest(workspace.store, workspace.event_cache, files, workers)
    for _ in overlays.refresh(workspace.store, workspace.event_cache, workspace.now().timestamp()):
        yield []
    yield from predict_partners(workspace)


def predict_partners(workspace: Workspace) -> Iterator[list["Receipt"]]:
    """After messages or ephemerides have come. It goes in steps, as reading does, but completes no file."""
    from ccconsole.workspace.maneuvers import partner_events

    return ([] for _ in partner_events.predict(workspace))


def read_inbox(workspace: Workspace) -> None:
    """Once, whatever in it is new or changed."""
    for _ in ingest_files(workspace, wait_until_settled(_unread(workspace))):
        pass
    forget_files(workspace)


def count_unread(workspace: Workspace) -> int:
    return len(_unread(workspace))


def _unread(workspace: Workspace) -> list[InputFile]:
    read = workspace.store.files.signatures()
    return [each for each in walk(str(workspace.paths.inbox)) if read.get(each.path) != each.signature]


def forget_files(workspace: Workspace, paths: Iterable[str] = ()) -> None:
    """Clear these files' rejections, and those of any file that is no longer there."""
    missing = [path for path in workspace.store.files.rejected_paths() if not os.path.lexists(path)]
    if paths := [*paths, *missing]:
        with workspace.store.writing():
            workspace.store.files.forget(paths)
