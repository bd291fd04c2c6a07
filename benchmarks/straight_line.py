"""The 2D Pc beside Orekit's Laas2015: from B-plane cases, and from KVN files on disk.

python -m benchmarks.straight_line [cases] [files]

Both sides are warmed up, then timed in turns on one thread. A figure is the median of its turns, in that thread's
processor time, which leaves out the work of Java's compiler and collector on other threads.
"""

import random
import statistics
import sys
import tempfile
import time
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import peer
from ccconsole.assessment.geometry import geometries
from ccconsole.assessment.records import Choices, Method
from ccconsole.config.policy import Policy
from ccconsole.demo.scenario import routine
from ccconsole.formats.cdm.write import to_kvn
from ccconsole.formats.read import read_file
from ccconsole.probability.encounter import Principal
from ccconsole.probability.pc_2d import pc_2d
from ccconsole.workspace.ingest.assessing import assess_files
from tests.reference import DATA, expected

HBR_M = 20.0
FILES = 100  # as many as `ccconsole assess` takes in one batch
TURNS = 25
WARMING_TURNS = 200
FLOOR = 1e-10  # results are compared above this


def race(runs, count):
    """The seconds that each run takes for one of its `count` items."""
    turns_s = {name: [] for name in runs}
    for _ in range(WARMING_TURNS if "Orekit" in runs else 0):
        runs["Orekit"]()
    for _ in range(TURNS):
        for name, run in runs.items():
            run()  # so that neither starts with the caches full of the other
            started = time.thread_time()
            run()
            turns_s[name].append(time.thread_time() - started)
    return {name: statistics.median(each) / count for name, each in turns_s.items()}


def show(label, text):
    print(f"{label:<46}{text}", flush=True)


def beside(seconds, unit, goals):
    scale = {"us": 1e6, "ms": 1e3}[unit]
    ours = f"{seconds['ours'] * scale:.2f} {unit}"
    if "Orekit" not in seconds:
        return ours
    return (
        f"{ours}, Orekit {seconds['Orekit'] * scale:.2f} {unit}: {seconds['Orekit'] / seconds['ours']:.1f}x   ({goals})"
    )


def differences(found, true):
    return [abs(one / other - 1) for one, other in zip(found, true, strict=True) if other > FLOOR]


def cases(orekit):
    rows = [list(map(float, row.values())) for row in expected("bplane")]
    if not rows:
        print("The reference data is not installed, so the B-plane cases are generated messages'.")
        case = geometries(generated()).encounter.principal
        rows = np.column_stack([*case, np.full(FILES, HBR_M), np.zeros(FILES)]).tolist()
    *parts, hbr_m, true = np.array(rows).T
    given = [row[:5] for row in rows]
    runs = {"ours": partial(pc_2d, Principal(*parts), hbr_m)}
    if orekit:
        runs |= {"Orekit": partial(orekit.plane_pcs, given), "calls": partial(orekit.call_alone, given)}
    seconds = race(runs, len(rows))
    show(f"Pc of a B-plane case, {len(rows):,} of them", beside(seconds, "us", "reach 5x, aim 10x"))
    if orekit:
        net_s = seconds["Orekit"] - seconds["calls"]
        show("  less the calls from Python into Java", f"Orekit {net_s * 1e6:.2f} us: {net_s / seconds['ours']:.1f}x")
    if true.any():
        worst = (f"{name} {max(differences(runs[name](), true)):.0e}" for name in runs if name != "calls")
        show("  worst error", ", ".join(worst))


def generated():
    return [routine(number, datetime.now(UTC), random.Random(number)).message() for number in range(FILES)]


def file_pcs(paths):
    """By the reader and the batches that `ccconsole assess` uses, with every check on the states and covariances."""
    messages = [message for path in paths for message in read_file(path)[1].messages]
    batch = geometries(messages)
    if batch.unusable:
        raise next(iter(batch.unusable.values()))
    return pc_2d(batch.encounter.principal, HBR_M).tolist()


def assessed(paths, hbr_m=None):
    choices = Choices(hbr_m=hbr_m, method=Method.TWO_D)
    return list(assess_files(map(str, paths), Policy(), choices, lambda *result: result))


def files(orekit):
    sets = {"real": [path.read_text() for path in sorted((DATA / "cdm" / "nasa").glob("*"))]}
    sets["generated"] = list(map(to_kvn, generated()))
    for kind, texts in sets.items():
        if not texts:
            print("The reference data is not installed, so only generated files are read.")
            continue
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, f"{number}.cdm") for number in range(FILES)]
            for number, path in enumerate(paths):
                path.write_text(texts[number % len(texts)])
            race_files(f"{len(texts)} {kind}", paths, orekit)


def race_files(label, paths, orekit):
    runs = {"ours": partial(file_pcs, paths), "assess": partial(assessed, paths)}
    if orekit:
        read = [path for path in paths if reads(orekit, path)]
        if read and len(read) < len(paths):
            print(f"Orekit refuses {len(paths) - len(read)} of the {len(paths)} files, so both sides leave them out.")
            return race_files(label, read, orekit)
        if read:
            runs["Orekit"] = lambda: [orekit.file_pc(path, HBR_M) for path in paths]
        else:
            print("Orekit refuses these files.")
    seconds = race(runs, len(paths))
    show(f"KVN file to Pc, {label} messages", beside(seconds, "ms", "reach 1.5x, aim 3x"))
    if "Orekit" in runs:
        apart = differences(runs["Orekit"](), runs["ours"]())
        show("  difference from Orekit", f"median {statistics.median(apart):.0e}, worst {max(apart):.0e}")
    show("  assess --method 2d, with level and flags", f"{seconds['assess'] * 1e3:.2f} ms")
    return None


def reads(orekit, path):
    try:
        return orekit.file_pc(path, HBR_M) >= 0
    except Exception:
        return False


def main(names):
    absence = peer.absence()
    if absence:
        print(f"{absence}, so our figures stand alone.")
    orekit = None if absence else peer.Orekit()
    for name in names or ("cases", "files"):
        {"cases": cases, "files": files}[name](orekit)


if __name__ == "__main__":
    main(sys.argv[1:])
