"""The console at fleet size, measured from outside through a pseudo-terminal.

python -m benchmarks.console [--events 50000] [--keep DIR] [--soak-minutes 60]

A time runs from the key, or the dropped file, to the arrival of the bytes that put the result on the screen.
"""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import deque
from dataclasses import replace
from datetime import UTC, datetime
from multiprocessing import Pool
from pathlib import Path

from ccconsole.demo.scenario import routine
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.tui.panes import TITLES
from tests.terminal import Terminal

START = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
QUIET_S = 0.15
PER_FILE = 500


def message(number, **changes):
    return to_kvn(replace(routine(number, START, random.Random(number)), **changes).message())


def bundle(first):
    return "".join(map(message, range(first, first + PER_FILE)))


def fill(folder, events):
    """Through the ordinary commands. The files are then removed, as an inbox is in service."""
    (folder / "inbox").mkdir(parents=True)
    with tempfile.TemporaryDirectory() as files, Pool() as pool:
        for number, text in enumerate(pool.imap(bundle, range(0, events, PER_FILE))):
            Path(files, f"{number}.cdm").write_text(text)
        subprocess.run([sys.executable, "-m", "ccconsole", "ingest", files, "--workspace", folder], check=True)


def timed(terminal, started, shown):
    """The emulator is slow, so bytes are stamped as they come and shown once they pause."""
    while time.monotonic() < started + 60:
        while chunk := terminal.take(QUIET_S):
            terminal.stamped.append((time.monotonic(), chunk))
        while terminal.stamped:
            arrived, chunk = terminal.stamped.popleft()
            terminal.show(chunk)
            if shown():
                return arrived - started
    raise TimeoutError("\n".join(terminal.lines))


def catch_up(terminal):
    while terminal.stamped:
        terminal.show(terminal.stamped.popleft()[1])


def pressed(terminal, keys, shown):
    catch_up(terminal)
    started = time.monotonic()
    terminal.send(keys)
    return timed(terminal, started, shown)


def rest(terminal, seconds):
    """Returns the bytes that came."""
    catch_up(terminal)
    end = time.monotonic() + seconds
    count = 0
    while time.monotonic() < end:
        terminal.show(chunk := terminal.take(0.2))
        count += len(chunk)
    terminal.output = b""
    return count


def cursor(terminal):
    return next((line for line in terminal.lines if line.startswith(">")), None)


def cpu_s(pid):
    return sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13])) / os.sysconf(
        "SC_CLK_TCK"
    )


def memory_mb(pid):
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def report(name, times_s, reach_ms, aim_ms, worst="worst"):
    top = statistics.quantiles(times_s, n=20)[-1] if worst == "95 %" else max(times_s)
    middle = statistics.median(times_s)
    print(
        f"{name:<34}median {middle * 1e3:6.0f} ms, {worst} {top * 1e3:6.0f} ms   (reach {reach_ms}, aim {aim_ms})",
        flush=True,
    )


def open_console(folder):
    started = time.monotonic()
    terminal = Terminal("--workspace", folder, COLORTERM="truecolor")
    terminal.stamped = deque()
    return terminal, timed(terminal, started, lambda: cursor(terminal))


def changed(terminal, keys, look):
    """Until what `look` sees is something else."""
    catch_up(terminal)
    before = look(terminal)
    return pressed(terminal, keys, lambda: look(terminal) not in (None, before))


def heading(terminal):
    return next((line for line in terminal.lines if line.startswith("  Level")), None)


def page(terminal):
    return None if "working" in terminal.words else terminal.lines[9:30]


def keys(terminal):
    times = [changed(terminal, key, cursor) for key in ["j"] * 40 + ["\x1b[6~"] * 15 + ["G", "g"] + ["j"] * 3]
    report("key to repaint", times, 30, 16, "95 %")
    report("sort", [changed(terminal, key, heading) for key in ">" * 12 + "II"], 150, 50)
    times = []
    for text in ("red", "pc>1e-6", "flag:dil", "123", "miss<1km !past"):
        pressed(terminal, f"/{text[:-1]}", lambda: "Filter" in terminal.words)
        times.append(pressed(terminal, text[-1], lambda: f"Filter {text}: " in terminal.words))  # noqa: B023
        pressed(terminal, "\x1b", lambda: "Filter" not in terminal.words)
    report("filter", times, 150, 50)


def panes(terminal):
    terminal.send("g\r")
    times = {title: [] for title in TITLES}
    for _ in range(6):
        terminal.send("J")
        rest(terminal, 1.0)
        for title in (*TITLES[1:], TITLES[0]):
            times[title].append(changed(terminal, str(TITLES.index(title) + 1), page))
    for title, (first, *later) in times.items():
        report(f"open {title} (first: {first * 1e3:.0f} ms)", later, 150, 50)
    terminal.send("\x1b")


def drops(terminal, folder):
    times = []
    mark = time.time_ns() % 10**9
    for count in range(8):
        name = f"DROP {count}"
        made = routine(mark + count, START, random.Random(count))
        text = message(mark + count, secondary=replace(made.secondary, name=f"{name} {mark}"))
        pressed(terminal, f"/{mark + count + 93000}\r", lambda: "None of" in terminal.words)
        started = time.monotonic()
        (folder / "inbox" / f"{mark}-{count}.cdm").write_text(text)
        times.append(timed(terminal, started, lambda: name in (cursor(terminal) or "")))  # noqa: B023
    pressed(terminal, "\x1b", lambda: "Filter" not in terminal.words)
    report("dropped file to row", times, 1000, 500)


def soak(terminal, folder, events, minutes):
    """Updates at the design load, 50,000 a day, or faster where that would be under an hour's worth."""
    count = max(round(50_000 * minutes / 1440), 2083)
    samples = []
    for number in range(count):
        created = datetime.now(UTC)
        (folder / "inbox" / f"update-{number}.cdm").write_text(message(number * 7 % events, created=created))
        rest(terminal, minutes * 60 / count)
        if number % (count // 6) == 0:
            samples.append(f"{memory_mb(terminal.process.pid):.0f}")
    print(f"{'memory under arrivals':<34}{', '.join(samples)} MB over {count} messages in {minutes:g} min")


def measure(folder, events, soak_minutes):
    if not folder.exists():
        fill(folder, events)
    starts = []
    wholes = []
    for _ in range(5):
        started = time.monotonic()
        terminal, taken_s = open_console(folder)
        with terminal:
            starts.append(taken_s)
            wholes.append(timed(terminal, started, lambda: " green" in "".join(terminal.lines[:2])))  # noqa: B023
    print(f"The console with {events:,} events, at 120x36")
    report("start to a usable table", starts, 1000, 600)
    report("start to every row and count", wholes, "-", "-")
    with open_console(folder)[0] as terminal:
        rest(terminal, 3)
        keys(terminal)
        panes(terminal)
        drops(terminal, folder)
        rest(terminal, 10)
        before = cpu_s(terminal.process.pid)
        sent = rest(terminal, 40)
        share = (cpu_s(terminal.process.pid) - before) / 40
        print(f"{'idle':<34}{share * 100:.2f} % of a core, {sent / 40:.0f} B/s   (reach 1 %, 1000 B/s)")
        print(f"{'memory':<34}{memory_mb(terminal.process.pid):.0f} MB   (reach 400)", flush=True)
        if soak_minutes:
            soak(terminal, folder, events, soak_minutes)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=50_000)
    parser.add_argument("--keep", type=Path, help="a workspace to make once and use again on the same day")
    parser.add_argument("--soak-minutes", type=float, default=3.0)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(args.keep or Path(scratch, "fleet"), args.events, args.soak_minutes)


if __name__ == "__main__":
    main()
