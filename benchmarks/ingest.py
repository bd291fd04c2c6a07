"""How fast messages get in, and what a large workspace costs while nothing happens.

python -m benchmarks.ingest [ingest] [backlog] [fleet]
"""

import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from datetime import UTC, datetime
from pathlib import Path

from ccconsole.demo.scenario import routine
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.service.loop import Service
from ccconsole.workers import cores
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace

NOW = datetime.now(UTC)
KINDS = [to_kvn(routine(number, NOW, random.Random(number)).message()) for number in range(500)]


def text(number):
    """Each number is an event of its own."""
    kind = number % len(KINDS)
    return KINDS[kind].replace(f"= {93000 + kind}\n", f"= {100000 + number}\n")


def fill(root, count):
    inbox = WorkspacePaths(root).create().inbox
    for number in range(count):
        (inbox / f"{number}.cdm").write_text(text(number))
    time.sleep(0.3)
    return inbox


def command_s(root, count):
    started = time.perf_counter()
    command = [sys.executable, "-m", "ccconsole", "ingest", "--workspace", root]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert f"{count} new message" in said, said
    return time.perf_counter() - started


def ingest(folder):
    seconds = {}
    for count in (1000, 10000):
        fill(folder / str(count), count)
        seconds[count] = command_s(folder / str(count), count)
    print(f"ccconsole ingest, 1000 files: {seconds[1000]:.1f} s")
    print(f"ccconsole ingest, 10000 files: {seconds[10000]:.1f} s   (reach 30, aim 10)")
    print(f"ten times the messages: {seconds[10000] / seconds[1000]:.1f} times the time   (at most 12)")
    (WorkspacePaths(folder / "one").create().inbox / "all.cdm").write_text("".join(map(text, range(10000))))
    print(f"ccconsole ingest, 10000 messages in one file: {command_s(folder / 'one', 10000):.1f} s")


def backlog(folder):
    fill(folder / "feed", 10000)
    with Table(folder / "feed") as table:
        table.wait(lambda: table.rows)
        delays = [table.drop(20000 + number) for number in range(5)]
        assert table.status.waiting, "the backlog ended too soon"
        print(f"dropped file to row, behind a backlog of 10000: at most {max(delays):.2f} s in {len(delays)} drops")


def _seconds(run, *arguments):
    started = time.perf_counter()
    run(*arguments)
    return time.perf_counter() - started


def fleet(folder, count=50000):
    fill(folder, count)
    print(f"ccconsole ingest, {count} files: {command_s(folder, count):.0f} s")
    with Table(folder) as table:
        table.wait(lambda: len(table.rows) == count and table.status.reading)
        time.sleep(10)
        delays = [table.drop(count + number) for number in range(10)]
        print(f"drop to row, with {count} events: median {statistics.median(delays):.2f} s, most {max(delays):.2f} s")
        time.sleep(10)
        started, idle_s = time.process_time(), 130  # long enough to hold a rescan
        time.sleep(idle_s)
        print(f"idle service, with {count} events and files: {(time.process_time() - started) / idle_s:.2%} of a core")
    print(f"peak memory of this process: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


class Table:
    """The rows that a console would be given."""

    def __init__(self, root):
        self._paths = WorkspacePaths(root)
        self._news = threading.Condition()
        self.rows = {}
        self.status = None
        self._paths.config.write_text("[alerts]\nreports = false\n")  # they are measured in reports.py
        self._service = Service(Workspace(self._paths), self._changed)

    def __enter__(self):
        self._service.start()
        return self

    def __exit__(self, *_):
        self._service.stop(30)

    def _changed(self, changes, status):
        with self._news:
            self.rows.update((row.secondary_id, row) for row in changes.rows)
            self.status = status
            self._news.notify_all()

    def wait(self, condition):
        with self._news:
            assert self._news.wait_for(condition, 120)

    def drop(self, number):
        (self._paths.inbox / f"{number}.cdm").write_text(text(number))
        return _seconds(self.wait, lambda: str(100000 + number) in self.rows)


if __name__ == "__main__":
    parts = {"ingest": ingest, "backlog": backlog, "fleet": fleet}
    print(f"{cores()} cores, load {os.getloadavg()[0]:.1f}")
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
