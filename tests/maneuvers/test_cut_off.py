"""A burn that stops early, against burns of every smaller size; and the burn that is offered because it is safe."""

import re
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

import ccconsole
from ccconsole.astro.burn import Burn, Dynamics
from ccconsole.config.policy import Level
from ccconsole.workspace.clock import clock
from ccconsole.workspace.opening import open_case
from ccconsole.workspace.workspace import Workspace
from tests.maneuvers.cases import FAST, NOW, TWO_BODY, case_for, flown, in_the_way, planner_for
from tests.reference import DATA, needs_data

EVENT = "90001-91001"
AMBER = replace(FAST, radial_m=5.0, horizontal_m=690.0).message()  # one way out leads through the secondary
LEAD_S = 36000.0
SHARES = np.linspace(0.0, 1.0, 401)[:, None]


def smaller(planner, lead_s, dv_m_s):
    """The risk at 400 sizes up to this one."""
    return planner.judge(np.array(lead_s), SHARES * np.array(dv_m_s)).risk


def test_the_highest_pc_is_that_of_the_worst_smaller_burn():
    planner = planner_for(AMBER, NOW)
    burns = planner.burns([LEAD_S] * 4, [(size, 0.0, 0.0) for size in (-0.3, -0.03, 0.03, 0.3)])
    for burn in burns:
        risk = smaller(planner, LEAD_S, burn.dv_m_s)
        assert burn.cut_off.pc == pytest.approx(risk.pc.max(), rel=0.02)
        assert (burn.cut_off.worse is not None) == (risk.level.max() > Level.AMBER)
    assert sum(burn.cut_off.worse is not None for burn in burns) == 2


@pytest.mark.slow
def test_the_peak_is_there_when_that_part_of_the_burn_is_integrated():
    planner = case_for(AMBER, dynamics=Dynamics.TWO_BODY).planner(NOW, burn_error=0.0)
    burn = next(burn for burn in planner.burns([LEAD_S] * 2, [(-0.03, 0, 0), (0.03, 0, 0)]) if burn.cut_off.worse)
    stopped = ccconsole.assess(flown(AMBER, LEAD_S, burn.dv_m_s, burn.cut_off.worse.share))
    assert stopped["level"] == "red" and stopped["pc"] == pytest.approx(burn.cut_off.pc, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("size_m_s", [-0.04, 0.04])
def test_an_arc_stops_early_in_time_and_not_in_thrust(size_m_s):
    planner = planner_for(AMBER, NOW, mass_kg=260.0, thrust_n=0.001)
    (whole,) = planner.burns([LEAD_S], [(size_m_s, 0.0, 0.0)])
    lengths_s = np.linspace(0.0, whole.burn.duration_s, 201)
    leads_s = LEAD_S + (whole.burn.duration_s - lengths_s) / 2  # the same ignition
    parts = planner.judge(leads_s, size_m_s * lengths_s[:, None] / lengths_s[-1] * np.array([1.0, 0.0, 0.0]))
    assert whole.cut_off.pc == pytest.approx(parts.risk.pc.max(), rel=0.02)


def test_a_burn_of_zero_and_a_burn_after_tca_pass_through_nothing():
    planner = planner_for(AMBER, NOW)
    for burn in (Burn(NOW + timedelta(hours=1), (0.0, 0.0, 0.0)), Burn(AMBER.tca + timedelta(hours=1), (0.01, 0, 0))):
        assert planner.assess(burn).cut_off == (pytest.approx(ccconsole.assess(AMBER)["pc"], rel=1e-4), None)


@pytest.mark.slow
def test_a_burn_that_passes_through_another_event_names_it(ops):
    message = FAST.message()
    ops.paths.config.write_text(TWO_BODY + '[verification]\nspan = "1h"\n')
    ops.drop(message, in_the_way(message, LEAD_S, (0.02, 0, 0), 7200.0))
    words = ("maneuver", EVENT, "--dv=0.05", f"--lead={LEAD_S}s")
    (burn,) = ops.json(*words)
    assert burn["meets_goal"] and burn["worse_if_cut_off"] and burn["pc_partial"] > 1e-3
    assert re.search("stops early, at (39|40|41) %, it is worse than no burn: the Pc of FRAGMENT 2", ops.text(*words))
    ops.text("decide", EVENT, "mitigate", *words[2:])
    order = next(file for file in ops.json("burn", EVENT, "export")[0]["files"] if file.endswith("-order.txt"))
    assert "Take care   If it stops early" in Path(order).read_text()


@pytest.mark.slow
def test_the_cheapest_safe_burn_is_offered_beside_one_that_is_not(ops):
    message = FAST.message()
    ops.paths.config.write_text(TWO_BODY)
    ops.drop(message)
    words = ("maneuver", EVENT, "--cheapest", "--min-lead=42600s", "--max-lead=43800s")
    alone = ops.json(*words)[0]
    ops.drop(in_the_way(message, alone["lead_s"], np.array(alone["dv_m_s"]) / 2, 72000.0))
    offers = ops.json(*words)
    assert offers[0]["worse_if_cut_off"] and offers[0]["pc_partial"] > 1e-3
    safe = next(burn for burn in offers if burn["meets_goal"] and not burn["worse_if_cut_off"])
    assert f"safe at every size is {safe['dv_m_s'][0] * 100:+.4g} cm/s" in ops.text(*words)
    workspace = Workspace(ops.paths, clock(ops.now))
    planner = open_case(workspace, workspace.event(EVENT)).planner(ops.now)
    assert planner.judge(np.array(safe["lead_s"]), SHARES * safe["dv_m_s"]).effects[0].level.max() == Level.GREEN
    sizes_m_s = np.array([-1.0, 1.0])[:, None] * np.linspace(0.0, abs(safe["dv_m_s"][0]) / 1.03, 40)
    grid = planner.judge(np.linspace(42600, 43800, 12)[:, None, None], sizes_m_s[..., None] * np.eye(3)[0], rough=True)
    assert not np.any((grid.shortfall <= 0) & (np.maximum.accumulate(grid.effects[0].level, axis=-1) == Level.GREEN))


@needs_data
@pytest.mark.slow
def test_the_fault_through_the_peak_is_said(ops):
    ops.now = datetime.fromisoformat("2026-03-13T06:00Z")
    words = ("maneuver", DATA / "faults" / "through-the-peak" / "a.cdm", "--dv=-1.205cm/s", "--lead=15h")
    assert ops.json(*words)[0]["pc_partial"] == pytest.approx(1.2e-2, rel=0.25)
    assert "it is worse than no burn: Pc goes from 6.6e-05 to 1.4e-02, red." in ops.text(*words)
