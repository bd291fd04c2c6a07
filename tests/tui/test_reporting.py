import threading
from dataclasses import replace

import openpyxl
import pytest

from ccconsole.export import reports
from ccconsole.tui.dialogs.document import DocumentBox
from tests.export.reports.events import NOTICE
from tests.stories import GREEN, RED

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
    user.sees("No report was written.")
    assert not paths.reports.exists()


def test_a_report_that_cannot_be_written_says_why(console, paths):
    (paths.inbox / "notice.csv").write_text(NOTICE)
    console().press("R", "s").sees("need both objects' states")
    assert not paths.reports.exists()


@pytest.mark.parametrize("size", [(120, 36), (80, 24)])
def test_the_handover_opens_for_the_shift_that_is_typed(console, size):
    user = console(size, red=RED).press("O", "8", "enter").sees("expected 8h")
    user.press("escape", "O", "8", "h", "enter").sees("for the shift since 2026-03-12 06:00:00Z")
    assert "To decide: 1" in user.words


@pytest.mark.parametrize("size", [(120, 36), (80, 24)])
def test_the_statistics_open_on_a_key_and_scroll(console, size):
    named = replace(GREEN, secondary=replace(GREEN.secondary, name="[b]X DEB"))
    user = console(size, red=RED, green=named).press("T").sees("2 messages, 2 events, 0 maneuvers. Of 1 alarm, 0 (0 %)")
    assert "[B]X" in user.press("G").words


def test_a_page_is_never_blank_though_its_first_resize_is_lost(console, monkeypatch):
    monkeypatch.setattr(DocumentBox, "on_resize", lambda _: None)
    console(green=GREEN).press("T").sees("1 message, 1 event")
