"""How it becomes known what a message contains, and when a message stops counting as received."""

import pytest

from tests.stories.days import Days
from tests.stories.messages import Solution, binned
from tests.stories.operator import FIRST, configuration
from tests.stories.truth import HOUR, along


@pytest.fixture
def days(request, tmp_path):
    return Days(tmp_path, request.node.name, "j2", sets_clock=True)


def level(days, message):
    return days.operator.event(message)["level"]


def question(days, message):
    event_id = days.operator.event(message)["id"]
    warnings = (item.get("burn_warning") for item in days.operator.ask("handover") if item.get("id") == event_id)
    return next((warning for warning in warnings if warning and warning.endswith("?")), None)


def test_an_answer_settles_a_message_that_nothing_else_explains(days):
    days.select()
    days.execute()
    message = days.receive(50, days.meeting(91002, 70, days.burn.scaled(2)), days.ephemeris("oper", days.burn))
    assert (level(days, message), bool(question(days, message))) == ("red", True)
    days.operator.do("burn", days.operator.event(message)["id"], "--in-message", "yes")
    days.assert_green_and_closed(message)


def test_nothing_is_asked_where_the_answer_changes_nothing(days):
    days.select()
    days.execute()
    message = days.receive(50, days.meeting(91002, 70, days.burn.scaled(-3)), days.ephemeris("oper", days.burn))
    days.assert_green_and_closed(message)


def test_messages_of_one_run_on_one_ephemeris_contain_the_same_burns(days):
    days.select()
    ours = days.ephemeris("oper", days.burn)
    doubled = days.receive(36, days.meeting(91002, 70, days.burn.scaled(2)), ours)
    assert level(days, doubled) == "red"
    days.receive(36.1, days.first, ours)
    days.assert_green_and_closed(doubled)


def test_an_event_that_has_gone_quiet_clears_when_another_confirms_the_burn(days):
    other = days.meeting(91002, 70, days.burn.scaled(-3))
    days.receive(19, other, days.tracking(18))
    days.select()
    days.execute()
    days.receive(55, other, days.tracking(54, days.burn))
    days.assert_green_and_closed(days.message)


def test_an_event_that_awaits_confirmation_clears_when_the_operator_acknowledges_it(days):
    days.select()
    days.execute()
    days.operator.do("set", days.event_id, "--acknowledge", "CSPOC")
    days.assert_green_and_closed(days.message)


def test_a_failed_burn_is_an_alarm_for_an_event_that_relied_on_it_and_has_no_new_message(days):
    other = days.receive(19, days.meeting(91002, 70), days.tracking(18))
    days.select()
    assert not days.operator.is_open(other)  # the burn covers it
    days.execute()
    days.receive(54, days.first, days.tracking(53))
    days.assert_red_and_open(other)


def test_a_failed_burn_is_seen_where_the_last_observation_is_binned(days):
    days.select()
    days.execute()
    message = days.receive(54, days.first, Solution(days.satellite, observed_s=binned(53 * HOUR, 54 * HOUR)))
    days.assert_red_and_open(message)
    assert not days.review()["meets_goal"]


def test_a_solution_that_lagged_behind_a_good_burn_is_put_right_by_the_next(days):
    days.select()
    days.execute()
    days.receive(50, days.first, days.tracking(49))
    days.assert_green_and_closed(days.receive(56, days.first, days.tracking(55, days.burn)))


def test_our_own_ephemeris_from_after_a_burn_is_an_alarm_if_it_lacks_the_burn(days):
    days.select()
    days.execute()
    days.assert_red_and_open(days.receive(52, days.first, days.ephemeris("oper", start_hours=51)))
    assert not days.review()["meets_goal"]


def test_a_what_if_stops_counting_when_its_burn_is_cancelled(days):
    second = days.meeting(91002, 70, days.burn)
    days.receive(19, second, days.tracking(18))
    days.select()
    message = days.receive(33, second, days.ephemeris("special", days.burn))
    days.mark(35, "cancelled")
    days.assert_green_and_closed(message)


def test_the_unknown_burn_of_a_what_if_is_not_taken_for_a_scheduled_one(days):
    days.select()
    days.mark(31, "cancelled")
    second = days.meeting(91002, 70)
    days.receive(33, second, days.ephemeris("special", days.burn.scaled(-1)))
    message = days.receive(34, second, days.ephemeris("oper"))
    days.assert_red_and_open(message)
    days.assert_the_best_burn_clears(message)


def test_a_burn_that_tracking_lacks_is_combined_with_a_later_one_that_may_be_missed(days):
    missed = along(56 * HOUR, 0.11)
    flown = along(58 * HOUR, -0.23)
    days.select()
    days.execute()
    days.operator.add(FIRST, missed)
    days.operator.add(FIRST, flown)
    other = days.receive(49, days.meeting(91002, 75, days.burn, flown), days.tracking(44))
    days.receive(50, days.first, days.tracking(49))
    assert level(days, other) == "red"


def test_a_trusted_ephemeris_sets_the_level_and_tracking_is_only_shown(days):
    days.operator.configure(configuration(days.dynamics) + "trust_ephemeris = true\n")
    assert level(days, days.receive(20, days.first, days.tracking(19))) == "red"
    days.assert_green_and_closed(days.receive(21, days.first, days.ephemeris("oper", days.burn)))


def test_a_configured_burn_that_is_removed_is_taken_out_of_the_message_that_contains_it(days):
    days.operator.configure(configuration(days.dynamics, [days.burn], "in_messages = true"))
    message = days.receive(20, days.first, days.ephemeris("oper", days.burn))
    days.at(30).configure(configuration(days.dynamics))
    days.assert_red_and_open(message)
    days.assert_the_best_burn_clears(message)
