import errno
import os
import stat

import pytest

from ccconsole.errors import UsageError
from ccconsole.files import whole_file, write_whole


def test_the_file_is_flushed_before_it_appears_and_its_folder_after(tmp_path, monkeypatch):
    path = tmp_path / "new folder" / "order.txt"
    flushed = []

    def fsync(descriptor):
        status = os.fstat(descriptor)
        flushed.append(("folder" if stat.S_ISDIR(status.st_mode) else status.st_size, path.exists()))

    monkeypatch.setattr(os, "fsync", fsync)
    write_whole(path, b"burn")
    assert flushed == [(4, False), ("folder", True)]


def test_two_writers_of_one_file_do_not_mix(tmp_path):
    path = tmp_path / "order.txt"
    with whole_file(path) as partial:
        partial.write_bytes(b"slow writer")
        write_whole(path, b"quick")
        assert path.read_bytes() == b"quick"
    assert path.read_bytes() == b"slow writer"
    assert list(tmp_path.iterdir()) == [path]


def test_a_full_disk_keeps_the_old_file_and_leaves_no_part(tmp_path, monkeypatch):
    path = tmp_path / "order.txt"
    write_whole(path, b"old")

    def fsync(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(UsageError, match=r"order\.txt cannot be written: No space left"):
        write_whole(path, b"new")
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]
