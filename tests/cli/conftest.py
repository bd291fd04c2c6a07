"""The commands, run as a script would run them."""

import json
from typing import NamedTuple

import pytest

from ccconsole.cli.main import main
from ccconsole.formats.values import iso
from tests.samples import NOW


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} in JSON"))

    @property
    def words(self):
        return " ".join(self.out.split())


@pytest.fixture
def ops(tmp_path, monkeypatch):
    """A workspace, which is also the current folder."""
    (tmp_path / "inbox").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CCCONSOLE_WORKSPACE", raising=False)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    return tmp_path


@pytest.fixture
def command(ops, capsys):
    def run(*words, now=NOW):
        try:
            status = main([*map(str, words), *(["--now", iso(now)] if now else [])])
        except SystemExit as stop:
            status = stop.code
        return Result(status, *capsys.readouterr())

    return run
