"""A few days in the life of a satellite, each on a geometry of its own, against the orbit that it really flies."""

import pytest

from tests.stories import truth
from tests.stories.days import Days
from tests.stories.messages import Body, Message, Solution, binned, exact, tracked_debris
from tests.stories.operator import FIRST, SECOND, configuration
from tests.stories.truth import HOUR


@pytest.fixture(params=[("j2", True), ("two-body", False)], ids=["J2, set clock", "two-body, own clock"])
def days(request, tmp_path):
    return Days(tmp_path, request.node.name, *request.param)


@pytest.mark.parametrize("observed_s", [exact(55 * HOUR), binned(55 * HOUR, 56 * HOUR)], ids=["exact", "binned"])
def test_a_good_burn_that_tracking_shows_closes_its_event(days, observed_s):
    days.select()
    days.execute()
    assert days.operator.event(days.message)["level"] == "red"  # until it is confirmed
    message = days.receive(56, days.first, Solution(days.satellite, (days.burn,), observed_s=observed_s))
    days.assert_green_and_closed(message)
    assert (days.review()["tracking"], days.review()["warning"]) == ("confirmed", None)
    assert "inconsistent" not in [flag["code"] for flag in days.operator.event(message)["flags"]]
    days.assert_the_miss_is_that_of(message, days.burn)


@pytest.mark.parametrize("share", [0.0, 0.02])
def test_a_burn_that_tracking_does_not_show_gets_a_recovery_burn(days, share):
    days.select()
    days.execute()
    flown = days.burn.scaled(share)
    message = days.receive(54, days.first, days.tracking(53, flown))
    days.assert_red_and_open(message, flown)
    assert (days.review()["meets_goal"], days.review()["tracking"]) == (False, "absent")
    days.assert_the_best_burn_clears(message, flown)


def test_half_a_burn_that_leads_into_another_object_is_seen_from_the_first_event(days):
    half = days.burn.scaled(0.5)
    other = days.receive(19, days.meeting(91002, 66, half), days.tracking(18))
    days.select()
    days.execute()
    days.receive(54, days.first, days.tracking(53, half))
    assert days.review()["tracking"] == "partial"
    assert days.operator.event(other)["level"] == "red"
    assert days.operator.is_open(other)


def test_a_burn_in_our_ephemeris_counts_once(days):
    days.select()
    message = days.receive(36, days.first, days.ephemeris("oper_v2", days.burn))
    days.execute()
    assert days.review()["meets_goal"]
    days.assert_the_miss_is_that_of(message, days.burn)


def test_a_cancelled_burn_is_taken_out_of_the_message_that_contains_it(days):
    days.receive(20, days.first, days.ephemeris("oper_v1"))
    (event,) = days.at(30).events().values()
    days.operator.select(event, days.burn)
    message = days.receive(36, days.first, days.ephemeris("oper_v2", days.burn))
    days.at(40).do("burn", event["id"], "cancelled")
    days.assert_red_and_open(message)
    days.assert_the_best_burn_clears(message)


def test_only_the_second_burn_counts_where_the_message_contains_the_one_that_it_replaced(days):
    days.select()
    message = days.receive(36, days.meeting(91001, 60, days.burn), days.ephemeris("oper_v2", days.burn))
    second = days.burn.scaled(-1)
    days.at(37).select(days.operator.event(message), second)
    days.assert_the_miss_is_that_of(message, second)


def test_a_burn_that_leads_into_another_object_opens_that_event(days):
    days.select()
    days.execute()
    message = days.receive(61, days.meeting(91002, 69, days.burn), days.tracking(45))
    days.assert_red_and_open(message, days.burn)
    days.assert_the_best_burn_clears(message, days.burn)


def test_a_burn_that_was_never_commanded_is_not_relied_on(days):
    second = days.meeting(91002, 72)
    days.receive(19, second, days.tracking(18))
    days.select()
    days.at(40).do("decide", days.event_id, "ignore")
    message = days.receive(61, second, days.tracking(60))
    days.assert_red_and_open(message)
    days.assert_the_best_burn_clears(message)


def test_a_burn_that_leads_into_another_of_ours_counts_where_we_are_the_second_object(days):
    days.select()
    days.mark(40, "commanded")
    tca_s, other = days.meeting(SECOND, 67, days.burn)
    message = Message(44 * HOUR, tca_s, (tracked_debris(other, 44 * HOUR), days.tracking(43)))
    days.at(44.1).ingest(message)
    days.assert_red_and_open(message, days.burn)


def test_a_station_keeping_burn_that_leads_into_an_object_opens_its_event(days):
    days.operator.configure(configuration(days.dynamics, [days.burn]))
    message = days.receive(20, days.meeting(91002, 72, days.burn), days.tracking(19))
    days.assert_red_and_open(message, days.burn)


def test_a_what_if_ephemeris_does_not_replace_the_operational_one(days):
    message = days.receive(35, days.first, days.ephemeris("oper_v2"))
    days.receive(36, days.first, days.ephemeris("Special_v2", days.burn))
    days.assert_red_and_open(message)


def test_a_secondary_that_moves_into_our_path_without_a_covariance_borrows_its_last(days):
    tca_s, other = days.first
    earlier = Body(other.id, truth.Orbit(tca_s + 0.8, other.orbit.state(tca_s), days.dynamics))
    assert days.operator.event(days.receive(30, (tca_s, earlier), days.tracking(29)))["level"] == "green"
    moved = Solution(other, sigmas_m=(0, 0, 0), ephemeris="MEME_91001_X_0720000_oper__unclassified.txt")
    message = days.receive(40, days.first, days.tracking(39), moved)
    days.assert_red_and_open(Message(40 * HOUR, tca_s, (message.solutions[0], tracked_debris(other, 40 * HOUR))))


def test_an_ignored_diluted_event_reopens_when_tracking_sharpens_it(days):
    vague = tracked_debris(days.first[1], 2 * HOUR, sigmas_m=(200.0, 4000.0, 150.0))
    message = days.receive(2, days.first, days.tracking(1), vague)
    days.at(3).do("decide", days.operator.event(message)["id"], "ignore")
    assert not days.operator.is_open(message)
    days.assert_red_and_open(days.receive(30, days.first, days.tracking(29)))


def test_a_change_to_the_schedule_names_the_event_that_it_makes_worse(days):
    event = days.operator.event(days.receive(20, days.meeting(91002, 72, days.burn), days.tracking(19)))
    days.at(21).add(FIRST, days.burn)
    assert f"{event['id']} is now red" in days.operator.warnings
