from dataclasses import replace

import pytest

from ccconsole.tui import panes
from ccconsole.tui.actions import actions_of
from ccconsole.tui.bench import MOVES
from tests.stories import AMBER, BLIND, CURVED, GREEN, RED, update

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("size", [(120, 36), (80, 24)])
def test_every_pane_shows_its_subject(console, size):
    user = console(size=size, first=update(RED, -20, radial_m=60.0), red=RED).press("enter")
    for key, texts in {
        "1": ["RED ROCK passes 104 m from DEMO-1", "up from", "approach angle 100.0 deg", "HBR 5 m"],
        "2": ["radial miss", "horizontal miss", "hard body 5 m", "earlier", "diluted", "along-track path"],
        "3": ["03-12 12:00", "03-11 16:00", "1e-4"],
        "4": ["cm/s"],
        "5": ["Diluted", "at least 1.41 sigma"],
        "6": ["CCSDS_CDM_VERS = 1.0", "red.cdm"],
        "7": ["Pc peaks at", "not diluted", "Pc by HBR"],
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


def test_a_what_if_changes_every_pane_but_not_the_table_and_its_radius_can_be_kept(console):
    user = console(amber=AMBER).type("w39").press("enter")
    assert "WHAT-IF: red; really amber" in user.words
    assert "hard body 40 m" in user.press("2").words
    assert user.cursor.startswith("> AMBER")
    user.press("m", "enter")
    assert user.workspace.event("90001").journal == ()
    assert "WHAT-IF" not in user.press("H", "enter").sees("1 RED").words


def test_a_what_if_gives_sigmas_to_objects_that_have_none(console):
    user = console(blind=BLIND).press("w", "tab", "tab").type("60,200,60").press("tab").type("60,200,60").press("enter")
    assert "really unknown" in user.words
    assert "Sigma T 200 m 200 m" in user.words
    assert "No Pc can be had" in user.press("escape").words


def test_a_curved_event_is_not_green_and_shows_both_values_with_the_reason(console):
    user = console(curved=CURVED)
    assert user.cursor.startswith("> AMBER")
    assert "3D" in user.cursor
    assert "curvilinear; the straight line gives" in user.words
    assert "bend with the orbit" in user.press("5").words


def test_monte_carlo_on_a_key_gives_an_interval_around_our_value(console, monkeypatch):
    monkeypatch.setattr("ccconsole.assessment.estimate._SAMPLING_S", 600.0)  # precision ends the sampling, not the time
    user = console(red=RED).press("7", "v", "M").sees("Monte Carlo for RED ROCK")
    (sampled,) = user.app.bench.study.sampled.values()
    low, high = sampled.pc_interval
    assert 0.95 * low < RED.message().pc_reported < 1.05 * high
    assert f"{low:.2e} to {high:.2e}" in user.press("7").words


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


def test_swapping_the_primary_lets_the_other_satellite_burn(console):
    user = console(red=replace(RED, secondary=replace(RED.secondary, kind="PAYLOAD"))).press("S")
    user.sees("DEMO-1 passes 104 m from RED ROCK")


def test_every_action_is_in_the_help_and_no_key_means_two_things(console):
    user = console(size=(200, 300), red=RED)
    bench = user.app.bench
    everywhere = [*actions_of(user.app.navigation), *bench.tools]
    keys = [key for each in everywhere for key in each.keys]
    assert len(keys) == len(set(keys))
    help_page = user.press("?").words
    own = [each for number in range(len(panes.TITLES)) for each in bench.pane(number).actions()]
    assert [each.help for each in everywhere + own if each.help not in help_page] == []
    assert {key for each in own for key in each.keys} & {*keys, *"123456789"} <= MOVES


def test_the_palette_finds_an_action_of_another_pane_by_name(console):
    user = console(red=RED).type(":equal scales").press("enter")
    assert "sigma out; equal scales" in user.words
