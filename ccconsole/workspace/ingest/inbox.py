"""Finding the files of a folder, and knowing when each has finished arriving."""

import os
import stat
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

SETTLE_S = 0.2
_LEFTOVERS = (".part", ".partial", ".tmp", ".filepart", ".crdownload", "~")
_MAILDIR = {"cur", "new", "tmp"}
_DESKTOP_FILES = ("thumbs.db", "desktop.ini")


class InputFile(NamedTuple):
    path: str
    signature: str  # changes whenever the file's content, or the right to read it, may have
    changed_s: float = 0.0
    size: int = 0
    problem: str | None = None  # a folder that cannot be listed


def is_ignored(name: str) -> bool:
    name = name.lower()
    return name.startswith((".", "readme", "~$")) or name.endswith(_LEFTOVERS) or name in _DESKTOP_FILES


def look_at(path: str) -> InputFile:
    try:
        return _found(path, os.stat(path))
    except OSError as error:
        return InputFile(path, f"error {error.errno}")


def _found(path: str, status: os.stat_result) -> InputFile:
    signature = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"
    return InputFile(path, signature, status.st_ctime, status.st_size)


def walk(folder: str) -> Iterator[InputFile]:
    """Every file under the folder. Links are followed, and a folder is entered once, so loops do no harm."""
    entered = set()
    folders = [folder]
    while folders:
        folder = folders.pop()
        try:
            status = os.stat(folder)
            if (status.st_dev, status.st_ino) in entered:
                continue
            entered.add((status.st_dev, status.st_ino))
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except FileNotFoundError:
            continue
        except OSError as error:
            yield InputFile(folder, f"error {error.errno}", problem=f"the folder cannot be read: {error.strerror}")
            continue
        maildir = {entry.name for entry in entries} >= _MAILDIR
        for entry in entries:
            if is_ignored(entry.name) or (maildir and _is_maildir_internal(entry.name)):
                continue
            try:
                status = entry.stat()
            except OSError:
                if os.path.lexists(entry.path):
                    yield look_at(entry.path)
                continue
            if stat.S_ISDIR(status.st_mode):
                folders.append(entry.path)
            else:
                yield _found(entry.path, status)


def _is_maildir(folder: str) -> bool:
    return all(os.path.isdir(os.path.join(folder, name)) for name in _MAILDIR)


def _is_maildir_internal(name: str) -> bool:
    """A Maildir's unfinished deliveries, and its server's indexes."""
    return name == "tmp" or name.startswith(("dovecot", "maildir", "courier", "subscriptions"))


def expand(paths: Iterable[str]) -> list[InputFile]:
    """Files as they are named, and the files under folders."""
    return [file for path in paths for file in (walk(path) if os.path.isdir(path) else [look_at(path)])]


def wait_until_settled(files: list[InputFile], timeout_s: float = 5.0) -> list[InputFile]:
    """For a command that reads once: wait until files that have just changed have stopped changing."""
    deadline = time.monotonic() + timeout_s
    moving = [file for file in files if abs(time.time() - file.changed_s) < SETTLE_S]
    latest = {file.path: file for file in files}
    while moving and time.monotonic() < deadline:
        time.sleep(SETTLE_S)
        current = [look_at(file.path) for file in moving]
        moving = [file for file in current if file != latest[file.path]]
        latest.update((file.path, file) for file in moving)
    return list(latest.values())


class Inbox:
    """What in a folder is new, changed or gone since it was last read."""

    def __init__(self, folder: Path, signatures: dict[str, str]) -> None:
        self.folder = str(folder)
        self._read = {path: signature for path, signature in signatures.items() if self.contains(path)}
        self._arriving: dict[str, tuple[InputFile, float]] = {}  # with the time at which it was first seen so
        self._taken: set[str] = set()  # handed out, and not yet done
        self.gone: set[str] = set()

    def contains(self, path: str) -> bool:
        return path == self.folder or path.startswith(self.folder + os.sep)

    @property
    def waiting(self) -> int:
        return len(self._arriving) + len(self._taken)

    def rescan(self) -> None:
        present = set()
        for file in walk(self.folder):
            present.add(file.path)
            self._notice(file)
        for path in (self._read.keys() | self._arriving.keys()) - present:
            self._lose(path)

    def hint(self, path: str) -> None:
        """Look at one file that a file-system event has named."""
        folder = self.folder
        for name in path[len(folder) + 1 :].split(os.sep):
            if is_ignored(name) or (_is_maildir_internal(name) and _is_maildir(folder)):
                return
            folder += os.sep + name
        if os.path.isdir(path):
            return
        if os.path.lexists(path):
            self._notice(look_at(path))
        else:
            self._lose(path)

    def take(self) -> list[InputFile]:
        """Files that have stayed the same for a while, the latest to change first. Report each to `done`."""
        now = time.monotonic()
        ready = []
        for file, since in list(self._arriving.values()):
            if now - since < SETTLE_S or file.path in self._taken:
                continue
            current = file if file.problem else look_at(file.path)
            if current.signature == file.signature:
                ready.append(file)
                self._taken.add(file.path)
                self._read[file.path] = file.signature
                del self._arriving[file.path]
            elif os.path.lexists(file.path):
                self._notice(current)
            else:
                self._lose(file.path)
        return sorted(ready, key=lambda file: -file.changed_s)

    def done(self, files: Iterable[InputFile]) -> None:
        for file in files:
            self._taken.discard(file.path)
            if file.path not in self._read:  # it was removed after it was taken
                self.gone.add(file.path)

    def give_back(self) -> None:
        """The files that were taken could not be stored, so they are to be read again."""
        taken = self._taken
        self._taken = set()
        self.retry(taken)

    def retry(self, paths: Iterable[str]) -> None:
        """Read these again, though they have not changed."""
        for path in paths:
            if path in self._read and path not in self._taken:
                self._read[path] = ""
                self.hint(path)

    def _notice(self, file: InputFile) -> None:
        self.gone.discard(file.path)
        known = self._arriving.get(file.path)
        if self._read.get(file.path) != file.signature and (known is None or known[0] != file):
            self._arriving[file.path] = file, time.monotonic()

    def _lose(self, path: str) -> None:
        self._arriving.pop(path, None)
        if self._read.pop(path, None) is not None:
            self.gone.add(path)
