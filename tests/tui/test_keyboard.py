"""Keys that are typed ahead."""

import threading

import pytest

from tests.samples import RED


@pytest.mark.slow
def test_a_decision_typed_just_before_quitting_is_kept(console):
    user = console(red=RED)
    user.press("d", "i", "enter", "q").close()
    assert "ignore" in console().cursor


@pytest.mark.slow
def test_keys_typed_while_the_panes_are_held_up_reach_the_dialog_that_they_were_meant_for(console, monkeypatch):
    user = console(red=RED).press("m")
    release = threading.Event()
    user.app.background.on_pane_thread(release.wait)
    with monkeypatch.context() as patch:
        patch.setattr(user, "settle", lambda: user)
        user.press("d", "w", "enter").until(lambda: len(user.app.keyboard.typed_ahead) == 2)
    release.set()
    event = user.sees("Recorded: watch").workspace.event("90001")
    assert (event.status, event.burn) == ("watch", None)
