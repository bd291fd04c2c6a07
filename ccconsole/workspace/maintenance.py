"""Backs up the store, and rebuilds its caches."""

import os
from collections.abc import Iterator
from pathlib import Path

from ccconsole.errors import UsageError
from ccconsole.files import whole_file
from ccconsole.store.messages import MessageKeys
from ccconsole.workspace.screening import overlays, short_forms
from ccconsole.workspace.workspace import Workspace

_MESSAGES_PER_WRITE = 200


def backup(workspace: Workspace, target: Path | None = None) -> Path:
    """To a new file, or into a folder (by default backups/). It appears whole or not at all, and replaces nothing."""
    if target is None:
        (target := workspace.paths.root / "backups").mkdir(exist_ok=True)
    if target.is_dir():
        target /= f"ccconsole-{workspace.now():%Y%m%dT%H%M%S}Z.db"
    if os.path.lexists(target):
        raise UsageError(f"{target} is already there; give another path, or remove it")
    if not target.parent.is_dir():
        raise UsageError(f"there is no folder {target.parent}")
    workspace.store.check()
    with whole_file(target) as partial:
        workspace.store.copy_to(partial)
    return target


def rebuild(workspace: Workspace, unreadable: list[int]) -> Iterator[tuple[str, int]]:
    """Redo everything from the kept bytes, while others go on working. Yields what is being done and how much is left.

    The serial number of each message that this version cannot read is added to `unreadable`.
    """
    store = workspace.store
    store.check()
    serials = store.messages.serials()
    for start in range(0, len(serials), _MESSAGES_PER_WRITE):
        yield "messages to read", len(serials) - start
        messages = {
            serial: workspace.event_cache.message(serial) for serial in serials[start : start + _MESSAGES_PER_WRITE]
        }
        unreadable += [serial for serial, message in messages.items() if not message and store.messages.raw(serial)]
        with store.writing() as revision:
            moved = [
                store.messages.rekey(serial, MessageKeys.of(message)) for serial, message in messages.items() if message
            ]
            workspace.event_cache.regroup([place for places in moved for place in places], revision)
    with store.writing():
        store.messages.distrust_caches()
    pairs = [*store.events.outdated_pairs(workspace.event_cache.row_key), *store.messages.pairs()]
    for left in workspace.event_cache.redo(dict.fromkeys(pairs)):
        yield "pairs of objects to assess", left
    for _ in short_forms.refresh(workspace):
        pass
    for _ in overlays.refresh(store, workspace.event_cache, workspace.now().timestamp()):
        pass
