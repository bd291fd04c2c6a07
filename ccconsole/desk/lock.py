"""A right that one process holds at a time. The system frees it however that process ends."""

import fcntl
import os
from contextlib import suppress
from pathlib import Path

from ccconsole.formats.text import clean


class Lock:
    def __init__(self, path: Path, name: str = "") -> None:
        self._path = path
        self._name = name
        self._descriptor: int | None = None

    def acquire(self) -> bool:
        """Take it if it is free. Returns whether we hold it. One whose file was removed is taken afresh."""
        if self._descriptor is not None and not os.fstat(self._descriptor).st_nlink:
            self.release()
        if self._descriptor is None:
            descriptor = self._open()
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                os.close(descriptor)
                if isinstance(error, BlockingIOError):
                    return False
                raise
            self._descriptor = descriptor
            with suppress(OSError):  # the name is a courtesy, which a full disk must not make a condition
                os.ftruncate(descriptor, 0)
                os.write(descriptor, self._name.encode(errors="replace"))
        return True

    def holder(self) -> str:
        """The name that the last process to take it gave; empty if there is none."""
        try:
            return clean(self._path.read_text(errors="replace")[:200])
        except OSError:
            return ""

    def release(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None

    def _open(self) -> int:
        try:
            return os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
        except PermissionError:  # another user's file can still be locked
            return os.open(self._path, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o666)
