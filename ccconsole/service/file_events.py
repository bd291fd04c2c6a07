"""File-system events for the inbox. They only shorten the delay: a periodic rescan finds whatever they miss."""

import os
import threading
from collections.abc import Callable
from pathlib import Path

from watchdog import events
from watchdog.events import FileSystemEvent, FileSystemEventHandler
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver

_CHANGES: list[type[FileSystemEvent]] = [  # not opening and closing, which our own reading would flood us with
    events.FileCreatedEvent,
    events.FileModifiedEvent,
    events.FileMovedEvent,
    events.FileDeletedEvent,
    events.DirCreatedEvent,
    events.DirMovedEvent,
    events.DirDeletedEvent,
]


class FileEvents(FileSystemEventHandler):
    def __init__(self, folder: Path, wake: Callable[[], None]) -> None:
        self._folder = folder
        self._wake = wake
        self._observer: BaseObserver | None = None
        self._inode: int | None = None
        self._guard = threading.Lock()
        self._paths: set[str] = set()
        self._folders_changed = False

    def on_any_event(self, event: FileSystemEvent) -> None:
        with self._guard:
            self._folders_changed |= event.is_directory
            self._paths.update(os.fsdecode(path) for path in (event.src_path, event.dest_path) if path)
        self._wake()

    def take(self) -> tuple[set[str], bool]:
        """The paths named since the last call, and whether a folder came or went."""
        with self._guard:
            taken = self._paths, self._folders_changed
            self._paths = set()
            self._folders_changed = False
        return taken

    def keep_watching(self) -> bool:
        """Watch afresh if the folder was replaced or the watch died. Returns whether a new watch began."""
        try:
            inode = self._folder.stat().st_ino
        except OSError:
            self.stop()
            return False
        emitters = self._observer.emitters if self._observer else ()
        if inode == self._inode and all(emitter.is_alive() for emitter in emitters):
            return False
        self.stop()
        self._inode = inode
        try:
            observer = Observer()
            observer.schedule(self, str(self._folder), recursive=True, event_filter=_CHANGES)
            observer.start()
            self._observer = observer
        except OSError:
            pass  # out of watches, or a file system without them; the rescan still works
        return True

    def stop(self) -> None:
        if self._observer:
            self._observer.stop()
        self._observer = None
        self._inode = None
