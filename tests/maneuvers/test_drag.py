"""Differential drag, from the search to the order."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import pytest

import ccconsole
from ccconsole.astro.burn import Attitude
from ccconsole.config.maneuver import SearchRequest
from ccconsole.config.spacecraft import Blackout
from ccconsole.maneuvers.advice import advise
from ccconsole.maneuvers.displacement import burn_displacements_m
from ccconsole.maneuvers.reach import cheapest_to_reach
from tests.maneuvers.cases import FAST, HOUR, NOW, case_for, state_of, with_state
from tests.maneuvers.drag_cases import CUBESAT, flown, message_at, spans_of

EVENT = "90001-91001"
SATELLITE = '[verification]\nspan = "1h"\n[satellites.90001]\n'
TWO_AREAS = SATELLITE + "mass_kg = 5\nhigh_drag_area_m2 = 0.2\nlow_drag_area_m2 = 0.06\n"


LOW = message_at(400e3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dv_m_s", "lead_h", "area_m2", "blackouts"),
    [
        (-0.1, 10, 0.2, ()),
        (-0.004, 12, 0.2, ()),  # a small part of a revolution, so the local density matters
        (0.02, 10, 0.03, ()),
        (-0.1, 10, 0.2, (Blackout(NOW, NOW + HOUR, every_s=3 * 3600.0),)),
    ],
)
def test_a_plan_at_400_km_agrees_with_the_propagator(dv_m_s, lead_h, area_m2, blackouts):
    planner = case_for(LOW, replace(CUBESAT, blackouts=blackouts)).planner(NOW)
    (planned,) = planner.burns([lead_h * 3600.0], [(dv_m_s, 0.0, 0.0)])
    assert not planned.violations and (len(planned.burn.spans_s) > 1) == bool(blackouts)
    moved_m = flown(LOW, spans_of(planned.burn), area_m2)[:3] - state_of(LOW)[:3]
    (planned_m,) = burn_displacements_m(planner.encounter.primary, LOW.tca, [planned.burn])
    assert np.linalg.norm(planned_m - moved_m) < 0.02 * np.linalg.norm(moved_m)


def test_the_message_s_sedr_sets_the_density_but_not_far_above_the_model():
    def length_s(sedr_w_kg):
        planner = case_for(message_at(400e3, sedr_w_kg), CUBESAT).planner(NOW)
        return planner.burns([15 * 3600.0], [(-0.1, 0.0, 0.0)])[0].burn.duration_s

    acceleration_m_s2 = (0.2 / 0.06 - 1) * 0.005 / 7670
    assert length_s(0.005) == pytest.approx(0.1 / acceleration_m_s2, rel=0.03)
    assert length_s(50.0) == pytest.approx(length_s(None) / 2, rel=0.15)
    assert length_s(0.0) == length_s(None)


@pytest.mark.slow
def test_the_density_s_error_is_the_plan_s():
    def best(density_error):
        planner = case_for(LOW, replace(CUBESAT, density_error=density_error)).planner(NOW)
        return advise(replace(planner, forces=None), SearchRequest()).best

    sure = best(0.0)
    assert sure.meets_goal and sure.burn.attitude in Attitude
    assert best(0.2).size_m_s > 1.5 * sure.size_m_s


@pytest.mark.slow
def test_a_drag_plan_is_selected_scheduled_verified_and_ordered(ops):
    ops.paths.config.write_text(TWO_AREAS)
    ops.drop(LOW)
    (event,) = ops.json("decide", EVENT, "mitigate", "--cheapest")
    assert "It turns to high drag at 03-13" in ops.text("burn", EVENT)
    (verified,) = ops.json("verify", EVENT)
    best = verified["planned"]
    assert event["level"] == "red" and event["scheduled"]["pc"] == pytest.approx(best["pc"], rel=1e-3)
    (order,) = ops.json("schedule", "90001")
    assert (order["attitude"], order["duration_s"]) == ("high drag", best["duration_s"])
    assert verified["meets_goal"] and not verified["flown"]["ruled_out"]
    files = ops.json("burn", EVENT, "export")[0]["files"]
    lines = Path(next(file for file in files if file.endswith("-order.txt"))).read_text().splitlines()
    turns = [line[12:].split(" to ") for line in lines if line.startswith("Turn")]
    assert [attitude for _, attitude in turns] == ["high drag", "the usual attitude"]
    state = flown(LOW, [[datetime.fromisoformat(time).timestamp() for time, _ in turns]], 0.2)
    assert ccconsole.assess(with_state(LOW, state))["miss_m"] == pytest.approx(best["miss_m"], rel=0.03)
    status, _, error = ops.run("burn", EVENT, "commanded")
    assert status == 0, error
    status, _, error = ops.run("decide", EVENT, "mitigate", "--dv=-0.002", f"--lead={best['lead_s']}")
    assert status and "during another burn" in error


@pytest.mark.slow
def test_thin_air_is_named(ops):
    ops.paths.config.write_text(TWO_AREAS)
    ops.drop(message_at(900e3))
    status, _, error = ops.run("decide", EVENT, "mitigate", "--cheapest")
    assert status and "the air, which is too thin at 900 km" in error


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--dv=0.01", "--lead=10h"], "no attitude gives that direction"),
        (["--dv=-0.01,0.01,0", "--lead=10h"], "no attitude gives that direction"),
        (["--dv=-50", "--lead=10h"], "too thin"),
        (["--dv=-0.1", "--lead=30min"], "would not be over by TCA"),
        (["--dv=-0.01", "--lead=10h", "--duration=1h"], "leave out the duration"),
    ],
)
def test_what_no_attitude_gives_is_refused_even_by_force(ops, words, cause):
    ops.paths.config.write_text(TWO_AREAS)
    ops.drop(LOW)
    status, _, error = ops.run("decide", EVENT, "mitigate", "--force", *words)
    assert status and cause in error


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("high_drag_area_m2 = 1\nlow_drag_area_m2 = 0.5", "needs mass_kg"),
        ("mass_kg = 5\nhigh_drag_area_m2 = 1", "needs low_drag_area_m2 or area_m2"),
        ("mass_kg = 5\nhigh_drag_area_m2 = 1\nlow_drag_area_m2 = 2", "in that order"),
        ("mass_kg = 5\nlow_drag_area_m2 = 2", "not all the same"),
        ("mass_kg = 5\nmaneuverable = false\nhigh_drag_area_m2 = 1\narea_m2 = 0.5", "maneuverable = false"),
    ],
)
def test_areas_that_make_no_sense_are_refused(ops, keys, cause):
    ops.paths.config.write_text(SATELLITE + keys)
    status, _, error = ops.run("events")
    assert status and cause in error and "_drag_area_m2" in error


def test_the_b_plane_map_has_only_what_the_attitudes_give():
    planner = case_for(LOW, replace(CUBESAT, low_drag_area_m2=0.06)).planner(NOW)
    there, back = (burn.plane_m for burn in planner.burns([36000.0] * 2, [(-0.02, 0.0, 0.0), (0.02, 0.0, 0.0)]))
    reach = cheapest_to_reach(planner, np.array([there, back]), np.array([50.0, 5.0]), "V", (30000.0, 40000.0), 1.0)
    assert reach.reached.tolist() == [True, False] and reach.dv_m_s[0, 0] == pytest.approx(-0.02, rel=0.2)


def test_a_burn_that_is_added_by_hand_needs_its_duration(ops):
    ops.paths.config.write_text(TWO_AREAS)
    ops.drop(LOW)
    words = ("schedule", "90001", "--add", "--epoch=2026-03-13T06:00", "--dv=-0.01")
    status, _, error = ops.run(*words)
    assert status and "give its duration" in error
    assert ops.json(*words, "--duration=1h")[0]["duration_s"] == 3600


@pytest.mark.slow
def test_tracking_confirms_a_plan_that_thinner_air_left_short_and_judges_what_was_flown(ops):
    ops.paths.config.write_text(TWO_AREAS)
    ops.drop(replace(LOW, created=NOW - HOUR))
    ops.text("decide", EVENT, "mitigate", "--dv=-0.08", "--lead=22h", "--target-pc=1e-6")
    ops.text("burn", EVENT, "commanded")
    (order,) = ops.json("schedule", "90001")
    middle_s = datetime.fromisoformat(order["epoch"]).timestamp()
    state = flown(LOW, [[middle_s - order["duration_s"] / 2, middle_s + order["duration_s"] / 2]], 0.06 + 0.7 * 0.14)
    later = replace(FAST, created=NOW + 20 * HOUR).message()
    ops.drop(replace(with_state(LOW, state, tracking=later.objects[0].tracking), created=later.created, message_id="2"))
    (order,) = ops.json("schedule", "90001")
    assert order["tracking"] == "confirmed" and order["delivered"] == pytest.approx(0.7, abs=0.03)
