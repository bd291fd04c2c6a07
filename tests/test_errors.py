import subprocess
import sys
from contextlib import closing
from functools import partial

import pytest

from ccconsole import errors
from ccconsole.cli.commands import events
from ccconsole.cli.main import main
from ccconsole.workers import Workers


@pytest.fixture
def log(tmp_path, monkeypatch):
    monkeypatch.delenv("CCCONSOLE_DEBUG", raising=False)
    errors.log_to(errors.LogFile(tmp_path / "ccconsole.log"))
    yield tmp_path / "ccconsole.log"
    errors.log_to(None)


def planted_fault(*_):
    return {}["planted"]


def explain_many(name, count):
    for number in range(count):
        errors.explain(KeyError(f"{name} {number} {'x' * 2000}"))


def test_a_commands_internal_error_is_one_line_that_names_the_log(log, monkeypatch, capsys):
    errors.log_to(None)
    monkeypatch.setattr(events, "run", planted_fault)
    assert main(["events", "--workspace", str(log.parent)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "KeyError" in line and str(log) in line
    assert "in planted_fault" in log.read_text()


def test_only_an_error_makes_the_default_workspace_and_none_makes_a_mistyped_one(log, tmp_path, monkeypatch):
    default = tmp_path / "data" / "ccconsole"
    monkeypatch.setattr("ccconsole.workspace.paths.user_data_path", lambda _: default)
    monkeypatch.delenv("CCCONSOLE_WORKSPACE", raising=False)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(events, "run", lambda _: 0)
    assert main(["events"]) == 0
    monkeypatch.setattr(events, "run", planted_fault)
    assert main(["events", "--workspace", "mistyped"]) == 2
    assert list(tmp_path.iterdir()) == []
    assert main(["events"]) == 2
    assert "in planted_fault" in (default / "ccconsole.log").read_text()


def test_an_error_that_the_operator_can_put_right_is_not_logged(log):
    assert errors.explain(errors.UsageError("give --dv")) == "give --dv"
    assert not log.exists()


def test_a_log_that_cannot_be_written_is_not_named_and_is_no_new_failure(log, capsys):
    log.mkdir()
    assert errors.explain(KeyError(1)) == "internal error, please report it: KeyError: 1"
    assert capsys.readouterr() == ("", "")


def test_an_error_that_repeats_is_written_once_and_without_terminal_escapes(log):
    for _ in range(5):
        assert str(log) in errors.explain(ValueError("again \x1b[2J"))
    assert log.read_text().count("ValueError: again ?[2J") == 1


@pytest.mark.slow
def test_several_processes_write_whole_entries_and_the_log_stays_bounded(log):
    with closing(Workers(2)) as workers:
        for future in [workers.submit(partial(explain_many, name, 800)) for name in "ab"]:
            future.result()
    files = sorted(log.parent.iterdir())
    assert [file.name for file in files] == ["ccconsole.log", "ccconsole.log.1"]
    assert 1_000_000 <= sum(file.stat().st_size for file in files) < 2_100_000
    entries = [entry for file in files for entry in file.read_text().split("\n\n")[:-1]]
    assert all(entry.count("KeyError") == 1 and entry.endswith("x" * 2000 + "'") for entry in entries)


def test_an_error_that_ends_a_thread_goes_to_the_log_and_not_to_the_terminal(log):
    program = (
        "import pathlib, sys, threading\n"
        "from ccconsole import background, errors\n"
        "errors.log_to(errors.LogFile(pathlib.Path(sys.argv[1])))\n"
        "background.log_uncaught_errors()\n"
        "threading.Thread(target=lambda: 1 / 0).start()\n"
    )
    ended = subprocess.run([sys.executable, "-c", program, log], capture_output=True, check=True)
    assert ended.stderr == b""
    assert "ZeroDivisionError" in log.read_text()
