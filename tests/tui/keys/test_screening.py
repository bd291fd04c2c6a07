"""Screening from the console."""

import threading

import pytest

from ccconsole.demo import workspace
from ccconsole.formats.read import read_elements
from ccconsole.workspace.screening import results
from tests.samples import NOW
from tests.service.running import eventually
from tests.skies import CONFIG, lines

pytestmark = pytest.mark.slow


def test_with_no_catalogue_the_console_says_how_to_get_one(console):
    console().press("C").sees("There is no catalogue")


@pytest.mark.parametrize("size", [(120, 36), (80, 24)])
def test_approaches_are_listed_and_then_saved_as_events_and_cdms(console, paths, size):
    paths.config.write_text(CONFIG)
    user = console(size, sky=lines()).press("C").sees("90001").press("enter").sees("within 5 km")
    assert any("RED" in line and "84000" in line and line.count("e-0") for line in user.lines)
    assert not user.workspace.rows()
    user.press("escape", "C", "s").sees("Saved as events").sees("1 RED 1 AMBER")
    user.press("C", "w").sees("CDMs written")
    assert len(list((paths.reports / "screening").iterdir())) == len(user.workspace.rows()) >= 3
    user.press("enter").sees("element set")


def test_a_cancelled_screening_shows_no_list(console, paths, monkeypatch):
    paths.config.write_text(CONFIG)
    go = threading.Event()
    real = results.screen
    monkeypatch.setattr(results, "screen", lambda *given, **more: go.wait(60) and real(*given, **more))
    user = console(sky=lines()).press("C", "enter").sees("Screening").press("escape")
    go.set()
    assert "within 5 km" not in user.sees("Screening: cancelled").words


def test_the_demo_has_a_catalogue_with_its_satellites(monkeypatch):
    monkeypatch.setattr(workspace, "_CATALOGUE_AFTER_S", 0.0)
    with workspace.demo_workspace(NOW, 0) as paths:
        path = paths.inbox / "catalogue.tle"
        eventually(lambda: path.exists() and len(read_elements(path.read_bytes(), "").element_sets) > 300)
        ids = {each.id for each in read_elements(path.read_bytes(), "").element_sets}
        assert {str(number) for number in range(90001, 90010)} - ids == {"90004", "90005"}  # the formation
