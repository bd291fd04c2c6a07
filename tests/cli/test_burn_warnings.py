"""A burn's warnings go with it to every place that shows it."""

import re

import pytest

from ccconsole.formats.values import iso
from tests.flights import GRAZE, PAIR, catalogue_text, partners_oem
from tests.samples import AMBER, HOUR, RED, update, write_messages

EVENT = "90001-91001"
BURN = "--dv=2cm/s", "--lead=6h"


@pytest.fixture
def arrive(ops, command):
    (ops / "ccconsole.toml").write_text('[satellites.90001]\n[verification]\nspan = "1h"\n')
    (ops / "inbox/all.tle").write_text(catalogue_text())

    def run(**conjunctions):
        write_messages(ops / "inbox", **conjunctions)
        assert command("ingest").status == 0

    return run


def verification(command):
    (in_event,) = (event["burn"] for event in command("events", "--json").json if event["id"].startswith(EVENT))
    (in_schedule,) = (burn for burn in command("schedule", "--json").json if burn["id"] == in_event["id"])
    assert in_event["verification"] == in_schedule["verification"]
    found = in_event["verification"]
    return found and (found["finding"], found["outdated"])


def places_without(command, ops, event, warning):
    command("burn", event, "export", "--output", "out")
    texts = {"order": next((ops / "out").glob("*-order.txt")).read_text()}
    for name in ("txt", "xml", "html"):
        command("report", event, "--output", f"report.{name}")
        texts[name] = (ops / f"report.{name}").read_text()
    for words in (("show", event, "--pane", "summary"), ("burn", event), ("schedule", event[:5]), ("handover",)):
        texts[words[0]] = command(*words).out
    texts["maneuver"] = command("maneuver", event, "--cheapest").out
    return [name for name, text in texts.items() if warning not in " ".join(text.split())]


@pytest.mark.slow
def test_a_burn_that_is_not_verified_says_so_everywhere(arrive, command, ops):
    arrive(red=RED)
    assert "not verified" in command("decide", EVENT, "mitigate", *BURN).err
    assert places_without(command, ops, EVENT, "is not verified") == []


@pytest.mark.slow
def test_a_verification_is_outdated_by_a_new_message_or_a_changed_schedule_alone(arrive, command):
    arrive(red=RED)
    command("decide", EVENT, "mitigate", *BURN)
    assert verification(command) is None
    command("verify", EVENT, "--hbr", "1")
    command("verify", EVENT, "--dv=3cm/s", "--lead=6h")
    assert verification(command) is None

    command("verify", EVENT)
    command("burn", EVENT, "commanded")
    arrive(other=AMBER)
    assert verification(command) == ("clear", False)
    assert command("burn", EVENT, "--json").json[0]["warnings"] == []
    assert "verified the burn (clear)" in command("show", EVENT, "--pane", "journal").words

    arrive(newer=update(RED, radial_m=31.0))
    assert verification(command) == ("clear", True)
    command("verify", "B1")
    assert verification(command) == ("clear", False)

    command("schedule", "90001", "--add", "--epoch", iso(RED.tca + 5 * HOUR), "--dv=1mm/s")
    assert verification(command) == ("clear", True)
    assert "outdated: the schedule has changed" in command("handover").words


def test_a_burn_that_was_verified_first_keeps_its_finding_when_it_is_selected(arrive, command):
    arrive(red=RED)
    weak = "--dv=0.01mm/s", "--lead=6h"
    command("verify", EVENT, *weak)
    assert "verification failed: not green" in command("decide", EVENT, "mitigate", *weak).err
    assert verification(command) == ("not green", False)


@pytest.mark.slow
def test_a_burn_that_breaks_the_formation_comes_second_and_warns_until_it_is_copied(arrive, command, ops):
    """The partner flies 400 m behind on the same orbit, and a forward burn makes the leader fall back."""
    (ops / "ccconsole.toml").write_text(PAIR)
    meeting = update(GRAZE, 0, radial_m=10.0)
    (ops / "inbox/partner.oem").write_text(partners_oem(meeting, (0.0, -400.0, 0.0), 0.0, 26.0))
    arrive(red=meeting)
    event = "90004-91777"
    offered = command("maneuver", event, "--cheapest", "--json").json
    assert offered[0]["dv_m_s"][0] < 0 and offered[0]["breach"] is None

    forward = "--dv=3mm/s", "--lead=10h"
    (option,) = (
        choice
        for choice in command("formation", event, *forward, "--json").json[0]["choices"]
        if choice["choice"] == "partner passive"
    )
    said = command("decide", event, "mitigate", *forward).err
    least_m = int(re.search(r"closes to (\d+) m", said)[1])
    assert least_m == round(option["least_separation_m"]) < 150
    assert f"closes to {least_m} m" in command("burn", event).words

    (order,) = command("burn", event, "--json").json
    command("schedule", "90005", "--add", "--epoch", order["epoch"], "--dv=3mm/s")
    assert "closes to" not in command("burn", event).words
