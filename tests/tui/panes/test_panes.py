import pytest

from tests.samples import AMBER, CURVED, GREEN, RED, update

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("size", [(120, 36), (80, 24)])
def test_every_pane_shows_its_subject(console, size):
    user = console(size=size, first=update(RED, -20, radial_m=60.0), red=RED).press("enter")
    for key, texts in {
        "1": ["RED ROCK passes 104 m from DEMO-1", "up from", "approach angle 100.0 deg", "HBR 5 m"],
        "2": ["Radial miss", "horizontal miss", "hard body 5 m", "earlier", "diluted", "along-track path"],
        "3": ["03-12 12:00", "03-11 16:00", "1e-4"],
        "4": ["cm/s"],
        "5": ["Diluted", "at least 1.41 sigma"],
        "6": ["CCSDS_CDM_VERS = 1.0", "red.cdm"],
        "7": ["Pc peaks at", "not diluted", "Pc by size of the sigmas"],
    }.items():
        words = user.press(key).words
        assert [text for text in texts if text not in words] == [], user.screen


def test_a_long_pane_scrolls_once_it_is_open(console):
    user = console(red=RED, green=GREEN).press("6", "enter", "G")
    assert "CNDOT_NDOT" in user.words
    assert "CCSDS_CDM_VERS" not in user.words
    assert "RED ROCK" in user.cursor
    assert "CCSDS_CDM_VERS" in user.press("J").words


def test_the_b_plane_zooms_and_has_equal_scales_and_lines_of_equal_pc(console):
    user = console(red=RED).press("2")
    assert "zoom 4x on the primary" in user.press("+", "+").words
    assert "equal scales" in user.press("0", "a").words
    assert "Pc 1e-04" in user.press("v").words


def test_an_earlier_message_opens_in_every_pane_plainly_marked_and_selects_no_burn(console):
    user = console(first=update(RED, -20, radial_m=150.0), red=RED).press("3", "enter", "down", "enter", "1")
    assert "MESSAGE OF 03-11 16:00" in user.words
    assert "green RED ROCK passes" in user.words
    assert user.cursor.startswith("> RED")
    user.press("m", "enter")
    assert user.workspace.event("90001").decision is None
    assert "RED RED ROCK passes" in user.press("escape", "1").words


def test_a_source_is_pinned_and_a_stale_one_acknowledged_from_the_history(console):
    other = update(RED, 1, originator="OTHER", radial_m=150.0)
    user = console(red=RED, other=other).press("3", "enter", "g", "P").sees("1 green")
    assert "OTHER pinned" in user.words
    user.press("P").sees("1 RED").close()
    user = console(
        red=update(RED, -30, originator="QUIET"), other=other, same=update(other, originator="DEMO", hours_later=0)
    )
    assert "STALE" in user.cursor
    user.press("3", "enter", "G", "i").sees("1 green")


def test_a_curved_event_is_not_green_and_shows_both_values_with_the_reason(console):
    user = console(curved=CURVED)
    assert user.cursor.startswith("> AMBER")
    assert "3D" in user.cursor
    assert "3D; the 2D Pc is" in user.words
    assert "bend with the orbit" in user.press("5").words


def test_the_outlook_takes_a_factor_and_states_its_assumptions(console):
    user = console(amber=AMBER).press("7", "v", "v").type("s40%").press("enter")
    assert "x0.4 120 m" in user.words
    assert "It assumes" in user.words


def test_panes_that_need_states_say_why_they_are_empty(console):
    summary = (
        '[{"CDM_ID": "1", "CREATED": "2026-03-12 10:00:00", "TCA": "2026-03-13T10:00:00", "MIN_RNG": "90",'
        ' "PC": "0.0003", "SAT_1_ID": "11", "SAT_1_NAME": "ONE", "SAT_2_ID": "12", "SAT_2_NAME": "TWO"}]'
    )
    user = console(summary=summary)
    assert "r3.0e-04" in user.cursor
    for key in "247":
        assert "no states" in user.press(key).words
