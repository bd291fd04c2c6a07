"""What-ifs, the HBR and the primary."""

from dataclasses import replace

import pytest

from tests.samples import AMBER, BLIND, RED


@pytest.mark.slow
def test_the_radius_is_kept_for_the_event_and_can_be_taken_back(console):
    user = console(amber=AMBER).type("H-3").press("enter")
    assert "not above zero" in user.words
    user.press("ctrl+u").type("40").press("enter").sees("1 RED")
    assert "40 m: given by the operator" in user.words
    user.press("H", "backspace", "enter").sees("1 AMBER")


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
    assert user.words.count("60 / 200 / 60 m") == 2
    assert "There is no usable Pc" in user.press("escape").words


def test_swapping_the_primary_lets_the_other_satellite_burn(console):
    user = console(red=replace(RED, secondary=replace(RED.secondary, kind="PAYLOAD"))).press("S")
    user.sees("DEMO-1 passes 104 m from RED ROCK")
