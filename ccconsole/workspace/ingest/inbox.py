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


def is_passed_over(name: str) -> bool:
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
            if is_passed_over(entry.name) or (maildir and _is_mail_work(entry.name)):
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


def _is_mail_work(name: str) -> bool:
    """A Maildir's unfinished deliveries, and its server's indexes."""
    return name == "tmp" or name.startswith(("dovecot", "maildir", "courier", "subscriptions"))


def expand(paths: Iterable[str]) -> list[InputFile]:
    """Files as they are named, and the files under folders."""
    return [each for path in paths for each in (walk(path) if os.path.isdir(path) else [look_at(path)])]


def wait_until_settled(files: list[InputFile], patience_s: float = 5.0) -> list[InputFile]:
    """For a single reading: give files that have just changed the time to finish."""
    deadline = time.monotonic() + patience_s
    moving = [each for each in files if abs(time.time() - each.changed_s) < SETTLE_S]
    latest = {each.path: each for each in files}
    while moving and time.monotonic() < deadline:
        time.sleep(SETTLE_S)
        moving = [now for each in moving if (now := look_at(each.path)) != each]
        latest.update((each.path, each) for each in moving)
    return list(latest.values())


class Inbox:
    """What in a folder is new, changed or gone since it was last read."""

    def __init__(self, folder: Path, signatures: dict[str, str]) -> None:
        self.folder = str(folder)
        self._read = {path: each for path, each in signatures.items() if self.holds(path)}
        self._arriving: dict[str, tuple[InputFile, float]] = {}  # with the time at which it was first seen so
        self._taken: set[str] = set()  # handed out, and not yet done
        self.gone: set[str] = set()

    def holds(self, path: str) -> bool:
        return path == self.folder or path.startswith(self.folder + os.sep)

    @property
    def waiting(self) -> int:
        return len(self._arriving) + len(self._taken)

    def rescan(self) -> None:
        present = set()
        for each in walk(self.folder):
            present.add(each.path)
            self._notice(each)
        for path in (self._read.keys() | self._arriving.keys()) - present:
            self._lose(path)

    def hint(self, path: str) -> None:
        """Look at one file, which something says has changed."""
        folder = self.folder
        for name in path[len(folder) + 1 :].split(os.sep):
            if is_passed_over(name) or (_is_mail_work(name) and all(os.path.isdir(f"{folder}/{x}") for x in _MAILDIR)):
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
        for each, since in list(self._arriving.values()):
            if now - since < SETTLE_S or each.path in self._taken:
                continue
            if each.problem or (current := look_at(each.path)).signature == each.signature:
                ready.append(each)
                self._taken.add(each.path)
                self._read[each.path] = each.signature
                del self._arriving[each.path]
            elif os.path.lexists(each.path):
                self._notice(current)
            else:
                self._lose(each.path)
        return sorted(ready, key=lambda each: -each.changed_s)

    def done(self, files: Iterable[InputFile]) -> None:
        for each in files:
            self._taken.discard(each.path)
            if each.path not in self._read:  # it went while it waited
                self.gone.add(each.path)

    def give_back(self) -> None:
        """What was handed out could not be stored."""
        taken = self._taken
        self._taken = set()
        self.retry(taken)

    def retry(self, paths: Iterable[str]) -> None:
        """Read these again, though they have not changed."""
        for path in paths:
            if path in self._read and path not in self._taken:
                self._read[path] = ""
                self.hint(path)

    def _notice(self, each: InputFile) -> None:
        self.gone.discard(each.path)
        known = self._arriving.get(each.path)
        if self._read.get(each.path) != each.signature and (known is None or known[0] != each):
            self._arriving[each.path] = each, time.monotonic()

    def _lose(self, path: str) -> None:
        self._arriving.pop(path, None)
        if self._read.pop(path, None) is not None:
            self.gone.add(path)
