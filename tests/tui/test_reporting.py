import asyncio
import threading

import openpyxl
import pytest

from ccconsole.reports import documents, theme
from ccconsole.tui.app import Console
from tests.reports.documents.events import GREEN, NOTICE, RED, deliver, numbered, open_desk


def operate(desk, *steps, size=(120, 36)):
    """Each step is keys to press, spaced, and the text to wait for; or a function to call."""
    app = Console(desk, theme.load("dark", desk.workspace.themes))

    def screen():
        return "\n".join(strip.text for strip in app.screen._compositor.render_strips())

    async def run():
        async with app.run_test(size=size):
            for step in steps:
                if callable(step):
                    step()
                    continue
                keys, wanted = step
                for key in keys.split():
                    await app.press(key)
                for _ in range(1500):
                    await asyncio.sleep(0.02)
                    if wanted in screen():
                        break
                assert wanted in screen()
            return screen()

    return asyncio.run(run())


def test_a_key_writes_the_report_on_the_event_under_the_cursor_and_says_where(tmp_path):
    desk = deliver(open_desk(tmp_path), RED, numbered(GREEN, 1))
    shown = operate(desk, ("", "passes"), ("j", "OBJECT 1 passes"), ("R", "a spreadsheet"), ("x", "Written:"))
    (path,) = (tmp_path / "reports").iterdir()
    assert str(path) in "".join(shown.split())
    assert "OBJECT 1" in openpyxl.load_workbook(path)["Results"]["A1"].value


def test_a_report_is_never_on_a_what_if(tmp_path):
    what_if = ("w 9 9 enter enter enter enter", "WHAT-IF")
    desk = deliver(open_desk(tmp_path), GREEN)
    operate(desk, ("", "passes"), what_if, ("R", "not on what the panes show"), ("t", "Written:"))
    (path,) = (tmp_path / "reports").iterdir()
    assert "HBR          5 m" in path.read_text()


def test_keys_work_while_a_report_is_made_and_escape_calls_it_off(tmp_path, monkeypatch):
    free = threading.Event()
    monkeypatch.setattr(documents.Report, "maneuver", property(lambda _: free.wait(30) and "none"))
    operate(
        deliver(open_desk(tmp_path), RED, numbered(GREEN, 1)),
        ("", "passes"),
        ("R t", "Writing the text report"),
        ("j escape", "OBJECT 1 passes"),
        free.set,
        ("", "No report was written."),
    )
    assert not (tmp_path / "reports").exists()


def test_a_report_that_cannot_be_written_says_why(tmp_path):
    operate(deliver(open_desk(tmp_path), NOTICE), ("", "passes"), ("R s", "need both objects' states"))


@pytest.mark.parametrize("size", [(120, 36), (80, 24)])
def test_the_handover_and_the_statistics_open_on_keys(size, tmp_path):
    operate(
        deliver(open_desk(tmp_path), RED, numbered(GREEN, 1, "[b]X DEB")),
        ("O 8 enter", "expected 8h"),
        ("escape O 8 h enter", "for the shift since 2024-03-12 06:00:00Z"),
        ("", "Decide in 6h00m"),
        ("escape T", "2 messages, 2 events, 0 maneuvers. Of 1 alarm, 0 (0 %) faded"),
        ("G", "[B]X"),
        size=size,
    )
