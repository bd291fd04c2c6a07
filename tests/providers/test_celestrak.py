"""CelesTrak: one download for each update, and a stop at any status other than 200."""

import pytest

from ccconsole.alerts.detector import AlertDetector
from ccconsole.formats.elements.write import to_csv
from ccconsole.providers.celestrak import Celestrak
from tests.providers.servers import TOO_SOON, Fault, Reply

GROUPS_ONLY = "satcat = false\nspace_weather = false"


@pytest.fixture
def server(celestrak, element_sets):
    celestrak.groups = {"active": element_sets, "stations": element_sets[:2]}
    return celestrak


def test_the_three_files_are_saved_whole_and_read(operator, server, element_sets, command):
    operator.configure(server.config)
    result = command("pull", "--json", now=None)
    assert (result.status, result.err, len(result.json[0]["files"])) == (0, "", 3)
    assert (operator.root / "pulled/celestrak/group-active.csv").read_bytes() == to_csv(element_sets).encode()
    assert result.json[0]["element_sets"] == len(element_sets)


@pytest.mark.parametrize(
    "reply",
    [
        Reply(403, TOO_SOON),
        Reply(404, "No GP data found"),
        Reply(301, "", (("Location", "/new"),)),
        Reply(503),
        Reply(204),
    ],
)
def test_any_other_status_stops_it_until_a_person_has_looked(operator, server, command, reply):
    server.fail("gp.php", reply)
    operator.configure(server.config, GROUPS_ONLY, 'groups = ["active", "stations"]')
    for _ in range(2):
        result = command("pull", now=None)
        assert (result.status, f"answered {reply.status}" in result.err, "--retry" in result.err) == (1, True, True)
        assert [alert.title for _, alert in _detected(operator)] == ["CelesTrak is stopped"]
        operator.wait(100)
    assert len(server.requests) == 1
    assert command("pull", "celestrak", "--retry", now=None).status == 0
    assert (len(server.requests), _detected(operator)[-1][1].title) == (3, "CelesTrak works again")


def _detected(operator):
    AlertDetector(operator.workspace).detect()
    return operator.workspace.store.outbox.alerts()


@pytest.mark.parametrize(
    ("fault", "error"),
    [
        (Reply(200, TOO_SOON), "GP data has not updated"),
        (Reply(200, ""), "in place of the data"),
        (Fault.CUT, "cut short"),
        (Fault.CUT_UNMARKED, "cut short"),
        (Fault.HANG, "did not answer"),
    ],
)
def test_a_reply_without_the_data_is_a_failure_that_waits_for_the_next_update(operator, server, fault, error):
    server.fail("gp.php", fault)
    operator.configure(server.config, GROUPS_ONLY, 'timeout = "1s"' * (fault is Fault.HANG))
    assert error in operator.pull().status.error
    assert operator.workspace.rejections() == []
    assert operator.configure(server.config, GROUPS_ONLY).wait(2).pull(retry=True).tried == []
    assert operator.wait(0.1).pull().status.error is None


def test_the_daily_volume_is_kept(operator, server, element_sets, monkeypatch):
    monkeypatch.setattr(Celestrak, "daily_bytes", int(4.5 * len(to_csv(element_sets))))
    operator.configure(server.config, GROUPS_ONLY)
    for _ in range(22):
        assert not operator.wait(2.2).pull().has_failed
    times = [request.time_s for request in server.requests]
    assert len(times) == 8
    assert all(later - earlier >= 86400 for earlier, later in zip(times, times[4:], strict=False))
