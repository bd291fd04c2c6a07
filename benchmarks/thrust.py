"""Burns of a real thruster: the model against Orekit, the search against `verify` and a dense grid, and its speed.

Run from the project's root: python -m benchmarks.thrust [orekit|speed|grid] [FILE...]. It needs the reference data, or
for `grid` some message files. Times are of the process's CPU. Exits 1 if a figure misses its bound.
"""

import math
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from datetime import timedelta
from io import StringIO
from pathlib import Path

import numpy as np

import ccconsole
from benchmarks.planning import run_jobs
from ccconsole.cli.main import main
from ccconsole.config.maneuver import SearchRequest
from ccconsole.config.spacecraft import Spacecraft
from ccconsole.maneuvers.advice import Advice, advise
from ccconsole.maneuvers.lattice import estimate_grid
from ccconsole.maneuvers.planner import Planner
from ccconsole.maneuvers.trade_spaces import epoch_space
from ccconsole.workspace.clock import clock
from ccconsole.workspace.maneuvers.verify import verify
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.paths import WorkspacePaths
from ccconsole.workspace.workspace import Workspace
from tests.maneuvers.cases import case_for
from tests.reference import DATA, expected, real_message

THRUSTERS: dict[str, dict[str, float]] = {"impulse": {}, "1e-5 m/s2": {"mass_kg": 500.0, "thrust_n": 0.005}}
WINDOWS = {"timeline": SearchRequest(), "3 days": SearchRequest(max_lead_s=3 * 86400.0)}
SEARCH_BOUNDS_S = {"impulse": 1.0, "1e-5 m/s2": 3.0}
MAP_BOUND_S = 0.15
MISS_BOUND_M = 5.0
PC_BOUND = 0.05
DEAREST = 1.03
_LEADS_PER_REVOLUTION = 32
_SHARES = np.linspace(-1.0, 1.0, 67)  # of the size that is tried


def orekit(_: list[str]) -> bool:
    """The worst differences from the reference burns, by the 2D Pc and with no burn error."""
    within = True
    for name, dynamics in (("burns", "two-body"), ("arcs", "two-body"), ("j2", "j2")):
        errors = []
        for row in expected(name):
            (burn,) = ccconsole.plan(
                real_message(f"nasa/{row['file']}"),
                dv_m_s=float(row["dv_m_s"]),
                lead_s=float(row["lead_s"]),
                duration_s=float(row.get("duration_s", 0)) or None,
                dynamics=dynamics,
                method="2d",
                burn_error=0,
            )
            radial_m = burn["rtn_m"][0] - float(row.get("radial_m", "nan"))
            pc = float(row["pc_2d"])
            errors.append((burn["miss_m"] - float(row["miss_m"]), radial_m, burn["pc"] / pc - 1 if pc > 1e-12 else 0))
        miss_m, radial_m, share = np.abs(errors).max(axis=0)
        print(f"{name:<6}{len(errors)} burns: miss {miss_m:.2f} m, radial {radial_m:.2f} m, Pc over 1e-12 {share:.2%}")
        within &= bool(miss_m <= MISS_BOUND_M and share <= PC_BOUND)
    return within


def grid_beats(planner: Planner, advice: Advice, size_m_s: float) -> bool:
    """Whether any burn on a grid of up to this size meets the goal by the full method, within the same window."""
    leads = advice.window
    count = math.ceil(_LEADS_PER_REVOLUTION * (leads.max_lead_s - leads.min_lead_s) / planner.period_s)
    lead_s = np.linspace(leads.min_lead_s, leads.max_lead_s, max(count, 200))
    dv_m_s = size_m_s * _SHARES[:, None, None] * np.array([1.0, 0.0, 0.0])
    lead_s, dv_m_s = np.broadcast_to(lead_s, (len(_SHARES), len(lead_s))), np.repeat(dv_m_s, len(lead_s), axis=1)
    near = planner.judge(lead_s, dv_m_s, True, estimate_grid).shortfall <= 0.05
    near &= lead_s + planner.thrust(lead_s, dv_m_s).firings.before_s <= leads.max_ignition_s
    for barred in planner.violations(lead_s, dv_m_s).values():
        near &= ~barred
    return bool(near.any() and np.any(planner.judge(lead_s[near][-300:], dv_m_s[near][-300:]).shortfall <= 0))


def grid(paths: list[str]) -> bool:
    offered = missed = searches = beaten = unmet = 0
    for path in map(Path, paths) if paths else sorted((DATA / "cdm" / "nasa").glob("*.cdm")):
        (message,) = ccconsole.read(path)
        now = message.tca - timedelta(days=4)
        for thruster, keys in THRUSTERS.items():
            case = case_for(message, Spacecraft(**keys))
            planner = case.planner(now)
            for window, request in WINDOWS.items():
                start = time.process_time()
                advice = advise(planner, request)
                took_s = time.process_time() - start
                burns = [burn for burn in advice.burns if burn.meets_goal and burn.size_m_s]
                if not burns:
                    unmet += bool(advice.limits)
                    print(f"{path.stem[:29]} {thruster:<10}{window:<9} {advice.limits or 'no burn is needed'}")
                    continue
                failures = sum(not verify(case, planner, burn.burn, (), now).full_force.meets_goal for burn in burns)
                is_beaten = grid_beats(planner, advice, burns[0].size_m_s / DEAREST)
                offered += len(burns)
                missed += failures
                searches += 1
                beaten += is_beaten
                verdict = f"{len(burns)} offered, {failures} miss{', BEATEN' if is_beaten else ''}"
                best = f"{burns[0].dv_m_s[0]:+9.5f} m/s at {burns[0].lead_s:6.0f} s"
                print(f"{path.stem[:29]} {thruster:<10}{window:<9}{best} in {took_s:5.2f} s; {verdict}", flush=True)
    print(f"{missed} of {offered} offered burns miss their goal under verify; {unmet} searches found none")
    print(f"in {beaten} of {searches} searches, the first burn costs over 3 % more than the grid's best")
    return searches > 0 and not (missed or beaten)


def cpu_s(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def speed(_: list[str]) -> bool:
    """Each figure is the best of three runs, each on a newly opened event."""
    files = sorted((DATA / "cdm" / "week").iterdir())
    within = True
    for thruster, keys in THRUSTERS.items():
        with tempfile.TemporaryDirectory() as folder:
            paths = WorkspacePaths(Path(folder)).create()
            satellite_id = ccconsole.read(files[0])[0].objects[0].id
            lines = [f"[satellites.{satellite_id}]", *(f"{key} = {value}" for key, value in keys.items())]
            paths.config.write_text("\n".join(lines))
            with redirect_stdout(StringIO()):
                main(["ingest", *map(str, files), "--workspace", folder])
            red = max(Workspace(paths).rows(), key=lambda row: row.pc or 0.0)
            now = Workspace(paths).event(red.id).updates[-1].assessment.created
            searches_s = []
            maps_s = []
            for _run in range(3):
                workspace = Workspace(paths, clock(now))
                case = open_case(workspace, workspace.event(red.id))
                searches_s.append(cpu_s(lambda: case.advice(case.planner(now), SearchRequest())))  # noqa: B023
                planner = case.planner(now)
                advice = case.advice(planner, SearchRequest())
                alone = case_for(case.message, case.spacecraft).planner(now)
                leads_s = advice.window.min_lead_s, advice.window.max_lead_s
                reach_m_s = 1.5 * advice.burns[0].size_m_s
                maps_s.append(cpu_s(lambda: epoch_space(alone, "V", leads_s, reach_m_s, (100, 100))))  # noqa: B023
            among_s = cpu_s(lambda: epoch_space(planner, "V", leads_s, reach_m_s, (100, 100)))  # noqa: B023
            others = len({event.event_id for event in advice.burns[0].others} - {red.id})
            print(
                f"{thruster:<10} the cheapest burn among {others} other events: {min(searches_s):.2f} s; "
                f"a 100x100 map: {1000 * min(maps_s):.0f} ms, and {1000 * among_s:.0f} ms with those events"
            )
            within &= min(searches_s) <= SEARCH_BOUNDS_S[thruster] and min(maps_s) <= MAP_BOUND_S
    return within


if __name__ == "__main__":
    sys.exit(run_jobs({"orekit": orekit, "speed": speed, "grid": grid}))
