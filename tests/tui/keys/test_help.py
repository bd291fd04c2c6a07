"""The help and the command palette."""

import re

from ccconsole.tui import panes
from ccconsole.tui.actions import MOVEMENT_KEYS, actions_of
from tests.samples import RED


def test_every_action_is_in_the_help_and_no_key_means_two_things(console):
    user = console(size=(200, 300), red=RED)
    keymap = user.app.keymap
    everywhere = [*actions_of(user.app.navigation), *keymap.global_actions]
    keys = [key for each in everywhere for key in each.keys]
    assert len(keys) == len(set(keys))
    help_page = user.press("?").words
    own = [each for number in range(len(panes.TITLES)) for each in keymap.panes.pane(number).actions()]
    assert [each.help for each in everywhere + own if not each.only_moves and each.help not in help_page] == []
    assert {key for each in own for key in each.keys} & {*keys, *"123456789"} <= MOVEMENT_KEYS


def test_the_help_opens_on_ten_keys_that_exist_and_names_the_arrows_once(console):
    user = console(size=(80, 24), red=RED).press("?")
    shown = [line[1:].split()[0] for line in user.lines if re.match(r"\u2502 {2,3}\S", line)]
    assert shown == ["W", "n", "Enter", "1..9", "d", "m", "V", "b", "L", "O"]
    bound = {each.spelled for each in [*actions_of(user.app.navigation), *user.app.keymap.global_actions]}
    assert set(shown) - bound == {"1..9"}
    assert "PgDn shows the other keys" in user.words
    whole = user.resize(200, 300).screen
    assert re.findall(r"(?m)^\u2502 +(Arrows|Up|Down|Left|Right)\b", whole) == ["Arrows"]


def test_the_palette_finds_an_action_of_another_pane_by_name(console):
    user = console(red=RED).type(":equal scales").press("enter")
    assert "sigma out; equal scales" in user.words
