"""Killing a program that reads an inbox and records decisions. Run as a module, this is that program."""

import itertools
import os
import random
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from ccconsole.formats.cdm.write import to_kvn
from ccconsole.service.loop import Service
from ccconsole.workspace.ingest import inbox, pipeline
from tests.workspace.workspaces import drop, message, open_workspace

UPDATES = 4


class Count(NamedTuple):
    kills_while_reading: int
    confirmed: int


def crash_and_check(root, files, kills, seed=0):
    """Raises AssertionError unless every message is there once, and so is every confirmed decision."""
    workspace, dice, confirmed, while_reading = open_workspace(root), random.Random(seed), [], 0
    texts = [to_kvn(message("amber", hours_ago=1 + number)) for number in range(UPDATES)]
    sent = [texts[number % UPDATES].replace("91001", str(100000 + number // UPDATES)) for number in range(files)]
    for text in dice.sample(sent, files):
        drop(workspace, text)
    workspace.store.close()
    for life in range(kills):
        command = [sys.executable, "-m", __name__, str(root), str(life)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[2]) as program:
            first = program.stdout.readline()
            time.sleep(dice.uniform(0, 0.04))
            program.kill()
            assert first and program.wait() == -9, "the program ended by itself"
            confirmed += (first + program.stdout.read()).split()
        while_reading += workspace.unread() > 0
        workspace.store.close()
    workspace = open_workspace(root)
    workspace.read_inbox()
    workspace.store.check()
    events = [workspace.event(row.id) for row in workspace.rows()]
    kept = [workspace.event_cache.message(each.serial).raw.decode() for event in events for each in event.copies]
    notes = [entry.note for event in events for entry in event.journal]
    assert sorted(kept) == sorted(sent)
    assert [row.messages for row in workspace.rows()] == [UPDATES] * (files // UPDATES)
    assert len(notes) == len(set(notes)) and set(confirmed) <= set(notes)
    assert {row.id: row.status for row in workspace.rows()} == {event.id: event.status for event in events}
    return Count(while_reading, len(confirmed))


def _live(root, life):
    """Small writes, so that the reading lasts through all the lives. Every other life uses workers."""
    inbox.SETTLE_S, pipeline._PER_JOB = 0.0, 2
    pipeline.JOBS_FOR_WORKERS = 1 if int(life) % 2 else 10**9
    workspace, ids, read = open_workspace(Path(root)), [], []
    Service(workspace, lambda changes, _: ids.extend(row.id for row in changes.rows), log=read.append).start()
    for number in itertools.count():
        while not ids or (not read and workspace.unread()):
            time.sleep(0.01)
        workspace.decide(workspace.event(random.choice(ids)), "track", f"{life}-{number}")
        os.write(1, f"{life}-{number}\n".encode())
        time.sleep(0.004)


if __name__ == "__main__":
    _live(*sys.argv[1:])
