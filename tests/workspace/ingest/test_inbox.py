"""A file is read only once it has finished arriving."""

import time

import pytest

from ccconsole.formats.cdm.write import to_kvn
from ccconsole.workspace.ingest.inbox import Inbox, look_at, wait_until_settled
from tests.samples import drop, message, open_workspace
from tests.service.running import PATIENCE_S, hurry

RED = to_kvn(message("red"))


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    hurry(monkeypatch)
    return open_workspace(tmp_path)


def test_a_file_is_not_read_while_it_keeps_changing(workspace, monkeypatch):
    inbox, now = Inbox(workspace.paths.inbox, {}), [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    drop(workspace, RED[:500], "a.cdm")
    inbox.rescan()
    assert inbox.take() == []
    now[0] += 1
    path = drop(workspace, RED, "a.cdm")
    assert inbox.take() == []
    now[0] += 1
    assert [(each.path, each.size) for each in inbox.take()] == [(str(path), len(RED))]


def test_a_single_reading_waits_for_a_file_that_is_still_growing(workspace, monkeypatch):
    path = drop(workspace, RED[:500], "a.cdm")
    found = look_at(str(path))
    later_contents = [RED, RED[:900]]

    def grow(_seconds):
        if later_contents:
            path.write_text(later_contents.pop())

    monkeypatch.setattr(time, "time", lambda: found.changed_s)
    monkeypatch.setattr(time, "sleep", grow)
    assert [file.size for file in wait_until_settled([found], PATIENCE_S)] == [len(RED)]
