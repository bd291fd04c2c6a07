import re
import threading

import pytest

from ccconsole.workspace.maneuvers import verify
from tests.flights import GRAZE, PAIR, catalogue_text, partners_oem
from tests.samples import RED

pytestmark = pytest.mark.slow

SIZES = [(120, 36), (80, 24)]


@pytest.mark.parametrize("size", SIZES)
def test_v_verifies_the_burn_under_the_cursor_and_then_the_selected_one(console, paths, size):
    paths.config.write_text('[verification]\nspan = "1h"\n')
    (paths.inbox / "all.tle").write_text(catalogue_text())
    user = console(size=size, red=RED).press("V").sees("No burn is selected")
    size, time = re.search(r"([-+][\d.]+ cm/s) at (\d\d:\d\d:\d\d): miss", user.press("m", "down").words).groups()
    named = re.compile(rf"DEMO-1: {re.escape(size)} at \S+ {time}Z")
    assert named.search(user.press("V").sees("(J2) Full forces").words) and "against 1 object" in user.words
    user.press("escape", "enter").sees("[planned]").sees("verified by operator").press("1")
    assert named.search(user.press("V").sees("(J2) Full forces").words) and "\u2026" not in "".join(user.lines[1:])
    assert "not the selected burn" not in user.words
    user.press("escape", "m", "v", "v").sees("[Table]").press("V").sees("and not the selected burn B")


def test_escape_cancels_a_verification(console, monkeypatch):
    release = threading.Event()
    propagated_burn = verify.propagated_burn
    monkeypatch.setattr(verify, "propagated_burn", lambda *given: release.wait(60) and propagated_burn(*given))
    user = console(red=RED).press("m", "V").sees("Verifying").press("escape")
    release.set()
    assert "Full forces" not in user.sees("Verifying: cancelled").words


@pytest.mark.parametrize("size", SIZES)
def test_a_partners_risk_is_seen_and_planned_for(console, paths, size):
    paths.config.write_text(PAIR)
    user = console(size=size, graze=GRAZE).press("enter").sees("has no prediction").press("escape")
    (paths.inbox / "b.oem").write_text(partners_oem())
    user.sees("1 RED").press("G", "enter").sees("RED It passes the partner TANDEM-B")
    user.press("m", "B", "B").sees("[Formation]").sees("> cheapest for both")
    assert "\u2026" not in "".join(user.lines[6:])
    user.press("down", "enter").sees("TANDEM-A does not burn in this choice")
    user.press("up", "enter").sees("[planned]")
    assert user.workspace.event("90004").decision.note == "TANDEM-B is to copy the burn."
