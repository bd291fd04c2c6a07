import json
import re

import pytest
from rich.text import Text

from ccconsole.export.asciicast import asciicast
from ccconsole.views.theme import load


def test_a_recording_replays_each_frame_in_the_themes_colours(tmp_path):
    frames = [[Text("one", "green"), Text("same")], [Text("[b]\x1b]0;x\nfar too long"), Text("same")], []]
    text = asciicast(frames, 12, 2, 0.25, load("dark", tmp_path), "HST\nand debris")
    header, *events = map(json.loads, text.splitlines())
    assert header == {"version": 2, "width": 12, "height": 2, "title": "HST and debris"}
    assert [event[:2] for event in events] == [[0, "o"], [0.25, "o"], [0.5, "o"], [0.75, "o"]]
    assert "38;2;111;207;132;48;2;20;23;28mone" in events[0][2]
    drawn = [re.findall(r"\x1b\[(\d);1H([^\x1b]*)", re.sub(r"\x1b\[[\d;]*m", "", event[2])) for event in events[:3]]
    assert drawn == [
        [("1", "one".ljust(12)), ("2", "same".ljust(12))],
        [("1", "[b]\ufffd]0;x fa\u2026")],
        [("1", " " * 12), ("2", " " * 12)],
    ]


def test_a_frame_must_last(tmp_path):
    with pytest.raises(ValueError, match="must last"):
        asciicast([], 80, 24, 0, load("dark", tmp_path))
