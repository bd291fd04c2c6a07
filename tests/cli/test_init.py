"""`init` offers the satellites that the messages are for."""

import io
import sys
from dataclasses import replace

import pytest

from ccconsole.config import settings
from ccconsole.demo.conjunctions import Craft
from tests.samples import HOSTILE, RED, numbered, write_messages


def of(number, name=None, kind="PAYLOAD"):
    return replace(RED, primary=Craft(str(number), name or f"SAT {number}", kind))


@pytest.fixture
def init(ops, command, monkeypatch):
    """At a terminal, with these lines typed. Gives the result, and the radius of each satellite."""

    def run(*answers):
        typed = io.StringIO("".join(f"{answer}\n" for answer in answers))
        typed.isatty = lambda: True
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdin", typed)
            patch.setattr(sys.stdout, "isatty", lambda: True)
            result = command("init")
        objects = settings.load(ops / "ccconsole.toml").policy.objects
        return result, {number: known.radius_m for number, known in objects.items() if known.own}

    return run


def test_it_asks_for_each_radius_and_the_assessment_uses_it(ops, init, command):
    conjunctions = {"a": of(7), "b": numbered(of(7), 1), "c": of(5), "d": of(6), "e": of(8, kind="DEBRIS")}
    write_messages(ops / "inbox", **conjunctions, junk="junk")
    result, radii_m = init("2,5", "-1", "2.5 m", "N", "")
    assert (result.status, radii_m) == (0, {"7": 2.5, "6": None})
    assert "SAT 7 (7), 2 messages. Radius:" in result.out
    assert "not understood" in result.err
    assert "2.5 m (configuration)" in command("assess", "inbox/a.cdm", "--json").json[0]["hbr_source"]


def test_a_later_run_adds_only_what_is_new_and_keeps_the_file(ops, init):
    assert init()[1] == {}
    path = ops / "ccconsole.toml"
    path.write_text(before := "[satellites.5]\nradius_m = 1\n[objects.6]\nradius_m = 9 # no line break follows")
    write_messages(ops / "inbox", a=of(5), b=of(6), c=of(7), d=of(8))
    assert init("3")[1] == {"5": 1, "7": 3}  # the input ends before the second question
    assert init("4")[1] == {"5": 1, "7": 3, "8": 4}
    assert init()[0].status == 2
    assert path.read_text().startswith(before)


def test_one_answer_serves_a_fleet_and_names_stay_text(ops, init):
    names = [*HOSTILE, 'x"\\', "\U0001f6f0"]
    write_messages(
        ops / "inbox", z=of("SAT-Z"), **{f"m{number}": of(number, name) for number, name in enumerate(names, 1)}
    )
    result, radii_m = init("1.5", "y")
    assert list(radii_m.values()) == [1.5] * 9
    assert "\x1b[2J" not in result.out
    assert settings.load(ops / "ccconsole.toml").policy.known("7").name == 'x"\\'


def test_a_file_that_cannot_take_a_table_is_left_as_it_was(ops, init):
    (ops / "ccconsole.toml").write_text(before := "satellites = { 5 = { radius_m = 1 } }\n")
    write_messages(ops / "inbox", a=of(7))
    result, _ = init("3")
    assert (result.status, (ops / "ccconsole.toml").read_text()) == (2, before)
    assert "radius_m = 3" in result.err


def test_a_script_is_asked_nothing_and_gets_comments(ops, command):
    write_messages(ops / "inbox", a=of(7))
    assert command("init", "--json").json[0]["satellites"] == [{"id": "7", "name": "SAT 7"}]
    assert settings.load(ops / "ccconsole.toml") == settings.Config()
    assert "# [satellites.7]" in (ops / "ccconsole.toml").read_text()
