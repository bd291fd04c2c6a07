"""Whole commands, from the start of the process to its end, beside the baseline (see baseline.py) and Orekit.

python -m benchmarks.commands [small] [assess] [ingest] [correlation] [screen]

The sides run in turns, and a figure is the median of its turns. Orekit is already started and warm, and only takes
each file to its Pc, on one thread. Ours also starts Python, checks each message, and prints its level and flags.
"""

import csv
import json
import os
import re
import sys
import tempfile
import time
from collections import defaultdict
from datetime import datetime
from pathlib import Path

from benchmarks import baseline, peer
from benchmarks.ingest import text
from ccconsole.workers import cores
from ccconsole.workspace.ingest.inbox import SETTLE_S
from tests.reference import DATA

ASSESSED_FILES = 5000
INGESTED_FILES = 10_000
CORRELATED_FILES = 1000
FLEETS = (400, 1000)
CATALOGUE = DATA / "catalogue" / "2026-03-10.csv"
START = "2026-03-10T04:00"
HBR_M = 20.0  # for Orekit, which does not read it from the message
TURNS = 3
SHORT_TURNS = 9


def write(folder, texts, count):
    folder.mkdir()
    paths = [folder / f"{number}.cdm" for number in range(count)]
    for number, path in enumerate(paths):
        path.write_text(texts(number))
    time.sleep(SETTLE_S)  # or `ingest` would wait for the files to stop growing
    return paths


def report(label, runs, unit, goals=""):
    baseline.compare(label, baseline.field(runs, "clock_s"), unit, goals)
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


def correlation(folder):
    """NASA's messages, each copy an event of its own. Two in three need the 3D Pc, which is then computed twice."""
    real = [path.read_text() for path in sorted((DATA / "cdm" / "nasa").glob("*"))]
    if not real:
        return print("the cost of the correlation needs the real messages")

    def given(number):
        before, key, after = real[number % len(real)].rpartition("\nOBJECT_DESIGNATOR")
        return before + key + re.sub(r"\d+", str(100000 + number), after, count=1)

    kinds = {"without": lambda number: re.sub(r"COMMENT DCP.*\n", "", given(number)), baseline.OURS: given}
    times_s = defaultdict(list)
    for kind, texts in kinds.items():
        write(folder / kind, texts, CORRELATED_FILES)
    for turn in range(TURNS):
        for kind in kinds:
            run = baseline.run(baseline.OURS, "ingest", folder / kind, "--workspace", folder / f"{kind}{turn}")
            assert f"{CORRELATED_FILES} events" in run.output
            times_s[kind].append(run.processor_s)
    baseline.compare("ingest with the density error, processor time", times_s, "s", "reach 0.77x")


def screen(folder):
    """One turn, since the first release takes over a minute for both fleets."""
    if not CATALOGUE.exists():
        print(f"There is no {CATALOGUE} to screen (set CCCONSOLE_TEST_DATA)")
        return
    with CATALOGUE.open() as file:
        ids = [row["NORAD_CAT_ID"] for row in csv.DictReader(file) if row["OBJECT_NAME"].startswith("STARLINK")]
    for count in FLEETS:
        words = ["screen", "--catalogue", CATALOGUE, "--start", START, "--now", START, "--days", 1, "--json"]
        words += ["--workspace", folder, *(f"--primary={id}" for id in ids[:: len(ids) // count][:count])]
        runs = {side: [baseline.run(side, *words)] for side in baseline.pythons()}
        report(f"screen {count:,} Starlink satellites for a day", runs, "s", "reach 4x, aim 10x")
        baseline.compare("  memory of the largest process", baseline.field(runs, "peak_mb"), "MB", "1 GB in all")
        ours, *others = (json.loads(run.output) for (run,) in runs.values())
        baseline.show("  approaches", f"{len(ours):,}")
        for theirs in others:
            missed = unmatched(theirs, ours)
            added = unmatched(ours, theirs)
            baseline.show("  beside the baseline's, to 1 ms and 1 cm", f"{len(missed)} missed, {len(added)} added")
            assert not missed and not added, (missed, added)


def unmatched(approaches, others):
    """The approaches that the others lack."""

    def facts(record):
        pair = record["primary"]["id"], record["secondary"]["id"]
        return pair, datetime.fromisoformat(record["tca"]).timestamp(), record["miss_m"]

    by_pair = defaultdict(list)
    for pair, *numbers in map(facts, others):
        by_pair[pair].append(numbers)
    return [
        (pair, tca_s, miss_m)
        for pair, tca_s, miss_m in map(facts, approaches)
        if not any(abs(tca_s - other_s) < 1e-3 and abs(miss_m - other_m) < 0.01 for other_s, other_m in by_pair[pair])
    ]


if __name__ == "__main__":
    parts = {"small": small, "assess": assess, "ingest": ingest, "correlation": correlation, "screen": screen}
    print(f"{cores()} cores, load {os.getloadavg()[0]:.1f}")
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
