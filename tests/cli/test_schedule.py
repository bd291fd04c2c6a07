"""Recording burns and their states, and what is refused."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from ccconsole.demo.conjunctions import Craft
from ccconsole.formats.values import iso
from tests.clock import START
from tests.flights import after_burns, closest
from tests.maneuvers.cases import state_of
from tests.samples import HOUR, NOW, RED, update, write_messages

EVENT = "90001-91001"
SELECT = "decide", EVENT, "mitigate", "--dv=2cm/s", "--lead=6h"
EPOCH = RED.tca - 6 * HOUR
ROUTINE = RED.tca - 20 * HOUR
FLEET = "[satellites.90001]\n"


def configure(ops, dv_m_s=None, epoch=ROUTINE, more=""):
    burn = f"regular_burns = [{{ epoch = {iso(epoch)}, dv_m_s = {dv_m_s}{more} }}]\n" if dv_m_s else ""
    (ops / "ccconsole.toml").write_text(FLEET + burn)


def burns(command, now=NOW):
    return command("schedule", "90001", "--json", now=now).json


def states(command, now=NOW):
    return [(burn["dv_m_s"][0], burn["state"]) for burn in burns(command, now)]


@pytest.fixture(autouse=True)
def red(ops, command):
    configure(ops)
    write_messages(ops / "inbox", red=RED)
    assert command("ingest").status == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("schedule", "4242", "--add", "--epoch", iso(EPOCH), "--dv=0.01"), "not one of your satellites"),
        (("schedule", "90001", "--add", "--epoch", "2062-03-13T00:00", "--dv=0.01"), "over a year from now"),
        (("schedule", "90001", "--add", "--epoch", iso(EPOCH), "--dv=2cm/s"), "already in the schedule, as B1"),
        (("schedule", "90001", "--add", "--dv=0.01"), "--epoch"),
        (("burn", EVENT, "executed"), "still to come"),
        (("burn", EVENT, "failed"), "still to come"),
        (("burn", EVENT, "commanded", "--dv=0.01"), "--dv goes with executed"),
        (("burn", "B7", "commanded"), "there is no burn B7"),
    ],
)
def test_bad_input_is_refused_and_records_nothing(command, words, cause):
    command(*SELECT)
    before = burns(command)
    result = command(*words)
    assert (result.status, cause in result.err) == (2, True), result.err
    assert burns(command) == before


@pytest.mark.parametrize(("first", "second"), [("cancelled", "executed"), ("executed", "cancelled")])
def test_a_state_that_contradicts_the_last_is_refused(command, first, second):
    command(*SELECT)
    later = EPOCH + HOUR
    assert command("burn", "B1", first, now=later).status == 0
    assert command("burn", "B1", second, now=later).status == 2
    assert states(command, later) == [(0.02, first)]


def test_a_configured_burn_that_is_changed_before_its_epoch_is_cancelled_and_kept(ops, command):
    for dv_m_s in (0.01, 0.012, None):
        configure(ops, dv_m_s, START + 5 * HOUR)
        found = states(command, None)
    assert found == [(0.01, "cancelled"), (0.012, "cancelled")]


def test_a_station_keeping_burn_is_changed_to_avoid_an_event_and_returns_if_that_is_cancelled(ops, command):
    configure(ops, 0.004, more=', move = "2h", resize = 0.9')
    assert command("events", "--json").json[0]["scheduled"]["pc"] > 1e-9
    (event,) = command("decide", EVENT, "mitigate", "--station-keeping", "--json").json
    changed = event["burn"]
    lead_s = (RED.tca - datetime.fromisoformat(changed["epoch"])).total_seconds()
    message = RED.message()
    _, miss_m = closest(after_burns(state_of(message), (lead_s, changed["dv_m_s"])), state_of(message, 1))
    assert event["scheduled"]["miss_m"] == pytest.approx(miss_m, rel=0.01)
    assert event["scheduled"]["pc"] < 1e-9 and not event["open"]
    by_id = {burn["id"]: burn for burn in burns(command)}
    assert (changed["purpose"], by_id["B1"]["replaced_by"]) == ("station_keeping", changed["id"])

    assert command("maneuver", EVENT, "--cheapest", "--json").json[0]["dv_m_s"] == [0, 0, 0]
    command("burn", EVENT, "cancelled")
    assert {burn["id"]: burn["state"] for burn in burns(command)} == {"B1": "planned", changed["id"]: "cancelled"}
    assert command("events", "--json").json[0]["open"]


def test_with_no_station_keeping_burn_to_change_nothing_is_decided(command):
    result = command("decide", EVENT, "mitigate", "--station-keeping")
    assert (result.status, "regular_burns" in result.err) == (2, True)
    assert command("events", "--json").json[0]["status"] == "new"


def test_a_return_burn_is_judged_against_later_events_and_warns_when_its_origin_is_cancelled(ops, command):
    command(*SELECT)
    (back,) = command("burn", EVENT, "return", "--json").json
    assert back["purpose"] == "return" and back["dv_m_s"][0] == pytest.approx(-0.02, rel=1e-3)
    epoch = datetime.fromisoformat(back["epoch"])
    assert RED.tca < epoch < RED.tca + 3 * HOUR
    assert "already has its return" in command("burn", EVENT, "return").err

    later = update(RED, 0, tca=RED.tca + 10 * HOUR, secondary=Craft("91009", "LATER"))
    write_messages(ops / "inbox", later=later)
    command("ingest")
    flown = [((later.tca - EPOCH).total_seconds(), (0.02, 0, 0)), ((later.tca - epoch).total_seconds(), back["dv_m_s"])]
    _, miss_m = closest(after_burns(state_of(later.message()), *flown), state_of(later.message(), 1))
    (event,) = command("events", "--filter", "later", "--json").json
    assert event["scheduled"]["miss_m"] == pytest.approx(miss_m, rel=0.02)

    command("burn", EVENT, "cancelled")
    assert "returns from B1, which is cancelled" in command("burn", back["id"]).words


def test_a_return_that_is_asked_for_late_is_still_to_come(command):
    command(*SELECT)
    now = RED.tca + timedelta(days=1)
    command("burn", EVENT, "executed", now=now)
    out, back = command("burn", EVENT, "return", "--slot", "--json", now=now).json
    assert now + HOUR < datetime.fromisoformat(out["epoch"]) < datetime.fromisoformat(back["epoch"])
    assert 0.02 + out["dv_m_s"][0] + back["dv_m_s"][0] == pytest.approx(0, abs=1e-5)


def test_a_long_burn_that_is_under_way_is_stopped_with_its_achieved_delta_v_and_not_cancelled(command):
    command(*SELECT, "--duration=2h")
    command("burn", "B1", "commanded")
    during = EPOCH - HOUR / 2
    for page in (("show", EVENT, "--pane", "summary"), ("handover",)):
        assert "The burn is under way, and ends in 1h30m" in command(*page, now=during).words
    for state in ("cancelled", "executed"):
        result = command("burn", "B1", state, now=during)
        assert (result.status, "under way" in result.err, "delta-v achieved" in result.err) == (2, True, True)
    assert command("burn", "B1", "executed", "--dv=0.5mm/s", now=during).status == 0
    (event,) = command("events", "--filter", "open", "--json", now=during).json
    assert (event["level"], event["burn"]["achieved_dv_m_s"]) == ("red", [0.0005, 0.0, 0.0])
    for page in (("show", EVENT, "--pane", "summary"), ("handover",), ("schedule", "90001")):
        assert "executed, +0.05 cm/s achieved" in command(*page, now=during).words


def test_a_long_burn_can_be_cancelled_until_its_ignition_and_the_answer_says_so(command):
    command(*SELECT, "--duration=2h")
    command("burn", "B1", "commanded")
    said = command("burn", EVENT, "cancelled", now=EPOCH - HOUR).words
    assert "Burn B1: +2 cm/s" in said and "cancelled. No burn is selected now." in said


def test_a_burn_of_seconds_has_its_length_and_the_handover_names_its_satellite(command):
    command(*SELECT, "--duration=40s")
    assert "+2 cm/s over 40 s" in command("schedule", "90001").words
    assert f"{RED.primary.name} B1: +2 cm/s" in command("handover").words


def test_the_total_for_the_week_says_when_a_maximum_pc_counts_in_it(ops, command):
    assert "maximum Pc" not in command("schedule", "90001").words
    write_messages(ops / "inbox", diluted=replace(RED, secondary=Craft("91002", "HAZY", sigmas_m=(200, 2000, 150))))
    command("ingest")
    assert "such as the maximum Pc of a diluted one" in command("schedule", "90001").words


def test_a_burn_raises_no_warning_on_an_event_that_is_remote_with_it_and_without(ops, command):
    write_messages(ops / "inbox", far=replace(RED, secondary=Craft("91002", "FAR"), radial_m=3000.0))
    command("ingest")
    command("schedule", "90001", "--add", "--epoch", iso(EPOCH), "--dv=-2cm/s")
    assert "Moved by the schedule (a note)" in command("show", "90001-91002", "--pane", "quality").words
