"""The help and the command palette."""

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
    assert [each.help for each in everywhere + own if each.help not in help_page] == []
    assert {key for each in own for key in each.keys} & {*keys, *"123456789"} <= MOVEMENT_KEYS


def test_the_palette_finds_an_action_of_another_pane_by_name(console):
    user = console(red=RED).type(":equal scales").press("enter")
    assert "sigma out; equal scales" in user.words
