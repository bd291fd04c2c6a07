"""Any key, in any pane, on any kind of event, at any size. The console under test stops on an unexpected error."""

import random
from dataclasses import replace

import pytest

from ccconsole.formats.cdm.notice import notice_text
from ccconsole.tui.panes import TITLES
from tests.samples import BLIND, CURVED, GREEN, NOW, PAST, RED, conjunction, kvn, update

pytestmark = pytest.mark.slow

KINDS = {
    "several sources": {"a": RED, "b": update(RED, -30, originator="OTHER"), "c": update(RED, 1, radial_m=3.0)},
    "curved": {"a": CURVED},
    "no covariance": {"a": BLIND},
    "one covariance": {"a": conjunction(5, "HALF", 900.0, sigmas_m=None)},
    "past": {"a": PAST},
    "direct hit, minutes away": {"a": conjunction(6, "HIT", 0.0, hours=0.05, horizontal_m=0.0)},
    "slow and high": {"a": replace(RED, altitude_m=35786e3, approach_angle_deg=0.02)},
    "contradictory": {"a": kvn(GREEN).replace("MISS_DISTANCE                = ", "MISS_DISTANCE = 90")},
    "no states": {
        "a": notice_text(
            primary_id="1",
            primary_name=None,
            secondary_id="2",
            secondary_name=None,
            created=NOW,
            tca=RED.tca,
            rtn_m=(1.0, 2.0, 3.0),
            primary_sigmas_m=None,
            secondary_sigmas_m=None,
        )
    },
}
TYPED = [*"0123456789-.,e% ", "enter", "enter", "enter", "escape", "tab", "backspace", "down"]
SIZES = [(80, 24), (120, 36), (250, 70), (40, 10)]
SLOW = {"M"}  # it only starts a thread, which would outlive the test


@pytest.mark.parametrize("kind", KINDS)
def test_no_key_crashes_the_console(console, paths, kind):
    paths.config.write_text('[verification]\nspan = "1h"\n')
    dice = random.Random(kind)
    user = console(**KINDS[kind])
    keymap = user.app.keymap
    everywhere = [
        key
        for each in (*keymap.navigation_actions, *keymap.global_actions)
        for key in each.keys[:1]
        if key not in {"q", *SLOW}
    ]
    for number in range(len(TITLES)):
        own = [each.keys[0] for each in keymap.panes.pane(number).actions() if each.keys]
        user.press("escape", str(number + 1), "Z")
        for _ in range(2):
            user.press(*(dice.choice(dice.choice([everywhere, own or TYPED, own or TYPED, TYPED])) for _ in range(4)))
            assert user.app.is_running
            assert "internal error" not in user.words.lower()
        user.resize(*dice.choice(SIZES))
