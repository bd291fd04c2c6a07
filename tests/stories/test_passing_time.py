"""A console or `watch` on the computer's own clock notices what the passing of time changes, with no new input."""

import pytest

from tests.service.running import eventually, hurry
from tests.stories.days import Days
from tests.stories.operator import FIRST, Console, configuration
from tests.stories.truth import HOUR


@pytest.fixture
def days(tmp_path, monkeypatch):
    hurry(monkeypatch)
    monkeypatch.setattr("ccconsole.alerts.scheduler._DEADLINES_EVERY_S", 0.0)
    return Days(tmp_path, 1, "j2", sets_clock=False)


@pytest.fixture
def console(days):
    console = Console(days.operator)
    yield console
    console.close()


def alerts_until(console, kind):
    def has_come():
        console.look()
        return any(kind in alert.kinds for alert in console.alerts)

    eventually(has_come, 20)
    console.alerts.clear()


@pytest.mark.parametrize("before_epoch_h", [0.25, -0.25], ids=["command deadline", "epoch"])
def test_an_event_opens_when_its_burn_is_not_commanded_in_time(days, console, before_epoch_h):
    days.select()
    assert not console.look()[days.event_id].is_open
    alerts_until(console, "level")
    days.at(days.burn.epoch_s / HOUR - before_epoch_h)
    assert console.look()[days.event_id].is_open
    alerts_until(console, "deadline")


def test_a_commanded_burn_keeps_its_event_closed_past_its_epoch(days, console):
    days.select()
    days.mark(35, "commanded")
    days.at(49)
    assert not console.look()[days.event_id].is_open


def test_a_configured_burn_is_executed_once_its_epoch_passes(days, console):
    days.operator.configure(configuration(days.dynamics, [days.burn]))
    message = days.receive(20, days.first, days.ephemeris("oper", days.burn))
    event_id = days.operator.event(message)["id"]
    assert console.levels()[event_id] == "red"  # if the burn is not flown
    days.at(days.burn.epoch_s / HOUR + 0.01)
    assert console.levels()[event_id] == "green"


def test_a_burn_that_tracking_does_not_show_raises_an_alert_though_every_event_is_green(days, console):
    days.operator.at(19 * HOUR).add(FIRST, days.burn.scaled(-1))
    calm = days.meeting(91002, 70, days.burn.scaled(3))
    days.receive(20, calm, days.tracking(19))
    days.at(48.5).do("burn", "B1", "executed")
    message = days.receive(54, calm, days.tracking(53))
    assert days.operator.event(message)["level"] == "green"
    alerts_until(console, "burn")
