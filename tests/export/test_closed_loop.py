"""From a provider's message to its screening of our burn, and on to the tracking that confirms it."""

import io
from contextlib import redirect_stdout

import pytest

from ccconsole.cli.main import main
from ccconsole.formats.read import read_bytes
from tests.export.submitting import ACCOUNT, BURN, SHORT_SPAN, Fleet, miss_m, table_at, values
from tests.providers import servers
from tests.stories.messages import debris
from tests.stories.operator import FIRST, Operator, impulse_of
from tests.stories.truth import HOUR

pytestmark = pytest.mark.slow

TCA_S = 30 * HOUR


def page(operator, burn_id):
    out = io.StringIO()
    with operator.present() as now, redirect_stdout(out):
        main(["burn", burn_id, "--workspace", str(operator.folder), *now])
    return " ".join(out.getvalue().split())


def test_a_red_is_pulled_avoided_screened_flown_and_confirmed(tmp_path, monkeypatch):
    for name, secret in servers.SECRETS.items():
        monkeypatch.setenv(name, secret)
    fleet = Fleet(tmp_path / "unused", tca_s=TCA_S)
    operator = fleet.operator = Operator(tmp_path / "ops", sets_clock=False)
    with servers.SpaceTrackServer() as server:
        operator.configure(f"{ACCOUNT}{SHORT_SPAN}{server.config}elements = false\n[satellites.{FIRST}]\n")

        def pull(hours, message):
            server.publish(*read_bytes(message.text().encode(), "").messages)
            operator.at(hours * HOUR).do("pull")
            return operator.event(message)

        event = pull(0.5, fleet.first)
        assert event["level"] == "red" and operator.is_open(fleet.first)
        fleet.send_ephemeris(end_s=TCA_S + HOUR)

        order = operator.do("decide", event["id"], "mitigate", "--cheapest")[0]["burn"]
        burn = impulse_of(order)
        record, (special, *_) = fleet.export(order["id"], "spacetrack")
        assert "_special_" in special.name
        assert miss_m(table_at(special, TCA_S).state, fleet.fragment, TCA_S) == pytest.approx(
            record["miss_m"], rel=0.01
        )
        assert "nothing yet, which does not mean that it is clear" in page(operator, order["id"])

        named = special.name.removeprefix("MEME_").replace("special", "SPECIAL")
        event = pull(9, fleet.message(4 * HOUR, [burn], named))
        assert (event["level"], event["scheduled"]["level"]) == ("red", "green")
        (record,) = operator.ask("burn", order["id"])
        (reply,) = record["exports"][0]["replies"]
        assert (reply["event"], reply["level"], reply["new"]) == (event["id"], "green", False)
        assert record["meets_goal"] and "nothing yet" not in page(operator, order["id"])

        operator.do("burn", event["id"], "commanded")
        assert "the provider has it only as a what-if" in page(operator, order["id"])
        record, (operational, *_) = fleet.export(order["id"], "spacetrack")
        assert "_oper_" in operational.name and [sent["outdated"] for sent in record["exports"]] == [False, True]
        assert operator.event(fleet.first)["level"] == "red"

        tracked_s = (burn.epoch_s + TCA_S) / 2
        event = pull(tracked_s / HOUR + 0.1, fleet.message(tracked_s, [burn]))
        (record,) = operator.ask("burn", order["id"])
        assert (record["state"], record["tracking"], event["level"]) == ("executed", "confirmed", "green")
        assert fleet.first.risk({FIRST: (burn,)}).pc < 1e-8 and not operator.is_open(fleet.first)


def test_a_file_made_after_a_short_burn_is_known_to_contain_what_was_achieved(tmp_path):
    fleet = Fleet(tmp_path)
    operator = fleet.operator
    burn_id = fleet.select()
    operator.at(6 * HOUR).do("burn", burn_id, "executed", "--dv=2.7cm/s")
    path = fleet.export(burn_id, "starlink")[1][0]
    reply = fleet.message(7 * HOUR, [BURN.scaled(0.9)], path.stem.upper())
    operator.at(7 * HOUR).ingest(reply)
    (record,) = operator.ask("burn", burn_id)
    assert record["miss_m"] == pytest.approx(reply.risk({}).miss_m, abs=1)
    assert "its ephemeris is a file that we exported" in page(operator, burn_id)


def test_a_new_event_that_the_screening_finds_is_shown_with_the_burn_and_goes_with_it(tmp_path):
    fleet = Fleet(tmp_path)
    operator = fleet.operator
    burn_id = fleet.select()
    record, (ocm, _) = fleet.export(burn_id, "tracss")
    burn = impulse_of(record)
    later_s = fleet.tca_s + 1.5 * HOUR
    shard = debris(91002, fleet.satellite, later_s, [burn], fleet.generator)
    found = fleet.message(HOUR, [burn], *values(ocm.read_text(), "MESSAGE_ID"), shard, later_s)
    operator.at(HOUR).ingest(found)
    (record,) = operator.ask("burn", burn_id)
    assert [(reply["name"], reply["level"], reply["new"]) for reply in record["exports"][0]["replies"]] == [
        ("OBJECT 91002", "red", True)
    ]
    assert not record["meets_goal"] and "a new event with OBJECT 91002: red" in record["warnings"][0]
    assert "Came back NEW EVENT OBJECT 91002" in page(operator, burn_id)

    operator.do("schedule", FIRST, "--add", "--epoch", "2026-03-12T03:00", "--dv=1cm/s")
    assert "the schedule has changed since" in page(operator, burn_id)
    operator.do("burn", burn_id, "cancelled")
    assert operator.event(found)["level"] == "green"
