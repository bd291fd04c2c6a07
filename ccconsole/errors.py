"""The errors that an operator can put right, the wording of any error, and the log of internal errors."""

import fcntl
import logging
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

LOG_LIMIT_BYTES = 1_000_000  # then the log becomes NAME.1, and a new one starts
_ENTRY_LIMIT = 30_000  # characters
_REPEAT_AFTER_S = 600.0


class UsageError(ValueError):
    """Wrong input or configuration. The text names the place, the cause and the way out."""


class PlanningError(ValueError):
    """A burn that cannot be assessed, and why."""


class StoreError(Exception):
    """The database cannot be used just now, and why."""


EXPECTED = (UsageError, PlanningError, StoreError)


def explain(error: BaseException) -> str:
    """One line for the operator. For an internal error it also logs the traceback, and names the log."""
    if isinstance(error, EXPECTED):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    logging.getLogger(__name__).error("internal error", exc_info=error)
    text = f"internal error, please report it: {type(error).__name__}: {error}"
    if _handler.file is not None and _handler.is_writable:
        return f"{text} (the traceback is in {_handler.file.path})"
    return text


class LogFile(NamedTuple):
    path: Path
    make_folder: bool = False  # whether a missing folder is made for the first entry


def log_to(file: LogFile | None) -> None:
    """Send the errors that this process logs, its libraries' included, to a file. It is made by the first entry."""
    _handler.file = file
    _handler.is_writable = False
    if file is None:
        logging.getLogger().removeHandler(_handler)
    else:
        logging.getLogger().addHandler(_handler)


def log_file() -> LogFile | None:
    return _handler.file


class _SharedFileHandler(logging.Handler):
    """A bounded log for several processes, which `RotatingFileHandler` does not allow. Each entry is one append."""

    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.file: LogFile | None = None
        self.is_writable = False  # the last entry was written
        self._last_text = ""
        self._last_s = 0.0

    def emit(self, record: logging.LogRecord) -> None:
        if self.file is None:
            return
        text = self.format(record)
        if len(text) > _ENTRY_LIMIT:
            text = f"{text[: _ENTRY_LIMIT // 2]}\n...\n{text[-_ENTRY_LIMIT // 2 :]}"
        text = "".join(letter if letter.isprintable() or letter == "\n" else "?" for letter in text)
        is_repeat = text == self._last_text and time.monotonic() - self._last_s < _REPEAT_AFTER_S
        if is_repeat and self.is_writable and os.path.exists(self.file.path):
            return  # a loop that fails every second must not push the earlier entries out
        moment = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(record.created))
        entry = f"{moment} process {record.process}, thread {record.threadName}, {record.name}: {text}\n\n"
        try:
            _append(self.file, entry.encode())
        except OSError:  # a full or read-only disk; the operator still gets the one line
            self.is_writable = False
        else:
            self.is_writable = True
            self._last_text = text
            self._last_s = time.monotonic()


def _append(file: LogFile, entry: bytes) -> None:
    if file.make_folder:
        file.path.parent.mkdir(parents=True, exist_ok=True)
    _rotate(file.path)
    descriptor = os.open(file.path, os.O_WRONLY | os.O_APPEND | os.O_CREAT | os.O_NOFOLLOW | os.O_NONBLOCK, 0o666)
    try:
        os.write(descriptor, entry)
    finally:
        os.close(descriptor)


def _rotate(path: Path) -> None:
    """Rename a full log. A process that finds it gone or locked leaves that to the process that came first."""
    with suppress(FileNotFoundError, BlockingIOError):
        if path.lstat().st_size < LOG_LIMIT_BYTES:
            return
        with path.open("rb") as log:
            fcntl.flock(log, fcntl.LOCK_EX | fcntl.LOCK_NB)
            status = os.fstat(log.fileno())
            if status.st_size >= LOG_LIMIT_BYTES and os.path.samestat(status, path.lstat()):
                path.replace(f"{path}.1")


_handler = _SharedFileHandler()
logging.getLogger("ccconsole").addHandler(logging.NullHandler())  # or Python would write the entries to the terminal
