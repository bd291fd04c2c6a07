"""Writing files that must appear whole: a reader, or a restart after a crash, finds the old file or the new one."""

import errno
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ccconsole.errors import UsageError


def write_whole(path: Path, data: bytes) -> None:
    """Write `data` as the file `path`, making its folder if need be. A link at `path` is replaced, not followed."""
    with whole_file(path) as partial, partial.open("xb") as file:
        file.write(data)


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a unique temporary path to write. Unless the block raises, that file is flushed and renamed to `path`.

    The temporary name is hidden and ends in `.part`, so an inbox ignores it. Raises UsageError for an OSError.
    """
    partial = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        if not os.path.lexists(path.parent):
            path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            _flush(partial)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
        _flush_folder(path.parent)
    except OSError as error:
        raise UsageError(f"{path} cannot be written: {error.strerror or error}") from error


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _flush_folder(folder: Path) -> None:
    """Make the rename durable. Some network file systems cannot, and a drop folder may not be readable."""
    try:
        _flush(folder)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.EACCES):
            raise
