"""Killing a program that reads an inbox and records decisions. Run as a module, this is that program."""

import itertools
import os
import random
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import NamedTuple

from ccconsole.formats.cdm.write import to_kvn
from ccconsole.service import loop
from ccconsole.workspace import decisions, intake
from ccconsole.workspace.ingest import inbox, storing
from tests.clock import running_from_start
from tests.samples import drop, message, open_workspace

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
        command = [sys.executable, "-m", __name__, str(root), str(life), str(files // 2)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[2]) as program:
            first = program.stdout.readline()
            time.sleep(dice.uniform(0, 0.04))  # any moment will do
            program.kill()
            assert first and program.wait() == -9, "the program ended by itself"
            confirmed += (first + program.stdout.read()).split()
        while_reading += intake.count_unread(workspace) > 0
        workspace.store.close()
    workspace = open_workspace(root)
    intake.read_inbox(workspace)
    workspace.store.check()
    events = [workspace.event(row.id) for row in workspace.rows()]
    kept = [workspace.event_cache.message(each.serial).raw.decode() for event in events for each in event.copies]
    notes = [entry.note for event in events for entry in event.journal]
    assert sorted(kept) == sorted(sent)
    assert [row.messages for row in workspace.rows()] == [UPDATES] * (files // UPDATES)
    assert len(notes) == len(set(notes)) and set(confirmed) <= set(notes)
    assert {row.id: row.status for row in workspace.rows()} == {event.id: event.status for event in events}
    return Count(while_reading, len(confirmed))


def _live(root, life, most_files):
    """Small writes, so that the reading lasts through all the lives. Every other life uses workers.

    Reading stops after `most_files`, so that files are still unread however late the kill comes.
    """
    inbox.SETTLE_S, storing._PER_JOB = 0.0, 2
    loop._PUBLISH_EVERY_S = 0.0
    storing.JOBS_FOR_WORKERS = 1 if int(life) % 2 else 10**9
    workspace, ids, read = open_workspace(Path(root)), [], []

    def log(receipt):
        read.append(receipt)
        if ids and len(read) >= int(most_files):
            threading.Event().wait()

    loop.Service(workspace, lambda changes, _: ids.extend(row.id for row in changes.rows), log=log).start()
    for number in itertools.count():
        while not ids or (not read and intake.count_unread(workspace)):
            time.sleep(0.01)
        decisions.decide(workspace, workspace.event(random.choice(ids)), "track", f"{life}-{number}")
        os.write(1, f"{life}-{number}\n".encode())
        time.sleep(0.004)


if __name__ == "__main__":
    with running_from_start():
        _live(*sys.argv[1:])
