"""The fleet view in the console."""

import pytest

from tests.samples import AMBER, GREEN, RED, kvn, numbered, of_satellite, update, write_messages

pytestmark = pytest.mark.slow


def lane(user):
    return next(line for line in user.lines if line[1:2] == ">")


def test_enter_shows_the_events_of_that_satellite_and_no_other(console):
    user = (
        console(red=of_satellite(51, RED), amber=of_satellite(5, AMBER), green=of_satellite(5, GREEN))
        .press("W")
        .sees("2 satellites")
    )
    assert "SAT-51 " in lane(user)
    user.press("j", "enter").sees("Filter sat:5:")
    assert user.order("RED ROCK", "AMBER BOLT", "CALM FOIL") == ["AMBER BOLT", "CALM FOIL"]
    user.press("W").sees("2 satellites").press("L").sees("add a burn")  # the filter hides no satellite
    assert "SAT-51 (51)" in user.words


def test_a_red_that_arrives_while_it_is_open_goes_to_the_top_and_the_cursor_stays(console, paths):
    user = (
        console(amber=of_satellite(1, AMBER), green=of_satellite(2, GREEN))
        .press("W")
        .sees("1 AMBER 1 green")
        .press("j")
    )
    write_messages(paths.inbox, worse=update(of_satellite(2, GREEN), radial_m=10.0))
    user.sees("2 satellites: 1 RED 1 AMBER")
    assert user.screen.index("SAT-2 ") < user.screen.index("SAT-1 ")
    assert "SAT-2 " in lane(user) and "RED" in lane(user)


def test_every_satellite_of_a_large_fleet_can_be_reached_at_80_columns(console, paths):
    paths.config.write_text("".join(f"[satellites.{number}]\n" for number in range(1, 1001)))
    messages = "".join(kvn(of_satellite(number, numbered(GREEN, number))) for number in range(1, 20))
    user = console(size=(80, 24), red=of_satellite(700, RED), green=messages).press("W")
    user.sees("1000 satellites: 1 RED 19 green 980 with no event")
    assert "SAT-700" in lane(user) and "RED ROCK" in user.words
    assert "SAT-10 " in lane(user.press(*"j" * 10))
    assert "> 1000 " in lane(user.press("G")) and "above)" in user.words
    user.type("/sat-17").press("enter").sees("next due")
    assert "SAT-17" in lane(user)
    assert "Filter sat:16:" in user.click("SAT-16").words


def test_a_lone_satellite_has_its_events_listed_and_the_red_is_never_among_those_left_out(console):
    greens = "".join(kvn(numbered(GREEN, number)) for number in range(20))
    user = console(size=(80, 24), red=RED, green=greens).press("W").sees("1 satellite")
    assert "RED ROCK" in user.words
    assert f"and {20 - user.words.count('green OBJECT')} green events" in user.words
    assert user.words.count("green OBJECT") > 5


def test_with_no_satellite_it_says_so_and_takes_every_key(console):
    user = console().press("W").sees("No satellite is configured")
    assert "No events yet" in user.press("j", "G", "enter").words
