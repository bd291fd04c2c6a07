"""The API's arguments, its classes, and its view of a workspace."""

from typing import is_typeddict

import numpy as np
import pytest

import ccconsole
from tests.cli.conftest import command, ops  # noqa: F401
from tests.samples import AMBER, GREEN, NOW, RED, write_messages

MESSAGE = RED.message()


def test_numpy_numbers_and_times_give_what_pythons_do():
    expected = ccconsole.plan(MESSAGE, dv_m_s=0.02, lead_s=3000, hbr_m=7, now=NOW)
    now = np.datetime64(NOW.replace(tzinfo=None), "ns")
    for dv_m_s in (np.float32(0.02), np.array(0.02), np.array([0.02, 0, 0])):
        assert ccconsole.plan(MESSAGE, dv_m_s=dv_m_s, lead_s=np.int64(3000), hbr_m=np.float32(7), now=now) == expected


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("hbr_m", value) for value in (-1, np.nan, True, [1, 2])],
        *[("dv_m_s", value) for value in ([1, 2], "fast", np.inf, [])],
        *[(name, -1) for name in ("lead_s", "min_lead_s", "max_lead_s", "span_s", "duration_s", "burn_error")],
        *[(name, 0) for name in ("target_pc", "target_miss_m", "target_radial_m", "config")],
        *[(name, "x") for name in ("message", "method", "dynamics", "axes", "now", "config")],
    ],
)
def test_an_error_of_plan_names_its_argument(name, value):
    with pytest.raises(ccconsole.UsageError, match=f"^{name}: "):
        ccconsole.plan(**{"message": MESSAGE, "now": NOW, name: value})


@pytest.mark.parametrize(
    ("name", "value"), [("days", 0), ("distance_km", "far"), ("sigmas_m", np.ones(2)), ("sigmas_m", 1), ("start", 5)]
)
def test_an_error_of_screen_names_its_argument(name, value):
    with pytest.raises(ccconsole.UsageError, match=f"^{name}: "):
        ccconsole.screen("active.tle", np.int64(90001), **{name: value})


def test_the_classes_are_those_of_the_results_and_the_errors(tmp_path):
    write_messages(tmp_path, red=RED, bad="junk")
    (message,) = ccconsole.read(tmp_path / "red.cdm")
    assert isinstance(message, ccconsole.Message)
    assert is_typeddict(ccconsole.AssessmentRecord)
    assert ccconsole.assess(message).keys() == ccconsole.AssessmentRecord.__required_keys__
    with pytest.raises(ccconsole.Rejected) as raised:
        ccconsole.read(tmp_path / "bad.cdm")
    assert raised.value.rejections[0].file.endswith("bad.cdm")


def test_a_workspaces_events_are_those_of_the_commands(ops, command):  # noqa: F811
    write_messages(ops / "inbox", red=RED, amber=AMBER, green=GREEN)
    command("ingest")
    command("decide", "90001-91002", "watch")
    assert ccconsole.list_events(ops, now=NOW) == command("events", "--json").json
    listed = ccconsole.list_events(filter="pc>1e-6", sort="tca", now=NOW)
    assert [event["secondary"]["name"] for event in listed] == ["RED ROCK", "AMBER BOLT"]
    detailed = ccconsole.read_event("90001-91002", ops, now=NOW)
    assert [detailed] == command("show", "90001-91002", "--json").json
    assert detailed["journal"][0]["value"] == "watch"
    with pytest.raises(ccconsole.UsageError, match=r"^event: there is no event"):
        ccconsole.read_event("5", ops)
    write_messages(ops / "inbox", unread="junk")
    with pytest.warns(UserWarning, match="Not listed: 1 file"):
        ccconsole.list_events(ops, now=NOW)


def test_a_mistyped_workspace_is_neither_made_nor_taken_as_empty(tmp_path):
    with pytest.raises(ccconsole.UsageError, match=r"^workspace: "):
        ccconsole.list_events(tmp_path)
    assert list(tmp_path.iterdir()) == []
