"""A right that one process holds at a time. The system frees it however that process ends."""

import fcntl
import math
import os
import time
from contextlib import suppress
from pathlib import Path

from ccconsole.formats.text import clean


class Lock:
    def __init__(self, path: Path, name: str = "") -> None:
        self._path = path
        self._name = name
        self._descriptor: int | None = None
        self._beat_s = 0.0
        self._last_seen = 0, 0.0  # the holder's last sign of life, and when we first saw it

    def acquire(self, stalled_after_s: float = math.inf) -> bool:
        """Take it if it is free. Returns whether we hold it. One whose file was removed is taken afresh.

        A holder that has not called this for so long, such as a suspended console, loses it.
        """
        if self._descriptor is not None and not os.fstat(self._descriptor).st_nlink:
            self.release()
        if self._descriptor is None:
            descriptor = self._open()
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                os.close(descriptor)
                if not isinstance(error, BlockingIOError):
                    raise
                self._remove_if_stalled(stalled_after_s)
                return False
            self._descriptor = descriptor
            with suppress(OSError):  # the name is a courtesy, which a full disk must not make a condition
                os.ftruncate(descriptor, 0)
                os.write(descriptor, self._name.encode(errors="replace"))
        if time.monotonic() - self._beat_s > min(stalled_after_s / 5, 5.0):
            self._beat_s = time.monotonic()
            with suppress(OSError):
                os.utime(self._descriptor)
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

    def _remove_if_stalled(self, stalled_after_s: float) -> None:
        with suppress(OSError):
            if (stamp := self._path.stat().st_mtime_ns) != self._last_seen[0]:
                self._last_seen = stamp, time.monotonic()
            elif time.monotonic() - self._last_seen[1] > stalled_after_s:
                self._path.unlink()

    def _open(self) -> int:
        try:
            return os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
        except PermissionError:  # another user's file can still be locked
            return os.open(self._path, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o666)
