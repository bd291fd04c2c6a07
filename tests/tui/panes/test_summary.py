"""The Summary: its next step, its plots and the two orbits."""

import math
import re
from dataclasses import replace

import pytest

from tests.samples import GREEN, RED, update

pytestmark = pytest.mark.slow


def test_the_keys_that_it_names_lead_from_a_red_to_a_commanded_burn(console):
    user = console(size=(80, 24), red=RED).press("enter")

    def follow(step):
        user.press("1").sees(f"Next: {step}")
        user.press(*re.findall(r"(?:Press|then)  (\S)", user.lines[-2]))

    follow("select a burn")
    user.sees("cm/s").press("enter").sees("Recorded")
    follow("verify burn B1")
    user.sees("Verification").press("escape")
    follow("export the order for burn B1")
    user.sees("Exported").press("escape")
    follow("command burn B1")
    user.sees("Next: see that burn B1 is uplinked")
    user.press("b", "enter").sees("Verification")  # a stray Enter takes no command back
    assert user.workspace.event("90001").order.state == "commanded"


def test_it_has_a_small_b_plane_and_the_trend_and_a_replay_names_no_step(console):
    user = console(first=replace(RED, radial_m=50.0), red=update(RED)).sees("+ primary").sees("1e-4")
    assert "Next: select a burn" in user.words
    assert "Next:" not in user.press(",").sees("REPLAY").words


def test_the_orbit_is_that_which_the_message_was_made_from(console):
    user = console(green=replace(GREEN, altitude_m=800e3, inclination_deg=51.6))
    period_min = 2 * math.pi * math.sqrt(7178.137**3 / 398600.4418) / 60
    found = re.search(r"DEMO-1 90001 \D+ (\d+) km (\d+) km ([\d.]+) deg ([\d.]+) min", user.sees("Perigee").words)
    assert [float(value) for value in found.groups()] == pytest.approx([800, 800, 51.6, period_min], abs=0.2)


def test_a_page_that_is_too_high_scrolls_and_moving_the_cursor_lays_out_nothing(console, monkeypatch):
    user = console(size=(120, 30), red=RED, green=GREEN).sees("The cheapest burn").press("escape")
    layouts = []
    monkeypatch.setattr(user.app.screen, "_refresh_layout", lambda *_, **__: layouts.append(1))
    assert "from DEMO at" not in user.press("j").sees("CALM FOIL passes").words
    assert not layouts
    monkeypatch.undo()
    assert "from DEMO at" in user.press("enter", "G").words
    assert "CALM FOIL passes" in user.press("g").words
