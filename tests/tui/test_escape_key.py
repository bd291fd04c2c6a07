"""Esc is a key of its own, however the terminal's bytes are cut into reads."""

import pytest

from ccconsole.tui import escape_key


@pytest.mark.parametrize(
    ("typed", "keys"),
    [
        ("\x1b", ["escape"]),
        ("\x1bd", ["escape", "d"]),
        ("\x1b\r", ["escape", "enter"]),
        ("\x1b\x1bj", ["escape", "escape", "j"]),
        ("\x1bO", ["escape", "O"]),
        ("\x1bO\r", ["escape", "O", "enter"]),
        ("\x1b[", ["escape", "left_square_bracket"]),
        ("\x1b\x1b[B", ["escape", "down"]),
        ("a\x1bOP\x1b[6~b", ["a", "f1", "pagedown", "b"]),
    ],
)
def test_the_keys_are_those_that_were_typed(typed, keys, monkeypatch):
    monkeypatch.setattr(escape_key, "ESCAPE_DELAY", 0.0)
    for reads in ([typed], list(typed), *([typed[:cut], typed[cut:]] for cut in range(1, len(typed)))):
        parser = escape_key.EscapeParser()
        events = [event for data in reads for event in parser.feed(data)] + list(parser.tick())
        assert [event.key for event in events] == keys, reads
