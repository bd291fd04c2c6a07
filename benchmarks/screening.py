"""Screening against a plain SGP4 sweep: `python -m benchmarks.screening [CATALOGUE] [--check]`.

The default catalogue is the public reference one where it is installed, else a generated one of the same size.
--check compares the approaches of many kinds of primary with those of a search that has no filter.
"""

import argparse
import math
import resource
import sys
import time
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import numpy as np

SPAN = timedelta(days=7)
PRIMARIES = ("25544", "25994", "31698", "39634", "48282")
LEAST_RATIO = 25
MOST_MB = 1024


def main():
    # Imported here, since each spawned process imports this file again.
    from ccconsole.demo.catalogue import catalogue
    from ccconsole.formats.read import read_elements
    from tests.reference import DATA
    from tests.screening.plain import START

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalogue", nargs="?", type=Path)
    parser.add_argument("--check", action="store_true")
    options = parser.parse_args()
    path = options.catalogue or DATA / "catalogue" / "2026-03-10.csv"
    if options.catalogue or path.exists():
        sets, seconds = timed(lambda: read_elements(path.read_bytes(), path.name).element_sets)
        print(f"reading {path.name}: {len(sets):,} sets in {seconds:.2f} s")
    else:
        sets = catalogue(START, count=18_395).sets
        print(f"generated: {len(sets):,} sets")
    start = max(each.epoch for each in sets) if options.catalogue else START
    by_id = {elements.id: elements for elements in sets}
    primaries = [by_id[id] for id in PRIMARIES] if by_id.keys() >= set(PRIMARIES) else sets[:5]
    return (check if options.check else race)(primaries, sets, start)


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def race(primaries, sets, start):
    from sgp4.api import SatrecArray

    from ccconsole.screening import propagation
    from ccconsole.screening.search import screen
    from ccconsole.workers import cores

    def plain():
        times = propagation.julian(start.timestamp() + np.arange(0, SPAN.total_seconds(), 60))
        for first in range(0, len(satellites), 20):
            SatrecArray(satellites[first : first + 20]).sgp4(*times)

    _, one_s = timed(lambda: screen(primaries, sets, start, start + SPAN, processes=1))
    found, all_s = timed(lambda: screen(primaries, sets, start, start + SPAN))
    satellites = propagation.models(propagation.table(sets))
    _, plain_s = timed(plain)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{len(primaries)} primaries, {SPAN.days} days, 5 km: {len(found.approaches)} approaches")
    print(f"SGP4 for every object every 60 s, one core: {plain_s:.1f} s")
    print(f"screening, one core: {one_s:.2f} s, {plain_s / one_s:.0f} times faster")
    print(f"screening, {cores()} cores: {all_s:.2f} s, {plain_s / all_s:.0f} times faster")
    print(f"peak memory of the main process, which does every kind of work that the others do: {peak_mb:.0f} MB")
    fleet = sets[:: max(len(sets) // 100, 1)][:100]
    for processes in sorted({1, cores()}):
        _, seconds = timed(lambda count=processes: screen(fleet, sets, start, start + SPAN, processes=count))
        print(f"{len(fleet)} primaries, processes={processes}: {seconds:.1f} s")
    return int(plain_s / all_s < LEAST_RATIO or peak_mb > MOST_MB)


def check(primaries, sets, start):
    from ccconsole.screening.search import screen
    from ccconsole.screening.trajectory import ElementOrbit
    from tests.screening.orbits import of_kind
    from tests.screening.plain import differences, unfiltered

    extremes = (
        lambda each: each.mean_motion_rad_s,
        lambda each: -each.mean_motion_rad_s,
        lambda each: each.eccentricity,
        lambda each: -abs(each.eccentricity - 0.03),
        lambda each: each.bstar,
        lambda each: -each.bstar,
        lambda each: each.inclination_rad,
        lambda each: -each.inclination_rad,
        lambda each: -abs(each.inclination_rad - math.pi / 2),
    )
    chosen = {each.id: each for each in (*primaries, *(max(sets, key=key) for key in extremes))}
    sinking = replace(of_kind("station", "SINKING"), bstar=0.06, epoch=start)
    own = [ElementOrbit(each) for each in (*chosen.values(), sinking)]
    found = screen(own, sets, start, start + SPAN, 25e3)
    wrong = differences(found, unfiltered(own, sets, start, start + SPAN, 25e3, step_s=60.0))
    for each in own:
        print(f"{each.id:>8} {each.name:<26}{sum(one.primary is each for one in found.approaches):>6}")
    print(f"{len(own)} primaries, {len(found.approaches):,} approaches within 25 km, {len(wrong)} differences", *wrong)
    return int(bool(wrong))


if __name__ == "__main__":
    sys.exit(main())
