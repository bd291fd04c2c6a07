"""Months of daily station keeping; and a change to one satellite's schedule, in a console with a fleet's events.

python -m benchmarks.schedule [months] [change] [--days 90] [--events 50000] [--keep DIR]

A change is timed from the start of its command, or the saving of the configuration, until the header's count of red
events changes. Meanwhile keys move the cursor, one after the other.
"""

import argparse
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from benchmarks import baseline, console
from benchmarks.baseline import OURS
from tests.clock import running_from_start
from tests.stories import truth
from tests.stories.messages import Body, Message, Solution, debris, exact, random_error, tracked_debris
from tests.stories.operator import configuration
from tests.stories.station_keeping import NOTICE_DAYS, PRACTICES, TRAPS, Routine
from tests.stories.truth import DAY, HOUR, along, stamp

SATELLITE = "90009"  # not one of the fleet's
ITS_EVENTS = 200
CHANGES = 3  # of each kind
TODAY_S = (console.START - truth.START).total_seconds()
BURN = along(TODAY_S + 1.5 * DAY, 0.03)


def months(folder, days):
    """The first days have fewer events, so the week after them stands for the start."""
    print(f"{days} days of daily station keeping; processor time for a day, in the first full week and the last")
    for practice in PRACTICES:
        routine = Routine(folder / "-".join(practice), practice, days)
        taken_s = [0.0] * days

        @contextmanager
        def measured(day, taken_s=taken_s):
            started_s = time.process_time()
            yield
            taken_s[day] += time.process_time() - started_s

        for day in range(days):
            routine.day(day, lambda day=day: measured(day))
        first_ms = 1e3 * statistics.median(taken_s[NOTICE_DAYS : NOTICE_DAYS + 2 * TRAPS])
        last_ms = 1e3 * statistics.median(taken_s[-2 * TRAPS :])
        faults = (
            f"{routine.questions} questions, {routine.lasting_false_reds} lasting false reds, "
            f"{routine.false_greens} of {routine.true_reds} true reds missed"
        )
        baseline.show(", ".join(practice), f"{first_ms:.0f} ms, {last_ms:.0f} ms; {faults}")


def its_messages():
    """Three for each event, all green. One event in twenty is red with BURN."""
    generator = random.Random(0)
    satellite = Body(SATELLITE, truth.random_orbit(generator, "j2", TODAY_S))
    for number in range(ITS_EVENTS):
        tca_s = round(TODAY_S + (2 + 5 * number / ITS_EVENTS) * DAY)
        share = 1.0 if number % 20 == 0 else generator.choice((-1, 1)) * generator.uniform(2, 3)
        other = debris(200_000 + number, satellite, tca_s, [BURN.scaled(share)], generator)
        for age_s in (17 * HOUR, 9 * HOUR, HOUR):
            created_s = TODAY_S - age_s
            ours = Solution(satellite, observed_s=exact(created_s - HOUR), error=random_error(generator))
            theirs = replace(tracked_debris(other, created_s), error=random_error(generator))
            yield Message(created_s, tca_s, (ours, theirs))


def configure(workspace, burns=()):
    (workspace / "ccconsole.toml").write_text(configuration("j2", burns, satellite=SATELLITE))


def start(workspace, *words):
    command = [sys.executable, "-m", "ccconsole", *words, "--json", "--workspace", workspace]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


def finish(process):
    printed, _ = process.communicate()
    assert process.returncode == 0
    return json.loads(printed)


def fill(folder, events):
    (folder / OURS / "inbox").mkdir(parents=True)
    configure(folder / OURS)
    with tempfile.TemporaryDirectory() as files:
        for first in range(0, events - ITS_EVENTS, ITS_EVENTS):
            text = "".join(map(console.message, range(first, first + ITS_EVENTS)))
            Path(files, f"{first}.cdm").write_text(text)
        Path(files, "satellite.cdm").write_text("".join(message.text() for message in its_messages()))
        finish(start(folder / OURS, "ingest", files))


def reds(terminal):
    """None while the header is being drawn."""
    header = "".join(terminal.lines[:2])
    return re.findall(r"([\d,]+) RED", header) if " green" in header else None


def until_shown(terminal, key_times_s):
    """The time from now until the count of red events changes."""
    before = reds(terminal)
    started = time.monotonic()
    key = "j"
    while time.monotonic() < started + 30:
        place = console.cursor(terminal)
        sent = time.monotonic()
        terminal.send(key)
        while console.cursor(terminal) in (None, place) and time.monotonic() < sent + 60:
            terminal.show(terminal.take(0.01))
        key_times_s.append(time.monotonic() - sent)
        if reds(terminal) not in (None, before):
            return time.monotonic() - started
        key = "k" if key == "j" else "j"
        console.rest(terminal, 0.05)
    raise TimeoutError("\n".join(terminal.lines))


def children_cpu_s():
    times = os.times()
    return times.children_user + times.children_system


def change(folder, events):
    if not folder.exists():
        fill(folder, events)
    workspace = folder / OURS
    clock_s = {"by a command": [], "in the configuration": []}
    processor_s = {how: [] for how in clock_s}
    key_times_s = []
    with console.open_console(folder)[0] as terminal:

        def measure(how, *words):
            before_s = console.cpu_s(terminal.process.pid) + children_cpu_s()
            process = start(workspace, *words) if words else None
            clock_s[how].append(until_shown(terminal, key_times_s))
            records = finish(process) if process else None
            processor_s[how].append(console.cpu_s(terminal.process.pid) + children_cpu_s() - before_s)
            console.rest(terminal, 3)
            return records

        terminal.sees(" green")
        console.rest(terminal, 5)
        for _ in range(CHANGES):
            added = ("--add", "--epoch", stamp(BURN.epoch_s), "--dv", str(BURN.dv_m_s[0]))
            burns = measure("by a command", "schedule", SATELLITE, *added)
            (planned,) = [burn for burn in burns if burn["state"] == "planned"]
            measure("by a command", "burn", planned["id"], "cancelled")
            for listed in ([BURN], []):
                configure(workspace, listed)
                measure("in the configuration")
    print(f"A change to the schedule of a satellite with {ITS_EVENTS} of {events:,} events")
    for how, times_s in clock_s.items():
        console.report(f"{how}, to the screen", times_s, 2000, 1000)
        baseline.show("  processor time, with the keys'", f"median {statistics.median(processor_s[how]) * 1e3:.0f} ms")
    console.report("key to repaint, meanwhile", key_times_s, 150, 50)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="months|change")
    parser.add_argument("--days", type=int, default=90)
    parser.add_argument("--events", type=int, default=50_000)
    parser.add_argument("--keep", type=Path, help="a fleet's workspace to make once and use again on the same day")
    args = parser.parse_args()
    if unknown := set(args.parts) - {"months", "change"}:
        parser.error(f"there is no part {unknown.pop()}")
    with tempfile.TemporaryDirectory() as scratch:
        if "months" in args.parts or not args.parts:
            with running_from_start():
                months(Path(scratch), args.days)
        if "change" in args.parts or not args.parts:
            change(args.keep or Path(scratch, "fleet"), args.events)


if __name__ == "__main__":
    main()
