"""How it becomes known what a message contains, and when a message stops counting as received."""

from pathlib import Path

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


def test_a_message_on_a_file_that_we_exported_contains_its_burn(days):
    days.select()
    (review,) = days.at(31).do("burn", days.event_id, "export")
    (name,) = [Path(file).name for file in review["files"] if file.endswith(".oem")]
    ours = Solution(days.satellite, (days.burn,), ephemeris=f"MEME_{name.upper()}")
    doubled = days.receive(33, days.meeting(91002, 70, days.burn.scaled(2)), ours)
    days.assert_green_and_closed(doubled)
    unburned = days.receive(34, days.meeting(91003, 71), ours)
    days.mark(35, "cancelled")
    days.assert_red_and_open(unburned)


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
    days.operator.configure(configuration(days.dynamics, is_trusted=True))
    assert level(days, days.receive(20, days.first, days.tracking(19))) == "red"
    days.assert_green_and_closed(days.receive(21, days.first, days.ephemeris("oper", days.burn)))


def test_a_configured_burn_that_is_removed_is_taken_out_of_the_message_that_contains_it(days):
    days.operator.configure(configuration(days.dynamics, [days.burn], "in_messages = true"))
    message = days.receive(20, days.first, days.ephemeris("oper", days.burn))
    days.at(30).configure(configuration(days.dynamics))
    days.assert_red_and_open(message)
    days.assert_the_best_burn_clears(message)


def test_an_ephemeris_that_went_out_before_its_burn_was_selected_does_not_get_it_twice(days):
    first = days.receive(20, days.first, days.tracking(19))
    ours = days.ephemeris("oper", days.burn)
    days.receive(25, days.first, ours)
    other = days.receive(25.05, days.meeting(91002, 70, days.burn), ours)
    days.at(30).select(days.operator.event(first), days.burn)
    days.assert_red_and_open(other, days.burn)


@pytest.mark.parametrize(("hours", "state"), [(41, "cancelled"), (49, "failed")])
def test_an_ephemeris_that_still_has_a_dropped_burn_a_day_later_is_not_taken_for_the_real_orbit(days, hours, state):
    second = days.meeting(91002, 90)
    days.receive(19, second, Solution(days.satellite, ephemeris="sat.oem"))
    days.select()
    days.mark(hours, state)
    days.assert_red_and_open(days.receive(75, second, Solution(days.satellite, (days.burn,), ephemeris="sat.oem")))


def test_an_ephemeris_from_after_a_short_burn_may_have_it_as_it_was_flown(days):
    flown = days.burn.scaled(0.4)
    days.select()
    days.mark(49, "executed", f"--dv={flown.dv_m_s[0]}")
    message = days.receive(52, days.meeting(91002, 80, flown), Solution(days.satellite, (flown,), ephemeris="sat.oem"))
    assert days.operator.event(message)["scheduled"]["level"] == "red"
    days.assert_red_and_open(message, flown)


@pytest.mark.parametrize(("share", "finding"), [(-1.0, "absent"), (-0.15, "absent"), (2.0, "confirmed")])
def test_a_burn_that_went_backwards_or_twice_moves_the_other_events_as_it_went(days, share, finding):
    flown = days.burn.scaled(share)
    other = days.receive(19, days.meeting(91002, 66, flown), days.tracking(18))
    days.select()
    days.execute()
    days.receive(54, days.first, days.tracking(53, flown))
    assert (days.review()["tracking"], days.review()["delivered"]) == (finding, pytest.approx(share, abs=0.05))
    assert level(days, other) == "red"
    assert days.operator.is_open(other)


@pytest.mark.parametrize("observed_hours", [44, 50], ids=["from before the burn", "lagging"])
def test_a_newer_message_on_older_tracking_does_not_undo_a_confirmation(days, observed_hours):
    days.select()
    days.execute()
    days.receive(55, days.first, days.tracking(54, days.burn))
    days.assert_green_and_closed(days.receive(56, days.first, days.tracking(observed_hours)))


def test_tracking_raises_no_alarm_about_a_routine_burn_of_a_trusted_satellite(days):
    days.operator.configure(configuration(days.dynamics, [days.burn], is_trusted=True))
    days.receive(22, days.first, days.tracking(21))
    days.receive(50, days.first, days.ephemeris("oper", days.burn, start_hours=45))
    days.assert_green_and_closed(days.receive(51, days.first, days.tracking(50)))


def test_nothing_is_asked_about_a_burn_that_was_too_small_either_way(days):
    flown = days.burn.scaled(0.02)
    days.select()
    days.mark(49, "executed", f"--dv={flown.dv_m_s[0]}")
    message = days.receive(52, days.first, days.tracking(51, flown))
    days.assert_red_and_open(message, flown)
    assert question(days, message) is None


def test_an_event_of_a_what_if_alone_stops_counting_when_it_is_acknowledged(days):
    second = days.meeting(91002, 70, days.burn.scaled(-1))
    what_if = days.receive(19, second, days.ephemeris("special", days.burn.scaled(-1)))
    days.select()
    event = days.operator.event(what_if)
    assert (event["level"], days.review()["meets_goal"]) == ("red", False)
    days.operator.do("set", event["id"], "--acknowledge", event["source"])
    days.assert_green_and_closed(what_if)
    assert days.review()["meets_goal"]
    on_our_path = days.receive(32, days.meeting(91002, 70, days.burn), days.tracking(31))
    days.assert_red_and_open(on_our_path, days.burn)


def test_a_burn_that_tracking_lacks_covers_nothing(days):
    days.select()
    days.execute()
    message = days.receive(50, days.first, days.tracking(49))
    recovery = days.at(51).select(days.operator.event(message), along(53 * HOUR, 2 * days.burn.dv_m_s[0]))
    assert days.operator.event(message)["covered_by"] == [recovery["id"]]


def test_tracking_from_before_a_lagging_burn_appeared_is_not_taken_to_contain_it(days):
    days.select()
    days.execute()
    days.receive(51, days.first, days.tracking(50))
    other = days.receive(53, days.meeting(91002, 80, days.burn), days.tracking(52))
    days.receive(56, days.first, days.tracking(55, days.burn))
    days.assert_red_and_open(other, days.burn)


def test_where_only_its_planned_burn_makes_an_event_red_the_advice_is_to_cancel_it(days):
    days.select()
    days.assert_red_and_open(days.receive(36, days.meeting(91001, 60, days.burn), days.tracking(35)), days.burn)
    advice = " ".join(days.operator.read("maneuver", days.event_id, "--cheapest").split())
    assert "Cancel the planned burn B1" in advice and "burn is needed" not in advice
