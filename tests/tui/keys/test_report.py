import threading

import openpyxl
import pytest

from ccconsole.export import reports
from tests.samples import GREEN, NOTICE, RED

pytestmark = pytest.mark.slow


def test_a_key_writes_the_report_on_the_event_under_the_cursor_and_says_where(console, paths):
    user = console(red=RED, green=GREEN).press("down", "R", "x").sees("Written:")
    (path,) = paths.reports.iterdir()
    assert str(path) in user.words.replace(" ", "")
    assert "CALM FOIL" in openpyxl.load_workbook(path)["Results"]["A1"].value


def test_a_report_is_never_on_a_what_if(console, paths):
    user = console(green=GREEN).type("w99").press(*["enter"] * 4).sees("WHAT-IF")
    user.press("R").sees("not on what the panes show").press("t").sees("Written:")
    (path,) = paths.reports.iterdir()
    assert "HBR          5 m" in path.read_text()


def test_keys_work_while_a_report_is_made_and_escape_calls_it_off(console, paths, monkeypatch):
    free = threading.Event()
    monkeypatch.setattr(reports.Report, "maneuver", property(lambda _: free.wait(60) and "none"))
    user = console(red=RED, green=GREEN).press("R", "t").sees("Writing the text report")
    user.press("down", "escape").sees("CALM FOIL passes")
    free.set()
    user.sees("Writing the text report: cancelled")
    assert not paths.reports.exists()


def test_a_report_that_cannot_be_written_says_why(console, paths):
    (paths.inbox / "notice.csv").write_text(NOTICE)
    console().press("R", "s").sees("need both objects' states")
    assert not paths.reports.exists()
