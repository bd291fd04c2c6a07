"""Drag plans against the propagator, and a burn's highest Pc against burns of every smaller size.

Run from the project's root: python -m benchmarks.drag_and_cut_off [drag|cut-off]. The second needs the reference data.
Exits 1 if a displacement is off by over 5 %, a highest Pc by over 10 %, or a worse level is missed or made up.
"""

import sys
from datetime import timedelta

import numpy as np

import ccconsole
from ccconsole.maneuvers.displacement import burn_displacements_m
from tests.maneuvers.cases import HOUR, NOW, case_for, planner_for, state_of
from tests.maneuvers.drag_cases import CUBESAT, flown, message_at, spans_of
from tests.reference import DATA


def drag() -> bool:
    generator = np.random.default_rng(1)
    errors = []
    for number in range(24):
        orbit = {"inclination_deg": (28.5, 51.6, 97.6)[number % 3], "latitude_argument_deg": generator.uniform(0, 360)}
        message = message_at(400e3, tca=NOW + 80 * HOUR, **orbit)
        planner = case_for(message, CUBESAT).planner(NOW)
        lead_s = generator.uniform(3, 60) * 3600
        acceleration_m_s2, area_m2 = (-6e-6, CUBESAT.high_drag_area_m2) if number % 4 else (1.3e-6, 0.03)
        dv_m_s = acceleration_m_s2 * min(lead_s, 72 * 3600 - lead_s) * generator.uniform(0.05, 1.2)
        burn = planner.burns([lead_s], [(dv_m_s, 0.0, 0.0)])[0].burn
        moved_m = flown(message, spans_of(burn), area_m2)[:3] - state_of(message)[:3]
        (planned_m,) = burn_displacements_m(planner.encounter.primary, message.tca, [burn])
        errors.append(np.linalg.norm(planned_m - moved_m) / np.linalg.norm(moved_m))
        print(f"lead {lead_s / 3600:4.1f} h, {burn.attitude} for {burn.duration_s / 3600:4.1f} h: {errors[-1]:.2%}")
    print(f"{len(errors)} plans; of the displacement, median {np.median(errors):.2%}, worst {max(errors):.2%}")
    return max(errors) <= 0.05


def cut_off() -> bool:
    shares = np.linspace(0.0, 1.0, 301)[:, None]
    ratios = []
    wrong = 0
    for path in sorted((DATA / "cdm" / "nasa").glob("*.cdm")):
        message = ccconsole.read(path)[0]
        planner = planner_for(message, message.tca - timedelta(days=2))
        for burn in planner.burns([5e4, 5e4, 8e3, 8e3], [(size, 0.0, 0.0) for size in (-0.05, 0.05) * 2]):
            lead_s = np.array(burn.lead_s)
            risk = planner.judge(lead_s, shares * burn.dv_m_s, rough=True).risk
            near = np.clip(shares[np.nanargmax(risk.pc)] + np.linspace(-1, 1, 9)[:, None] / 300, 0.0, 1.0)
            ratios.append(burn.cut_off.pc / np.nanmax(planner.judge(lead_s, near * burn.dv_m_s).risk.pc))
            wrong += (risk.level.max() > max(risk.level[0], risk.level[-1])) != bool(burn.cut_off.worse)
    errors = np.abs(np.array(ratios) - 1)
    print(
        f"{len(errors)} burns; the worst errors of pc_partial: {np.sort(errors)[-3:].round(3)}; wrong levels: {wrong}"
    )
    return errors.max() <= 0.1 and not wrong


if __name__ == "__main__":
    sys.exit(0 if {"drag": drag, "cut-off": cut_off}[sys.argv[1] if sys.argv[1:] else "drag"]() else 1)
