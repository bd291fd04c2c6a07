import json

import pytest

from tests.samples import RED

pytestmark = pytest.mark.slow


def test_the_camera_turns_and_time_steps_at_the_relative_speed(console):
    user = console(red=RED).press("9", "enter")
    assert "Wide view TCA range 104.4 m azimuth 30 elevation 30" in user.words
    assert "azimuth 45 elevation 15 zoom 2x" in user.press("right", "down", "+").words
    title = next(line for line in user.press("0", ")").lines if "Wide view" in line).split()
    assert title[7] == "km"
    assert abs(float(title[6]) / float(title[3]) - 11.62) < 0.1  # 2 x 7.585 km/s x sin 50 deg


def test_the_close_view_gains_the_selected_burns_path(console):
    user = console(red=RED).press("9", "v")
    assert "after the burn" not in user.words
    user.press("m").sees("Enter select").press("enter").sees("Recorded").press("9")
    assert "after the burn" in user.words


def test_the_pass_plays_and_is_saved_as_an_asciicast(console, paths):
    user = console(red=RED).press("9", "v", "t")
    first = user.words
    user.until(lambda: user.words != first).press("t", "e").sees("Written")
    header, *frames = map(json.loads, next(paths.reports.glob("*.cast")).read_text().splitlines())
    assert (header["version"], len(frames)) == (2, 122)
    assert "Close view" in frames[0][2]
