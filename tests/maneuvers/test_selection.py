from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from ccsds_ndm.ndm_io import NdmIo

import ccconsole
from ccconsole.config.maneuver import Timeline
from ccconsole.events.deadlines import next_deadline
from ccconsole.maneuvers import force_model
from tests import flights
from tests.maneuvers.cases import FAST, HOUR, NOW, TWO_BODY, flown, kick, state_of

MESSAGE, EVENT = FAST.message(), "90001-91001"
DV, LEAD_S = (-0.03, 0.0, 0.0), 8600.0
BURN = ("--dv=-3cm/s", "--lead=8600s")
MISS_M = ccconsole.assess(flown(MESSAGE, LEAD_S, DV))["miss_m"]


@pytest.fixture
def planned(ops):
    ops.paths.config.write_text(TWO_BODY)
    ops.drop(MESSAGE)
    ops.json("decide", EVENT, "mitigate", *BURN)
    return ops


def test_a_later_decision_never_loses_the_burn(planned):
    for decision in "watch", "ignore", "track", "mitigate":
        assert planned.json("decide", EVENT, decision)[0]["burn"]["dv_m_s"] == list(DV)
    assert "still stands" in planned.run("decide", EVENT, "ignore")[2]


def test_a_burn_goes_through_its_states_and_a_slip_can_be_undone(planned):
    assert planned.json("burn", EVENT, "commanded")[0]["state"] == "commanded"
    assert "still to come" in planned.run("burn", EVENT, "executed")[2]
    assert planned.json("burn", EVENT, "cancelled") == [] and planned.row().burn_state is None
    assert planned.json("decide", EVENT, "mitigate")[0]["burn"] is None
    assert planned.json("burn", EVENT, "commanded")[0]["state"] == "commanded"
    planned.now = MESSAGE.tca - HOUR
    assert planned.json("burn", EVENT, "executed")[0]["state"] == planned.row().burn_state == "executed"


def test_a_new_burn_replaces_a_planned_one_and_adds_to_a_commanded_one(planned):
    assert planned.json("maneuver", EVENT, *BURN)[0]["miss_m"] == pytest.approx(MISS_M, abs=0.1)
    planned.json("burn", EVENT, "commanded")
    assert planned.json("maneuver", EVENT, "--dv=0", "--lead=1h")[0]["miss_m"] == pytest.approx(MISS_M, abs=0.1)
    planned.json("decide", EVENT, "mitigate", "--dv=-1cm/s", "--lead=8600s")
    both_m = ccconsole.assess(flown(MESSAGE, LEAD_S, DV, 4 / 3))["miss_m"]
    assert planned.json("burn", EVENT)[0]["miss_m"] == pytest.approx(both_m, abs=0.1)
    assert planned.json("burn", EVENT, "cancelled")[0]["state"] == "commanded"


@pytest.mark.slow
@pytest.mark.parametrize("share", [1.0, 1.02])
@pytest.mark.parametrize("state", ["planned", "commanded"])
def test_a_message_that_holds_the_burn_does_not_get_it_twice(planned, share, state):
    planned.json("burn", EVENT, state)
    update = flown(MESSAGE, LEAD_S, DV, share, ephemeris_name="POST-BURN")
    planned.drop(update)
    (burn,) = planned.json("burn", EVENT)
    assert burn["in_message"] == "yes" and burn["warning"] is None and planned.row().burn_warning is None
    assert burn["miss_m"] == pytest.approx(ccconsole.assess(update)["miss_m"], abs=0.01)
    again = BURN if state == "planned" else ("--dv=0", "--lead=1h")
    assert planned.json("maneuver", EVENT, *again)[0]["miss_m"] == pytest.approx(burn["miss_m"], rel=0.03)


def test_an_ordinary_update_gets_the_burn_added(planned):
    planned.drop(flown(MESSAGE, LEAD_S, DV, 0.03))
    (burn,) = planned.json("burn", EVENT)
    assert burn["in_message"] == "no" and burn["miss_m"] == pytest.approx(MISS_M, rel=0.05)


def test_the_operator_is_asked_when_a_message_fits_neither_prediction(planned):
    update = replace(flown(MESSAGE, LEAD_S, DV, 0.5, ephemeris_name="OPS"), created=NOW + HOUR)
    planned.drop(update)
    assert "already contain the burn?" in planned.row().burn_warning
    assert "first say whether" in planned.run("burn", EVENT, "export")[2]
    (held,) = planned.json("burn", EVENT, "--in-message", "yes")
    assert held["miss_m"] == pytest.approx(ccconsole.assess(update)["miss_m"], abs=0.01) and not held["meets_goal"]
    (lacking,) = planned.json("burn", EVENT, "--in-message", "no")
    assert lacking["miss_m"] == pytest.approx(ccconsole.assess(flown(MESSAGE, LEAD_S, DV, 1.5))["miss_m"], abs=0.5)
    assert planned.row().burn_warning is None


def test_the_table_warns_while_the_burn_misses_its_goal(planned):
    assert planned.row().burn_warning is None and " planned" in planned.text("events")
    planned.drop(replace(FAST, created=NOW - HOUR / 3, radial_m=-90.0, horizontal_m=450.0).message())
    assert planned.row().burn_warning.startswith("the burn misses its goal: Pc")
    assert "RECHECK" in planned.text("events") and "RECHECK" in planned.text("show", EVENT, "--pane", "summary")
    planned.drop(replace(FAST, created=NOW - HOUR / 9).message())
    assert planned.row().burn_warning is None


def test_a_burn_can_be_held_to_an_easier_goal(planned):
    planned.drop(replace(FAST, created=NOW - HOUR / 3, radial_m=-25.0, horizontal_m=450.0).message())
    assert planned.row().burn_warning and planned.json("burn", EVENT)[0]["level"] == "green"
    assert planned.json("burn", EVENT, "--target-pc", "1e-5")[0]["meets_goal"] and planned.row().burn_warning is None


def test_a_burn_that_leaves_the_event_red_is_warned_of_at_once(ops):
    ops.drop(MESSAGE)
    assert "It misses the goal" in ops.run("decide", EVENT, "mitigate", "--dv=1mm/s", "--lead=1h")[2]
    assert "against 1e-05" in ops.row().burn_warning


def test_a_burn_that_is_ruled_out_takes_force(ops):
    ops.paths.config.write_text("[satellites.90001]\nmax_dv_m_s = 0.02\n")
    ops.drop(MESSAGE)
    status, _, error = ops.run("decide", EVENT, "mitigate", *BURN)
    assert status == 2 and "over the greatest delta-v of 0.02 m/s" in error and ops.row().status == "new"
    assert ops.json("decide", EVENT, "mitigate", *BURN, "--force")[0]["burn"]["state"] == "planned"


def test_the_next_deadline_follows_the_timeline_and_falls_back_on_the_command_lead(ops):
    def due(hours_left):
        step, due_s, *_ = next_deadline(ops.row(), Timeline(), (MESSAGE.tca - hours_left * HOUR).timestamp())
        return step, round(MESSAGE.tca.timestamp() - due_s)

    ops.drop(MESSAGE)
    assert [due(40), due(30), due(10)] == [("assess", 36 * 3600), ("plan", 24 * 3600), ("plan", 24 * 3600)]
    assert "6h00m plan" in ops.text("events")
    ops.json("decide", EVENT, "mitigate", *BURN)
    assert [due(30), due(10)] == [("command", 19 * 3600), ("command", 8600 + 1800)]
    ops.json("burn", EVENT, "commanded")
    assert [due(17), due(10)] == [("uplink", 15 * 3600), ("burn", 8600)]


def si(vector):
    return 1e3 * np.array([getattr(vector, name).value for name in ("x", "y", "z", "x_dot", "y_dot", "z_dot")])


def until_tca_s(epoch):
    return (MESSAGE.tca - datetime.fromisoformat(epoch + "Z")).total_seconds()


@pytest.mark.slow
@pytest.mark.parametrize("held", [False, True])
def test_an_independent_reader_flies_the_opm_and_the_oem_to_the_same_place(ops, held, monkeypatch):
    monkeypatch.setattr(force_model, "Forces", partial(force_model.Forces, sun_and_moon=False))
    monkeypatch.setattr(force_model, "earth_orientation", lambda _: None)
    (ops.paths.root / "j2.txt").write_text(flights.J2_FIELD)
    ops.paths.config.write_text(flights.J2_ONLY + "mass_kg = 500\nthrust_n = 2\nisp_s = 220\n")
    ops.drop(MESSAGE)
    dv_m_s = (-0.03, 0.02, 0.01)
    ops.json("decide", EVENT, "mitigate", "--dv=-3,2,1cm/s", "--lead=8600s")
    if held:
        ops.drop(flown(MESSAGE, LEAD_S, dv_m_s, ephemeris_name="POST-BURN"))
    opm, oem, order = map(Path, ops.json("burn", EVENT, "export")[0]["files"])
    data = NdmIo().from_path(opm).body.segment.data
    (burn,) = data.maneuver_parameters
    length_s = 500 * np.linalg.norm(dv_m_s) / 2
    assert burn.man_ref_frame == "TNW" and burn.man_duration.value == pytest.approx(length_s, rel=1e-4)
    assert until_tca_s(burn.man_epoch_ignition) == pytest.approx(LEAD_S + length_s / 2, abs=2e-3)
    tangent, inward, normal = (1e3 * each.value for each in (burn.man_dv_1, burn.man_dv_2, burn.man_dv_3))
    coasting, thrusting, burned = (each.data.state_vector for each in NdmIo().from_path(oem).body.segment)
    assert until_tca_s(thrusting[0].epoch) == until_tca_s(coasting[-1].epoch) == until_tca_s(burn.man_epoch_ignition)
    assert any(np.abs(si(each) - si(data.state_vector)).max() < 1e-5 for each in coasting)
    before = flights.coast(si(data.state_vector), until_tca_s(data.state_vector.epoch) - LEAD_S)
    by_opm = flights.coast(kick(before, (tangent, normal, -inward)), LEAD_S)
    by_oem = si(next(each for each in burned if until_tca_s(each.epoch) == 0))
    wanted = (
        state_of(flown(MESSAGE, LEAD_S, dv_m_s)) if held else flights.after_burns(state_of(MESSAGE), (LEAD_S, dv_m_s))
    )
    assert np.linalg.norm((by_oem - wanted)[:3]) < 0.1 and np.linalg.norm((by_opm - wanted)[:3]) < 0.1
    assert until_tca_s(burned[-1].epoch) == -6 * 3600
    assert "V -0.030000, N +0.020000, C +0.010000 m/s" in order.read_text()


@pytest.mark.slow
def test_a_secondary_that_can_maneuver_gets_a_note(ops):
    ops.paths.config.write_text('[satellites.90001]\ncontact = "the night desk"\n')
    ops.drop(replace(FAST, secondary=replace(FAST.secondary, name="OTHERSAT", kind="PAYLOAD")).message())
    ops.json("decide", EVENT, "mitigate", "--cheapest")
    note = Path(ops.json("burn", EVENT, "export", "--output", ops.paths.root / "out")[0]["files"][-1]).read_text()
    assert "To the operator of OTHERSAT" in note and "the night desk" in note


def test_a_burn_selected_in_a_replay_is_recognised_in_a_later_message(ops):
    ops.now = MESSAGE.tca + timedelta(days=400)
    ops.drop(MESSAGE)
    ops.json("decide", EVENT, "mitigate", *BURN)
    ops.drop(flown(MESSAGE, LEAD_S, DV))
    assert ops.json("burn", EVENT)[0]["miss_m"] == pytest.approx(MISS_M, abs=0.1)
