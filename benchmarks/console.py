"""The console at fleet size, measured from outside through a pseudo-terminal.

python -m benchmarks.console [--events 50000] [--keep DIR] [--soak-minutes 60] [--keys]

A time runs from the key, or the dropped file, to the arrival of the bytes that put the result on the screen.
The start and the keys are also measured in the baseline, if there is one: see baseline.py.
"""

import argparse
import os
import random
import statistics
import tempfile
import time
from collections import deque
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, datetime
from multiprocessing import Pool
from pathlib import Path

from benchmarks import baseline
from benchmarks.baseline import OURS
from ccconsole.demo.scenario import routine
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.tui.panes import TITLES
from tests.terminal import Terminal

START = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
QUIET_S = 0.15
PER_FILE = 500
MOVES = ["j"] * 40 + ["\x1b[6~"] * 15 + ["G", "g"] + ["j"] * 3


def message(number, **changes):
    return to_kvn(replace(routine(number, START, random.Random(number)), **changes).message())


def bundle(first):
    return "".join(map(message, range(first, first + PER_FILE)))


def fill(folder, events):
    """A workspace for each checkout, by its own `ingest`. The files are then removed, as an inbox is in service."""
    with tempfile.TemporaryDirectory() as files, Pool() as pool:
        for number, text in enumerate(pool.imap(bundle, range(0, events, PER_FILE))):
            Path(files, f"{number}.cdm").write_text(text)
        for side in baseline.pythons():
            (folder / side / "inbox").mkdir(parents=True)
            baseline.run(side, "ingest", files, "--workspace", folder / side)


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
    """Of the threads that now run."""
    return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1e9


def screen_cpu_s(terminal):
    """Of the thread that takes the keys and paints."""
    return int(Path(f"/proc/{terminal.process.pid}/schedstat").read_text().split()[0]) / 1e9


def memory_mb(pid):
    return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6


def percentile_95(values):
    return statistics.quantiles(values, n=20)[-1]


def report(name, times_s, reach_ms, aim_ms):
    figures = f"median {statistics.median(times_s) * 1e3:.0f} ms, worst {max(times_s) * 1e3:.0f} ms"
    baseline.show(name, f"{figures}   (reach {reach_ms}, aim {aim_ms})")


def open_console(folder, side=OURS):
    started = time.monotonic()
    terminal = Terminal("--workspace", folder / side, python=baseline.pythons()[side], COLORTERM="truecolor")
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


def starts(folder):
    first_s = {side: [] for side in baseline.pythons()}
    whole_s = {side: [] for side in baseline.pythons()}
    for _ in range(5):
        for side in baseline.pythons():
            started = time.monotonic()
            terminal, taken_s = open_console(folder, side)
            with terminal:
                first_s[side].append(taken_s)
                whole_s[side].append(timed(terminal, started, lambda: " green" in "".join(terminal.lines[:2])))  # noqa: B023
    baseline.compare("start to a usable table", first_s, "s", "reach 1 s, aim 0.6 s")
    baseline.compare("start to every row and count", whole_s, "s")


def moves(folder):
    """The consoles are open together, and get each key in turn."""
    with ExitStack() as stack:
        terminals = {side: stack.enter_context(open_console(folder, side)[0]) for side in baseline.pythons()}
        for terminal in terminals.values():
            rest(terminal, 4)
        clock_s = {side: [] for side in terminals}
        processor_s = {side: [] for side in terminals}
        for key in MOVES:
            for side, terminal in terminals.items():
                before_s = screen_cpu_s(terminal)
                clock_s[side].append(changed(terminal, key, cursor))
                processor_s[side].append(screen_cpu_s(terminal) - before_s)
        baseline.compare("key to repaint, 95th percentile", clock_s, "ms", "reach 30 ms, aim 16 ms", percentile_95)
        baseline.compare("  median", clock_s, "ms")
        baseline.compare("  processor time for a key, median", processor_s, "ms")
        megabytes = {side: [memory_mb(terminal.process.pid)] for side, terminal in terminals.items()}
        baseline.compare("  memory", megabytes, "MB", "at most 400 MB")


def sorts_and_filters(terminal):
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
        (folder / OURS / "inbox" / f"{mark}-{count}.cdm").write_text(text)
        times.append(timed(terminal, started, lambda: name in (cursor(terminal) or "")))  # noqa: B023
    pressed(terminal, "\x1b", lambda: "Filter" not in terminal.words)
    report("dropped file to row", times, 1000, 500)


def soak(terminal, folder, events, minutes):
    """Updates at the design load, 50,000 a day, or faster where that would be under an hour's worth."""
    count = max(round(50_000 * minutes / 1440), 2083)
    samples = []
    for number in range(count):
        created = datetime.now(UTC)
        (folder / OURS / "inbox" / f"update-{number}.cdm").write_text(message(number * 7 % events, created=created))
        rest(terminal, minutes * 60 / count)
        if number % (count // 6) == 0:
            samples.append(f"{memory_mb(terminal.process.pid):.0f}")
    baseline.show("memory under arrivals", f"{', '.join(samples)} MB over {count} messages in {minutes:g} min")


def measure(folder, events, soak_minutes):
    starts(folder)
    moves(folder)
    with open_console(folder)[0] as terminal:
        rest(terminal, 3)
        sorts_and_filters(terminal)
        panes(terminal)
        drops(terminal, folder)
        rest(terminal, 10)
        before = cpu_s(terminal.process.pid)
        sent = rest(terminal, 40)
        share = (cpu_s(terminal.process.pid) - before) / 40
        baseline.show("idle", f"{share * 100:.2f} % of a core, {sent / 40:.0f} B/s   (reach 1 %, 1000 B/s)")
        baseline.show("memory", f"{memory_mb(terminal.process.pid):.0f} MB   (reach 400)")
        if soak_minutes:
            soak(terminal, folder, events, soak_minutes)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=50_000)
    parser.add_argument("--keep", type=Path, help="a workspace to make once and use again on the same day")
    parser.add_argument("--soak-minutes", type=float, default=3.0)
    parser.add_argument("--keys", action="store_true", help="measure only the keys that move the cursor")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch, "fleet")
        if not folder.exists():
            fill(folder, args.events)
        print(f"The console with {args.events:,} events, at 120x36")
        if args.keys:
            moves(folder)
        else:
            measure(folder, args.events, args.soak_minutes)


if __name__ == "__main__":
    main()
