"""The speed of trade spaces and of the search, and the search against a dense grid.

Run from the project's root: python -m benchmarks.planning [speed|grid] [FILE...]. Without files it uses generated
messages, and the NASA cases of the reference data where they are installed. Times are of the process's CPU.
Exits 1 if a burn misses its target, costs over 2 % more than the grid's best, or a map is off by over 10 %.
"""

import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import ccconsole
from ccconsole.config.maneuver import Goal, SearchRequest
from ccconsole.formats.cdm.message import Message
from ccconsole.maneuvers.advice import advise
from ccconsole.maneuvers.planner import Planner
from ccconsole.maneuvers.trade_spaces import epoch_space
from tests.maneuvers.cases import GENERATED, grid_best_m_s, map_errors, planner_for
from tests.reference import DATA

LEADS_S = (1500.0, 10800.0)
TARGET = 1e-7
BOUNDED = SearchRequest(Goal(TARGET), "V", *LEADS_S)


def messages(paths: list[str]) -> Iterator[tuple[str, Message]]:
    if not paths:
        yield from ((name, each.message()) for name, each in GENERATED.items())
    for path in map(Path, paths) if paths else sorted((DATA / "cdm" / "nasa").glob("*.cdm")):
        yield path.stem[:34], ccconsole.read(path)[0]


def cpu_s(work: Callable[[], object]) -> float:
    """The better of two runs."""
    times = []
    for _ in range(2):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def reach_m_s(planner: Planner) -> float:
    best = advise(planner, BOUNDED).best
    return 1.5 * best.size_m_s if best and best.size_m_s else 0.02


def speed(paths: list[str]) -> bool:
    times = defaultdict(list)
    worst = 0.0
    for name, message in messages(paths):
        planner = planner_for(message)
        draw = partial(epoch_space, planner, "V", LEADS_S, reach_m_s(planner), (100, 100))
        jobs = {
            "100x100 map": draw,
            "cheapest, 1500 s to 3 h": partial(advise, planner, BOUNDED),
            "cheapest, defaults": partial(advise, planner, SearchRequest()),
            "cheapest, all axes": partial(advise, planner, SearchRequest(Goal(TARGET), "VNC", *LEADS_S)),
        }
        method = planner.analysis.assessment.pc_method
        error = float(map_errors(planner, draw()).max(initial=0.0))
        for job, work in jobs.items():
            times[job, method].append(cpu_s(work))
        worst = max(worst, error)
        print(
            f"{name:<36}{method:<13}", *(f"{times[job, method][-1]:6.3f}" for job in jobs), f"{error:6.1%}", flush=True
        )
    for (job, method), found in sorted(times.items()):
        median_s = statistics.median(found)
        print(f"{job:<26}{method:<13}{len(found):>3} cases, median {median_s:.3f} s, worst {max(found):.3f} s")
    print(f"worst error of a map, on 100 random cells above 1e-10: {worst:.1%}")
    return worst <= 0.1


def grid(paths: list[str]) -> bool:
    ratios = []
    for name, message in messages(paths):
        planner = planner_for(message)
        best = advise(planner, BOUNDED).burns[0]
        (alone,) = ccconsole.plan(message, dv_m_s=best.dv_m_s, lead_s=best.lead_s)
        if best.size_m_s:
            ratio = best.size_m_s / grid_best_m_s(planner, TARGET, LEADS_S, 1.01 * best.size_m_s, (187, 102))
            ratios.append(ratio if alone["pc"] <= TARGET else np.inf)
            print(f"{name:<36}{best.size_m_s:9.5f} m/s  Pc {alone['pc']:.3e}  against the grid {ratio:.4f}", flush=True)
    print(f"{len(ratios)} cases; the dearest against the grid: {max(ratios):.4f}")
    return max(ratios) <= 1.02


def run_jobs(jobs: dict[str, Callable[[list[str]], bool]]) -> int:
    """The job that the command line names, on its files; or else every job. Returns the exit status."""
    results = [jobs[name](sys.argv[2:]) for name in sys.argv[1:2] or jobs]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(run_jobs({"speed": speed, "grid": grid}))
