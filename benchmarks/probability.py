"""Accuracy and speed of the probability methods.

Run from the project's root: python -m benchmarks.probability [COUNT], for COUNT generated encounters of each kind.
The figures on real messages need the reference data (see tests/reference.py). Times are of the processor.
"""

import sys
import time
import timeit
from functools import partial

import numpy as np

from ccconsole.maneuvers.displacement import apply_burn
from ccconsole.probability.encounter import Principal
from ccconsole.probability.monte_carlo import pc_monte_carlo
from ccconsole.probability.pc_2d import pc_2d
from ccconsole.probability.pc_3d.integral import pc_3d, pc_3d_fast
from ccconsole.probability.pc_3d.linearity import Doubt, straight_line_doubt
from tests.probability.generated import KINDS, generated, stacked
from tests.probability.independent import real_encounter
from tests.reference import DATA, expected

FLOOR = 1e-10  # methods are compared where either exceeds this
RADII_M = (3.0, 10.0, 30.0)


def best_s(function, *arguments, number=1, repeat=3):
    return (
        min(timeit.repeat(partial(function, *arguments), timer=time.process_time, number=number, repeat=repeat))
        / number
    )


def errors(found, true):
    return np.abs(np.array(found, dtype=float) / np.array(true, dtype=float) - 1.0)


def errors_above_floor(found, true, chosen):
    judged = chosen & (np.maximum(found, true) > FLOOR)
    return errors(found[judged], true[judged])


def show(label, text):
    print(f"{label:<42}{text}", flush=True)


def straight_line():
    *parts, hbr_m, true = np.array([list(map(float, row.values())) for row in expected("bplane")]).T
    case = Principal(*parts)
    each_us = best_s(pc_2d, case, hbr_m, number=10, repeat=20) / len(true) * 1e6
    show(
        f"2D Pc, {len(true):,} geometries",
        f"worst error {errors(pc_2d(case, hbr_m), true).max():.0e}, {each_us:.2f} us a case",
    )
    alone_s = best_s(pc_2d, Principal(*(part[0] for part in parts)), hbr_m[0], number=200, repeat=20)
    show("2D Pc, one case alone", f"{alone_s * 1e6:.0f} us")


def nasa():
    rows = expected("nasa")
    cases = [(real_encounter(f"nasa/{row['file']}"), float(row["hbr_m"])) for row in rows]
    true = {name: np.array([float(row[name]) for row in rows]) for name in ("pc_2d", "nc_3d", "mc_low", "mc_high")}
    straight = [pc_2d(encounter.principal, hbr_m) for encounter, hbr_m in cases]
    curved = [pc_3d(*case).pc for case in cases]
    holds = np.array([straight_line_doubt(*case) for case in cases]) == Doubt.HOLDS
    curved_ms = 1e3 * np.median([best_s(pc_3d, *case) for case in cases])
    doubt_ms = 1e3 * np.median([best_s(straight_line_doubt, *case, number=5, repeat=5) for case in cases])
    show(f"NASA's {len(rows)}, straight line", f"worst error {errors(straight, true['pc_2d']).max():.0e}")
    show("  curvilinear", f"worst error {errors(curved, true['nc_3d']).max():.2%}, median {curved_ms:.1f} ms")
    worst = errors(np.where(holds, straight, curved), true["nc_3d"]).max()
    show("  auto", f"worst error {worst:.2%}, straight line kept on {holds.sum()}, its test {doubt_ms:.2f} ms")
    good = 0
    seconds = []
    for case, low, high in zip(cases, true["mc_low"], true["mc_high"], strict=True):
        start = time.process_time()
        found = pc_monte_carlo(*case)
        seconds.append(time.process_time() - start)
        good += found.reached and found.low <= high and found.high >= low
    show("  Monte Carlo", f"{good} reach 5 % and overlap NASA's interval, slowest {max(seconds):.1f} s")
    return cases


def alfano():
    for number, row in enumerate(expected("alfano"), 1):
        case = real_encounter(f"alfano/{row['file']}"), float(row["hbr_m"]), float(row["span_s"])
        found = pc_3d(*case)
        sampled = pc_monte_carlo(*case, precision=0.02)
        true = float(row["mc"])
        text = f"curvilinear {found.pc / true - 1:+.1%}, Monte Carlo {sampled.pc / true - 1:+.1%}"
        show(f"Alfano's case {number}", text + ", open-ended" * bool(found.open_ended))


def maps(label, cases):
    leads_s = np.linspace(600, 86400, 100)[:, None]
    dvs_m_s = np.outer(np.linspace(-0.05, 0.05, 100), [1, 0, 0])
    rng = np.random.default_rng(0)
    seconds = []
    found = []
    for encounter, hbr_m in cases:
        start = time.process_time()
        fast = pc_3d_fast(apply_burn(encounter, leads_s, dvs_m_s, 0.05).encounter, hbr_m)
        seconds.append(time.process_time() - start)
        row, column = rng.integers(100, size=(2, 200))
        full = pc_3d(apply_burn(encounter, leads_s[row, 0], dvs_m_s[column], 0.05).encounter, hbr_m)
        found.extend(errors_above_floor(fast.pc[row, column], full.pc, full.converged))
    speed = f"median {np.median(seconds):.1f} s, slowest {max(seconds):.1f} s"
    show(f"100x100 burns, {label}", f"{speed}, worst of {len(found):,} cells {max(found):.1%}")


def stress(count):
    kept = []
    coarse = []
    failed = 0
    for kind in KINDS:
        for first, hbr_m in enumerate(RADII_M):
            many = stacked([generated(kind, seed).encounter for seed in range(first, count, len(RADII_M))])
            full = pc_3d(many, hbr_m)
            holds = straight_line_doubt(many, hbr_m) == Doubt.HOLDS
            kept.extend(errors_above_floor(pc_2d(many.principal, hbr_m), full.pc, holds & full.converged))
            coarse.extend(errors_above_floor(pc_3d_fast(many, hbr_m).pc, full.pc, full.converged))
            failed += (~full.converged).sum()
    show(f"{count * len(KINDS):,} generated encounters", f"{failed} do not converge")
    show("  straight line where it is kept", f"worst of {len(kept):,} {max(kept):.1%}")
    show("  coarse grids", f"{np.sum(np.array(coarse) > 0.1)} of {len(coarse):,} beyond 10 %, worst {max(coarse):.1%}")


def main():
    if DATA.is_dir():
        straight_line()
        cases = nasa()
        alfano()
        maps("a third of NASA's", cases[1::3])
    else:
        print("The reference data is not installed, so only generated encounters are measured.")
        maps("generated", [generated(kind, 0) for kind in KINDS])
    stress(int(sys.argv[1]) if len(sys.argv) > 1 else 300)


if __name__ == "__main__":
    main()
