"""The key for the statistics."""

from dataclasses import replace

import pytest

from ccconsole.tui.dialogs.document import DocumentDialog
from tests.samples import GREEN, RED


@pytest.mark.parametrize("size", [(120, 36), (80, 24)])
def test_the_statistics_open_on_a_key_and_scroll(console, size):
    named = replace(GREEN, secondary=replace(GREEN.secondary, name="[b]X DEB"))
    user = console(size, red=RED, green=named).press("T").sees("2 messages, 2 events, 0 maneuvers. Of 1 alarm, 0 (0 %)")
    assert "[B]X" in user.press("G").words


def test_a_page_is_never_blank_though_its_first_resize_is_lost(console, monkeypatch):
    monkeypatch.setattr(DocumentDialog, "on_resize", lambda _: None)
    console(green=GREEN).press("T").sees("1 message, 1 event")
