"""Reading files or the inbox once, as the commands do."""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ccconsole.workspace.ingest.inbox import InputFile, wait_until_settled, walk
from ccconsole.workspace.workspace import Workspace

if TYPE_CHECKING:
    from ccconsole.workspace.ingest.storing import Receipt


def ingest_files(workspace: Workspace, files: Iterable[InputFile]) -> Iterator[list["Receipt"]]:
    """Run the ingest pipeline to its end. Yields often, with the files completed meanwhile."""
    from ccconsole.workspace.pipeline import IngestPipeline  # commands that only count unread files start sooner

    pipeline = IngestPipeline(workspace)
    pipeline.add(files)
    try:
        while pipeline.is_busy:
            yield pipeline.step()
    finally:
        pipeline.reset()


def read_inbox(workspace: Workspace) -> None:
    """Once, whatever in it is new or changed."""
    for _ in ingest_files(workspace, wait_until_settled(unread_files(workspace, workspace.paths.inbox))):
        pass
    forget_files(workspace)


def count_unread(workspace: Workspace) -> int:
    return len(unread_files(workspace, workspace.paths.inbox))


def unread_files(workspace: Workspace, folder: Path) -> list[InputFile]:
    read = workspace.store.files.signatures()
    return [file for file in walk(str(folder)) if read.get(file.path) != file.signature]


def forget_files(workspace: Workspace, paths: Iterable[str] = ()) -> None:
    """Clear these files' rejections, and those of any file that is no longer there."""
    missing = [path for path in workspace.store.files.rejected_paths() if not os.path.lexists(path)]
    if paths := [*paths, *missing]:
        with workspace.store.writing():
            workspace.store.files.forget(paths)
