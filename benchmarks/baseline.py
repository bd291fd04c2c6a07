"""Runs ccconsole beside another checkout of it, the baseline. CCCONSOLE_BASELINE names that checkout's Python."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import cache
from typing import NamedTuple

OURS = "ours"
BASELINE = "baseline"
_SCALES = {"s": 1.0, "ms": 1e3, "MB": 1.0}
_DECIMALS = {"s": 2, "ms": 1, "MB": 0}
_COMPILE = "import ccconsole, compileall; compileall.compile_dir(ccconsole.__path__[0], quiet=1)"


class Run(NamedTuple):
    clock_s: float
    processor_s: float  # with its worker processes
    peak_mb: float  # of its largest process
    output: str


@cache
def pythons():
    """The interpreter of each side. Both sides get their bytecode first, as an installation has it."""
    found = {OURS: sys.executable}
    if given := os.environ.get("CCCONSOLE_BASELINE"):
        found[BASELINE] = given
    for python in found.values():
        subprocess.run([python, "-P", "-c", _COMPILE], check=True)
    return found


def run(side, *words):
    """One whole command. `-P` keeps the current folder's ccconsole from standing in for the baseline's."""
    command = [pythons()[side], "-P", "-m", "ccconsole", *map(str, words)]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        clock_s = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise RuntimeError(f"{side}: `ccconsole {words[0]}` ended with {process.returncode}: {errors.read()}")
        peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(clock_s, usage.ru_utime + usage.ru_stime, peak_mb, output.read())


def in_turns(turns, words_of):
    """Each side's runs of the command that `words_of(side, turn)` gives."""
    runs = {side: [] for side in pythons()}
    for turn in range(turns):
        for side in runs:
            runs[side].append(run(side, *words_of(side, turn)))
    return runs


def field(runs, name):
    return {side: [getattr(one, name) for one in some] for side, some in runs.items()}


def show(label, text):
    print(f"{label:<46}{text}", flush=True)


def compare(label, values, unit, goals="", summary=statistics.median):
    """Prints our figure, and each other side's with its ratio to ours: above 1x, ours is the better."""
    figures = {side: summary(some) * _SCALES[unit] for side, some in values.items()}
    ours = figures.pop(OURS)
    parts = [f"{ours:.{_DECIMALS[unit]}f} {unit}"]
    for side, figure in figures.items():
        parts.append(f"{side} {figure:.{_DECIMALS[unit]}f} {unit}: {figure / ours:.2f}x")
    show(label, ", ".join(parts) + (f"   ({goals})" if goals else ""))
