"""Whole commands, from the start of the process to its end, beside the baseline (see baseline.py) and Orekit.

python -m benchmarks.commands [small] [assess] [ingest]

The sides run in turns, and a figure is the median of its turns. Orekit is already started and warm, and only takes
each file to its Pc, on one thread. Ours also starts Python, checks each message, and prints its level and flags.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

from benchmarks import baseline, peer
from benchmarks.ingest import text
from ccconsole.workers import cores
from tests.reference import DATA

ASSESSED_FILES = 5000
INGESTED_FILES = 10_000
HBR_M = 20.0  # for Orekit, which does not read it from the message
TURNS = 3
SHORT_TURNS = 9


def write(folder, texts, count):
    folder.mkdir()
    paths = [folder / f"{number}.cdm" for number in range(count)]
    for number, path in enumerate(paths):
        path.write_text(texts(number))
        os.utime(path, (time.time() - 60,) * 2)  # `ingest` waits for a file that may still be growing
    return paths


def report(label, runs, unit):
    baseline.compare(label, baseline.field(runs, "clock_s"), unit)
    baseline.compare("  processor time", baseline.field(runs, "processor_s"), unit)


def small(folder):
    files = write(folder / "files", text, 2)
    commands = {
        "a first ingest of 2 files": ["ingest", *files],
        "events, with 2 messages": ["events"],
        "assess of 2 files": ["assess", *files],
    }
    for label, words in commands.items():
        runs = baseline.in_turns(SHORT_TURNS, lambda side, turn: [*words, "--workspace", folder / f"{side}{turn}"])  # noqa: B023
        report(label, runs, "ms")


def assess(folder):
    real = [path.read_text() for path in sorted((DATA / "cdm" / "nasa").glob("*"))]
    kind = "real" if real else "generated"
    files = write(folder / "files", (lambda number: real[number % len(real)]) if real else text, ASSESSED_FILES)
    words = ["assess", folder / "files", "--method", "2d", "--workspace", folder]
    absence = peer.absence()
    orekit = None if absence else peer.Orekit()
    runs = {side: [] for side in baseline.pythons()}
    orekit_s = []
    if orekit:
        orekit_pass_s(orekit, files)
    for _ in range(TURNS):
        for side, done in runs.items():
            done.append(baseline.run(side, *words))
        if orekit:
            orekit_s.append(orekit_pass_s(orekit, files))
    label = f"assess --method 2d, {ASSESSED_FILES:,} {kind} files"
    report(label, runs, "s")
    if orekit:
        clock_s = {baseline.OURS: baseline.field(runs, "clock_s")[baseline.OURS], "Orekit": orekit_s}
        baseline.compare("  beside warm Orekit, by the clock", clock_s, "s", "reach 1x, aim 2x")
    else:
        print(f"  {absence}")


def orekit_pass_s(orekit, files):
    started = time.perf_counter()
    for path in files:
        orekit.file_pc(path, HBR_M)
    return time.perf_counter() - started


def ingest(folder):
    write(folder / "files", text, INGESTED_FILES)
    runs = baseline.in_turns(
        TURNS, lambda side, turn: ["ingest", folder / "files", "--workspace", folder / f"{side}{turn}"]
    )
    assert all(f"{INGESTED_FILES} new messages" in run.output for some in runs.values() for run in some)
    report(f"ingest of {INGESTED_FILES:,} files", runs, "s")


if __name__ == "__main__":
    parts = {"small": small, "assess": assess, "ingest": ingest}
    print(f"{cores()} cores, load {os.getloadavg()[0]:.1f}")
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
