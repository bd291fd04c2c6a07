"""An exclusive file lock, released when its process ends."""

import fcntl
import math
import os
import time
from contextlib import suppress
from pathlib import Path


class Lock:
    def __init__(self, path: Path, note: str = "") -> None:
        """The note is written into the file when the lock is taken, for other processes to read."""
        self._path = path
        self._note = note
        self._descriptor: int | None = None
        self._beat_s = 0.0  # when we last touched the file, as a sign of life
        self._seen_beat_ns = 0  # the file's time, when another process has the lock
        self._seen_beat_since_s = 0.0

    def acquire(self, stalled_after_s: float = math.inf) -> bool:
        """Take the lock if it is free, and return whether this process has it. If its file was removed, take it anew.

        A process that has not called this for `stalled_after_s`, such as a suspended console, loses the lock.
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
            with suppress(OSError):  # the lock must work on a full disk too, without its note
                os.ftruncate(descriptor, 0)
                os.write(descriptor, self._note.encode(errors="replace"))
        if time.monotonic() - self._beat_s > min(stalled_after_s / 5, 5.0):
            self._beat_s = time.monotonic()
            with suppress(OSError):  # another user's file
                os.utime(self._descriptor)
        return True

    def is_taken(self) -> bool:
        """Whether a process has the lock. This changes nothing, but for a moment nobody can take it."""
        try:
            with self._path.open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        except FileNotFoundError:
            return False
        return False

    def note(self) -> str:
        """The note of the last process that took the lock; empty if there is none."""
        try:
            return self._path.read_text(errors="replace")
        except OSError:
            return ""

    def release(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None

    def _remove_if_stalled(self, stalled_after_s: float) -> None:
        with suppress(OSError):  # another process has removed it, or only its owner may
            beat_ns = self._path.stat().st_mtime_ns
            if beat_ns != self._seen_beat_ns:
                self._seen_beat_ns = beat_ns
                self._seen_beat_since_s = time.monotonic()
            elif time.monotonic() - self._seen_beat_since_s > stalled_after_s:
                self._path.unlink()

    def _open(self) -> int:
        try:
            return os.open(self._path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o666)
        except PermissionError:  # another user's file can still be locked
            return os.open(self._path, os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o666)
