import re
import threading
from dataclasses import replace

import pytest

from ccconsole.formats.cdm.write import to_kvn
from ccconsole.workspace import case
from ccconsole.workspace.clock import clock
from tests.maneuvers.cases import flown
from tests.samples import AMBER, BLIND, NOW, RED, update, write_messages

pytestmark = pytest.mark.slow

SIZES = [(120, 36), (80, 24)]


def selected(user):
    return user.workspace.event("90001-91001").order


def under_cursor(user):
    """The dv in m/s and the time of day of the burn that the status line describes."""
    size, time = re.search(r"([-+][\d.]+) cm/s at (\d\d:\d\d:\d\d): miss", user.words).groups()
    return pytest.approx(float(size) / 100), time


def test_m_lands_on_the_burn_that_the_summary_names_and_enter_selects_it(console):
    user = console(red=RED)
    named = re.search(r"cheapest burn for Pc under 1e-9 is (\S+ cm/s) at \S+ (\S+)Z", user.words)
    assert f"{named[1]} at {named[2]}: miss" in user.press("m").words and "Cost of waiting" in user.words
    user.press("enter").sees("[planned]")
    assert f"{selected(user).burn.epoch:%H:%M:%S}" == named[2] and selected(user).selection.pc <= 1e-9


@pytest.mark.parametrize("size", SIZES)
def test_every_view_fits_and_selects_the_burn_that_it_shows(console, size):
    user = console(size=size, red=RED).press("m")
    views = {"Best": "down", "Table": "down", "Map": "left", "Cost": None, "Compare": "right"}
    for turns, (title, key) in enumerate(views.items()):
        assert f"[{title}]" in user.words and "\u2026" not in "".join(user.lines[6:])
        if key:
            dv_m_s, time = under_cursor(user.press(key))
            user.press("enter").sees("[Selected]")
            assert (selected(user).burn.dv_m_s[0], f"{selected(user).burn.epoch:%H:%M:%S}") == (dv_m_s, time)
            user.press(*"v" * (turns + 1))
        user.press("v")


def test_a_goal_is_typed_and_a_wrong_one_is_explained(console):
    user = console(red=RED).press("m").type("osoon").press("enter")
    assert '"soon" is not understood' in user.words
    user.press("ctrl+u").type("radial 300m lead 2h").press("enter").sees("Cheapest for a radial offset over 300 m")
    user.press("enter")
    assert (
        selected(user).selection.goal.radial_m == 300 and (RED.tca - selected(user).burn.epoch).total_seconds() <= 7200
    )


def test_kept_burns_are_compared_side_by_side(console):
    user = console(red=RED).press("m", "down")
    first = under_cursor(user)[1]
    user.press("c", "v", "G")
    second = under_cursor(user)[1]
    (epochs,) = (line for line in user.press("c", "v", "v", "v").lines if "Epoch UTC" in line)
    assert re.findall(r"\d\d:\d\d:\d\d", epochs) == [first, second]


def test_the_map_goes_through_its_axes_and_quantities_and_shades_what_is_ruled_out(console, paths):
    paths.config.write_text('[satellites.90001]\naxes = "VC"\n')
    user = console(red=RED).press("m", "v", "v")
    assert "o edge of the goal" in user.words and "Goal met." in user.words
    assert "Miss distance by cm/s of V" in user.press("u").words
    assert "/ only V, C may be used" in user.press("a", "up").words
    assert "is ruled out" in user.press("enter").words and selected(user) is None
    assert re.search(r"\+ [\d.]+ and [\d.]+ cm/s", user.press("a", "a", "a").words)


def test_a_burn_is_commanded_exported_and_cancelled(console, paths):
    user = console(red=RED).press("m", "enter", "b", "c").sees("[commanded]")
    user.until(lambda: "commanded" in user.cursor)
    user.press("e").sees("BURN ORDER DEMO-1 (90001), commanded")
    assert sorted(path.suffix for path in (paths.root / "reports").iterdir()) == [".oem", ".opm", ".txt"]
    user.press("escape", "s", "t").sees("TraCSS, as a what-if")
    assert len(list((paths.root / "reports").glob("*_special_*.ocm"))) == 1
    user.press("escape").sees("nothing yet, which does not mean that it is clear")
    user.press("b", "x").sees("No burn is selected")
    assert selected(user) is None


def test_the_table_warns_when_a_new_message_defeats_the_burn(console, paths):
    user = console(red=RED).press("m", "enter").sees("[planned]")
    burn = selected(user).burn
    worse = flown(update(RED, 0, frame="GCRF").message(), (RED.tca - burn.epoch).total_seconds(), burn.dv_m_s, -1.0)
    (paths.inbox / "worse.cdm").write_text(to_kvn(worse))
    user.sees("the burn misses its goal").until(lambda: "RECHECK" in user.cursor)
    user.type("bg0.5").press("enter").sees("Pc under 0.5: met").until(lambda: "RECHECK" not in user.cursor)


def test_the_operator_answers_whether_a_message_contains_the_burn(console, paths):
    user = console(now=clock(NOW, running=True), red=RED).press("m", "enter").sees("[planned]")
    burn = selected(user).burn
    lead_s = (RED.tca - burn.epoch).total_seconds()
    odd = flown(update(RED, 0, frame="GCRF").message(), lead_s, burn.dv_m_s, -1.0, ephemeris_name="OPS")
    (paths.inbox / "odd.cdm").write_text(to_kvn(replace(odd, created=user.workspace.now())))
    user.sees("already contain the burn?").press("b", "y").sees("contains it: the operator said so")
    user.press("b", "n").sees("Recorded: the message does not contain the burn.")


def test_the_keys_stay_alive_during_a_search(console, monkeypatch):
    release = threading.Event()
    advise = case.advise
    user = console(red=RED, amber=AMBER)
    monkeypatch.setattr(case, "advise", lambda *given: release.wait(60) and advise(*given))
    monkeypatch.setattr(user, "settle", lambda: user)
    user.press("down", "m").sees("[Best]").sees("Searching for the cheapest burn")
    user.press("v").sees("Pc after a burn")
    release.set()
    user.press("B").sees("Cost of waiting")


def test_an_event_with_no_pc_says_what_to_do_and_selects_nothing(console, paths):
    write_messages(paths.inbox, blind=BLIND)
    user = console().press("m", "enter")
    assert "set a miss distance as the goal" in user.words and [row.status for row in user.workspace.rows()] == ["new"]
    for _ in range(6):
        assert "internal error" not in user.press("v").words
    assert "UNKNOWN met" in user.type("omiss 5km").press("enter").words
