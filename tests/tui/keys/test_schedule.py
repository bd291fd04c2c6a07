import pytest

from ccconsole.workspace import schedule
from tests.samples import HOUR, RED


def burns(user):
    return [(burn.purpose, burn.state) for burn in schedule.burns_of(user.workspace, "90001")]


@pytest.mark.slow
def test_a_burn_is_added_and_cancelled_on_the_schedule_page(console, paths):
    paths.config.write_text("[satellites.90001]\n")
    user = console(red=RED).press("L").sees("RED ROCK").press("a")
    user.type(f"{RED.tca - 9 * HOUR:%Y-%m-%dT%H:%M}").press("tab").type("2cm/s").press("tab", "tab", "enter")
    user.sees("+2 cm/s")
    assert burns(user) == [("station_keeping", "planned")]
    user.press("b", "enter").sees("Burn B1").press("e").sees("still to come")
    user.press("L", "b", "enter", "x").sees("Recorded: the burn is cancelled")
    assert burns(user) == [("station_keeping", "cancelled")]


@pytest.mark.slow
def test_a_covered_red_looks_different_and_its_return_is_added_from_the_menu(console):
    user = console(red=RED)
    assert "RED>g" not in user.cursor
    user.press("m", "enter").sees("RED>g").sees("It is not verified")
    user.press("b", "r").sees("Recorded: the return is in the schedule")
    assert burns(user) == [("avoidance", "planned"), ("return", "planned")]
    user.press("b", "x").until(lambda: "RED>g" not in user.cursor)


@pytest.mark.slow
def test_the_cost_view_selects_a_change_to_station_keeping(console, paths):
    burn = f'epoch = {(RED.tca - 20 * HOUR).isoformat()}, dv_m_s = 0.004, move = "2h", resize = 0.9'
    paths.config.write_text(f"[satellites.90001]\nregular_burns = [{{ {burn} }}]\n")
    user = console(red=RED).press("m", "v", "v", "v").sees("would do, with no other burn").press("a").sees("[planned]")
    assert sorted(burns(user)) == [("station_keeping", "cancelled"), ("station_keeping", "planned")]


@pytest.mark.slow
def test_the_whole_burn_menu_fits_a_small_terminal_and_the_footer_says_what_s_does(console):
    user = console(size=(80, 24), red=RED).press("m", "enter").sees("s for a provider")
    user.press("b").sees("The latest message does not contain it").sees("Verify it").press("escape")
    user.resize(120, 36)
    user.press("v", "v").sees("[Table]").sees("s sizes")
    assert "for a provider" not in user.words
