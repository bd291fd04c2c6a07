"""The console's fleet view on a constellation, measured from outside as in console.py.

python -m benchmarks.fleet [--satellites 1000] [--events 50000] [--keep DIR]

Each satellite has a daily blackout and a station-keeping burn at the end of the week. One in fifty burns every day.
"""

import argparse
import random
import tempfile
from dataclasses import replace
from datetime import timedelta
from functools import partial
from multiprocessing import Pool
from pathlib import Path

from benchmarks import baseline
from benchmarks.baseline import OURS
from benchmarks.console import PER_FILE, START, changed, cpu_s, memory_mb, open_console, pressed, report, rest
from ccconsole.demo.scenario import routine
from ccconsole.formats.cdm.write import to_kvn

FIRST_ID = 200_000
OPENINGS = 9


def configuration(satellites):
    tables = []
    for number in range(satellites):
        start = START + timedelta(minutes=number)
        days = range(-1, 8) if number % 50 == 0 else [7]
        burns = ", ".join(f"{{ epoch = {(start + timedelta(days=day)).isoformat()}, dv_m_s = 0.002 }}" for day in days)
        window = f"start = {(start + timedelta(hours=1)).isoformat()}, end = {(start + timedelta(hours=2)).isoformat()}"
        tables.append(
            f'[satellites.{FIRST_ID + number}]\nblackouts = [{{ {window}, every = "1d" }}]\nregular_burns = [{burns}]\n'
        )
    return "".join(tables)


def bundle(satellites, first):
    texts = []
    for number in range(first, first + PER_FILE):
        made = routine(number, START, random.Random(number))
        primary = replace(made.primary, id=str(FIRST_ID + number % satellites), name=f"FLOCK-{number % satellites}")
        texts.append(to_kvn(replace(made, primary=primary).message()))
    return "".join(texts)


def fill(workspace, satellites, events):
    (workspace / "inbox").mkdir(parents=True)
    (workspace / "ccconsole.toml").write_text(configuration(satellites))
    with tempfile.TemporaryDirectory() as files, Pool() as pool:
        for number, text in enumerate(pool.imap(partial(bundle, satellites), range(0, events, PER_FILE))):
            Path(files, f"{number}.cdm").write_text(text)
        baseline.run(OURS, "ingest", files, "--workspace", workspace)


def lane_under_cursor(terminal):
    return next((line for line in terminal.lines if line[1:2] == ">"), None)


def wait_until_idle(terminal):
    """At the start it loads every row, looks for alerts, and searches for the first event's burn."""
    for _ in range(60):
        before_s = cpu_s(terminal.process.pid)
        rest(terminal, 3)
        if cpu_s(terminal.process.pid) - before_s < 0.1:
            return


def measure(folder):
    with open_console(folder)[0] as terminal:
        wait_until_idle(terminal)
        clock_s = []
        processor_s = []
        for _ in range(OPENINGS):
            before_s = cpu_s(terminal.process.pid)
            clock_s.append(pressed(terminal, "W", lambda: "next due" in terminal.words))
            processor_s.append(cpu_s(terminal.process.pid) - before_s)
            pressed(terminal, "\x1b", lambda: "next due" not in terminal.words)
            rest(terminal, 2)
        report("open the fleet view", clock_s, 150, 50)
        report("  processor time, of all threads", processor_s, 150, 50)
        pressed(terminal, "W", lambda: "next due" in terminal.words)
        report("  the next satellite", [changed(terminal, "j", lane_under_cursor) for _ in range(20)], 30, 16)
        report("  the next page", [changed(terminal, "\x1b[6~", lane_under_cursor) for _ in range(10)], 150, 50)
        baseline.show("  memory", f"{memory_mb(terminal.process.pid):.0f} MB   (at most 400 MB)")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--satellites", type=int, default=1000)
    parser.add_argument("--events", type=int, default=50_000)
    parser.add_argument("--keep", type=Path, help="a workspace to make once and use again on the same day")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch, "fleet")
        if not folder.exists():
            fill(folder / OURS, args.satellites, args.events)
        print(f"The fleet view with {args.satellites:,} satellites and {args.events:,} events, at 120x36")
        measure(folder)


if __name__ == "__main__":
    main()
