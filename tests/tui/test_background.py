"""Background work: its order, its cancellation, and what an error in it leaves."""

import threading
from contextlib import suppress

import pytest

from ccconsole.cancellation import Cancelled, checkpoint
from ccconsole.errors import LogFile, log_to
from ccconsole.tui.background import Background
from ccconsole.workspace import case
from tests.samples import AMBER, RED
from tests.tui.conftest import PATIENCE_S


@pytest.fixture
def background():
    errors = []
    started = Background(lambda: None, lambda request: None, errors.append, lambda: None)
    started.start()
    yield started
    started.stop()
    assert errors == []


def test_jobs_run_in_order_and_a_stop_waits_for_them(background):
    done = []
    for number in range(200):
        background.on_pane_thread(lambda number=number: done.append(number))
    background.stop()
    assert done == list(range(200))


def test_a_new_question_cancels_the_search_for_the_last(background):
    running = threading.Event()
    ended_by = []

    def endless():
        running.set()
        try:
            while True:
                checkpoint()
        except Cancelled as error:
            ended_by.append(error)
            raise

    assert background.search("event", "first", endless) is None
    assert running.wait(PATIENCE_S)
    assert background.search("event", "second", lambda: 7, wait=True) == 7
    assert len(ended_by) == 1
    assert background.search("event", "second", lambda: 8) == 7


def test_a_burn_selected_during_its_search_is_kept_though_the_console_quits(console, monkeypatch):
    user = console(red=RED, amber=AMBER)
    searching = threading.Event()
    quitting = threading.Event()
    advise = case.advise
    stop = user.app.background.pane_worker.stop

    def slow_advise(*given):
        searching.set()
        assert quitting.wait(PATIENCE_S)
        checkpoint()
        return advise(*given)

    def release_and_stop(wait):
        quitting.set()
        stop(wait)

    monkeypatch.setattr(case, "advise", slow_advise)
    monkeypatch.setattr(user.app.background.pane_worker, "stop", release_and_stop)
    monkeypatch.setattr(user, "settle", lambda: user)
    user.press("down", "m").sees("[Best]").until(searching.is_set)
    user.press("enter", "q").until(lambda: user.app.return_code is not None).close()
    assert "planned" in next(line for line in console().lines if "AMBER BOLT" in line)


@pytest.mark.parametrize("worker", ["panes", "searches", "tasks"])
def test_an_internal_error_on_any_worker_is_shown_and_logged(console, monkeypatch, tmp_path, worker):
    user = console(size=(250, 36), red=RED)
    monkeypatch.delenv("CCCONSOLE_DEBUG")
    background = user.app.background
    log = tmp_path / "errors.log"

    def faulty():
        raise KeyError("planted")

    def search():
        with suppress(KeyError):  # as if the pane had left the screen
            background.search(object(), None, faulty, wait=True)

    starters = {
        "panes": faulty,
        "searches": search,
        "tasks": lambda: background.start_task("Trial", faulty, print),
    }
    log_to(LogFile(log))
    try:
        background.on_pane_thread(starters[worker])
        user.sees("please report it: KeyError: 'planted'")
    finally:
        log_to(None)
    assert str(log) in user.words
    assert f"thread {worker}" in log.read_text()
    assert "in faulty" in log.read_text()
    assert "RED ROCK passes" in user.press("2", "1").words
